#include "postprocess.h"

#include "lib/support/arith.h"
#include <string.h>

/* Spectra whose rows are derived together. */
#define GATHERED 16

typedef struct {
  float *sums;    /* [outputs][bands][components] */
  float *average; /* [GATHERED][raw rows] */
  float *lanes;   /* [outputs][columns][lanes], if the bank sums the power */
} Scratch;

static int64_t
sums_size (const McwtPostprocessor *post)
{
  return mcwt_round_up (mcwt_config_column_size (post->config), MCWT_LANES);
}

static int
raw_rows (const McwtPostprocessor *post)
{
  return post->anchors->blends ? post->anchors->count : post->config->bands;
}

static int64_t
rows_size (const McwtPostprocessor *post)
{
  return mcwt_round_up (raw_rows (post), MCWT_LANES);
}

static Scratch
scratch_of (const McwtPostprocessor *post, int thread)
{
  float *sums = mcwt_scratch_of (&post->scratch, thread);
  float *average = sums + sums_size (post);

  return (Scratch){ sums, average, average + GATHERED * rows_size (post) };
}

void
mcwt_postprocess_reserve (McwtPostprocessor *post, const McwtBank *bank, const McwtRows *rows,
    const McwtAnchors *anchors, int longest_span, McwtArena *arena)
{
  const McwtConfig *config = bank->pyramid->config;
  const int64_t lanes = mcwt_plan_samples_all (config)
      ? (int64_t) mcwt_config_outputs (config) * longest_span * MCWT_LANES
      : 0;

  *post = (McwtPostprocessor){ .config = config, .rows = rows, .anchors = anchors, .bank = bank };
  mcwt_arena_reserve (
      arena, &post->weights, (int64_t) config->bands * mcwt_config_components (config));
  mcwt_arena_reserve_scratch (
      arena, &post->scratch, sums_size (post) + GATHERED * rows_size (post) + lanes);
}

void
mcwt_postprocess_init (McwtPostprocessor *post)
{
  const int components = mcwt_config_components (post->config);

  /* Power is half of re² + im². */
  for (int i = 0; i < post->config->bands * components; i++)
    post->weights[i] = post->rows->to_band_power[i / components] / (float) components;
}

bool
mcwt_postprocess_works_in_place (const McwtPostprocessor *post)
{
  return !post->anchors->blends &&
      post->bank->column_size == mcwt_config_column_size (post->config);
}

/* The power of some spectra, each from the `signals` raw signals that it averages. */
static void
gather_power (const McwtPostprocessor *post, const float *raw, int signals, int spectra, float *out,
    const Scratch *scratch)
{
  const McwtKernels *kernels = post->config->kernels;
  const int count = raw_rows (post);
  McwtBlending job = { post->anchors->blends, post->config->bands, raw, 0, count };

  if (signals > 1) {
    float *average = job.blends ? scratch->average : out;

    job.in = average;
    kernels->average (average, raw, spectra, signals, count);
  }
  if (job.blends)
    kernels->blend (&job, spectra, out, job.rows);
}

static void
apply_quantity (const McwtPostprocessor *post, float *power, int64_t spectra)
{
  const McwtKernels *kernels = post->config->kernels;
  const float *factors = mcwt_rows_factors (post->rows, post->config->quantity);
  const int bands = post->config->bands;

  for (int64_t i = 0; i < spectra; i++, power += bands) {
    switch (post->config->quantity) {
      case MCWT_QUANTITY_AMPLITUDE:
        kernels->amplitude (power, power, bands);
        break;
      case MCWT_QUANTITY_DECIBELS:
        kernels->decibels (power, power, 2, MCWT_FLOOR_DB, bands);
        break;
      case MCWT_QUANTITY_DENSITY:
      case MCWT_QUANTITY_BAND_POWER:
        kernels->weigh (power, power, factors, bands);
        break;
      default:
        return;
    }
  }
}

