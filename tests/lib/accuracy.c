/* The engine against the oracles, within the bounds of docs/transform.md. */
#include "bounds.h"
#include "lib/kernels/kernels.h"
#include "lib/plan/geometry.h"
#include "lib/support/arith.h"
#include "tap.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void
test_oracles_agree (void)
{
  enum {
    LENGTH = 1500
  };
  const double rows[] = { 9, 55.5, 700, 1500 };
  float *samples = make_mixture (LENGTH, 1);
  double complex *direct = calloc (LENGTH, sizeof *direct);

  for (int wide = 0; wide < 2; wide++) {
    const OracleInput input = { samples, LENGTH, 8000, wide ? 30 : TAU, wide * 0.02 };
    OracleFft *fft = oracle_fft_new (&input, rows[0], LENGTH);

    for (int row = 0; row < COUNT_OF (rows); row++) {
      const double complex *whole = oracle_fft_row (fft, rows[row]);

      oracle_direct (&input, rows[row], direct, LENGTH);
      for (int i = 0; i < LENGTH; i++)
        EXPECT_NEAR (cabs (whole[i] - direct[i]), 0, 1e-12);
    }
    oracle_fft_free (fft);
  }
  free (direct);
  free (samples);
}

static void
test_coefficients (void)
{
  const struct {
    int hop;
    double omega0;
  } cases[] = { { 1, TAU }, { 441, TAU }, { 7, 24 }, { 509, 5 }, { 64, 200 }, { 4, TAU }, { 24, 9 },
    { 256, TAU }, { 1501, TAU } };
  float *samples = make_mixture (12001, 1);

  for (int i = 0; i < COUNT_OF (cases); i++) {
    McwtConfig config = make_config (48000, 20 * cases[i].omega0, 24000, 23, cases[i].hop);

    config.omega0 = cases[i].omega0;
    config.quantity = MCWT_QUANTITY_COMPLEX;
    expect_within_bounds (&config, samples, 12001, 3000);
  }
  free (samples);
}

static void
test_impulse_in_every_row (void)
{
  McwtConfig config = make_config (8000, 5, 4000, 30, 1);
  float *samples = make_silence (16000);
  Errors errors;

  samples[8003] = 1;
  config.quantity = MCWT_QUANTITY_COMPLEX;
  errors = measure_errors (&config, samples, 16000, 1000);
  for (int row = 0; row < config.bands; row++)
    EXPECT_NEAR (errors.rows[row].error / errors.rows[row].peak, 0, 1e-3);
  free (errors.rows);
  free (samples);
}

static void
test_pooling (void)
{
  const int hops[] = { 1, 7, 16, 200, 4801 };
  float *samples = make_mixture (10001, 2);

  for (int i = 0; i < COUNT_OF (hops); i++) {
    for (int variant = 0; variant < 5; variant++) {
      McwtConfig config = make_config (16000, 30, 7200, 17, hops[i]);

      config.pooling = (McwtPooling) (variant / 2);
      config.shifts_per_period = variant % 2 ? 16 : 2;
      expect_within_bounds (&config, samples, 10001, 3000);
    }
  }
  free (samples);
}

/* The hardest case for pooling: rows between two tones hear nothing but their beat. */
static void
test_beating_tones (void)
{
  const double ratios[] = { 1.3, 1.9, 2.6, 3.4 };
  const int hops[] = { 3, 25, 90, 420 };

  for (int i = 0; i < COUNT_OF (ratios); i++) {
    float *samples = make_silence (6000);

    add_tone (samples, 6000, 0.013, 0.5, 2500);
    add_tone (samples, 6000, 0.013 * ratios[i], 0.5, 2500);
    for (int variant = 0; variant < 2 * COUNT_OF (hops); variant++) {
      McwtConfig config = make_config (8000, 90, 400, 24, hops[variant / 2]);

      config.pooling = variant % 2 ? MCWT_POOLING_MAX : MCWT_POOLING_MEAN;
      expect_within_bounds (&config, samples, 6000, 3000);
    }
    free (samples);
  }
}

