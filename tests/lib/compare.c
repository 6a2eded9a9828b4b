/* Cross-power and coherence against the oracle and against theory, within the bounds of
 * docs/transform.md. */
#include "bounds.h"
#include "lib/kernels/kernels.h"
#include "tap.h"
#include <stdlib.h>

static McwtConfig
compared (int rate, double low, double high, int bands, int64_t hop)
{
  McwtConfig config = make_config (rate, low, high, bands, hop);

  config.channels = 2;
  config.quantity = MCWT_QUANTITY_CROSS_POWER;
  config.coherence_window = 4;
  return config;
}

static float *
make_noise (int64_t length, double amplitude, uint64_t seed)
{
  Random random = { seed };
  float *samples = make_silence (length);

  for (int64_t i = 0; i < length; i++)
    samples[i] = (float) random_between (&random, -amplitude, amplitude);
  return samples;
}

/* Later channels are ever later and quieter copies of the first, each with a noise of its own. */
static float *
make_channels (int channels, int64_t length, double noise, uint64_t seed)
{
  float *mixture = make_mixture (length, seed);
  float *samples = make_noise (channels * length, noise, seed + 1);

  for (int64_t c = 0; c < channels; c++)
    for (int64_t i = 3 * c; i < length; i++)
      samples[i * channels + c] += mixture[i - 3 * c] / (float) (c + 1);
  free (mixture);
  return samples;
}

/* Columns that are coarse, plain and sliced, and both at once. The noise lies 50 dB down. */
static void
test_fixed_settings (void)
{
  const struct {
    double low, omega0, window;
    int hop, length;
  } cases[] = { { 200, TAU, 4, 1, 3500 }, { 60, TAU, 1, 7, 7000 }, { 60, 20, 9, 80, 7000 },
    { 30, TAU, 64, 500, 9000 }, { 20, 30, 4, 2500, 14000 }, { 1, 40, 1, 2100, 9000 } };

  for (int i = 0; i < COUNT_OF (cases); i++) {
    McwtConfig config =
        compared (8000, cases[i].low, i < 5 ? 3900 : 1.1, i < 5 ? 14 : 2, cases[i].hop);
    float *samples = make_channels (2 + i % 2, cases[i].length, 0.003, 1);

    config.channels = 2 + i % 2;
    config.omega0 = cases[i].omega0;
    config.coherence_window = cases[i].window;
    config.sigma_limit = i == 2 ? 0.01 : 0;
    config.kernels = mcwt_kernels_at ((i + 2) % 4); /* NULL past the last */
    expect_compared_within_bounds (config, samples, cases[i].length, i);
    free (samples);
  }
}

static void
test_random_settings (void)
{
  for (int seed = 0; seed < random_rounds () / 3; seed++) {
    Random random = { (uint64_t) seed };
    const int rate = (int) random_log (&random, 1, 1e7);
    const double omega0 = random_log (&random, 5, 100);
    const double high = rate * random_log (&random, 0.05, 0.5);
    const double low = high / random_log (&random, 1.2, 200 / omega0);
    const int bands = (int) random_log (&random, 2, 24);
    McwtConfig config = compared (rate, low, high, bands, (int64_t) random_log (&random, 2, 3000));
    float *samples = make_channels (2, 4000, random_log (&random, 1e-4, 0.3), (uint64_t) seed);

    config.omega0 = omega0;
    config.coherence_window = random_log (&random, 1, 16);
    config.sigma_limit = seed % 2 ? random_log (&random, 0.5, 20) / low : 0;
    config.threads = random_int (&random, 1, 2);
    expect_compared_within_bounds (config, samples, 4000, seed);
    free (samples);
  }
}

/* Of a whole stream of two channels. */
static void
summarise (
    const McwtConfig *config, const float *samples, int length, float *coherence, float *phase)
{
  Result result = drive (config, samples, length, 5000);

  EXPECT (mcwt_totals_coherence (&result.totals, coherence, phase), "nothing was compared");
  result_free (&result);
}

