/* The kernels in plain C: their definition, and the twin that the vector versions are tested on. */
#include "plain-compare.h"
#include "plain-pooling.h"
#include "plain-reassign.h"
#include "plain-sampling.h"
#include "plain-scale.h"
#include "plain-segments.h"
#include "plain-signal.h"
#include "plain-values.h"

const McwtKernels mcwt_kernels_plain = {
  .name = "plain",
  .lanes = 1,
  .batch = 1,
  .sanitise = sanitise,
  .decimate = decimate,
  .polyphase_split = polyphase_split,
  .convolve = convolve,
  .real_fft_post = real_fft_post,
  .synthesise = synthesise,
  .upsample = upsample,
  .pool_mean = pool_mean,
  .pool_max = pool_max,
  .passband_power = passband_power,
  .copy = copy,
  .sample = sample,
  .sample_every = sample_every,
  .reassign = reassign,
  .deposit = deposit,
  .collect = collect,
  .add_line = add_line,
  .cross_products = cross_products,
  .smooth = smooth,
  .average = average,
  .interpolate_scale = interpolate_scale,
  .measure = measure,
  .add_scaled = add_scaled,
  .add_ramp = add_ramp,
  .multiply = multiply,
  .amplitude = amplitude,
  .decibels = decibels,
};
