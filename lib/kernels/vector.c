/* The vector kernels. This file is compiled once per instruction set. */
#include "vector-blending.h"
#include "vector-blocks.h"
#include "vector-fft.h"
#include "vector-pooling.h"
#include "vector-reassign.h"
#include "vector-runs.h"
#include "vector-sampling.h"
#include "vector-signal.h"
#include "vector-values.h"

#if LANES == 16
#define KERNELS mcwt_kernels_avx512
#define NAME "avx512"
#elif LANES == 8
#define KERNELS mcwt_kernels_avx2
#define NAME "avx2"
#else
#define KERNELS mcwt_kernels_baseline
#define NAME "baseline" /* SSE2 or NEON */
#endif

const McwtKernels KERNELS = {
  .name = NAME,
  .lanes = LANES,
  .batch = DEPTH * LANES,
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
