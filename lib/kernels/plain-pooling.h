/* Plain kernels that pool subband samples into columns. Part of plain.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"

/* A row's value on the straight line from `node` to the next, at sample `position`. */
static double
on_line (const McwtSubband *subband, int row, int64_t node, double position)
{
  const float *left = subband->values + node * subband->pitch + row;
  const double share = position / (double) subband->spacing - (double) node;

  return (1 - share) * left[0] + share * left[subband->pitch];
}

static void
pool (const McwtSubband *subband, const McwtColumns *columns, bool mean)
{
  for (int j = 0; j < columns->count; j++) {
    const int64_t start = columns->start + j * columns->hop;
    const int64_t end = start + columns->hop;

    for (int row = 0; row < subband->rows; row++) {
      double sum = 0;
      double peak = 0;

      for (int64_t from = start, to; from < end; from = to) {
        const int64_t node = from / subband->spacing;
        double first, last;

        to = MCWT_MIN ((node + 1) * subband->spacing, end);
        first = on_line (subband, row, node, (double) from);
        last = on_line (subband, row, node, (double) (to - 1));
        sum += (first + last) / 2 * (double) (to - from);
        peak = fmax (peak, fmax (first, last));
      }
      columns->out[j * columns->stride + row] = (float) (mean ? sum / (double) columns->hop : peak);
    }
  }
}

static void
pool_mean (const McwtSubband *subband, const McwtColumns *columns)
{
  pool (subband, columns, true);
}

static void
pool_max (const McwtSubband *subband, const McwtColumns *columns)
{
  pool (subband, columns, false);
}

static void
passband_power (const float *spectrum, const McwtPassband *band, float *out)
{
  for (int row = 0; row < MCWT_LANES; row++) {
    const float *z = spectrum + (ptrdiff_t) 2 * band->first;
    double sum = 0;

    for (int i = 0; i < band->count; i++, z += 2)
      sum += band->gains[i * MCWT_LANES + row] * (z[0] * z[0] + z[1] * z[1]);
    out[row] = (float) sum;
  }
}
