#include "bounds.h"

#include "lib/support/arith.h"
#include "tap.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define COMPARISON_BOUND 0.03
#define COEFFICIENT_BOUND 1e-4

static double
norm (double complex z)
{
  return creal (z) * creal (z) + cimag (z) * cimag (z);
}

static double
pooled_power (const McwtConfig *config, const double complex *column)
{
  double sum = 0;
  double peak = 0;

  if (config->pooling == MCWT_POOLING_NONE)
    return norm (column[config->hop / 2]) / 2;
  for (int64_t i = 0; i < config->hop; i++) {
    sum += norm (column[i]) / 2;
    peak = fmax (peak, norm (column[i]) / 2);
  }
  return config->pooling == MCWT_POOLING_MEAN ? sum / (double) config->hop : peak;
}

Errors
measure_errors (const McwtConfig *config, const float *samples, int64_t length, int longest_push)
{
  const int64_t columns = mcwt_ceil_div (length, config->hop);
  const OracleInput input = { samples, length, config->rate, config->omega0, config->sigma_limit };
  OracleFft *fft = oracle_fft_new (&input, config->frequencies[0], columns * config->hop);
  Result result = drive (config, samples, length, longest_push);
  Errors errors = { .rows = calloc ((size_t) config->bands, sizeof (RowErrors)) };
  double *want = calloc ((size_t) (columns * config->bands), sizeof *want);
  double loud = 0;
  double off = 0;

  EXPECT (result.columns == columns, "%ld columns, expected %ld", (long) result.columns,
      (long) columns);
  for (int row = 0; row < config->bands; row++) {
    const double complex *coefficients = oracle_fft_row (fft, config->frequencies[row]);
    RowErrors *e = &errors.rows[row];

    for (int64_t j = 0, i = row; j < columns; j++, i += config->bands) {
      const double complex *column = coefficients + j * config->hop;
      double error;

      if (config->quantity == MCWT_QUANTITY_COMPLEX) {
        want[i] = cabs (column[config->hop / 2]);
        error =
            cabs (result.values[2 * i] + I * result.values[2 * i + 1] - column[config->hop / 2]);
      } else {
        want[i] = pooled_power (config, column);
        error = result.values[i] - want[i];
      }
      e->error = isnan (error) ? INFINITY : fmax (e->error, fabs (error));
      e->peak = fmax (e->peak, want[i]);
      e->total += want[i];
      e->total_error += error;
    }
    errors.peak = fmax (errors.peak, e->peak);
  }
  for (int64_t i = 0; i < columns * config->bands; i++) {
    if (want[i] > 1e-6 * errors.peak) {
      loud++;
      off += fabs (10 * log10 (result.values[i] / want[i])) > 0.05;
    }
  }
  errors.share_beyond_twentieth_db = off / fmax (loud, 1);

  free (want);
  result_free (&result);
  oracle_fft_free (fft);
  return errors;
}

static double
pooling_bound (const McwtConfig *config)
{
  if (config->pooling == MCWT_POOLING_NONE)
    return 0;
  if (config->shifts_per_period >= 16)
    return 0.005;
  return config->pooling == MCWT_POOLING_MEAN ? 0.02 : 0.07;
}

void
expect_within_bounds (
    const McwtConfig *config, const float *samples, int64_t length, int longest_push)
{
  const bool coefficients = config->quantity == MCWT_QUANTITY_COMPLEX;
  const bool mean = !coefficients && config->pooling == MCWT_POOLING_MEAN;
  const Errors errors = measure_errors (config, samples, length, longest_push);
  const double columns = (double) mcwt_ceil_div (length, config->hop);
  char what[200];

  snprintf (what, sizeof what,
      "rate %d, %d rows, omega0 %g, limit %g, support %g, hop %ld, pooling %d, complex %d",
      config->rate, config->bands, config->omega0, config->sigma_limit, config->support,
      (long) config->hop, config->pooling, coefficients);

  for (int row = 0; row < config->bands; row++) {
    const RowErrors *e = &errors.rows[row];
    /* What the coefficient bound does to a power p: (√p + ε)² - p. */
    const double epsilon = COEFFICIENT_BOUND * sqrt (errors.peak);
    const double bound = coefficients
        ? COEFFICIENT_BOUND * errors.peak
        : pooling_bound (config) * e->peak + epsilon * (2 * sqrt (e->peak) + epsilon);
    const double total_bound =
        0.005 * e->total + epsilon * (2 * sqrt (e->total * columns) + epsilon * columns);

    EXPECT (e->error <= bound, "%s: %g Hz errs by %.3g of its bound", what,
        config->frequencies[row], e->error / bound);
    EXPECT (!mean || fabs (e->total_error) <= total_bound, "%s: the total at %g Hz errs by %.3g",
        what, config->frequencies[row], e->total_error / e->total);
  }
  EXPECT (!mean || errors.share_beyond_twentieth_db < 0.5, "%s: the median error is above 0.05 dB",
      what);
  free (errors.rows);
}

