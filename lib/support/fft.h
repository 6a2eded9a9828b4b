/* Complex FFTs from FFTW, whose planner we share with the host. */
#pragma once

#include <fftw3.h>

/* `sign` is that of the exponent. The plan runs on any arrays as aligned as these, which are not
 * touched. NULL when out of memory. */
fftwf_plan mcwt_fft_new (int size, int sign, float *in, float *out);
void mcwt_fft_free (fftwf_plan plan);

/* Any thread may run a plan at any time. */
static inline void
mcwt_fft_run (fftwf_plan plan, float *in, float *out)
{
  fftwf_execute_dft (plan, (fftwf_complex *) in, (fftwf_complex *) out);
}
