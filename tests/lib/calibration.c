/* Values known from theory: grids, units, channels, edges, and the paper's two examples. */
#include "drive.h"
#include "lib/mcwt.h"
#include "tap.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* K at omega0 = 2π, by numerical integration of exp (-(omega0 (x - 1))²) / x. */
static double
admissibility (void)
{
  double sum = 0;

  for (int i = 1000; i < 20000; i++)
    sum += exp (-pow (TAU * (i * 1e-4 - 1), 2)) / i;
  return sum;
}

static const McwtGrid *
grid_of (McwtGridRequest request, int rate)
{
  static McwtGrid grid;
  McwtError error;

  EXPECT (mcwt_grid_build (&grid, &request, rate, &error), "%s", error.message);
  return &grid;
}

/* The published form of each scale. */
static double
on_scale (McwtScale scale, double f)
{
  const double values[] = { log2 (f), f, 2595 * log10 (1 + f / 700), 21.4 * log10 (1 + 0.00437 * f),
    26.81 * f / (1960 + f) - 0.53 };

  return values[scale];
}

static void
test_scales_are_evenly_spaced (void)
{
  for (McwtScale scale = MCWT_SCALE_LOG; scale <= MCWT_SCALE_BARK; scale++) {
    const McwtGrid *grid = grid_of ((McwtGridRequest){ 50, 8000, 11, .scale = scale }, 16000);
    const double from = on_scale (scale, 50);
    const double step = (on_scale (scale, 8000) - from) / 10;

    EXPECT (grid->bands == 11 && !grid->lowered, "%d bands", grid->bands);
    for (int i = 0; i < 11; i++)
      EXPECT_NEAR (on_scale (scale, grid->frequencies[i]), from + i * step, 1e-9);
  }
}

static void
test_default_limits (void)
{
  const double cases[][3] = { { 48000, 20, 20000 }, { 16000, 20, 7200 }, { 100, 0.45, 45 } };
  const McwtGrid *grid;

  for (int i = 0; i < COUNT_OF (cases); i++) {
    grid = grid_of ((McwtGridRequest){ .default_bands = 128 }, (int) cases[i][0]);
    EXPECT_NEAR (grid->frequencies[0], cases[i][1], 1e-12);
    EXPECT_NEAR (grid->frequencies[127], cases[i][2], 1e-12);
  }
  grid = grid_of ((McwtGridRequest){ .max_frequency = 20000, .bands = 2 }, 8000);
  EXPECT (grid->lowered && grid->frequencies[1] == 4000, "not lowered to Nyquist");
}

static void
test_octaves_and_lists (void)
{
  const double list[] = { 50, 100.5 };
  McwtGridRequest request = { 27.5, 3520, 5, .bands_per_octave = 12 };
  const McwtGrid *grid = grid_of (request, 48000);

  EXPECT (grid->bands == 85, "%d bands in seven octaves", grid->bands);
  EXPECT_NEAR (grid->frequencies[39], 261.6256, 1e-4);
  request.list = list;
  request.list_length = 2;
  grid = grid_of (request, 48000);
  EXPECT (grid->bands == 2 && grid->frequencies[1] == 100.5, "the list does not override");
}

static void
test_bad_grids_name_the_setting (void)
{
  const double list[] = { 100, 50, 30000 };
  const struct {
    McwtGridRequest request;
    const char *words;
  } cases[] = {
    { { .min_frequency = 900, .max_frequency = 100, .bands = 8 }, "min-frequency=900" },
    { { .min_frequency = 100, .max_frequency = 100, .bands = 8 }, "bands=8" },
    { { .bands_per_octave = 1000 }, "bands-per-octave=1000" },
    { { .list = list, .list_length = 2 }, "frequencies has 50 after 100" },
    { { .list = list + 1, .list_length = 2 }, "frequencies holds 30000" },
  };
  static McwtGrid grid;

  for (int i = 0; i < COUNT_OF (cases); i++) {
    McwtError error = { 0 };

    EXPECT (!mcwt_grid_build (&grid, &cases[i].request, 48000, &error) &&
            strstr (error.message, cases[i].words),
        "\"%s\" lacks \"%s\"", error.message, cases[i].words);
  }
}

static void
test_quantities_of_a_sine (void)
{
  const double density = 0.125 / (admissibility () * 1000);
  const double expected[] = { 0.125, 0.5, -6.0206, density, density * 1000 * log (2) };
  float *samples = make_silence (4000);

  add_tone (samples, 4000, 1000.0 / 16000, 0.5, 0);
  for (McwtQuantity quantity = MCWT_QUANTITY_POWER; quantity < MCWT_QUANTITY_COMPLEX; quantity++) {
    McwtConfig config = make_config (16000, 500, 2000, 3, 100);
    Result result;

    config.quantity = quantity;
    result = drive (&config, samples, 4000, 1000);
    EXPECT_NEAR (result.values[20 * 3 + 1] / expected[quantity], 1, 1e-4);
    result_free (&result);
  }
  free (samples);
}