/* The band's own width spreads the phase, by τ/σ: that leaves exp (-τ² / 2σ²) of the coherence. */
static void
test_a_delay_is_a_phase (void)
{
  const McwtConfig config = compared (8000, 100, 1000, 12, 80);
  const int length = 80000, delay = 3;
  float *noise = make_noise (length + delay, 0.5, 3),
        *samples = make_silence (INT64_C (2) * length);
  float coherence[12], phase[12];

  for (ptrdiff_t i = 0; i < length; i++) {
    samples[2 * i] = noise[i + delay];
    samples[2 * i + 1] = noise[i];
  }
  summarise (&config, samples, length, coherence, phase);
  for (int row = 0; row < config.bands; row++) {
    const double cycles = config.frequencies[row] * delay / 8000;

    EXPECT_NEAR (phase[row] / (-TAU * cycles), 1, 0.01);
    EXPECT_NEAR (coherence[row], exp (-cycles * cycles / 2), 0.005);
  }
  free (noise);
  free (samples);
}

/* y = h * x + n has the coherence |H|² Sx / (|H|² Sx + Sn). Here H = cos (π f / rate), half a
 * sample late, and the noise is half as large as x. */
static void
test_a_filter_with_noise (void)
{
  McwtConfig config = compared (8000, 800, 3400, 6, 80);
  const int length = 400000;
  float *samples = make_noise (INT64_C (2) * length, 1, 4), coherence[6], phase[6];

  config.omega0 = 30;
  for (ptrdiff_t i = 1; i < length; i++)
    samples[2 * i + 1] = (samples[2 * i + 1] + samples[2 * i] + samples[2 * i - 2]) / 2;
  summarise (&config, samples, length, coherence, phase);
  for (int row = 0; row < config.bands; row++) {
    const double angle = TAU / 2 * config.frequencies[row] / 8000, gain = pow (cos (angle), 2);

    EXPECT_NEAR (coherence[row], gain / (gain + 0.25), 0.02);
    EXPECT_NEAR (phase[row], -angle, 0.04);
  }
  free (samples);
}

/* A Gaussian of w σ averages about √(1 + 2 w²) independent values. */
static void
test_chance_coherence (void)
{
  float *samples = make_noise (200000, 1, 5);

  for (int window = 4; window <= 16; window *= 4) {
    McwtConfig config = compared (8000, 500, 2000, 4, 4);
    Result result;
    double sum = 0;

    config.quantity = MCWT_QUANTITY_COHERENCE;
    config.coherence_window = window;
    result = drive (&config, samples, 100000, 5000);
    for (int64_t i = 0; i < result.columns * 4; i++)
      sum += result.values[i];
    EXPECT_NEAR (sum / (double) result.columns / 4 * sqrt (1 + 2.0 * window * window), 1, 0.1);
    result_free (&result);
  }
  free (samples);
}

/* Both at the loudest level that is let in, and at one whose products underflow. */
static void
test_silence_and_extremes (void)
{
  const double levels[] = { 0, 1e-15, 1, 1e16 };
  McwtConfig config = compared (8000, 400, 400, 1, 50);

  config.quantity = MCWT_QUANTITY_COHERENCE;
  for (int i = 0; i < COUNT_OF (levels); i++) {
    float *samples = make_silence (4000);
    Result result;

    for (ptrdiff_t n = 0; n < 2000; n++) {
      samples[2 * n] = (float) ((i ? levels[i] : 1) * cos (TAU * (double) n / 20));
      samples[2 * n + 1] = (float) (levels[i] * sin (TAU * (double) n / 20));
    }
    result = drive (&config, samples, 2000, 500);
    for (int j = 10; j < 30; j++)
      EXPECT_NEAR (result.values[j], i > 0, 1e-4);
    result_free (&result);
    free (samples);
  }
}

int
main (int argc, char **argv)
{
  const TapTest tests[] = {
    TAP_TEST (test_fixed_settings),
    TAP_TEST (test_random_settings),
    TAP_TEST (test_a_delay_is_a_phase),
    TAP_TEST (test_a_filter_with_noise),
    TAP_TEST (test_chance_coherence),
    TAP_TEST (test_silence_and_extremes),
  };

  return tap_main (tests, COUNT_OF (tests), argc, argv);
}
