/* Reassignment against the oracle and against theory, within the bounds of docs/transform.md. */
#include "bounds.h"
#include "lib/kernels/kernels.h"
#include "tap.h"
#include <stdlib.h>

static McwtConfig
reassigned (int rate, double low, double high, int bands, int64_t hop, double omega0)
{
  McwtConfig config = make_config (rate, low, high, bands, hop);

  config.omega0 = omega0;
  config.reassign = MCWT_REASSIGN_TIME_FREQUENCY;
  return config;
}

static void
test_fixed_settings (void)
{
  const struct {
    double low, high;
    int bands, hop;
    double omega0, sigma_limit;
  } cases[] = { { 100, 4000, 60, 48, TAU, 0 }, { 150, 1500, 50, 40, 60, 0.01 },
    { 500, 3000, 20, 1, 5, 0 }, { 200, 2000, 2, 2500, 9, 0 },
    { 2400, 3000, 50, 1, 5, 0 } /* a sample is half of σ, and moves as a whole */ };
  float *samples = make_mixture (3500, 1);

  for (int i = 0; i < 2 * COUNT_OF (cases); i++) {
    McwtConfig config = reassigned (8000, cases[i / 2].low, cases[i / 2].high, cases[i / 2].bands,
        cases[i / 2].hop, cases[i / 2].omega0);

    config.sigma_limit = cases[i / 2].sigma_limit;
    config.reassign = (McwtReassign) (1 + i % 2);
    config.kernels = mcwt_kernels_at (i % 4); /* NULL past the last */
    expect_reassigned_within_bounds (&config, samples, 3500, i);
  }
  free (samples);
}

/* Only rows that span many bandwidths get the fewest sources and instants, where columns are long.
 */
static void
test_long_columns_of_a_wide_range (void)
{
  McwtConfig config = reassigned (8000, 700, 3400, 170, 100, 80);
  float *samples = make_mixture (3200, 2);

  for (int mode = 1; mode <= 2; mode++) {
    config.reassign = (McwtReassign) mode;
    expect_reassigned_within_bounds (&config, samples, 3200, mode);
  }
  free (samples);
}

static void
test_random_settings (void)
{
  static McwtGrid grid;

  for (int seed = 0; seed < random_rounds () / 3; seed++) {
    Random random = { (uint64_t) seed };
    const int rate = (int) random_log (&random, 1, 1e7);
    const double omega0 = random_log (&random, 5, 100);
    const double high = rate * random_log (&random, 0.1, 0.5);
    const double low = high / exp (random_between (&random, 2, 20) / (omega0 + 2));
    const McwtGridRequest request = { low, high, (int) random_log (&random, 2, 60),
      .scale = (McwtScale) (seed % 3) };
    McwtConfig config = reassigned (
        rate, low, high, request.bands, (int64_t) random_log (&random, 1, 3000), omega0);
    float *samples = make_mixture (3200, (uint64_t) seed);
    McwtError error;

    mcwt_grid_build (&grid, &request, rate, &error);
    config.frequencies = grid.frequencies;
    config.reassign = (McwtReassign) random_int (&random, 1, 2);
    config.sigma_limit = seed % 2 ? random_log (&random, 0.5, 20) / low : 0;
    config.threads = random_int (&random, 1, 2);
    if (reassigned_bounds_apply (&config))
      expect_reassigned_within_bounds (&config, samples, 3200, seed);
    free (samples);
  }
}

/* In ln Hz. */
static double
centroid (const McwtConfig *config, const float *column)
{
  double sum = 0, moment = 0;

  for (int row = 0; row < config->bands; row++) {
    sum += column[row];
    moment += column[row] * log (config->frequencies[row]);
  }
  return moment / sum;
}

