#include "oracle.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>

void
oracle_direct (const OracleInput *input, double frequency, double complex *out, int64_t count)
{
  const double sigma = input->omega0 / (TAU * frequency) * input->rate;
  const int64_t zero_lag = input->length - 1;
  double complex *wavelet = calloc ((size_t) (zero_lag + count), sizeof *wavelet);

  for (int64_t lag = -zero_lag; lag < count; lag++) {
    const double t = (double) lag / sigma;

    /* Beyond 30 σ the envelope only makes denormal products. */
    if (fabs (t) < 30)
      wavelet[zero_lag + lag] =
          2 / (sigma * sqrt (TAU)) * cexp (-t * t / 2 + I * input->omega0 * t);
  }
  for (int64_t n = 0; n < count; n++) {
    double complex sum = 0;

    for (int64_t m = 0; m < input->length; m++)
      sum += (double) input->samples[m] * wavelet[zero_lag + n - m];
    out[n] = sum;
  }
  free (wavelet);
}

struct OracleFft {
  OracleInput input;
  int size;
  double complex *spectrum;
  double complex *row;
  fftw_plan inverse;
};

OracleFft *
oracle_fft_new (const OracleInput *input, double lowest, int64_t count)
{
  const double padding = 9 * input->omega0 / (TAU * lowest) * input->rate + 512;
  OracleFft *fft = malloc (sizeof *fft);
  fftw_plan forward;

  fft->input = *input;
  fft->size = 1 << (int) ceil (log2 (fmax ((double) count, (double) input->length) + padding));
  fft->spectrum = fftw_alloc_complex ((size_t) fft->size);
  fft->row = fftw_alloc_complex ((size_t) fft->size);
  fft->inverse = fftw_plan_dft_1d (fft->size, fft->row, fft->row, FFTW_BACKWARD, FFTW_ESTIMATE);

  forward = fftw_plan_dft_1d (fft->size, fft->row, fft->spectrum, FFTW_FORWARD, FFTW_ESTIMATE);
  for (int i = 0; i < fft->size; i++)
    fft->row[i] = i < input->length ? input->samples[i] : 0;
  fftw_execute (forward);
  fftw_destroy_plan (forward);
  return fft;
}

const double complex *
oracle_fft_row (OracleFft *fft, double frequency)
{
  for (int i = 0; i < fft->size; i++) {
    const double share = (double) (2 * i < fft->size ? i : i - fft->size) / fft->size;
    const double detuning = fft->input.omega0 * (share * fft->input.rate / frequency - 1);

    fft->row[i] = 0;
    if (fabs (detuning) < 9) /* the rest is below 1e-17 */
      fft->row[i] = fft->spectrum[i] *
          (exp (-detuning * detuning / 2) * erfc ((fabs (share) - 0.48) / (0.004 * sqrt (2))) /
              fft->size);
  }
  fftw_execute (fft->inverse);
  return fft->row;
}

void
oracle_fft_free (OracleFft *fft)
{
  fftw_destroy_plan (fft->inverse);
  fftw_free (fft->spectrum);
  fftw_free (fft->row);
  free (fft);
}