static void
truncate_edges (const McwtPostprocessor *post, const McwtSpan *span)
{
  const McwtConfig *config = post->config;
  const int outputs = mcwt_config_outputs (config);
  const size_t components = (size_t) mcwt_config_components (config);

  for (int64_t column = 0; column < span->columns; column++) {
    const size_t invalid = (size_t) mcwt_rows_invalid (post->rows, &span->extent, column);

    for (int64_t i = column * outputs; invalid && i < (column + 1) * outputs; i++)
      memset (span->values + i * config->bands * (int64_t) components, 0,
          invalid * components * sizeof (float));
  }
}

static void
measure (const McwtPostprocessor *post, const McwtSpan *span, const Scratch *scratch)
{
  const McwtConfig *config = post->config;
  const bool complex = config->quantity == MCWT_QUANTITY_COMPLEX;
  const int outputs = mcwt_config_outputs (config);
  const int width = config->bands * mcwt_config_components (config);
  const int64_t size = mcwt_config_column_size (config);
  float *sums = complex ? scratch->sums : span->power_sums;

  memset (sums, 0, (size_t) size * sizeof *sums);
  for (int64_t output = 0; output < outputs; output++) {
    const McwtMeasurement job = {
      .values = span->values + output * width,
      .stride = size,
      .columns = span->columns,
      .width = width,
      .square = complex,
      .weights = post->weights,
      .row_sums = sums + output * width,
      .column_sums = span->column_power + output,
      .column_stride = outputs,
    };

    config->kernels->measure (&job);
  }
  for (int64_t i = 0; complex && i < size / 2; i++)
    span->power_sums[i] = (sums[2 * i] + sums[2 * i + 1]) / 2;
}

static float *
lanes_of (const McwtPostprocessor *post, const McwtSpan *span, ptrdiff_t output, int thread)
{
  return scratch_of (post, thread).lanes + output * span->columns * post->config->kernels->lanes;
}

McwtPowerSums
mcwt_postprocess_sums (const McwtPostprocessor *post, const McwtSpan *span, int signal, int thread)
{
  const McwtConfig *config = post->config;
  const bool separate = mcwt_config_outputs (config) > 1;
  const ptrdiff_t output = separate ? signal : 0;
  McwtPowerSums sums = { 0 };

  if (!mcwt_plan_samples_all (config))
    return sums;
  sums = (McwtPowerSums){ separate ? 0.5f : 0.5f / (float) post->bank->signals,
    post->rows->to_band_power, span->power_sums + output * config->bands,
    lanes_of (post, span, output, thread) };
  if (signal == output) {
    memset (sums.rows, 0, (size_t) config->bands * sizeof (float));
    memset (
        sums.columns, 0, (size_t) span->columns * (size_t) config->kernels->lanes * sizeof (float));
  }
  return sums;
}

void
mcwt_postprocess_columns (
    const McwtPostprocessor *post, const float *raw, const McwtSpan *span, int thread)
{
  const McwtConfig *config = post->config;
  const Scratch scratch = scratch_of (post, thread);
  const int outputs = mcwt_config_outputs (config);
  const int64_t spectra = (int64_t) span->columns * outputs;
  const int signals = post->bank->signals / outputs;
  const bool truncated =
      config->edges == MCWT_EDGES_TRUNCATE && !mcwt_rows_all_valid (post->rows, &span->extent);

  if (!mcwt_postprocess_works_in_place (post))
    for (int64_t i = 0; i < spectra; i += GATHERED)
      gather_power (post, raw + i * signals * post->bank->signal_size, signals,
          (int) MCWT_MIN (spectra - i, GATHERED), span->values + i * config->bands, &scratch);
  else if (raw != span->values)
    memcpy (span->values, raw, (size_t) (span->columns * post->bank->column_size) * sizeof *raw);

  if (truncated)
    truncate_edges (post, span);
  if (truncated || !mcwt_plan_samples_all (config))
    measure (post, span, &scratch);
  else
    for (int output = 0; output < outputs; output++)
      config->kernels->sum_lanes (span->column_power + output, outputs,
          lanes_of (post, span, output, thread), span->columns);
  apply_quantity (post, span->values, spectra);
}
