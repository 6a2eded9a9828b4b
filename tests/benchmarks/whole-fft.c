/* The yardstick: a whole-signal FFT transform of 200 rows from 20 to 6000 Hz, as fast as we can
 * make it. Every doubt is settled in its favour: reading, planning and the wavelets are not timed,
 * blocks do not overlap, only a wavelet's non-zero bins are multiplied, and rows overwrite each
 * other.
 *
 *   whole-fft SAMPLES.f32 mean|complex WISDOM     prints seconds */
#include "stopwatch.h"
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK (1 << 17)
#define ROWS 200
#define HOP 480
#define LONGEST (32 * BLOCK)

typedef struct {
  size_t first; /* in floats */
  size_t count;
  float *gains;
} Wavelet;

static Wavelet
make_wavelet (int row)
{
  const double omega0 = 6.283185307179586;
  const double centre = 20 * pow (300, row / (ROWS - 1.0)) * BLOCK / 48000;
  Wavelet wavelet = { 2 * (size_t) (centre * (1 - 4.5 / omega0)),
    2 * (size_t) (centre * 9 / omega0), NULL };

  wavelet.gains = fftwf_alloc_real (wavelet.count);
  for (size_t i = 0; i < wavelet.count; i++) {
    const size_t bin = (wavelet.first + i) / 2;

    wavelet.gains[i] =
        (float) (2 * exp (-0.5 * pow (omega0 * ((double) bin / centre - 1), 2)) / BLOCK);
  }
  return wavelet;
}

static float
pool (const float *row, float *columns)
{
  for (int column = 0; column < BLOCK / HOP; column++) {
    float sum = 0;

    for (int i = 0; i < 2 * HOP; i++, row++)
      sum += *row * *row;
    columns[column] = sum / (2 * HOP);
  }
  return columns[1];
}

int
main (int argc, char **argv)
{
  static float samples[LONGEST], columns[BLOCK / HOP];
  static Wavelet wavelets[ROWS];
  FILE *file = argc == 4 ? fopen (argv[1], "rb") : NULL;
  float *spectrum, *product, *row;
  fftwf_plan forward, inverse;
  volatile float seen = 0;
  size_t length, done = 0;
  double start;

  if (!file) {
    fputs ("usage: whole-fft SAMPLES.f32 mean|complex WISDOM\n", stderr);
    return 2;
  }
  spectrum = fftwf_alloc_real (BLOCK + 2);
  product = fftwf_alloc_real ((size_t) 2 * BLOCK);
  row = fftwf_alloc_real ((size_t) 2 * BLOCK);
  fftwf_import_wisdom_from_filename (argv[3]);
  forward = fftwf_plan_dft_r2c_1d (BLOCK, samples, (fftwf_complex *) spectrum, FFTW_MEASURE);
  inverse = fftwf_plan_dft_1d (
      BLOCK, (fftwf_complex *) product, (fftwf_complex *) row, FFTW_BACKWARD, FFTW_MEASURE);
  fftwf_export_wisdom_to_filename (argv[3]);
  memset (product, 0, sizeof (fftwf_complex) * BLOCK);
  length = fread (samples, sizeof *samples, (size_t) LONGEST, file);
  fclose (file);
  for (int i = 0; i < ROWS; i++)
    wavelets[i] = make_wavelet (i);

  start = seconds_now ();
  for (; done < length; done += BLOCK) {
    fftwf_execute_dft_r2c (forward, samples + done, (fftwf_complex *) spectrum);
    for (const Wavelet *w = wavelets; w < wavelets + ROWS; w++) {
      for (size_t i = 0; i < w->count; i++)
        product[w->first + i] = spectrum[w->first + i] * w->gains[i];
      fftwf_execute (inverse);
      memset (product + w->first, 0, w->count * sizeof *product);
      seen += strcmp (argv[2], "mean") == 0 ? pool (row, columns) : row[1];
    }
  }
  printf ("%f\n", (seconds_now () - start) * (double) length / (double) done);
  return !isfinite (seen);
}
