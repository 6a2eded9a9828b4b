#include "lib/mcwt.h"

#include "lib/kernels/kernels.h"
#include <assert.h>
#include <stdlib.h>
#include <string.h>

void
mcwt_totals_clear (McwtTotals *totals)
{
  free (totals->rows);
  free (totals->sums);
  *totals = (McwtTotals){ 0 };
}

void
mcwt_totals_reset (McwtTotals *totals)
{
  const size_t size = totals->sums ? (size_t) totals->rows->count * sizeof (double) : 0;

  if (totals->sums)
    memset (totals->sums, 0, (size_t) totals->channels * size);
  if (totals->any_missing)
    memset (totals->missing, 0, size);
  if (totals->any_cross)
    memset (totals->cross, 0, (size_t) totals->channels * MCWT_CROSS_PARTS * size);
  totals->weight = 0;
  totals->any_missing = totals->any_cross = false;
}

static double
row_weight (const McwtTotals *totals, int row)
{
  const double weight = totals->weight - totals->missing[row];

  return weight > 1e-12 * totals->weight ? weight : 0;
}

/* Over channels `first` to `end`. */
static double
mean_density (const McwtTotals *totals, int first, int end, int row)
{
  const double weight = row_weight (totals, row) * (end - first);
  double sum = 0;

  for (int channel = first; channel < end; channel++)
    sum += totals->sums[channel * totals->rows->count + row];
  return weight > 0 ? sum / weight * totals->rows->to_density[row] : 0;
}

static void
carry_row (McwtTotals *to, const McwtTotals *from, int row)
{
  double position, share, weight;
  int below, above;

  to->missing[row] = to->weight;
  if (!mcwt_rows_locate (from->rows, to->rows->frequencies[row], &position))
    return;
  below = (int) position;
  above = MCWT_MIN (below + 1, from->rows->count - 1);
  share = position - below;
  weight = row_weight (from, below);
  to->missing[row] -= weight;

  for (int channel = 0; channel < to->channels; channel++) {
    const int first = to->channels == from->channels ? channel : 0;
    const int end = to->channels == from->channels ? channel + 1 : from->channels;
    const double density = (1 - share) * mean_density (from, first, end, below) +
        share * mean_density (from, first, end, above);

    to->sums[channel * to->rows->count + row] = weight * density / to->rows->to_density[row];
  }
  for (ptrdiff_t i = 0; to->any_cross && i < (ptrdiff_t) to->channels * MCWT_CROSS_PARTS; i++) {
    const double *cross = from->cross + i * from->rows->count;

    to->cross[i * to->rows->count + row] = (1 - share) * cross[below] + share * cross[above];
  }
}

bool
mcwt_totals_adapt (McwtTotals *totals, const McwtRows *rows, int channels)
{
  McwtTotals adapted = { .channels = channels,
    .weight = totals->weight,
    .any_missing = totals->weight > 0,
    .any_cross = totals->any_cross && totals->channels == channels };

  if (totals->rows && totals->channels == channels && mcwt_rows_equal (totals->rows, rows))
    return true;

  adapted.rows = mcwt_rows_copy (rows);
  adapted.sums = calloc (
      ((size_t) channels * (1 + MCWT_CROSS_PARTS) + 1) * (size_t) rows->count, sizeof (double));
  if (!adapted.rows || !adapted.sums) {
    mcwt_totals_clear (&adapted);
    return false;
  }
  adapted.missing = adapted.sums + (ptrdiff_t) channels * rows->count;
  adapted.cross = adapted.missing + rows->count;
  for (int row = 0; totals->rows && totals->weight > 0 && row < rows->count; row++)
    carry_row (&adapted, totals, row);

  mcwt_totals_clear (totals);
  *totals = adapted;
  return true;
}

static void
accumulate (double *restrict sums, const float *restrict in, double factor, int count)
{
  for (int i = 0; i < count; i++)
    sums[i] += factor * in[i];
}

static void
add (McwtTotals *totals, const McwtSpan *span, McwtEdges edges, double sum_factor,
    double column_weight)
{
  const int count = totals->channels * totals->rows->count;

  assert (span->columns == span->extent.columns);
  accumulate (totals->sums, span->power_sums, sum_factor, count);
  if (span->cross_sums) {
    accumulate (totals->cross, span->cross_sums, sum_factor, count * MCWT_CROSS_PARTS);
    totals->any_cross = true;
  }
  totals->weight += column_weight * span->columns;

  if (edges != MCWT_EDGES_TRUNCATE || mcwt_rows_all_valid (totals->rows, &span->extent))
    return;
  totals->any_missing = true;
  for (int row = 0; row < totals->rows->count; row++) {
    const McwtRange valid = mcwt_rows_valid (totals->rows, row, &span->extent);

    totals->missing[row] += column_weight * (double) (span->columns - (valid.end - valid.first));
  }
}

void
mcwt_totals_add_columns (McwtTotals *totals, const McwtSpan *span, McwtEdges edges)
{
  add (totals, span, edges, 1, 1);
}

void
mcwt_totals_add_seconds (McwtTotals *totals, const McwtSpan *span, const McwtConfig *config)
{
  const double whole = (double) config->hop / config->rate;
  const double real = (double) MCWT_MIN (span->extent.after, config->hop) / config->rate;
  /* A mean has already spread the energy over the padding, unless that is a mirror image. */
  const bool spread = config->pooling == MCWT_POOLING_MEAN && !mcwt_config_is_sampled (config) &&
      config->edges != MCWT_EDGES_REFLECT;

  add (totals, span, config->edges, spread ? whole : real, real);
}

void
mcwt_totals_mean (const McwtTotals *totals, const float *factors, float *out)
{
  const int bands = totals->rows->count;
  const double per_weight = totals->weight > 0 ? 1 / totals->weight : 0;
  const double *sums = totals->sums;

  for (int channel = 0; channel < totals->channels; channel++, sums += bands, out += bands) {
    for (int row = 0; row < bands; row++)
      out[row] = (float) (sums[row] * per_weight);
    for (int row = 0; totals->any_missing && row < bands; row++)
      out[row] = row_weight (totals, row) > 0 ? (float) (sums[row] / row_weight (totals, row)) : 0;
    if (factors)
      totals->rows->kernels->multiply (out, out, factors, bands);
  }
}

bool
mcwt_totals_coherence (const McwtTotals *totals, float *coherence, float *phase)
{
  const ptrdiff_t bands = totals->any_cross ? totals->rows->count : 0;

  for (ptrdiff_t i = 0; i < totals->channels * bands; i++) {
    const double *parts = totals->cross + i / bands * MCWT_CROSS_PARTS * bands + i % bands;
    const double re = parts[MCWT_CROSS_RE * bands], im = parts[MCWT_CROSS_IM * bands];

    coherence[i] = mcwt_coherence (
        re, im, parts[MCWT_CROSS_POWER * bands], parts[MCWT_CROSS_FIRST_POWER * bands]);
    if (phase)
      phase[i] = (float) atan2 (im, re);
  }
  return totals->any_cross;
}
