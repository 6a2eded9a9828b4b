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
