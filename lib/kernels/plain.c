/* The kernels in plain C: their definition, and the twin that the vector versions are tested on. */
#include "plain-blending.h"
#include "plain-blocks.h"
#include "plain-fft.h"
#include "plain-pooling.h"
#include "plain-reassign.h"
#include "plain-sampling.h"
#include "plain-signal.h"
#include "plain-values.h"

const McwtKernels mcwt_kernels_plain = {
  .name = "plain",
  .lanes = 1,
  .batch = 1,
  .admit = admit,
  .halve = halve,
  .split = split,
  .convolve = convolve,
  .fft = fft,
  .untangle = untangle,
  .rotate = rotate,
  .synthesise = synthesise,
  .upsample = upsample,
  .pool_mean = pool_mean,
  .pool_max = pool_max,
  .pick = pick,
  .sample = sample,
  .sample_all = sample_all,
  .reassign = reassign,
  .deposit = deposit,
  .collect = collect,
  .average = average,
  .blend = blend,
  .blend_max = blend_max,
  .measure = measure,
  .sum_lanes = sum_lanes,
  .sum_up = sum_up,
  .narrow = narrow,
  .add_scaled = add_scaled,
  .weigh = weigh,
  .amplitude = amplitude,
  .decibels = decibels,
};
