/* FFTW's plans. Its planner is one for the whole process, and not thread-safe. */
#pragma once

#include <fftw3.h>

/* Plans are made for these arrays, which are not touched, and run on any others as aligned. They
 * are NULL when out of memory. */
fftwf_plan mcwt_fft_plan_forward (int size, float *samples, float *spectrum);
fftwf_plan mcwt_fft_plan_inverse (int size, float *spectrum, float *samples);
/* `count` complex transforms, interleaved: [size][count]. */
fftwf_plan mcwt_fft_plan_inverses (int size, int count, float *in, float *out);

/* Takes NULL too. */
void mcwt_fft_destroy (fftwf_plan plan);
