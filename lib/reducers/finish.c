#include "finish.h"

void
mcwt_finish_edges (
    const McwtReducer *reducer, const McwtSpan *span, float *values, int spectra, int components)
{
  const McwtRows *rows = reducer->rows;

  if (reducer->config->edges != MCWT_EDGES_TRUNCATE || mcwt_rows_all_valid (rows, &span->extent))
    return;
  for (int column = 0; column < span->columns; column++) {
    const int invalid = mcwt_rows_invalid (rows, &span->extent, column);

    for (int i = 0; i < spectra; i++, values += (ptrdiff_t) rows->count * components)
      memset (values, 0, (size_t) invalid * (size_t) components * sizeof *values);
  }
}

void
mcwt_finish_sums (const McwtReducer *reducer, const McwtSpan *span, const float *power)
{
  const McwtConfig *config = reducer->config;
  const int outputs = mcwt_config_outputs (config);
  const ptrdiff_t size = (ptrdiff_t) outputs * config->bands;

  memset (span->power_sums, 0, (size_t) size * sizeof *power);
  for (ptrdiff_t output = 0; output < outputs; output++) {
    config->kernels->measure (&(McwtMeasurement){ .values = power + output * config->bands,
        .stride = size,
        .columns = span->columns,
        .width = config->bands,
        .weights = reducer->rows->to_band_power,
        .row_sums = span->power_sums + output * config->bands,
        .column_sums = span->column_power + output,
        .column_stride = outputs });
  }
  if (span->power)
    memcpy (span->power, power, (size_t) (span->columns * size) * sizeof *power);
}

void
mcwt_finish_values (const McwtReducer *reducer, const McwtSpan *span)
{
  const McwtConfig *config = reducer->config;
  const float *factors = mcwt_rows_factors (reducer->rows, config->quantity);
  const int spectra = span->columns * mcwt_config_outputs (config);
  float *values = span->values;

  mcwt_finish_edges (reducer, span, values, mcwt_config_outputs (config), 1);
  mcwt_finish_sums (reducer, span, values);
  if (config->quantity == MCWT_QUANTITY_AMPLITUDE)
    config->kernels->amplitude (values, values, spectra * config->bands);
  if (config->quantity == MCWT_QUANTITY_DECIBELS)
    config->kernels->decibels (values, values, 2, MCWT_FLOOR_DB, spectra * config->bands);
  for (int i = 0; factors && i < spectra; i++, values += config->bands)
    config->kernels->multiply (values, values, factors, config->bands);
}

void
mcwt_finish_power (const McwtReducer *reducer, float *raw, const McwtSpan *span, int thread)
{
  const McwtConfig *config = reducer->config;
  const int outputs = mcwt_config_outputs (config);

  (void) thread;
  if (raw != span->values)
    config->kernels->average (span->values, raw, span->columns * outputs,
        mcwt_config_signals (config) / outputs, config->bands);
  mcwt_finish_values (reducer, span);
}