static void
test_a_tone_fills_two_rows (void)
{
  const double list[] = { 30, 300, 441, 442, 443.5, 470, 3900 };
  const int bands[] = { 5, 240, 1500, COUNT_OF (list) };
  float *samples = make_silence (8000);

  add_tone (samples, 8000, 441.3 / 8000, 0.5, 0);
  for (int i = 0; i < 2 * COUNT_OF (bands); i++) {
    McwtConfig config = reassigned (8000, 100, 1500, bands[i / 2], 50, i % 2 ? 80 : TAU);
    Result result;
    int below = 0;

    config.frequencies = i / 2 == 3 ? list : config.frequencies;
    config.sigma_limit = i % 2 ? 0.04 : 0;
    while (config.frequencies[below + 1] < 441.3)
      below++;
    result = drive (&config, samples, 8000, 1000);
    for (ptrdiff_t j = 70; j < 90; j++) {
      const float *column = result.values + j * config.bands;

      EXPECT_NEAR (column[below] + column[below + 1], 0.125, 0.00125);
      EXPECT_NEAR (result.column_power[j], 0.125, 0.0006);
      EXPECT_NEAR ((centroid (&config, column) - log (441.3)) * 1200 / log (2), 0, 0.1);
    }
    result_free (&result);
  }
  free (samples);
}

/* A click's energy is 2 / rate per Hz. It lies on the first, a middle and the last sample. */
static void
test_a_click_fills_one_column (void)
{
  const int bands[] = { 30, 720, 2160 };

  for (int i = 0; i < 2 * COUNT_OF (bands); i++) {
    McwtConfig config = reassigned (8000, 100, 1800, bands[i / 2], 40, i % 2 ? 80 : TAU);
    float *samples = make_silence (4000);
    Result result;

    samples[2000 + i % 3 * 39 / 2] = 1;
    config.sigma_limit = i % 2 ? 0.04 : 0;
    config.quantity = MCWT_QUANTITY_DENSITY;
    result = drive (&config, samples, 4000, 1000);
    for (int row = 1; row + 1 < config.bands; row++) {
      double total = 0;

      for (int64_t j = 0; j < result.columns; j++)
        total += result.values[j * config.bands + row];
      EXPECT_NEAR (result.values[50 * config.bands + row] / total, 1, 0.01);
      EXPECT_NEAR (10 * log10 (total * 40 * 8000 / 2), 0, 0.5);
    }
    result_free (&result);
    free (samples);
  }
}

/* The share of a column's power that lies within `rows` of a frequency. */
static double
share_near (const McwtConfig *config, const float *column, double frequency, double rows)
{
  const double width = rows * log (config->frequencies[1] / config->frequencies[0]);
  double near = 0, sum = 0;

  for (int row = 0; row < config->bands; row++) {
    sum += column[row];
    near += fabs (log (config->frequencies[row] / frequency)) < width ? column[row] : 0;
  }
  return near / sum;
}

/* The wavelet alone is 19 rows wide, and the chirp crosses another 9 within σ. */
static void
test_a_linear_chirp_lands_on_its_line (void)
{
  const McwtConfig config = reassigned (8000, 400, 3200, 400, 2, 10);
  float *samples = make_silence (400);
  Result result;

  for (int n = 0; n < 400; n++)
    samples[n] = (float) cos (TAU * (500 * n / 8000.0 + 20000 * pow (n / 8000.0, 2)));
  result = drive (&config, samples, 400, 1000);
  for (ptrdiff_t j = 70; j < 130; j++) {
    const double frequency = 500 + 40000 * (2 * (double) j + 0.5) / 8000;

    EXPECT_NEAR (share_near (&config, result.values + j * config.bands, frequency, 2), 1, 0.01);
    EXPECT_NEAR (result.column_power[j], 0.5, 0.025);
  }
  result_free (&result);
  free (samples);
}

static void
test_the_papers_chirp_follows_its_law (void)
{
  const McwtConfig config = reassigned (4096, 20, 1200, 300, 1, TAU);
  float *samples = make_silence (1024);
  Result result;

  for (int n = 229; n < 1024; n++)
    samples[n] = (float) (sin (10 * 4096.0 / n) * 4096 / n);
  result = drive (&config, samples, 1024, 1000);
  for (ptrdiff_t n = 310; n < 550; n++)
    EXPECT_NEAR (centroid (&config, result.values + n * config.bands),
        log (10 / pow ((double) n / 4096, 2) / TAU), 0.015);
  result_free (&result);
  free (samples);
}