/* A lone tone has the steepest skirts that interpolated rows must follow. */
static void
test_close_rows (void)
{
  const double omegas[] = { 5, TAU, 20 };
  float *tone = make_silence (6000);
  float *mixture = make_mixture (6000, 3);

  add_tone (tone, 6000, 0.11, 1, 2500);
  for (int i = 0; i < COUNT_OF (omegas); i++) {
    McwtConfig config = make_config (8000, 400, 4000, (int) (25 * omegas[i]), i ? 100 : 3);

    config.omega0 = omegas[i];
    config.shifts_per_period = i == 1 ? 16 : 2;
    expect_within_bounds (&config, tone, 6000, 3000);
    expect_within_bounds (&config, mixture, 6000, 3000);

    /* Maxima are interpolated before pooling, from more rows on. */
    config = make_config (8000, 700, 700 * exp (8 / omegas[i]), 200, i ? 100 : 3);
    config.omega0 = omegas[i];
    config.shifts_per_period = i == 1 ? 16 : 2;
    config.pooling = MCWT_POOLING_MAX;
    expect_within_bounds (&config, tone, 6000, 3000);
    expect_within_bounds (&config, mixture, 6000, 3000);
  }
  free (tone);
  free (mixture);
}

/* Coarse rows below and above the floor's corner, and rows that are convolved beyond them. */
static void
test_close_rows_under_a_sigma_limit (void)
{
  const double corners[] = { 150, 410, 800, 1990 };
  float *samples = make_mixture (4000, 3);

  for (int i = 0; i < 2 * COUNT_OF (corners); i++) {
    McwtConfig config = make_config (8000, 400, 2000, i % 2 ? 90 : 200, 100);
    float *tone = make_silence (4000);

    config.omega0 = 60;
    config.pooling = i == 4 || i == 6 ? MCWT_POOLING_MAX : MCWT_POOLING_MEAN;
    config.sigma_limit = 1 / (TAU * corners[i / 2] * (1 / 5.0 - 1 / 60.0));
    add_tone (tone, 4000, 0.11, 1, 1800);
    expect_within_bounds (&config, i % 4 < 2 ? tone : samples, 4000, 3000);
    free (tone);
  }
  free (samples);
}

/* Whether the plan's line for the highest rows has these words. */
static bool
highest_group_has (const McwtConfig *config, const char *words)
{
  McwtEngine *engine = new_engine (config);
  char *plan = mcwt_engine_describe (engine);
  const bool has = strstr (strrchr (plan, '\n'), words) != NULL;

  free (plan);
  mcwt_engine_free (engine);
  return has;
}

/* Above a low first row there is time for overlap-save, with long wavelets and with short ones. */
static void
test_overlap_save (void)
{
  const struct {
    double omega0;
    int rows_per_octave;
    int hop;
    McwtPooling pooling;
    McwtQuantity quantity;
    bool may_be_sparse;
  } cases[] = {
    { 120, 50, 150, MCWT_POOLING_MEAN, MCWT_QUANTITY_POWER, false },
    { 120, 50, 150, MCWT_POOLING_MAX, MCWT_QUANTITY_POWER, false },
    { 120, 50, 150, MCWT_POOLING_NONE, MCWT_QUANTITY_POWER, true },
    { 120, 50, 5, MCWT_POOLING_MEAN, MCWT_QUANTITY_COMPLEX, false },
    { TAU, 14, 1, MCWT_POOLING_MEAN, MCWT_QUANTITY_POWER, false },
    { TAU, 14, 1, MCWT_POOLING_MEAN, MCWT_QUANTITY_COMPLEX, false },
    { TAU, 14, 4, MCWT_POOLING_NONE, MCWT_QUANTITY_POWER, false },
    { TAU, 70, 150, MCWT_POOLING_MEAN, MCWT_QUANTITY_POWER, false },
  };
  float *samples = make_mixture (20000, 7);

  for (int i = 0; i < COUNT_OF (cases); i++) {
    double frequencies[61] = { 0.75 * cases[i].omega0 };
    McwtConfig config = make_config (8000, 1, 1, COUNT_OF (frequencies), cases[i].hop);

    for (int row = 1; row < COUNT_OF (frequencies); row++)
      frequencies[row] = 4000 * pow (2, (row - 60.0) / cases[i].rows_per_octave);
    config.frequencies = frequencies;
    config.omega0 = cases[i].omega0;
    config.pooling = cases[i].pooling;
    config.quantity = cases[i].quantity;
    config.threads = 1 + i % 2;
    EXPECT (cases[i].may_be_sparse || highest_group_has (&config, "overlap-save"),
        "case %d has the direct sum", i);
    expect_within_bounds (&config, samples, 20000, 3000);
  }
  free (samples);
}

