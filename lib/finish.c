#include "finish.h"

#include "arith.h"
#include <string.h>

typedef struct {
  float *sums;    /* [outputs][bands][components] */
  float *average; /* [convolved rows] */
  float *power;   /* [convolved rows] */
} Scratch;

static int64_t
sums_size (const McwtFinish *finish)
{
  return mcwt_round_up (mcwt_config_column_size (finish->config), MCWT_LANES);
}

static int64_t
rows_size (const McwtFinish *finish)
{
  return mcwt_round_up (finish->anchors->count, MCWT_LANES);
}

static Scratch
scratch_of (const McwtFinish *finish, int thread)
{
  float *sums = finish->scratch + thread * finish->scratch_size;

  return (
      Scratch){ sums, sums + sums_size (finish), sums + sums_size (finish) + rows_size (finish) };
}

void
mcwt_finish_reserve (McwtFinish *finish, const McwtBank *bank, const McwtRows *rows,
    const McwtAnchors *anchors, McwtArena *arena)
{
  const McwtConfig *config = bank->pyramid->config;

  *finish = (McwtFinish){ .config = config, .rows = rows, .anchors = anchors, .bank = bank };
  finish->scratch_size = sums_size (finish) + 2 * rows_size (finish);
  mcwt_arena_reserve (
      arena, &finish->weights, (int64_t) config->bands * mcwt_config_components (config));
  mcwt_arena_reserve (arena, &finish->scratch, config->threads * finish->scratch_size);
}

void
mcwt_finish_init (McwtFinish *finish)
{
  const int components = mcwt_config_components (finish->config);

  /* Power is half of re² + im². */
  for (int i = 0; i < finish->config->bands * components; i++)
    finish->weights[i] = finish->rows->to_band_power[i / components] / (float) components;
}

bool
mcwt_finish_works_in_place (const McwtFinish *finish)
{
  return !finish->anchors->blends &&
      finish->bank->column_size == mcwt_config_column_size (finish->config);
}

/* The power of one output's rows, from the `signals` raw signals that it averages. */
static void
gather_power (
    const McwtFinish *finish, const float *raw, int signals, float *out, const Scratch *scratch)
{
  const McwtKernels *kernels = finish->config->kernels;
  const bool sampled = mcwt_config_is_sampled (finish->config);
  const int count = finish->anchors->count;
  const float *power = raw;

  if (signals > 1 || sampled) {
    float *average = finish->anchors->blends ? scratch->average : out;

    memset (average, 0, (size_t) count * sizeof *average);
    for (int signal = 0; signal < signals; signal++, raw += finish->bank->signal_size) {
      if (sampled)
        kernels->power (scratch->power, raw, count);
      kernels->add_scaled (average, sampled ? scratch->power : raw, 1 / (float) signals, count);
    }
    power = average;
  }
  if (finish->anchors->blends)
    kernels->blend (out, power, finish->anchors->blends, finish->config->bands);
}

static void
apply_quantity (const McwtFinish *finish, float *power, int64_t spectra)
{
  const McwtKernels *kernels = finish->config->kernels;
  const int bands = finish->config->bands;

  for (int64_t i = 0; i < spectra; i++, power += bands) {
    switch (finish->config->quantity) {
      case MCWT_QUANTITY_AMPLITUDE:
        kernels->amplitude (power, power, bands);
        break;
      case MCWT_QUANTITY_DECIBELS:
        kernels->decibels (power, power, 2, MCWT_FLOOR_DB, bands);
        break;
      case MCWT_QUANTITY_DENSITY:
        kernels->weigh (power, power, finish->rows->to_density, bands);
        break;
      case MCWT_QUANTITY_BAND_POWER:
        kernels->weigh (power, power, finish->rows->to_band_power, bands);
        break;
      default:
        return;
    }
  }
}

static void
truncate_edges (const McwtFinish *finish, const McwtSpan *span, int first, int count)
{
  const McwtConfig *config = finish->config;
  const int outputs = mcwt_config_outputs (config);
  const size_t components = (size_t) mcwt_config_components (config);

  for (int64_t column = first; column < first + count; column++) {
    const size_t invalid = (size_t) mcwt_rows_invalid (finish->rows, &span->extent, column);

    for (int64_t i = column * outputs; invalid && i < (column + 1) * outputs; i++)
      memset (span->values + i * config->bands * (int64_t) components, 0,
          invalid * components * sizeof (float));
  }
}

static void
add_to_sums (
    const McwtFinish *finish, const McwtSpan *span, int first, int count, const Scratch *scratch)
{
  const McwtConfig *config = finish->config;
  const bool complex = config->quantity == MCWT_QUANTITY_COMPLEX;
  const int outputs = mcwt_config_outputs (config);
  const int width = config->bands * mcwt_config_components (config);
  const int64_t size = mcwt_config_column_size (config);
  float *sums = complex ? scratch->sums : span->power_sums;

  if (first == 0)
    memset (sums, 0, (size_t) size * sizeof *sums);
  for (int64_t output = 0; output < outputs; output++) {
    const McwtMeasurement job = {
      .values = span->values + first * size + output * width,
      .stride = size,
      .columns = count,
      .width = width,
      .square = complex,
      .weights = finish->weights,
      .row_sums = sums + output * width,
      .column_sums = span->column_power + (int64_t) first * outputs + output,
      .column_stride = outputs,
    };

    config->kernels->measure (&job);
  }
  if (complex && first + count == span->columns)
    for (int64_t i = 0; i < size / 2; i++)
      span->power_sums[i] = (sums[2 * i] + sums[2 * i + 1]) / 2;
}

void
mcwt_finish_columns (const McwtFinish *finish, const float *raw, const McwtSpan *span, int first,
    int count, int thread)
{
  const McwtConfig *config = finish->config;
  const Scratch scratch = scratch_of (finish, thread);
  const int64_t size = mcwt_config_column_size (config);
  const int64_t spectra = (int64_t) count * mcwt_config_outputs (config);
  const int signals = finish->bank->signals / mcwt_config_outputs (config);
  float *values = span->values + first * size;

  if (!mcwt_finish_works_in_place (finish))
    for (int64_t i = 0; i < spectra; i++)
      gather_power (finish, raw + i * signals * finish->bank->signal_size, signals,
          values + i * config->bands, &scratch);
  else if (raw != values)
    memcpy (values, raw, (size_t) (count * size) * sizeof *values);

  if (config->edges == MCWT_EDGES_TRUNCATE)
    truncate_edges (finish, span, first, count);
  add_to_sums (finish, span, first, count, &scratch);
  apply_quantity (finish, values, spectra);
}
