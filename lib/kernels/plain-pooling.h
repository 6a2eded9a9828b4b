/* Plain kernels that pool the power of points into columns. Part of plain.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"

/* A row's value on the straight line from point `point` to the next, at sample `position`. */
static double
on_line (const McwtPoints *points, int row, int64_t point, double position)
{
  const float *left = points->values + point * points->pitch + row;
  const double share = position / (double) points->spacing - (double) point;

  return (1 - share) * left[0] + share * left[points->pitch];
}

static void
pool (const McwtPoints *points, const McwtColumns *columns, bool mean)
{
  for (int j = 0; j < columns->count; j++) {
    const int64_t start = columns->start + j * columns->hop;
    const int64_t end = start + columns->hop;

    for (int row = 0; row < points->width; row++) {
      double sum = 0;
      double peak = 0;

      for (int64_t from = start, to; from < end; from = to) {
        const int64_t point = from / points->spacing;
        double first, last;

        to = MCWT_MIN ((point + 1) * points->spacing, end);
        first = on_line (points, row, point, (double) from);
        last = on_line (points, row, point, (double) (to - 1));
        sum += (first + last) / 2 * (double) (to - from);
        peak = fmax (peak, fmax (first, last));
      }
      columns->out[j * columns->stride + row] = (float) (mean ? sum / (double) columns->hop : peak);
    }
  }
}

static void
pool_mean (const McwtPoints *points, const McwtColumns *columns)
{
  pool (points, columns, true);
}

static void
pool_max (const McwtPoints *points, const McwtColumns *columns)
{
  pool (points, columns, false);
}
