/* What streaming adds to the transform: counts, delay, edges, handover, limits. */
#include "drive.h"
#include "lib/support/arith.h"
#include "tap.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void
test_column_count (void)
{
  const int lengths[] = { 0, 1, 479, 480, 481, 20001 };
  const int64_t hops[] = { 1, 480, 5000, INT32_MAX };
  float *samples = make_mixture (20001, 1);

  for (int i = 0; i < COUNT_OF (lengths) * COUNT_OF (hops) * 2; i++) {
    const int length = lengths[i / 2 / COUNT_OF (hops)];
    McwtConfig config = make_config (48000, 200, 20000, 4, hops[i / 2 % COUNT_OF (hops)]);
    Result result;

    config.pooling = i % 2 ? MCWT_POOLING_NONE : MCWT_POOLING_MEAN;
    result = drive (&config, samples, length, 5000);
    EXPECT_NEAR ((double) result.columns, ceil ((double) length / (double) config.hop), 0);
    result_free (&result);
  }
  free (samples);
}

static void
test_delay_keeps_its_promise (void)
{
  for (uint64_t seed = 0; seed < 500; seed++) {
    Random random = { seed };
    const int rate = (int) random_log (&random, 1, 1e7);
    const double high = rate * random_log (&random, 0.01, 0.5);
    const double low = high / random_log (&random, 1.01, 100);
    const int bands = (int) random_log (&random, 1, 100);
    McwtConfig config =
        make_config (rate, low, high, bands, (int64_t) random_log (&random, 1, 10000));
    McwtEngine *engine;
    double promised;

    config.omega0 = random_log (&random, 5, 200);
    config.support = random_between (&random, 3, 8.49);
    config.pooling = (McwtPooling) random_int (&random, 0, 2);
    if (seed >= 400) {
      config.channels = 2;
      config.quantity = MCWT_QUANTITY_COHERENCE;
      config.coherence_window = random_log (&random, 1, 8);
      config.pooling = MCWT_POOLING_MEAN;
    } else if (seed >= 300) {
      config.sigma_limit = seed % 2 ? random_log (&random, 0.1, 30) / low : 0;
      config.reassign = (McwtReassign) (bands > 1 ? seed % 3 : 0);
      config.pooling = MCWT_POOLING_MEAN;
    }
    promised = 1.25 *
            (config.support + (config.reassign == MCWT_REASSIGN_TIME_FREQUENCY ? 3 : 0) +
                (seed >= 400 ? 3 * config.coherence_window : 0)) *
            oracle_omega (
                &(OracleInput){ .omega0 = config.omega0, .sigma_limit = config.sigma_limit }, low) /
            (TAU * low) * rate +
        fmax (0.05 * rate, 400);
    engine = new_engine (&config);
    EXPECT ((double) mcwt_engine_delay (engine) <= promised, "seed %d: %ld samples, promised %.0f",
        (int) seed, (long) mcwt_engine_delay (engine), promised);

    if (mcwt_engine_delay (engine) < 3000) {
      float *samples = make_silence (24000);
      Result result = drive_engine (engine, samples, 12000, 5);

      EXPECT (result.longest_wait < result.delay, "seed %d: a column waited %ld samples",
          (int) seed, (long) result.longest_wait);
      result_free (&result);
      free (samples);
    }
    mcwt_engine_free (engine);
  }
}

static void
test_reset_forgets_everything (void)
{
  float *before = make_mixture (50000, 3);
  float *after = make_mixture (9000, 4);

  for (int variant = 0; variant < 6; variant++) {
    const int hop = (int) (3 * pow (30, variant % 3));
    McwtConfig config = make_config (48000, 100, 20000, 9, hop);
    McwtEngine *engine;
    Result fresh, reused;
    unsigned flags = 0;

    config.reassign = variant >= 3 ? MCWT_REASSIGN_TIME_FREQUENCY : MCWT_REASSIGN_NONE;
    engine = new_engine (&config);
    fresh = drive (&config, after, 9000, 1000);
    for (int i = 0; i < 6; i++)
      mcwt_engine_push (engine, (const float *[]){ before }, 1, 50000, &flags);
    mcwt_engine_reset (engine, 0);
    reused = drive_engine (engine, after, 9000, 1000);
    EXPECT (same_bits (&config, &fresh, &reused), "hop %d remembers", hop);
    result_free (&fresh);
    result_free (&reused);
    mcwt_engine_free (engine);
  }
  free (before);
  free (after);
}

