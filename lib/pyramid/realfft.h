/* The spectrum of real samples, from the complex transform of their pairs. Without measured plans,
 * FFTW's real transforms take more than twice as long. */
#pragma once

#include "lib/kernels/kernels.h"
#include "lib/support/arena.h"
#include "lib/support/fft.h"

typedef struct {
  const McwtKernels *kernels;
  int size; /* samples; a multiple of MCWT_LANES */
  int halves;
  fftwf_plan of_pairs;
  float *weights; /* [halves], as `real_fft_post` takes them */
} McwtRealFft;

/* A gain for a frequency in cycles per sample, from -1/2 up to 1/2. */
typedef double _Complex (*McwtResponse) (double frequency);

/* The spectrum has the bins below Nyquist, and with two `halves` the negative ones after them. */
void mcwt_real_fft_reserve (
    McwtRealFft *fft, int size, int halves, const McwtKernels *kernels, McwtArena *arena);

static inline int64_t
mcwt_real_fft_scratch_size (int size)
{
  return INT64_C (2) * size + MCWT_LANES;
}

/* The bins are multiplied by `scale`, and by `response` unless that is NULL. */
bool mcwt_real_fft_init (McwtRealFft *fft, McwtResponse response, double scale, float *scratch);
void mcwt_real_fft_clear (McwtRealFft *fft);

/* The samples are at the start of `scratch`. */
void mcwt_real_fft_run (const McwtRealFft *fft, float *scratch, float *spectrum);