static void
test_the_papers_two_tones_sum_to_8 (void)
{
  float *samples = make_silence (8192);

  for (int n = 0; n < 8192; n++)
    samples[n] = (float) (4 * sin (TAU * (n < 4096 ? 80 : 640) * n / 8192));
  for (int variant = 0; variant < 4; variant++) {
    McwtConfig config = reassigned (8192, 20, 2048, variant < 2 ? 100 : 4, 64, TAU);
    Result result;
    double sum = 0;

    config.reassign = (McwtReassign) (1 + variant % 2);
    config.quantity = MCWT_QUANTITY_BAND_POWER;
    result = drive (&config, samples, 8192, 1000);
    for (int64_t i = 0; i < result.columns * config.bands; i++)
      sum += result.values[i];
    EXPECT_NEAR (sum / (double) result.columns, 8, 0.08);
    result_free (&result);
  }
  free (samples);
}

/* Mixed first, the two tones would beat, and put power between them. */
static void
test_channels_are_reassigned_before_they_are_averaged (void)
{
  McwtConfig config = reassigned (8000, 250, 4000, 49, 100, TAU);
  float *samples = make_silence (8000);
  Result result;

  config.channels = 2;
  for (int i = 0; i < 8000; i++)
    samples[i] = (float) cos (TAU * config.frequencies[i % 2 ? 26 : 24] * (i - i % 2) / 16000);
  result = drive (&config, samples, 4000, 1000);
  for (int row = 24; row <= 26; row++)
    EXPECT_NEAR (result.values[20 * 49 + row], row == 25 ? 0 : 0.25, 0.0025);
  result_free (&result);
  free (samples);
}

/* White noise has one density, in every row and every phase of the columns against the points. */
static void
test_noise_shows_no_pattern (void)
{
  McwtConfig config = reassigned (8000, 700, 2800, 120, 5, 20);
  float *samples = make_silence (120000);
  double rows[120] = { 0 }, phases[12] = { 0 };
  Random random = { 1 };
  Result result;

  for (int n = 0; n < 120000; n++)
    samples[n] = (float) random_between (&random, -1, 1);
  config.quantity = MCWT_QUANTITY_DENSITY;
  result = drive (&config, samples, 120000, 5000);
  for (int64_t i = 0; i < result.columns * 120; i++) {
    rows[i % 120] += result.values[i] * 3 * 4000 / (double) result.columns;
    phases[i / 120 % 12] += i % 120 >= 20 && i % 120 < 100
        ? result.values[i] * 3 * 4000 * 12 / 80 / (double) result.columns
        : 0;
  }
  /* A row sums some 200 independent values, and a phase some 2000. */
  for (int row = 20; row < 100; row++)
    EXPECT_NEAR (rows[row], 1, 0.25);
  for (int phase = 0; phase < 12; phase++)
    EXPECT_NEAR (phases[phase], 1, 0.04);
  result_free (&result);
  free (samples);
}

int
main (int argc, char **argv)
{
  const TapTest tests[] = {
    TAP_TEST (test_fixed_settings),
    TAP_TEST (test_long_columns_of_a_wide_range),
    TAP_TEST (test_random_settings),
    TAP_TEST (test_a_tone_fills_two_rows),
    TAP_TEST (test_a_click_fills_one_column),
    TAP_TEST (test_a_linear_chirp_lands_on_its_line),
    TAP_TEST (test_the_papers_chirp_follows_its_law),
    TAP_TEST (test_the_papers_two_tones_sum_to_8),
    TAP_TEST (test_channels_are_reassigned_before_they_are_averaged),
    TAP_TEST (test_noise_shows_no_pattern),
  };

  return tap_main (tests, COUNT_OF (tests), argc, argv);
}
