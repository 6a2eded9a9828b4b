/* An engine that starts in the middle of a stream, and what a stream's end can still change. */
#include "drive.h"
#include "lib/support/arith.h"
#include "tap.h"
#include <math.h>
#include <stdlib.h>

#define LENGTH 16000
#define BANDS 90

/* One for each reducer, and for short, usual and sliced columns. */
static McwtConfig
variant (int number)
{
  const int hops[] = { 3, 70, 2100 };
  McwtConfig config = make_config (8000, 150, 3900, BANDS, hops[number / 5]);

  config.channels = 2;
  config.pooling = number % 5 < 3 ? (McwtPooling) (number % 5) : MCWT_POOLING_MEAN;
  config.reassign = number % 5 == 3 ? MCWT_REASSIGN_TIME_FREQUENCY : MCWT_REASSIGN_NONE;
  config.quantity = number % 5 == 4 ? MCWT_QUANTITY_CROSS_POWER : MCWT_QUANTITY_POWER;
  config.coherence_window = 2;
  return config;
}

static double
largest (const Result *result, int64_t size)
{
  double peak = 0;

  for (int64_t i = 0; i < result->columns * size; i++)
    peak = fmax (peak, fabsf (result->values[i]));
  return peak;
}

static void
test_seeking_gives_the_same_columns (void)
{
  float *samples = make_mixture (INT64_C (2) * LENGTH, 1);

  for (int i = 0; i < 30; i++) {
    const McwtConfig config = variant (i / 2);
    const int64_t size = mcwt_config_column_size (&config), first = 6400 / config.hop;
    McwtEngine *engine = new_engine (&config);
    Result whole = drive_engine (engine, samples, LENGTH, 3000), part;
    const int64_t start = first * config.hop - mcwt_engine_delay (engine);
    const double tolerance = 1e-5 * largest (&whole, size);
    int64_t wanted[BANDS];
    int differing = 0;

    for (int row = 0; row < BANDS; row++)
      wanted[row] = first + (int64_t) (i % 2) * row * 50 / config.hop;
    mcwt_engine_seek (engine, first, mcwt_engine_delay (engine), i % 2 ? wanted : NULL);
    part = drive_engine (engine, samples + 2 * start, LENGTH - start, 3000);
    EXPECT_NEAR ((double) (first + part.columns), (double) whole.columns, 0);
    for (int64_t k = 0; k < part.columns * size; k++) {
      const bool needed = first + k / size >= wanted[k % size * BANDS / size];

      EXPECT (isfinite (part.values[k]), "case %d: value %ld", i, (long) k);
      differing += needed && fabsf (part.values[k] - whole.values[first * size + k]) > tolerance;
    }
    /* Rounding can send a reassigned cell to the next column. */
    EXPECT (differing <= (config.reassign ? part.columns * size / 10000 : 0),
        "case %d: %d values differ", i, differing);
    result_free (&whole);
    result_free (&part);
    mcwt_engine_free (engine);
  }
  free (samples);
}

static void
test_a_row_is_final_after_its_look_ahead (void)
{
  const int cut = 12650;
  float *samples = make_mixture (INT64_C (2) * LENGTH, 2);

  for (int i = 0; i < 15; i++) {
    const McwtConfig config = variant (i);
    const int64_t size = mcwt_config_column_size (&config);
    McwtEngine *engine = new_engine (&config);
    Result whole = drive (&config, samples, LENGTH, 3000),
           part = drive (&config, samples, cut, 3000);
    const double tolerance = 1e-4 * largest (&whole, size);

    for (int row = 1; row < BANDS; row++)
      EXPECT (
          mcwt_engine_row_look_ahead (engine, row) <= mcwt_engine_row_look_ahead (engine, row - 1),
          "case %d rises at row %d", i, row);
    for (int64_t k = 0; k < part.columns * size; k++) {
      const int row = (int) (k % size * BANDS / size);

      if ((k / size + 1) * config.hop + mcwt_engine_row_look_ahead (engine, row) <= cut)
        EXPECT_NEAR (part.values[k], whole.values[k], tolerance);
    }
    result_free (&whole);
    result_free (&part);
    mcwt_engine_free (engine);
  }
  free (samples);
}

int
main (int argc, char **argv)
{
  const TapTest tests[] = {
    TAP_TEST (test_seeking_gives_the_same_columns),
    TAP_TEST (test_a_row_is_final_after_its_look_ahead),
  };

  return tap_main (tests, COUNT_OF (tests), argc, argv);
}
