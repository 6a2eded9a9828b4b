/* A complex FFT. The kernels take the usual sizes where they are faster, and FFTW all others. */
#pragma once

#include "arena.h"
#include "lib/kernels/kernels.h"
#include <fftw3.h>

typedef struct {
  const McwtKernels *kernels;
  McwtTransform transform;
  fftwf_plan plan; /* NULL if the kernels take it */
} McwtFft;

/* `sign` is that of the exponent. */
void mcwt_fft_reserve (
    McwtFft *fft, int size, int sign, const McwtKernels *kernels, McwtArena *arena);

/* It then runs on any arrays as aligned as these, which are not touched. False when out of memory.
 */
bool mcwt_fft_init (McwtFft *fft, float *in, float *out);
void mcwt_fft_clear (McwtFft *fft);

/* Spoils `in`. */
void mcwt_fft_run (const McwtFft *fft, float *in, float *out);
