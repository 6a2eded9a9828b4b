/* The vector kernels. This file is compiled once per instruction set. */
#include "vector-compare.h"
#include "vector-every-sample.h"
#include "vector-pooling.h"
#include "vector-reassign.h"
#include "vector-sampling.h"
#include "vector-scale.h"
#include "vector-segments.h"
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