bool
reassigned_bounds_apply (const McwtConfig *config)
{
  const double low = config->frequencies[0], high = config->frequencies[config->bands - 1];
  const double omega = oracle_omega (
      &(OracleInput){ .omega0 = config->omega0, .sigma_limit = config->sigma_limit }, low);
  const double sigma = omega / (TAU * low) * config->rate;

  return omega * log (high / low) >= 1 &&
      (config->reassign == MCWT_REASSIGN_FREQUENCY || (double) config->hop >= fmax (2, sigma / 32));
}

void
expect_reassigned_within_bounds (
    const McwtConfig *config, const float *samples, int64_t length, int name)
{
  const OracleInput input = { samples, length, config->rate, config->omega0, config->sigma_limit };
  const int bands = config->bands;
  double *errors = oracle_reassign (&input, config->frequencies, bands, config->hop,
      config->reassign == MCWT_REASSIGN_TIME_FREQUENCY);
  Result result = drive (config, samples, length, 2000);
  double total = 0, surplus = 0, differences = 0, smoothed = 0;

  for (int64_t i = 0; i < result.columns * bands; i++) {
    total += errors[i];
    errors[i] = result.values[i] - errors[i];
    surplus += errors[i];
    differences += fabs (errors[i]);
  }
  for (int64_t i = 0; i < result.columns * bands; i++) {
    double sum = 0;

    for (int k = 0; k < 9; k++)
      sum += errors[MCWT_CLAMP (i / bands + k / 3 - 1, 0, result.columns - 1) * bands +
          MCWT_CLAMP (i % bands + k % 3 - 1, 0, bands - 1)];
    smoothed += fabs (sum) / 9;
  }
  EXPECT (fabs (surplus) <= 0.005 * total && differences <= 0.1 * total && smoothed <= 0.04 * total,
      "case %d (omega0 %g, %d rows, hop %d): total %.4f, differences %.3f, over 3x3 %.3f", name,
      config->omega0, bands, (int) config->hop, surplus / total, differences / total,
      smoothed / total);
  result_free (&result);
  free (errors);
}

static OracleParts *
oracle_for (const McwtConfig *config, const float *samples, int64_t length, int channel)
{
  float *planes = make_silence (2 * length);
  const OracleInput first = { planes, length, config->rate, config->omega0, config->sigma_limit };
  OracleParts *parts;

  for (int64_t i = 0; i < length; i++) {
    planes[i] = samples[i * config->channels];
    planes[length + i] = samples[i * config->channels + channel];
  }
  parts = oracle_compare (&first, planes + length, config->frequencies, config->bands, config->hop,
      config->coherence_window);
  free (planes);
  return parts;
}

void
expect_compared_within_bounds (McwtConfig config, const float *samples, int64_t length, int name)
{
  const int bands = config.bands, pairs = config.channels - 1;
  Result cross = drive (&config, samples, length, 3000), coherence;

  config.quantity = MCWT_QUANTITY_COHERENCE;
  coherence = drive (&config, samples, length, 3000);
  for (int pair = 0; pair < pairs; pair++) {
    OracleParts *want = oracle_for (&config, samples, length, pair + 1);
    double loudest = 0, worst_cross = 0, worst_coherence = 0, worst_power = 0;

    for (int64_t i = 0; i < cross.columns * bands; i++)
      loudest = fmax (loudest, fmax (want[i].power, want[i].first_power));
    for (int row = 0; row < bands; row++) {
      double peak = 1e-6 * loudest, error = 0, total = 0;

      for (int64_t j = 0; j < cross.columns; j++) {
        const OracleParts *w = &want[j * bands + row];
        const int64_t at = (j * pairs + pair) * bands + row;
        const double product = w->power * w->first_power;

        peak = fmax (peak, sqrt (product));
        error = fmax (error, cabs (cross.values[2 * at] + I * cross.values[2 * at + 1] - w->cross));
        total += w->own_power;
        if (fmin (w->power, w->first_power) > 1e-6 * loudest)
          worst_coherence = fmax (
              worst_coherence, fabs (coherence.values[at] - pow (cabs (w->cross), 2) / product));
        EXPECT (
            coherence.values[at] >= 0 && coherence.values[at] <= 1, "case %d leaves 0 to 1", name);
      }
      worst_cross = fmax (worst_cross, error / peak);
      worst_power = fmax (worst_power,
          fabs (cross.power_sums[pair * bands + row] - total) / (total + 1e-5 * loudest));
    }
    EXPECT (worst_cross <= COMPARISON_BOUND && worst_coherence <= COMPARISON_BOUND &&
            worst_power <= 0.005,
        "case %d (omega0 %g, hop %d, window %g): cross-power %.4f, coherence %.4f, power %.4f",
        name, config.omega0, (int) config.hop, config.coherence_window, worst_cross,
        worst_coherence, worst_power);
    free (want);
  }
  result_free (&cross);
  result_free (&coherence);
}
