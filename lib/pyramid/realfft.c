#include "realfft.h"

#include <complex.h>

void
mcwt_real_fft_reserve (
    McwtRealFft *fft, int size, int halves, const McwtKernels *kernels, McwtArena *arena)
{
  *fft = (McwtRealFft){ kernels, size, .halves = halves };
  mcwt_arena_reserve (arena, &fft->weights, INT64_C (2) * halves * size);
}

bool
mcwt_real_fft_init (McwtRealFft *fft, McwtResponse response, double scale, float *scratch)
{
  const ptrdiff_t size = fft->size;
  const double complex step = cexp (-2 * MCWT_PI * I / (double) size);
  double complex delay = 1; /* of the odd samples */

  for (ptrdiff_t bin = 0; bin < fft->halves * size / 2; bin++, delay *= step) {
    const ptrdiff_t half = 2 * bin / size;
    const double complex gain =
        scale * (response ? response ((double) bin / (double) size - (double) half) : 1);
    const double complex own = gain * (1 - I * delay) / 2, mirror = gain * (1 + I * delay) / 2;
    float *weights = fft->weights + half * size + 2 * bin;

    weights[0] = (float) creal (own);
    weights[1] = (float) cimag (own);
    weights[size] = (float) creal (mirror);
    weights[size + 1] = (float) cimag (mirror);
  }
  fft->of_pairs = mcwt_fft_new (fft->size / 2, FFTW_FORWARD, scratch, scratch + size);
  return fft->of_pairs != NULL;
}

void
mcwt_real_fft_clear (McwtRealFft *fft)
{
  mcwt_fft_free (fft->of_pairs);
}

void
mcwt_real_fft_run (const McwtRealFft *fft, float *scratch, float *spectrum)
{
  const ptrdiff_t size = fft->size;
  float *pairs = scratch + size;

  mcwt_fft_run (fft->of_pairs, scratch, pairs);
  pairs[size] = pairs[0];
  pairs[size + 1] = pairs[1];
  for (ptrdiff_t half = 0; half < fft->halves; half++)
    fft->kernels->real_fft_post (
        spectrum + half * size, pairs, fft->weights + 2 * half * size, fft->size / 2);
}