static void
test_level_at_any_support_and_near_nyquist (void)
{
  const double cases[][3] = { { 44100, 20000, 4.5 }, { 8000, 55, 3 }, { 1, 0.1, 8.49 },
    { 1e7, 3e6, 4.5 } };

  for (int i = 0; i < COUNT_OF (cases); i++) {
    McwtConfig config = make_config ((int) cases[i][0], cases[i][1], cases[i][1], 1, 13);
    float *samples = make_silence (3900);
    Result result;

    config.support = cases[i][2];
    config.pooling = MCWT_POOLING_NONE;
    config.quantity = MCWT_QUANTITY_DECIBELS;
    add_tone (samples, 3900, cases[i][1] / cases[i][0], 1, 0);
    result = drive (&config, samples, 3900, 1000);
    for (int column = 100; column < 200; column++)
      EXPECT_NEAR (result.values[column], 0, 0.01);
    result_free (&result);
    free (samples);
  }
}

static void
test_channel_modes (void)
{
  /* A tone of amplitude 1 on the left and -0.5 on the right. */
  const double expected[][2] = { { (0.5 + 0.125) / 2 }, { 0.25 * 0.25 / 2 }, { 0.5, 0.125 } };
  float *samples = make_silence (8000);

  for (ptrdiff_t i = 0; i < 4000; i++) {
    samples[2 * i] = (float) cos (TAU * (double) i / 16);
    samples[2 * i + 1] = -samples[2 * i] / 2;
  }
  for (int variant = 0; variant < 6; variant++) {
    McwtConfig config = make_config (16000, 1000, 1000, 1, 100);
    Result result;

    config.channels = 2;
    config.channel_mode = (McwtChannelMode) (variant / 2);
    config.pooling = variant % 2 ? MCWT_POOLING_NONE : MCWT_POOLING_MEAN;
    result = drive (&config, samples, 4000, 1000);
    for (int i = 0; i < mcwt_config_outputs (&config); i++)
      EXPECT_NEAR (
          result.values[20 * mcwt_config_outputs (&config) + i], expected[variant / 2][i], 2e-5);
    result_free (&result);
  }
  free (samples);
}

static void
test_truncation_follows_the_reach (void)
{
  McwtConfig config = make_config (8000, 10, 2000, 7, 48);
  float *samples = make_mixture (7001, 1);
  Result kept = drive (&config, samples, 7001, 1000);
  Result cut;

  config.edges = MCWT_EDGES_TRUNCATE;
  cut = drive (&config, samples, 7001, 1000);
  for (int i = 0; i < kept.columns * 7; i++) {
    const double reach = ceil (4.5 * 8000 / config.frequencies[i % 7] - 1e-9);
    const int start = i / 7 * 48;
    const bool valid = start - reach >= 0 && start + 48 + reach <= 7001;

    EXPECT (kept.values[i] > 0 && cut.values[i] == (valid ? kept.values[i] : 0),
        "column %d, row %d", i / 7, i % 7);
  }
  result_free (&kept);
  result_free (&cut);
  free (samples);
}

static double
power_at (const McwtConfig *config, const float *values, int64_t i)
{
  return config->quantity == MCWT_QUANTITY_COMPLEX
      ? (pow (values[2 * i], 2) + pow (values[2 * i + 1], 2)) / 2
      : values[i];
}

static void
expect_sums_of_values (const McwtConfig *config, const Result *result)
{
  const int64_t outputs = mcwt_config_outputs (config), bands = config->bands;
  McwtRows *rows = mcwt_rows_new (config);

  for (int64_t spectrum = 0; spectrum < result->columns * outputs; spectrum++) {
    double sum = 0;

    for (int row = 0; row < bands; row++)
      sum += power_at (config, result->values, spectrum * bands + row) * rows->to_band_power[row];
    EXPECT_NEAR (result->column_power[spectrum], sum, 2e-6 * sum + 1e-30);
  }
  for (int64_t row = 0; row < outputs * bands; row++) {
    double sum = 0;

    for (int64_t column = 0; column < result->columns; column++)
      sum += power_at (config, result->values, column * outputs * bands + row);
    EXPECT_NEAR (result->power_sums[row], sum, 2e-6 * sum);
  }
  free (rows);
}

