/* The peak finder, on spectra from theory and on the engine's. */
#include "drive.h"
#include "tap.h"
#include <float.h>
#include <math.h>
#include <stdlib.h>

#define RATE 16000

static double
cents (double got, double want)
{
  return 1200 * log2 (got / want);
}

static double
decibels (double got, double want)
{
  return 10 * log10 (got / want);
}

/* Adds what each row reads of a steady sine, by the definitions of H and of sigma-limit. */
static void
add_sine (const McwtConfig *config, double hz, double sine_power, float *power)
{
  for (int row = 0; row < config->bands; row++) {
    const double f = config->frequencies[row];
    const double omega = config->sigma_limit > 0
        ? fmax (5, 1 / (1 / config->omega0 + 1 / (TAU * f * config->sigma_limit)))
        : config->omega0;

    power[row] += (float) (sine_power * exp (-pow (omega * (hz / f - 1), 2)));
  }
}

static void
find (const McwtConfig *config, const float *power, int count, float *frequencies, float *powers)
{
  McwtRows *rows = mcwt_rows_new (config);

  mcwt_rows_peaks (rows, power, count, frequencies, powers);
  free (rows);
}

/* On uneven rows up to two bandwidths apart, at any level. */
static void
test_a_sine_is_found_exactly (void)
{
  Random random = { 1 };

  for (int round = 0; round < 2000; round++) {
    double f[9] = { random_log (&random, 1, 300) };
    McwtConfig config = make_config (RATE, 1, 2, 9, 1);
    const double level = random_log (&random, 1e-20, 1e30);
    float power[9] = { 0 }, frequencies[2], powers[2];
    double hz;

    config.omega0 = random_log (&random, 5, 200);
    config.sigma_limit = round % 2 ? random_log (&random, 0.005, 1) : 0;
    config.frequencies = f;
    for (int row = 1; row < 9; row++)
      f[row] = f[row - 1] * (1 + random_between (&random, 0.05, round % 3 ? 1 : 2) / config.omega0);
    hz = random_between (&random, f[2], f[6]);
    add_sine (&config, hz, level, power);
    find (&config, power, 2, frequencies, powers);
    EXPECT_NEAR (cents (frequencies[0], hz), 0, 0.05);
    EXPECT_NEAR (decibels (powers[0], level), 0, 0.001);
    EXPECT (frequencies[1] == 0 && powers[1] == 0, "a second peak at %g Hz", frequencies[1]);
  }
}

/* The tone between two rows is the stronger one, although its rows read less. */
static void
test_the_strongest_come_first (void)
{
  McwtConfig config = make_config (RATE, 100, 6400, 121, 1);
  const double hz[] = { 1600 * exp2 (1 / 40.0), 200, 4000, 500 };
  const double levels[] = { 1.1, 1, 0.01, 0.001 };
  float power[121] = { 0 }, frequencies[16], powers[16];

  config.omega0 = 28;
  for (int i = 0; i < 4; i++)
    add_sine (&config, hz[i], levels[i], power);
  EXPECT (power[20] > power[80] && power[20] > power[81], "the rows are in the tones' order");
  for (int count = 1; count <= 16; count++) {
    find (&config, power, count, frequencies, powers);
    for (int i = 0; i < count; i++) {
      EXPECT_NEAR (frequencies[i], i < 4 ? hz[i] : 0, 0.01);
      EXPECT_NEAR (powers[i], i < 4 ? levels[i] : 0, 1e-5);
    }
  }
}

static void
test_what_counts_as_a_peak (void)
{
  static const struct {
    float power[5];
    int peaks;
  } cases[] = { { { 0, 0, 0, 0, 0 }, 0 }, { { 1, 1, 1, 1, 1 }, 0 }, { { 5, 4, 3, 4, 5 }, 0 },
    { { 1, 2, 2, 2, 1 }, 1 }, { { 1, 2, 1, 2, 2 }, 2 }, { { 0, 0, 1, 0, 0 }, 1 },
    { { 0, FLT_TRUE_MIN, FLT_MAX, FLT_TRUE_MIN, 0 }, 1 } };

  for (int i = 0; i < COUNT_OF (cases); i++) {
    for (int bands = 1; bands <= 5; bands += bands < 2 ? 1 : 3) {
      const McwtConfig config = make_config (RATE, 1000, 1200, bands, 1);
      float frequencies[3], powers[3];

      find (&config, cases[i].power, 3, frequencies, powers);
      for (int k = 0; k < 3; k++)
        EXPECT (bands == 5 && k < cases[i].peaks
                ? frequencies[k] >= 1000 && frequencies[k] <= 1200 && isfinite (powers[k])
                : frequencies[k] == 0 && powers[k] == 0,
            "case %d, %d rows: peak %d is %g at %g Hz", i, bands, k, powers[k], frequencies[k]);
    }
  }
}

