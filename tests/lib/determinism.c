/* The same bits, however the input is cut and however many threads work. */
#include "drive.h"
#include "tap.h"
#include <fftw3.h>
#include <stdlib.h>

/* One thread has no races to find. */
#ifdef __SANITIZE_THREAD__
#define FIRST_VARIANT 1
#else
#define FIRST_VARIANT 0
#endif

static void
expect_same_bits (McwtConfig *config, const float *samples, int length, int number)
{
  const int pushes[] = { 3, 700, 100000 };
  Result first = drive (config, samples, length, 1024);

  for (int variant = FIRST_VARIANT; variant < COUNT_OF (pushes); variant++) {
    Result other;

    config->threads = variant + 1;
    other = drive (config, samples, length, pushes[variant]);
    EXPECT (same_bits (config, &first, &other), "case %d differs with %d threads", number,
        config->threads);
    result_free (&other);
  }
  result_free (&first);
}

static void
test_same_bits_for_any_pushes_and_threads (void)
{
  const int hops[] = { 1, 11, 200, 5000 };
  const int bands[] = { 13, 13, 13, 300, 500, 13, 300, 13, 13, 300, 13, 13 };
  float *samples = make_mixture (36000, 2);

  for (int i = 0; i < COUNT_OF (hops) * 3; i++) {
    McwtConfig config = make_config (16000, 150, 7900, bands[i], hops[i / 3]);

    config.channels = 3;
    config.pooling = i % 3 == 1 ? MCWT_POOLING_MAX : MCWT_POOLING_MEAN;
    config.quantity = i % 3 == 2 ? MCWT_QUANTITY_COMPLEX : MCWT_QUANTITY_DECIBELS;
    config.channel_mode = (McwtChannelMode) (i % 3);
    expect_same_bits (&config, samples, config.hop < 5000 ? 4000 : 12000, i);
  }
  free (samples);
}

/* Each thread then skips the others' columns, and starts again in the middle of a segment. */
static void
test_same_bits_for_short_hops_by_overlap_save (void)
{
  const int hops[] = { 1, 1, 16, 7, 10 };
  float *samples = make_mixture (12000, 3);

  for (int i = 0; i < COUNT_OF (hops); i++) {
    McwtConfig config = make_config (8000, 20, 1000, 70, hops[i]);

    config.quantity = i % 2 ? MCWT_QUANTITY_POWER : MCWT_QUANTITY_COMPLEX;
    expect_same_bits (&config, samples, i < 2 ? 6000 : 12000, i);
  }
  free (samples);
}

/* The long wavelets take the FFT. */
static void
test_same_bits_when_reassigned (void)
{
  const int hops[] = { 1, 37, 5000 };
  const int lengths[] = { 2000, 4000, 9000 };
  float *samples = make_mixture (18000, 2);

  for (int i = 0; i < COUNT_OF (hops) * 3; i++) {
    McwtConfig config = make_config (16000, 900, 7900, 60, hops[i / 3]);

    config.channels = 2;
    config.omega0 = 90;
    config.sigma_limit = i % 2 ? 0.004 : 0;
    config.reassign = (McwtReassign) (i % 3);
    config.channel_mode = (McwtChannelMode) (i / 3);
    expect_same_bits (&config, samples, lengths[i / 3], i);
  }
  free (samples);
}

/* Its columns are coarse, plain, and sliced. */
static void
test_same_bits_when_compared (void)
{
  const int hops[] = { 1, 37, 2100 };
  float *samples = make_mixture (27000, 4);

  for (int i = 0; i < COUNT_OF (hops); i++) {
    McwtConfig config = make_config (16000, 400, 7900, 20, hops[i]);

    config.channels = 3;
    config.quantity = MCWT_QUANTITY_CROSS_POWER;
    config.coherence_window = 1 + 9 * i;
    config.edges = (McwtEdges) i;
    expect_same_bits (&config, samples, 3000 * (i + 1), i);
  }
  free (samples);
}

/* Measured plans, at the sizes that we use, are seldom those that FFTW estimates. */
static void
test_same_bits_with_the_hosts_wisdom (void)
{
  const McwtConfig config = make_config (8000, 20, 3900, 64, 100);
  float *samples = make_mixture (9000, 5);
  fftwf_complex *in = fftwf_alloc_complex (2048), *out = fftwf_alloc_complex (2048);
  Result before = drive (&config, samples, 9000, 1000), after;

  fftwf_forget_wisdom ();
  for (int size = 256; size <= 1024; size *= 2)
    for (int sign = -1; sign <= 1; sign += 2)
      fftwf_destroy_plan (fftwf_plan_dft_1d (size, in, out, sign, FFTW_MEASURE));
  after = drive (&config, samples, 9000, 1000);
  EXPECT (same_bits (&config, &before, &after), "the wisdom has reached our plans");
  result_free (&before);
  result_free (&after);
  fftwf_free (in);
  fftwf_free (out);
  free (samples);
}

int
main (int argc, char **argv)
{
  const TapTest tests[] = {
    TAP_TEST (test_same_bits_for_any_pushes_and_threads),
    TAP_TEST (test_same_bits_for_short_hops_by_overlap_save),
    TAP_TEST (test_same_bits_when_reassigned),
    TAP_TEST (test_same_bits_when_compared),
    TAP_TEST (test_same_bits_with_the_hosts_wisdom),
  };

  return tap_main (tests, COUNT_OF (tests), argc, argv);
}