/* An engine that starts inside a steady tone, with a lead-in, sees no edge. */
static void
test_lead_in_hides_the_start (void)
{
  McwtConfig config = make_config (8000, 100, 100, 1, 10);
  float *samples = make_silence (4000);
  McwtEngine *engine;
  Result result;

  config.edges = MCWT_EDGES_TRUNCATE;
  engine = new_engine (&config);
  add_tone (samples, 4000, 100.0 / 8000, 1, 0);
  mcwt_engine_reset (engine, 401);
  result = drive_engine (engine, samples, 4000, 100);
  EXPECT_NEAR ((double) result.columns, 360, 0);
  for (int column = 0; column < 100; column++)
    EXPECT_NEAR (result.values[column], 0.5, 1e-4);
  result_free (&result);
  mcwt_engine_free (engine);
  free (samples);
}

static void
test_lead_in_hides_the_start_from_a_comparison (void)
{
  McwtConfig config = make_config (8000, 100, 100, 1, 1);
  float *samples = make_silence (12000);
  McwtEngine *engine;
  Result result;

  config.channels = 2;
  config.quantity = MCWT_QUANTITY_CROSS_POWER;
  config.coherence_window = 4;
  engine = new_engine (&config);
  for (ptrdiff_t i = 0; i < 6000; i++)
    samples[2 * i] = samples[2 * i + 1] = (float) cos (TAU * (double) i / 80);
  mcwt_engine_reset (engine, mcwt_engine_delay (engine));
  result = drive_engine (engine, samples, 6000, 100);
  for (ptrdiff_t column = 0; column < 1000; column++)
    EXPECT_NEAR (result.values[2 * column], 0.5, 1e-4);
  result_free (&result);
  mcwt_engine_free (engine);
  free (samples);
}

static void
test_patience_stores_what_is_not_read (void)
{
  const int hops[] = { 8, 200, 30000 }, length = 150000;
  float *samples = make_mixture (2 * (int64_t) length, 8);

  for (int i = 0; i < 4 * COUNT_OF (hops); i++) {
    McwtConfig config = make_config (8000, 100, 3900, 6, hops[i / 4]);
    const int stored = i % 2 ? length : length / 2;
    McwtEngine *engine;
    Result results[2];

    config.channels = 2;
    config.channel_mode = i % 4 < 2 ? MCWT_CHANNELS_MIX : MCWT_CHANNELS_SEPARATE;
    config.edges = i % 3 ? MCWT_EDGES_REFLECT : MCWT_EDGES_ZERO;
    results[0] = drive (&config, samples, length, 5000);
    config.patience = stored;
    engine = new_engine (&config);
    for (int64_t done = 0, taken = 1; done < stored && taken > 0; done += taken)
      taken =
          mcwt_engine_push (engine, (const float *[]){ samples + 2 * done, samples + 2 * done + 1 },
              2, stored - done, &results[0].flags);
    EXPECT (mcwt_engine_length (engine) == stored, "case %d stores too little", i);
    results[1] = drive_engine (engine, samples + 2 * (ptrdiff_t) stored, length - stored, 5000);
    EXPECT (same_bits (&config, &results[0], &results[1]), "case %d differs", i);
    result_free (&results[0]);
    result_free (&results[1]);
    mcwt_engine_free (engine);
  }
  free (samples);
}

/* The same as zero edges far away, on a signal that is mirrored by hand. */
static void
test_reflected_edges (void)
{
  const int lengths[] = { 1, 2, 300, 5001 };
  const int hops[] = { 1, 100, 3000 };
  const int pad = 6000;
  float *samples = make_mixture (5001, 8);

  for (int i = 0; i < 2 * COUNT_OF (lengths) * COUNT_OF (hops); i++) {
    const int length = lengths[i / 2 % COUNT_OF (lengths)];
    McwtConfig config = make_config (8000, 60, 3900, 9, hops[i / 2 / COUNT_OF (lengths)]);
    float *padded = make_silence (length + 2 * pad);
    Result want, got, again;

    for (int n = 0, at = 0, step = 1; n < length + pad; n++, at += step) {
      padded[pad + n] = 2 + samples[at];
      if (n <= pad)
        padded[pad - n] = 2 + samples[at];
      step = length == 1 ? 0 : at == length - 1 ? -1 : at == 0 ? 1 : step;
    }
    config.quantity = i % 2 ? MCWT_QUANTITY_COMPLEX : MCWT_QUANTITY_AMPLITUDE;
    config.shifts_per_period = 64;
    want = drive (&config, padded, length + 2 * pad, 5000);
    config.edges = MCWT_EDGES_REFLECT;
    got = drive (&config, padded + pad, length, 5000);
    config.threads = 2;
    again = drive (&config, padded + pad, length, 3);
    for (int64_t k = 0, size = mcwt_config_column_size (&config); k < got.columns * size; k++)
      EXPECT_NEAR (got.values[k], want.values[pad / config.hop * size + k], 3e-4);
    EXPECT (same_bits (&config, &got, &again) && got.delay == want.delay &&
            again.longest_wait < got.delay,
        "case %d depends on the pushes, or waits", i);
    result_free (&want);
    result_free (&got);
    result_free (&again);
    free (padded);
  }
  free (samples);
}