/* At a hop of 1 they are made with the coefficients, and else from the finished columns. */
static void
test_sums_are_those_of_the_values (void)
{
  float *samples = make_mixture (6002, 2);

  for (int variant = 0; variant < 20; variant++) {
    McwtConfig config = make_config (8000, 40, 3000, 43, 1 + variant % 2);
    Result result;

    config.channels = 2;
    config.edges = variant / 2 % 2 ? MCWT_EDGES_TRUNCATE : MCWT_EDGES_ZERO;
    config.channel_mode = (McwtChannelMode) (2 - variant / 4 % 3);
    config.pooling = MCWT_POOLING_NONE;
    config.quantity = variant < 12 ? MCWT_QUANTITY_POWER : MCWT_QUANTITY_COMPLEX;
    result = drive (&config, samples, 3001, 1000);
    expect_sums_of_values (&config, &result);
    result_free (&result);
  }
  free (samples);
}

/* The paper's power signal: 80 Hz and then 640 Hz, of amplitude 4. */
static void
test_paper_two_tones (void)
{
  McwtConfig config = make_config (8192, 20, 2560, 99, 64);
  const int low = 28, high = 70;
  float *samples = make_silence (8192);
  double total = 0;
  Result kept, cut;

  for (int i = 0; i < 8192; i++)
    samples[i] = (float) (4 * sin (TAU * (i < 4096 ? 80 : 640) * i / 8192));
  kept = drive (&config, samples, 8192, 1000);
  config.edges = MCWT_EDGES_TRUNCATE;
  cut = drive (&config, samples, 8192, 1000);

  for (int column = 0; column < 128; column++)
    total += kept.column_power[column] / 128;
  EXPECT_NEAR (total, 8, 0.08);
  EXPECT_NEAR (kept.column_power[32], 8, 0.002);

  /* Truncation takes 8 of the low tone's 64 columns, and 1 of the high tone's. */
  EXPECT_NEAR (cut.power_sums[low] / kept.power_sums[low], 0.89, 0.015);
  EXPECT_NEAR (cut.power_sums[high] / kept.power_sums[high], 0.986, 0.003);
  result_free (&kept);
  result_free (&cut);
  free (samples);
}

/* The paper's energy signal: sin (10 / t) / t, whose angular frequency is 10 / t². */
static void
test_paper_chirp (void)
{
  const double start = sqrt (10 / (TAU * 512));
  McwtConfig config = make_config (4096, 70, 300, 24, 1);
  float *samples = make_silence (3072);
  Result result;

  for (int i = 0; start + i / 4096.0 < 0.25; i++)
    samples[1024 + i] = (float) (sin (10 / (start + i / 4096.0)) / (start + i / 4096.0));
  config.quantity = MCWT_QUANTITY_DENSITY;
  result = drive (&config, samples, 3072, 1000);

  for (int row = 0; row < 24; row++) {
    const double omega = TAU * config.frequencies[row];
    double energy = 0;
    int ridge = 0;

    for (int column = 0; column < 3072; column++) {
      energy += result.values[column * 24 + row] / 4096;
      if (result.values[column * 24 + row] > result.values[ridge * 24 + row])
        ridge = column;
    }
    EXPECT_NEAR (energy / (TAU / 40 * sqrt (10 / omega)), 1, 0.02);
    /* Within a quarter of the row's own width, 1 / omega0. */
    EXPECT_NEAR (10 / pow (start + (ridge - 1024) / 4096.0, 2) / omega, 1, 0.25 / TAU);
  }
  result_free (&result);
  free (samples);
}

static void
test_totals_leave_out_invalid_columns (void)
{
  const McwtConfig config = make_config (1000, 10, 100, 2, 100);
  McwtRows *rows = mcwt_rows_new (&config);
  /* Of ten columns, a reach of 450 samples leaves none, and one of 45 leaves eight. */
  const McwtSpan span = { 10, .power_sums = (float[]){ 0, 24 }, .extent = { 10, 100, 0, 1000 } };
  McwtTotals totals = { 0 };
  float mean[2];

  mcwt_totals_adapt (&totals, rows, 1);
  mcwt_totals_add_columns (&totals, &span, MCWT_EDGES_TRUNCATE);
  mcwt_totals_mean (&totals, NULL, mean);
  EXPECT (mean[0] == 0 && mean[1] == 3, "means %g and %g", mean[0], mean[1]);
  mcwt_totals_clear (&totals);
  free (rows);
}

int
main (int argc, char **argv)
{
  const TapTest tests[] = {
    TAP_TEST (test_scales_are_evenly_spaced),
    TAP_TEST (test_default_limits),
    TAP_TEST (test_octaves_and_lists),
    TAP_TEST (test_bad_grids_name_the_setting),
    TAP_TEST (test_quantities_of_a_sine),
    TAP_TEST (test_level_at_any_support_and_near_nyquist),
    TAP_TEST (test_channel_modes),
    TAP_TEST (test_truncation_follows_the_reach),
    TAP_TEST (test_sums_are_those_of_the_values),
    TAP_TEST (test_paper_two_tones),
    TAP_TEST (test_paper_chirp),
    TAP_TEST (test_totals_leave_out_invalid_columns),
  };

  return tap_main (tests, COUNT_OF (tests), argc, argv);
}
