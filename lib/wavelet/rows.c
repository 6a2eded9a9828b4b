#include "lib/kernels/kernels.h"
#include "lib/support/apart.h"
#include "wavelet.h"
#include <stdlib.h>
#include <string.h>

int64_t
mcwt_config_shortest_useful_hop (const McwtConfig *config)
{
  int64_t hop = 1;

  while (config->reassign == MCWT_REASSIGN_TIME_FREQUENCY && hop < 1024 &&
      512 * (double) hop < mcwt_sigma (config, config->frequencies[0]))
    hop *= 2;
  return hop;
}

static size_t
arrays_size (int count)
{
  return (size_t) count * (sizeof (double) + sizeof (int64_t) + 3 * sizeof (float));
}

static McwtRows *
allocate (int count, bool reassigned, const McwtKernels *kernels)
{
  const size_t header = (size_t) mcwt_round_up (sizeof (McwtRows), sizeof (double));
  McwtRows *rows = mcwt_allocate_apart (header + arrays_size (count));

  if (!rows)
    return NULL;
  rows->count = count;
  rows->reassigned = reassigned;
  rows->kernels = kernels ? kernels : mcwt_kernels_best ();
  rows->frequencies = (double *) (void *) ((char *) rows + header);
  rows->reach = (int64_t *) (void *) (rows->frequencies + count);
  rows->to_density = (float *) (void *) (rows->reach + count);
  rows->to_band_power = rows->to_density + count;
  rows->omega = rows->to_band_power + count;
  return rows;
}

McwtRows *
mcwt_rows_new (const McwtConfig *config)
{
  const double *f = config->frequencies;
  McwtRows *rows = allocate (config->bands, config->reassign, config->kernels);

  for (int i = 0; rows && i < rows->count; i++) {
    const int below = MCWT_MAX (i - 1, 0);
    const int above = MCWT_MIN (i + 1, rows->count - 1);
    const double k = mcwt_admissibility (config, f[i]);
    const double log_width = above > below ? log (f[above] / f[below]) / (above - below) : k;
    /* A reassigned row is a bin, which holds the power of its own width and no more. */
    const double heard = config->reassign ? log_width : k;

    rows->frequencies[i] = f[i];
    rows->omega[i] = (float) mcwt_omega (config, f[i]);
    rows->to_density[i] = (float) (1 / (heard * f[i]));
    rows->to_band_power[i] = (float) (log_width / heard);
    /* The allowance keeps a whole number from rounding up to the next. */
    rows->reach[i] = (int64_t) ceil (config->support * mcwt_sigma (config, f[i]) * (1 - 1e-13));
  }
  return rows;
}

McwtRows *
mcwt_rows_copy (const McwtRows *rows)
{
  McwtRows *copy = allocate (rows->count, rows->reassigned, rows->kernels);

  if (copy)
    memcpy (copy->frequencies, rows->frequencies, arrays_size (rows->count));
  return copy;
}

bool
mcwt_rows_equal (const McwtRows *a, const McwtRows *b)
{
  return a->count == b->count && !memcmp (a->frequencies, b->frequencies, arrays_size (a->count));
}

bool
mcwt_rows_locate (const McwtRows *rows, double frequency, double *position)
{
  const double *f = rows->frequencies;
  int low = 0;
  int high = rows->count - 1;

  if (frequency < f[low] * (1 - 1e-9) || frequency > f[high] * (1 + 1e-9))
    return false;
  while (high - low > 1) {
    const int middle = (low + high) / 2;

    if (f[middle] <= frequency)
      low = middle;
    else
      high = middle;
  }
  *position = low;
  if (high > low)
    *position += fmin (fmax (log (frequency / f[low]) / log (f[high] / f[low]), 0), 1);
  return true;
}

const float *
mcwt_rows_factors (const McwtRows *rows, McwtQuantity quantity)
{
  if (quantity == MCWT_QUANTITY_DENSITY)
    return rows->to_density;
  return quantity == MCWT_QUANTITY_BAND_POWER ? rows->to_band_power : NULL;
}

void
mcwt_rows_decibels (
    const McwtRows *rows, McwtQuantity quantity, const float *power, float lowest, float *out)
{
  const float *factors = mcwt_rows_factors (rows, quantity);

  if (factors) {
    rows->kernels->multiply (out, power, factors, rows->count);
    rows->kernels->decibels (out, out, 1, fminf (lowest, -370), rows->count);
  } else {
    rows->kernels->decibels (out, power, 2, fminf (lowest, MCWT_FLOOR_DB), rows->count);
  }
}

void
mcwt_rows_column_power (const McwtRows *rows, const float *power, int spectra, float *out)
{
  float unused[MCWT_MAX_BANDS] = { 0 };

  rows->kernels->measure (&(McwtMeasurement){ .values = power,
      .stride = rows->count,
      .columns = spectra,
      .width = rows->count,
      .weights = rows->to_band_power,
      .row_sums = unused,
      .column_sums = out,
      .column_stride = 1 });
}

McwtRange
mcwt_rows_valid (const McwtRows *rows, int row, const McwtExtent *extent)
{
  const int64_t first = mcwt_ceil_div (rows->reach[row] - extent->before, extent->hop);
  const int64_t end = mcwt_floor_div (extent->after - rows->reach[row], extent->hop);
  const McwtRange range = { MCWT_MAX (first, 0), MCWT_MIN (end, extent->columns) };

  return range.first < range.end ? range : (McwtRange){ 0, 0 };
}

/* Samples between a column and the nearer end of the stream. */
static int64_t
clearance (const McwtExtent *extent, int64_t column)
{
  const int64_t behind = extent->before + column * extent->hop;
  const int64_t ahead = extent->after - (column + 1) * extent->hop;

  return MCWT_MIN (behind, ahead);
}

int
mcwt_rows_invalid (const McwtRows *rows, const McwtExtent *extent, int64_t column)
{
  const int64_t room = clearance (extent, column);
  int row = 0;

  while (row < rows->count && rows->reach[row] > room)
    row++;
  return row;
}

bool
mcwt_rows_all_valid (const McwtRows *rows, const McwtExtent *extent)
{
  return clearance (extent, 0) >= rows->reach[0] &&
      clearance (extent, extent->columns - 1) >= rows->reach[0];
}
