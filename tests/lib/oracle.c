#include "oracle.h"

#include <fftw3.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

double
oracle_omega (const OracleInput *input, double frequency)
{
  if (input->sigma_limit == 0)
    return input->omega0;
  return fmax (5, 1 / (1 / input->omega0 + 1 / (TAU * frequency * input->sigma_limit)));
}

void
oracle_direct (const OracleInput *input, double frequency, double complex *out, int64_t count)
{
  const double omega = oracle_omega (input, frequency);
  const double sigma = omega / (TAU * frequency) * input->rate;
  const int64_t zero_lag = input->length - 1;
  double complex *wavelet = calloc ((size_t) (zero_lag + count), sizeof *wavelet);

  for (int64_t lag = -zero_lag; lag < count; lag++) {
    const double t = (double) lag / sigma;

    /* Beyond 30 σ the envelope only makes denormal products. */
    if (fabs (t) < 30)
      wavelet[zero_lag + lag] = 2 / (sigma * sqrt (TAU)) * cexp (-t * t / 2 + I * omega * t);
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
  const double padding = 9 * oracle_omega (input, lowest) / (TAU * lowest) * input->rate + 512;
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

/* The input through H, or `by_detuning` through z H. */
static const double complex *
filter (OracleFft *fft, double frequency, bool by_detuning)
{
  const double omega = oracle_omega (&fft->input, frequency);

  for (int i = 0; i < fft->size; i++) {
    const double share = (double) (2 * i < fft->size ? i : i - fft->size) / fft->size;
    const double detuning = omega * (share * fft->input.rate / frequency - 1);

    fft->row[i] = 0;
    if (fabs (detuning) < 9) /* the rest is below 1e-17 */
      fft->row[i] = fft->spectrum[i] * (by_detuning ? detuning : 1) *
          (exp (-detuning * detuning / 2) * erfc ((fabs (share) - 0.48) / (0.004 * sqrt (2))) /
              fft->size);
  }
  fftw_execute (fft->inverse);
  return fft->row;
}

const double complex *
oracle_fft_row (OracleFft *fft, double frequency)
{
  return filter (fft, frequency, false);
}

void
oracle_fft_free (OracleFft *fft)
{
  fftw_destroy_plan (fft->inverse);
  fftw_free (fft->spectrum);
  fftw_free (fft->row);
  free (fft);
}

/* Shares `energy` at `frequency` between the two rows around it, starting the search at `row`. */
static void
share_out (double *column, const double *rows, int bands, int row, double frequency, double energy)
{
  double share;

  while (row > 0 && frequency < rows[row])
    row--;
  while (row + 2 < bands && frequency >= rows[row + 1])
    row++;
  share = log (frequency / rows[row]) / log (rows[row + 1] / rows[row]);
  column[row] += energy * fmax (1 - fabs (share), 0);
  column[row + 1] += energy * fmax (1 - fabs (share - 1), 0);
}

double *
oracle_reassign (const OracleInput *input, const double *rows, int bands, int64_t hop, bool in_time)
{
  const int64_t samples = (input->length + hop - 1) / hop * hop;
  OracleFft *fft = oracle_fft_new (input, rows[0], samples);
  double *power = calloc ((size_t) (samples / hop * bands), sizeof *power);
  double complex *c = malloc ((size_t) samples * sizeof *c);

  for (int row = 0; row + 1 < bands; row++) {
    const double gap = log (rows[row + 1] / rows[row]);
    const double top_omega = oracle_omega (input, rows[row + 1]);
    /* Across a bandwidth, a chirp's energy is spread over about σ. Each column must get its share.
     */
    const double columns = in_time ? top_omega / (TAU * rows[row]) * input->rate / (double) hop : 0;
    const int steps = (int) fmax (ceil (fmax (10, 2 * columns) * top_omega * gap), 4);

    for (int step = 0; step < steps; step++) {
      const double f = rows[row] * exp ((step + 0.5) * gap / steps);
      const double omega = oracle_omega (input, f);
      const double k =
          sqrt (TAU / 2) / omega * (1 + 1 / (2 * pow (omega, 2)) + 3 / (4 * pow (omega, 4)));
      const double sigma = in_time ? omega / (TAU * f) * input->rate : 0;
      const double complex *d;

      memcpy (c, filter (fft, f, false), (size_t) samples * sizeof *c);
      d = filter (fft, f, true);
      for (int64_t n = 0; n < samples; n++) {
        const double square = creal (c[n] * conj (c[n]));
        const double complex r = d[n] * conj (c[n]) / square;
        const double sample = floor ((double) n - sigma * cimag (r) + 0.5);

        if (creal (r * conj (r)) <= 9 && sample >= 0 && sample < (double) samples)
          share_out (power + (int64_t) sample / hop * bands, rows, bands, row,
              f * (1 + creal (r) / omega), square / 2 * gap / steps / k / (double) hop);
      }
    }
  }
  free (c);
  oracle_fft_free (fft);
  return power;
}

/* A weighted mean over the columns that there are. */
static OracleParts
smoothed (const OracleParts *means, int64_t columns, int64_t column, double deviation)
{
  const int64_t radius = (int64_t) (3 * deviation);
  OracleParts sum = { 0 };
  double total = 0;

  for (int64_t k = column > radius ? column - radius : 0; k <= column + radius && k < columns;
       k++) {
    const double z = (double) (k - column) / deviation, weight = exp (-z * z / 2);

    sum.cross += weight * means[k].cross;
    sum.power += weight * means[k].power;
    sum.first_power += weight * means[k].first_power;
    total += weight;
  }
  return (OracleParts){ sum.cross / total, sum.power / total, sum.first_power / total,
    means[column].power };
}

OracleParts *
oracle_compare (const OracleInput *first, const float *later, const double *rows, int bands,
    int64_t hop, double window)
{
  const int64_t columns = (first->length + hop - 1) / hop;
  const OracleInput second = { later, first->length, first->rate, first->omega0,
    first->sigma_limit };
  OracleFft *ffts[] = { oracle_fft_new (first, rows[0], columns * hop),
    oracle_fft_new (&second, rows[0], columns * hop) };
  OracleParts *parts = calloc ((size_t) (columns * bands), sizeof *parts);

  for (int row = 0; row < bands; row++) {
    const double sigma = oracle_omega (first, rows[row]) / (TAU * rows[row]) * first->rate;
    const double complex *a = oracle_fft_row (ffts[0], rows[row]);
    const double complex *b = oracle_fft_row (ffts[1], rows[row]);
    OracleParts *means = calloc ((size_t) columns, sizeof *means);

    for (int64_t n = 0; n < columns * hop; n++) {
      means[n / hop].cross += b[n] * conj (a[n]) / 2 / (double) hop;
      means[n / hop].power += creal (b[n] * conj (b[n])) / 2 / (double) hop;
      means[n / hop].first_power += creal (a[n] * conj (a[n])) / 2 / (double) hop;
    }
    for (int64_t j = 0; j < columns; j++)
      parts[j * bands + row] = smoothed (means, columns, j, window * sigma / (double) hop);
    free (means);
  }
  oracle_fft_free (ffts[0]);
  oracle_fft_free (ffts[1]);
  return parts;
}
