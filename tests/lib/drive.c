#include "drive.h"

#include "lib/support/arith.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SPANS 8

double
random_between (Random *random, double low, double high)
{
  uint64_t bits = random->state += UINT64_C (0x9e3779b97f4a7c15);

  for (int round = 0; round < 2; round++)
    bits = (bits ^ bits >> 32) * UINT64_C (0xd6e8feb86659fd93);
  return low + (high - low) * ldexp ((double) (bits >> 11), -53);
}

int
random_int (Random *random, int low, int high)
{
  return (int) floor (random_between (random, low, high + 1.0));
}

double
random_log (Random *random, double low, double high)
{
  return exp (random_between (random, log (low), log (high)));
}

int
random_rounds (void)
{
  const char *rounds = getenv ("MORLETCWT_RANDOM_ROUNDS");

  return rounds ? (int) strtol (rounds, NULL, 10) : 40;
}

float *
make_silence (int64_t length)
{
  return calloc ((size_t) length + 1, sizeof (float));
}

float *
make_mixture (int64_t length, uint64_t seed)
{
  Random random = { seed };
  float *samples = make_silence (length);
  double phase = 0;

  for (int64_t i = 0; i < length; i++) {
    phase += TAU * 0.0005 * pow (1000, (double) i / (double) length);
    samples[i] = (float) (0.3 * sin (phase));
    if (i % 6000 < 1500)
      samples[i] += (float) random_between (&random, -0.3, 0.3);
    if (i % 4999 == 3001)
      samples[i] += 0.8f;
  }
  return samples;
}

void
add_tone (float *samples, int64_t length, double cycles, double amplitude, double fade)
{
  for (int64_t i = 0; i < length; i++) {
    const double edge = (double) MCWT_MIN (i, length - 1 - i);
    const double gain = edge < fade ? erfc (8 * (0.5 - edge / fade)) / 2 : 1;

    samples[i] += (float) (gain * amplitude * cos (TAU * cycles * (double) i));
  }
}

McwtConfig
make_config (int rate, double low, double high, int bands, int64_t hop)
{
  static double frequencies[MCWT_MAX_BANDS];

  for (int i = 0; i < bands; i++)
    frequencies[i] = i ? low * pow (high / low, (double) i / (bands - 1)) : low;
  return (McwtConfig){
    .rate = rate,
    .channels = 1,
    .frequencies = frequencies,
    .bands = bands,
    .omega0 = TAU,
    .support = 4.5,
    .shifts_per_period = 2,
    .hop = hop,
    .threads = 1,
  };
}

/* Reads whole spans only, until the end, so that their sums do not depend on the pushes. */
static void
read_spans (McwtEngine *engine, Result *result, float *sums, int64_t total)
{
  const McwtConfig *config = mcwt_engine_config (engine);
  const int64_t spectrum = (int64_t) mcwt_config_outputs (config) * config->bands;

  for (int count = SPANS; count > 0;) {
    McwtSpan spans[SPANS];
    int64_t ready = mcwt_engine_ready (engine);

    for (count = 0; count < MCWT_MIN (SPANS, mcwt_engine_spans_per_read (engine)); count++) {
      const int columns =
          (int) MCWT_MIN (mcwt_engine_longest_span (engine), total - result->columns);

      if (columns == 0 || columns > ready)
        break;
      spans[count] = (McwtSpan){
        .columns = columns,
        .values = result->values + result->columns * mcwt_config_column_size (config),
        .power_sums = sums + count * spectrum,
        .cross_sums = mcwt_config_compares (config) ? sums + SPANS * spectrum : NULL,
        .column_power = result->column_power + result->columns * mcwt_config_outputs (config),
      };
      result->columns += columns;
      ready -= columns;
    }
    mcwt_engine_read (engine, spans, count);
    for (int i = 0; i < count; i++)
      mcwt_totals_add_columns (&result->totals, &spans[i], config->edges);
    for (int64_t i = 0; i < count * spectrum; i++)
      result->power_sums[i % spectrum] += sums[i];
  }
}

Result
drive_engine (McwtEngine *engine, const float *samples, int64_t length, int longest_push)
{
  const McwtConfig *config = mcwt_engine_config (engine);
  /* After a seek, the lead-in is the delay. */
  const int64_t start = mcwt_engine_length (engine);
  const int64_t first =
      start > config->patience ? (start + mcwt_engine_delay (engine)) / config->hop : 0;
  const int64_t total = mcwt_ceil_div (start + length, config->hop) - first;
  const int64_t spectrum = (int64_t) mcwt_config_outputs (config) * config->bands;
  float *sums = make_silence ((SPANS + MCWT_CROSS_PARTS) * spectrum);
  Random random = { (uint64_t) longest_push };
  Result result = {
    .values = make_silence (total * mcwt_config_column_size (config)),
    .column_power = make_silence (total * mcwt_config_outputs (config)),
    .power_sums = calloc ((size_t) spectrum, sizeof (double)),
    .delay = mcwt_engine_delay (engine),
  };

  mcwt_totals_adapt (&result.totals, mcwt_engine_rows (engine), mcwt_config_outputs (config));
  for (int64_t done = 0; done < length;) {
    const int64_t piece = random_int (&random, 1, longest_push);
    const float *planes[MCWT_MAX_CHANNELS];
    int64_t waiting;

    for (int channel = 0; channel < config->channels; channel++)
      planes[channel] = samples + done * config->channels + channel;
    done += mcwt_engine_push (
        engine, planes, config->channels, MCWT_MIN (piece, length - done), &result.flags);
    read_spans (engine, &result, sums, total);
    waiting = mcwt_engine_length (engine) -
        (first + result.columns + mcwt_engine_ready (engine) + 1) * config->hop;
    result.longest_wait = MCWT_MAX (result.longest_wait, waiting);
  }
  mcwt_engine_drain (engine);
  read_spans (engine, &result, sums, total);
  result.columns += mcwt_engine_ready (engine); /* none, unless there are too many */
  free (sums);
  return result;
}

McwtEngine *
new_engine (const McwtConfig *config)
{
  McwtError error;
  McwtEngine *engine = mcwt_engine_new (config, &error);

  if (!engine) {
    printf ("Bail out! %s\n", error.message);
    exit (1);
  }
  return engine;
}

Result
drive (const McwtConfig *config, const float *samples, int64_t length, int longest_push)
{
  McwtEngine *engine = new_engine (config);
  const Result result = drive_engine (engine, samples, length, longest_push);

  mcwt_engine_free (engine);
  return result;
}

void
result_free (Result *result)
{
  free (result->values);
  free (result->column_power);
  free (result->power_sums);
  mcwt_totals_clear (&result->totals);
}

bool
same_bits (const McwtConfig *config, const Result *a, const Result *b)
{
  const size_t columns = (size_t) a->columns;
  const size_t outputs = (size_t) mcwt_config_outputs (config);

  return a->columns == b->columns &&
      !memcmp (a->values, b->values,
          columns * (size_t) mcwt_config_column_size (config) * sizeof (float)) &&
      !memcmp (a->column_power, b->column_power, columns * outputs * sizeof (float)) &&
      !memcmp (a->power_sums, b->power_sums, outputs * (size_t) config->bands * sizeof (double));
}