/* Odd hops put them between the samples of every coarser level. */
static void
test_outputs_on_the_columns (void)
{
  const struct {
    int hop;
    int top;
    bool overlap_save;
  } cases[] = { { 2, 4000, true }, { 3, 1500, true }, { 10, 4000, true }, { 15, 900, true },
    { 24, 500, true }, { 17, 4000, false }, { 320, 700, false }, { 441, 4000, false } };
  float *samples = make_mixture (20000, 8);

  for (int i = 0; i < COUNT_OF (cases); i++) {
    McwtConfig config = make_config (8000, 8, cases[i].top, 150, cases[i].hop);

    config.pooling = MCWT_POOLING_NONE;
    config.quantity = i % 3 == 1 ? MCWT_QUANTITY_POWER : MCWT_QUANTITY_COMPLEX;
    config.omega0 = 12;
    config.threads = 1 + i % 2;
    EXPECT (highest_group_has (&config, "on the columns") &&
            highest_group_has (&config, "overlap-save") == cases[i].overlap_save,
        "case %d has another method", i);
    expect_within_bounds (&config, samples, 20000, 3000);
  }
  free (samples);
}

/* Rows on the guard's level and below it then come from one set of coarse rows. */
static void
test_maxima_from_shared_coarse_rows (void)
{
  double frequencies[161] = { 20 };
  McwtConfig config = make_config (8000, 1, 1, COUNT_OF (frequencies), 50);
  float *samples = make_mixture (5000, 5);

  for (int row = 1; row < COUNT_OF (frequencies); row++)
    frequencies[row] = 3600 * pow (2, (row - 160) / 90.0);
  config.frequencies = frequencies;
  config.pooling = MCWT_POOLING_MAX;
  EXPECT (highest_group_has (&config, "\n 160 "), "the highest group has other rows");
  expect_within_bounds (&config, samples, 5000, 3000);
  free (samples);
}

/* A segment spreads its rounding and what wraps around over all of its length. That stays 120 dB
 * down, and within the delay. */
static void
expect_silence_around_a_burst (int hop, McwtPooling pooling)
{
  const int first = 9000, end = 11000, length = 20000;
  McwtConfig config = make_config (16000, 20, 7200, 112, hop);
  float *samples = make_silence (length);
  Result result;

  config.pooling = pooling;
  add_tone (samples + first, end - first, 0.06, 1, 0);
  result = drive (&config, samples, length, 3000);
  for (int64_t i = 0; i < result.columns * config.bands; i++) {
    const int64_t sample = i / config.bands * config.hop;
    const int64_t distance = MCWT_MAX (first - sample - config.hop, sample - end);
    /* The filters of the pyramid and of the guard ring for longer than the wavelet. */
    const double reach = MCWT_GUARD_REACH + 15 * config.rate / config.frequencies[i % config.bands];

    if ((double) distance > reach)
      EXPECT (result.values[i] <= (distance > result.delay ? 0 : 0.5e-12),
          "%g Hz has %g at sample %ld", config.frequencies[i % config.bands], result.values[i],
          (long) sample);
  }
  result_free (&result);
  free (samples);
}

static void
test_silence_around_a_burst (void)
{
  expect_silence_around_a_burst (10, MCWT_POOLING_MEAN);
  expect_silence_around_a_burst (10, MCWT_POOLING_NONE);
  expect_silence_around_a_burst (50, MCWT_POOLING_NONE);
}

/* Above a low first row, the highest take long columns by Parseval's theorem. */
static McwtConfig
with_long_columns (double highest, int hop)
{
  const McwtConfig config = make_config (16000, 10, highest, 150, hop);

  EXPECT (highest_group_has (&config, "by Parseval"), "hop %d is pooled", hop);
  return config;
}

static void
test_long_columns (void)
{
  const int hops[] = { 601, 2048, 5000 };
  float *samples = make_mixture (16000, 9);

  add_tone (samples, 16000, 0.004, 0.5, 0);
  for (int i = 0; i < COUNT_OF (hops); i++) {
    const McwtConfig config = with_long_columns (7200, hops[i]);

    expect_within_bounds (&config, samples, 16000, 3000);
  }
  free (samples);
}

/* A click just outside a column is in its seam, whose energy is subtracted. The column must still
 * read its own faint tone, 100 dB below the click. The rows stay below the Nyquist guard, which
 * rings for longer than the seam. */
