/* One entry of the paper's Table 1: 200 rows up to an eighth of the rate, every coefficient.
 *
 *   algorithms direct|fft|streaming LOG2_SAMPLES     prints seconds */
#include "stopwatch.h"
#include "tests/lib/drive.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void
run_direct (const McwtConfig *config, const OracleInput *input)
{
  double complex *row = calloc ((size_t) input->length, sizeof *row);

  for (int i = 0; i < config->bands; i++)
    oracle_direct (input, config->frequencies[i], row, input->length);
  free (row);
}

static void
run_fft (const McwtConfig *config, const OracleInput *input)
{
  OracleFft *fft = oracle_fft_new (input, config->frequencies[0], input->length);

  for (int i = 0; i < config->bands; i++)
    oracle_fft_row (fft, config->frequencies[i]);
  oracle_fft_free (fft);
}

/* Like the others, it writes each part of the result over the one before. */
static void
run_streaming (const McwtConfig *config, const OracleInput *input)
{
  static float values[128 * 200 * 2], power_sums[200], column_power[128];
  McwtSpan span = {
    .columns = 128, .values = values, .power_sums = power_sums, .column_power = column_power
  };
  McwtError error;
  McwtEngine *engine = mcwt_engine_new (config, &error);
  unsigned flags = 0;

  for (int64_t done = 0; done < input->length;) {
    done += mcwt_engine_push (
        engine, (const float *[]){ input->samples + done }, 1, input->length - done, &flags);
    if (done == input->length)
      mcwt_engine_drain (engine);
    while (mcwt_engine_ready (engine) >= span.columns)
      mcwt_engine_read (engine, &span, 1);
  }
  mcwt_engine_free (engine);
}

int
main (int argc, char **argv)
{
  const long exponent = argc == 3 ? strtol (argv[2], NULL, 10) : 0;
  /* Five octaves, so that the longest wavelet's σ fits into the shortest signal. */
  McwtConfig config = make_config (48000, 187.5, 6000, 200, 1);
  OracleInput input = { .rate = config.rate, .omega0 = config.omega0 };
  double start;

  if (exponent < 8 || exponent > 24) {
    fputs ("usage: algorithms direct|fft|streaming 8..24\n", stderr);
    return 2;
  }
  config.quantity = MCWT_QUANTITY_COMPLEX;
  input.length = INT64_C (1) << exponent;
  input.samples = make_mixture (input.length, 1);

  start = seconds_now ();
  if (strcmp (argv[1], "direct") == 0)
    run_direct (&config, &input);
  else if (strcmp (argv[1], "fft") == 0)
    run_fft (&config, &input);
  else
    run_streaming (&config, &input);
  printf ("%f\n", seconds_now () - start);
  return 0;
}
