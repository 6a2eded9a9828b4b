/* Plain kernels that give coefficients between subband samples. Part of plain.c. */
#pragma once

#include "plain-lagrange.h"

/* A row at baseband, from the parabola through three instants of the sample's piece. */
static float complex
interpolate_in_piece (const McwtSubband *subband, int row, int64_t node, int64_t offset)
{
  const float from_middle = (float) (offset % MCWT_RADIX) - (MCWT_RADIX - 1) / 2.0f;
  const float middle = (float) offset - from_middle;
  const float x = from_middle / MCWT_PARABOLA_NODE;

  return x * (x - 1) / 2 * interpolate (subband, row, node, middle - MCWT_PARABOLA_NODE) +
      (1 - x * x) * interpolate (subband, row, node, middle) +
      x * (x + 1) / 2 * interpolate (subband, row, node, middle + MCWT_PARABOLA_NODE);
}

static void
store_coefficient (const McwtColumns *columns, int j, ptrdiff_t row, float complex z)
{
  float *out = columns->out + j * columns->stride;

  if (columns->as_power) {
    out[row] = (crealf (z) * crealf (z) + cimagf (z) * cimagf (z)) / 2;
  } else {
    out[2 * row] = crealf (z);
    out[2 * row + 1] = cimagf (z);
  }
}

static void
copy (const McwtSubband *subband, const McwtColumns *columns)
{
  for (int j = 0; j < columns->count; j++)
    for (int row = 0; row < subband->rows; row++)
      store_coefficient (columns, j, row, coefficient_at (subband, row, j));
}

static void
sample_columns (const McwtSubband *subband, const McwtColumns *columns, bool in_pieces)
{
  for (int j = 0; j < columns->count; j++) {
    const int64_t position = columns->start + j * columns->hop;
    const int64_t node = position / subband->spacing, offset = position % subband->spacing;

    for (int row = 0; row < subband->rows; row++) {
      float complex z = in_pieces ? interpolate_in_piece (subband, row, node, offset)
                                  : interpolate (subband, row, node, (float) offset);

      for (int64_t rest = offset, table = MCWT_PHASOR_DIGITS; rest;
           rest /= MCWT_RADIX, table += MCWT_RADIX)
        z *= phasor_at (subband, row, table + rest % MCWT_RADIX);
      store_coefficient (columns, j, row, z);
    }
  }
}

static void
sample (const McwtSubband *subband, const McwtColumns *columns)
{
  sample_columns (subband, columns, false);
}

static void
sample_every (const McwtSubband *subband, const McwtColumns *columns)
{
  sample_columns (subband, columns, subband->spacing > MCWT_RADIX);
}

static void
upsample (const McwtSubband *subband, int count, float *out, ptrdiff_t pitch)
{
  for (int64_t t = 0; t < count * subband->spacing; t++, out += pitch) {
    for (int row = 0; row < subband->rows; row++) {
      const float complex z = interpolate (
          subband, row, MCWT_NODES_BEFORE + t / subband->spacing, (float) (t % subband->spacing));

      store_row (out, MCWT_FORM_POWER, row, crealf (z), cimagf (z));
    }
  }
}
