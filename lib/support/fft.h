/* FFTW's plans. Its planner is one for the whole process, and not thread-safe. */
#pragma once

#include <fftw3.h>

/* A complex transform. It is planned for these arrays, which are not touched, and runs on any
 * others as aligned. NULL when out of memory. */
fftwf_plan mcwt_fft_plan (int size, int sign, float *in, float *out);

static inline void
mcwt_fft_run (fftwf_plan plan, float *in, float *out)
{
  fftwf_execute_dft (plan, (fftwf_complex *) in, (fftwf_complex *) out);
}

/* Takes NULL too. */
void mcwt_fft_destroy (fftwf_plan plan);