static void
test_a_loud_seam_leaves_no_ghost (void)
{
  const McwtConfig config = with_long_columns (4000, 1024);
  const int top = config.bands - 1;

  for (int distance = 26; distance < 60; distance += 4) {
    float *samples = make_silence (8192);
    Result result;

    add_tone (samples, 8192, config.frequencies[top] / 16000, 1e-5, 0);
    samples[4096 + distance] += 1;
    result = drive (&config, samples, 8192, 3000);
    EXPECT_NEAR (result.values[3 * config.bands + top] / 0.5e-10, 1, 0.02);
    result_free (&result);
    free (samples);
  }
}

/* Nothing loud may alias into the low levels of the pyramid. */
static void
test_loud_tones_outside_the_rows (void)
{
  McwtConfig config = make_config (48000, 100, 400, 5, 13);
  float *samples = make_silence (24000);

  add_tone (samples, 24000, 200.0 / 48000, 0.1, 8000);
  for (int level = 1; level <= 5; level++)
    add_tone (samples, 24000, ldexp (1, -level) - 230.0 / 48000, 0.2, 8000);
  config.quantity = MCWT_QUANTITY_COMPLEX;
  expect_within_bounds (&config, samples, 24000, 3000);
  free (samples);
}

static void
test_every_kernel_set (void)
{
  float *samples = make_mixture (5000, 4);

  for (int set = 0; mcwt_kernels_at (set); set++) {
    for (int variant = 0; variant < 4; variant++) {
      McwtConfig config = make_config (8000, 300, 4000, variant ? 11 : 170, 37);

      config.kernels = mcwt_kernels_at (set);
      config.pooling = (McwtPooling) (variant % 3);
      config.quantity = variant == 3 ? MCWT_QUANTITY_COMPLEX : MCWT_QUANTITY_POWER;
      expect_within_bounds (&config, samples, 5000, 3000);
    }
  }
  free (samples);
}

static void
test_random_settings (void)
{
  for (long seed = 0; seed < random_rounds (); seed++) {
    Random random = { (uint64_t) seed };
    const int rate = (int) random_log (&random, 1, 1e7);
    const double omega0 = random_log (&random, 5, 200);
    const double high = rate * random_log (&random, 0.04, 0.5);
    const double low = high / random_log (&random, 1.5, 500 / omega0);
    const int bands = (int) random_log (&random, 8, 120);
    const int length = random_int (&random, 6000, 9000);
    McwtConfig config =
        make_config (rate, low, high, bands, (int64_t) random_log (&random, 1, 3000));
    float *samples = make_mixture (length, (uint64_t) seed);

    config.omega0 = omega0;
    config.support = seed % 2 ? 4.5 : random_between (&random, 4.5, 8.49);
    config.pooling = (McwtPooling) random_int (&random, 0, 2);
    config.quantity = random_int (&random, 0, 3) ? MCWT_QUANTITY_POWER : MCWT_QUANTITY_COMPLEX;
    config.shifts_per_period = random_int (&random, 0, 3) ? 2 : random_int (&random, 2, 20);
    config.threads = random_int (&random, 1, 2);
    expect_within_bounds (&config, samples, length, (int) random_log (&random, 2, 20000));
    /* The floor's corner falls below, among or above the rows. */
    config.sigma_limit = 5 / (TAU * random_log (&random, low / 10, high * 1.5));
    if (seed % 2 == 0)
      expect_within_bounds (&config, samples, length, (int) random_log (&random, 2, 20000));
    free (samples);
  }
}

int
main (int argc, char **argv)
{
  const TapTest tests[] = {
    TAP_TEST (test_oracles_agree),
    TAP_TEST (test_coefficients),
    TAP_TEST (test_impulse_in_every_row),
    TAP_TEST (test_pooling),
    TAP_TEST (test_beating_tones),
    TAP_TEST (test_close_rows),
    TAP_TEST (test_close_rows_under_a_sigma_limit),
    TAP_TEST (test_overlap_save),
    TAP_TEST (test_outputs_on_the_columns),
    TAP_TEST (test_maxima_from_shared_coarse_rows),
    TAP_TEST (test_silence_around_a_burst),
    TAP_TEST (test_long_columns),
    TAP_TEST (test_a_loud_seam_leaves_no_ghost),
    TAP_TEST (test_loud_tones_outside_the_rows),
    TAP_TEST (test_every_kernel_set),
    TAP_TEST (test_random_settings),
  };

  return tap_main (tests, COUNT_OF (tests), argc, argv);
}