/* Long enough for every delay line to move its samples many times. */
static void
test_long_stream_stays_calibrated (void)
{
  const int length = 1500000;
  const double tones[] = { 21, 640, 19000 };
  McwtConfig config = make_config (48000, 1, 1, 3, 4801);
  float *samples = make_silence (length);
  Result result;

  config.frequencies = tones;
  config.quantity = MCWT_QUANTITY_COMPLEX;
  for (int row = 0; row < 3; row++)
    add_tone (samples, length, tones[row] / 48000, 0.25, 0);
  result = drive (&config, samples, length, 20000);
  for (int64_t column = 3; column < result.columns - 4; column++) {
    for (int row = 0; row < 3; row++) {
      const float *value = result.values + 2 * (3 * column + row);
      const double phase = TAU * tones[row] / 48000 * (double) (column * 4801 + 2400);

      EXPECT_NEAR (cabs (value[0] + I * value[1] - 0.25 * cexp (I * phase)), 0, 2.5e-5);
    }
  }
  result_free (&result);
  free (samples);
}

static void
test_bad_samples (void)
{
  const McwtConfig config = make_config (48000, 500, 20000, 6, 100);
  float *samples = make_mixture (12000, 5);
  Result clean, spoilt, loud;

  samples[1000] = samples[1001] = 0;
  clean = drive (&config, samples, 12000, 999);
  samples[1000] = NAN;
  samples[1001] = -INFINITY;
  spoilt = drive (&config, samples, 12000, 999);
  samples[1000] = samples[1001] = 1e30f;
  loud = drive (&config, samples, 12000, 999);

  EXPECT (same_bits (&config, &clean, &spoilt), "NaN and infinity are not silence");
  EXPECT (!clean.flags && spoilt.flags == MCWT_INPUT_NOT_FINITE && loud.flags == MCWT_INPUT_CLIPPED,
      "wrong flags");
  for (int i = 0; i < 120 * 6; i++)
    EXPECT (i / 6 * INT64_C (100) > 1001 + loud.delay ? loud.values[i] == clean.values[i]
                                                      : isfinite (loud.values[i]),
        "value %d is %g", i, loud.values[i]);
  result_free (&clean);
  result_free (&spoilt);
  result_free (&loud);
  free (samples);
}

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
/* FFTW's buffers come from memalign(), and ours from calloc(). */
void *glibc_calloc (size_t count, size_t size) __asm__("__libc_calloc");
void *glibc_memalign (size_t alignment, size_t size) __asm__("__libc_memalign");
void *counting_calloc (size_t count, size_t size) __asm__("calloc");
void *counting_memalign (size_t alignment, size_t size) __asm__("memalign");
static _Atomic int allocations;

void *
counting_calloc (size_t count, size_t size)
{
  allocations++;
  return glibc_calloc (count, size);
}

void *
counting_memalign (size_t alignment, size_t size)
{
  allocations++;
  return glibc_memalign (alignment, size);
}

static void
test_nothing_is_allocated_per_block (void)
{
  const int rates[] = { 8000, 22050, 48000 }; /* for every size of the guard's FFT */
  float *samples = make_mixture (50000, 6);

  for (int i = 0; i < 3 * COUNT_OF (rates); i++) {
    const int rate = rates[i % COUNT_OF (rates)];
    McwtConfig config = make_config (rate, rate / 20.0, rate / 2.0, 5, 100);
    int counts[2];

    /* And for the rows' segments, whose size has an odd factor at such a hop. */
    if (i >= 2 * COUNT_OF (rates)) {
      config = make_config (rate, 20, rate / 2.0, 128, 20);
      config.quantity = MCWT_QUANTITY_COMPLEX;
    } else if (i >= COUNT_OF (rates)) {
      config = make_config (rate, rate / 100.0, rate / 2.0, 40, 100);
      config.omega0 = 70 * (i - 2) - 10;
      config.reassign = MCWT_REASSIGN_TIME_FREQUENCY;
    }

    for (int longer = 0; longer < 2; longer++) {
      McwtEngine *engine = new_engine (&config);
      const int before = allocations;
      Result result = drive_engine (engine, samples, longer ? 50000 : 1, 1000);

      counts[longer] = allocations - before;
      result_free (&result);
      mcwt_engine_free (engine);
    }
    EXPECT (
        counts[0] > 0 && counts[1] == counts[0], "%d allocations, not %d", counts[1], counts[0]);
  }
  free (samples);
}
#define COUNTS_ALLOCATIONS
#endif