/* Each row is then an instrument of its own, and what its neighbours read is leakage. */
static void
test_far_rows_are_taken_as_they_are (void)
{
  McwtConfig config = make_config (RATE, 500, 2000, 3, 1);
  float frequency, power;

  config.omega0 = 60;
  find (&config, (const float[]){ 1e-11f, 0.5f, 1e-10f }, 1, &frequency, &power);
  EXPECT_NEAR (frequency, 1000, 1e-3);
  EXPECT_NEAR (power, 0.5, 0);
}

static void
test_reassigned_rows_give_their_centroid (void)
{
  McwtConfig config = make_config (RATE, 100, 1600, 5, 1);
  float frequency, power;

  config.reassign = MCWT_REASSIGN_FREQUENCY;
  find (&config, (const float[]){ 0, 1, 3, 0.5f, 0 }, 1, &frequency, &power);
  EXPECT_NEAR (frequency, 400 / pow (2, 0.25), 1e-3);
  EXPECT_NEAR (power, 4, 0);
}

/* Rows from a bandwidth apart to so close that most are interpolated. */
static void
test_a_sine_through_the_engine (void)
{
  static const struct {
    double omega0, sigma_limit;
    int bands;
    McwtPooling pooling;
    McwtReassign reassign;
  } cases[] = { { TAU, 0, 26, MCWT_POOLING_MEAN, 0 }, { TAU, 0, 100, MCWT_POOLING_MAX, 0 },
    { TAU, 0, 2000, MCWT_POOLING_MEAN, 0 }, { 5, 0, 700, MCWT_POOLING_MAX, 0 },
    { 20, 0, 100, MCWT_POOLING_NONE, 0 }, { 80, 0.04, 720, MCWT_POOLING_MEAN, 0 },
    { TAU, 0, 240, MCWT_POOLING_MEAN, MCWT_REASSIGN_FREQUENCY } };
  Random random = { 2 };

  for (int i = 0; i < 4 * COUNT_OF (cases); i++) {
    McwtConfig config = make_config (RATE, 150, 6000, cases[i / 4].bands, 400);
    const double hz = random_log (&random, 400, 2400);
    float *samples = make_silence (8000), frequency, power;
    Result result;

    config.omega0 = cases[i / 4].omega0;
    config.sigma_limit = cases[i / 4].sigma_limit;
    config.exact_peaks = true;
    config.pooling = cases[i / 4].pooling;
    config.reassign = cases[i / 4].reassign;
    add_tone (samples, 8000, hz / RATE, 0.5, 0);
    result = drive (&config, samples, 8000, 8000);
    find (&config, result.values + (ptrdiff_t) 10 * config.bands, 1, &frequency, &power);
    EXPECT (fabs (cents (frequency, hz)) < 0.5 && fabs (decibels (power, 0.125)) < 0.02,
        "case %d: %g Hz reads %g cents and %g dB off", i / 4, hz, cents (frequency, hz),
        decibels (power, 0.125));
    result_free (&result);
    free (samples);
  }
}

/* 50 cents either way, five times a second. The wavelet's σ of 2 ms and the column of 1 ms smooth
 * that by under 0.2 cent. */
static void
test_a_vibrato_is_followed (void)
{
  McwtConfig config = make_config (RATE, 500, 2000, 64, 16);
  float *samples = make_silence (8000);
  Result result;

  config.omega0 = 12;
  for (int n = 0; n < 8000; n++)
    samples[n] = (float) cos (TAU * 1000 * n / RATE + 30 / 5.0 * sin (TAU * 5 * n / RATE));
  result = drive (&config, samples, 8000, 8000);
  for (ptrdiff_t column = 50; column < 450; column++) {
    const double middle = (16 * (double) column + 7.5) / RATE;
    float frequency, power;

    find (&config, result.values + column * 64, 1, &frequency, &power);
    EXPECT_NEAR (cents (frequency, 1000 + 30 * cos (TAU * 5 * middle)), 0, 0.5);
  }
  result_free (&result);
  free (samples);
}

int
main (int argc, char **argv)
{
  const TapTest tests[] = {
    TAP_TEST (test_a_sine_is_found_exactly),
    TAP_TEST (test_the_strongest_come_first),
    TAP_TEST (test_what_counts_as_a_peak),
    TAP_TEST (test_far_rows_are_taken_as_they_are),
    TAP_TEST (test_reassigned_rows_give_their_centroid),
    TAP_TEST (test_a_sine_through_the_engine),
    TAP_TEST (test_a_vibrato_is_followed),
  };

  return tap_main (tests, COUNT_OF (tests), argc, argv);
}
