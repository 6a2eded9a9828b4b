/* Plain kernels that interpolate coefficients between points. Part of plain.c. */
#pragma once

#include "plain-stencil.h"

/* A row at baseband, from the parabola through three instants of the sample's run. */
static float complex
interpolate_in_run (const McwtPoints *points, int row, int64_t point, int64_t offset)
{
  const float from_middle = (float) (offset % MCWT_RADIX) - (MCWT_RADIX - 1) / 2.0f;
  const float middle = (float) offset - from_middle;
  const float x = from_middle / MCWT_PARABOLA_NODE;

  return x * (x - 1) / 2 *
      interpolate (points, MCWT_POINT_PLANES, row, point, middle - MCWT_PARABOLA_NODE) +
      (1 - x * x) * interpolate (points, MCWT_POINT_PLANES, row, point, middle) +
      x * (x + 1) / 2 *
      interpolate (points, MCWT_POINT_PLANES, row, point, middle + MCWT_PARABOLA_NODE);
}

/* Stores a row's coefficient in column `j`, and returns its re² + im². */
static float
sample_row (
    const McwtPoints *points, McwtPointForm form, const McwtColumns *columns, int j, int row)
{
  const int64_t position = columns->start + j * columns->hop;
  const int64_t point = position / points->spacing, offset = position % points->spacing;
  float *out = columns->out + j * columns->stride;
  float complex z = form == MCWT_POINT_PLANES && points->spacing > MCWT_RADIX
      ? interpolate_in_run (points, row, point, offset)
      : interpolate (points, form, row, point, (float) offset);
  float norm;

  for (int64_t rest = offset, table = MCWT_STENCIL; rest; rest /= MCWT_RADIX, table += MCWT_RADIX)
    z *= turn_of (points, form, row, table + rest % MCWT_RADIX);
  norm = crealf (z) * crealf (z) + cimagf (z) * cimagf (z);
  if (columns->as_power)
    out[row] = norm / 2;
  else
    store_point (out, MCWT_POINT_PAIRS, row, crealf (z), cimagf (z));
  return norm;
}

static void
pick (const McwtPoints *points, const McwtColumns *columns)
{
  for (int j = 0; j < columns->count; j++)
    for (int i = 0; i < points->width; i++)
      columns->out[j * columns->stride + i] = points->values[j * points->pitch + i];
}

static void
sample (const McwtPoints *points, const McwtColumns *columns)
{
  for (int j = 0; j < columns->count; j++)
    for (int row = 0; 2 * row < points->width; row++)
      sample_row (points, MCWT_POINT_PAIRS, columns, j, row);
}

static void
sample_all (const McwtPoints *points, const McwtColumns *columns, const McwtPowerSums *sums)
{
  for (int j = 0; j < columns->count; j++) {
    for (int row = 0; 2 * row < points->width; row++) {
      const float power = sums->scale * sample_row (points, MCWT_POINT_PLANES, columns, j, row);

      sums->rows[row] += power;
      sums->columns[j] += power * sums->weights[row];
    }
  }
}

static void
upsample (const McwtPoints *points, int count, float *out, ptrdiff_t pitch)
{
  for (int64_t t = 0; t < count * points->spacing; t++, out += pitch) {
    for (int row = 0; 2 * row < points->width; row++) {
      const float complex z = interpolate (points, MCWT_POINT_PLANES, row,
          MCWT_STENCIL_BEFORE + t / points->spacing, (float) (t % points->spacing));

      store_point (out, MCWT_POINT_POWER, row, crealf (z), cimagf (z));
    }
  }
}