static void
expect_refusal (const McwtConfig *config, McwtStatus status, const char *words)
{
  McwtError error = { 0 };
  McwtEngine *engine = mcwt_engine_new (config, &error);

  EXPECT (!engine && error.status == status && strstr (error.message, words), "\"%s\" lacks \"%s\"",
      error.message, words);
  mcwt_engine_free (engine);
}

static void
test_limits (void)
{
  McwtConfig config = make_config (48000, 1e-6, 100, 2, 480);

  expect_refusal (&config, MCWT_ERROR_SETTINGS, "min-frequency");
  config = make_config (48000, 0.02, 100, 2, 480);
  config.channels = 64;
  expect_refusal (&config, MCWT_ERROR_MEMORY, "the limit is 2048 MiB");
  config.quantity = MCWT_QUANTITY_COMPLEX;
  expect_refusal (&config, MCWT_ERROR_SETTINGS, "channel-mode=mix or channel-mode=separate");
  config.channels = 1;
  config.reassign = MCWT_REASSIGN_FREQUENCY;
  expect_refusal (&config, MCWT_ERROR_SETTINGS, "reassign=frequency");
  config.quantity = MCWT_QUANTITY_COHERENCE;
  config.coherence_window = 4;
  expect_refusal (&config, MCWT_ERROR_SETTINGS, "has one channel");
  config.channels = 2;
  expect_refusal (&config, MCWT_ERROR_SETTINGS, "reassign=none");
  config.reassign = MCWT_REASSIGN_NONE;
  expect_refusal (&config, MCWT_ERROR_SETTINGS, "coherence-window=4");
  config.omega0 = NAN;
  expect_refusal (&config, MCWT_ERROR_SETTINGS, "omega0");
}

/* The sizes lie around those at which a huge page, or one more, is taken. */
static void
test_memory_is_zeroed_and_whole (void)
{
  const size_t sizes[] = { 0, 1, (1 << 19) - 65, (1 << 19) - 64, (2 << 20) - 64, 2 << 20,
    (5 << 19) - 65, 5 << 19 };

  for (int i = 0; i < 2 * COUNT_OF (sizes); i++) {
    const size_t size = sizes[i / 2];
    unsigned char *memory = mcwt_memory_new (size);
    size_t zeros = 0;

    if (!EXPECT (memory && (uintptr_t) memory % 64 == 0, "%zu bytes at %p", size, (void *) memory))
      return;
    while (zeros < size && memory[zeros] == 0)
      zeros++;
    EXPECT (zeros == size, "byte %zu of %zu is not zero", zeros, size);
    memset (memory, 0xff, size);
    mcwt_memory_free (memory);
  }
  EXPECT (!mcwt_memory_new (UINT64_MAX), "a size that wraps around was granted");
  mcwt_memory_free (NULL);
}

int
main (int argc, char **argv)
{
  const TapTest tests[] = {
    TAP_TEST (test_column_count),
    TAP_TEST (test_delay_keeps_its_promise),
    TAP_TEST (test_reset_forgets_everything),
    TAP_TEST (test_lead_in_hides_the_start),
    TAP_TEST (test_lead_in_hides_the_start_from_a_comparison),
    TAP_TEST (test_patience_stores_what_is_not_read),
    TAP_TEST (test_reflected_edges),
    TAP_TEST (test_long_stream_stays_calibrated),
    TAP_TEST (test_bad_samples),
    TAP_TEST (test_limits),
    TAP_TEST (test_memory_is_zeroed_and_whole),
#ifdef COUNTS_ALLOCATIONS
    TAP_TEST (test_nothing_is_allocated_per_block),
#endif
  };

  return tap_main (tests, COUNT_OF (tests), argc, argv);
}
