/* Vector kernels that interpolate coefficients between points. Part of vector.c. */
#pragma once

#include "vector-stencil.h"

static void
pick (const McwtPoints *points, const McwtColumns *columns)
{
  const McwtPoints from = *points; /* stores cannot change a copy */
  McwtColumns to = *columns;

  for (int j = 0; j < to.count; j++, to.out += to.stride) {
    for (int i = 0; i < from.width; i += LANES) {
      store_some (to.out + i, load (from.values + j * from.pitch + i), from.width - i);
      prefetch_column (to.out + i, to.stride);
    }
  }
}

/* One vector of rows, at any hop. */
INLINE void
sample_vector (McwtPoints points, McwtColumns columns, int lanes, const float *weights)
{
  const float *end = weights + columns.count;

  for (int64_t position = columns.start; weights < end;) {
    Vec stencil[MCWT_STENCIL];

    load_stencil (stencil, stencil_at (&points, position), points.pitch, points.turns);
    for (int64_t offset = position & (points.spacing - 1); offset < points.spacing && weights < end;
         offset += columns.hop, position += columns.hop, columns.out += columns.stride) {
      const Vec z = weigh_stencil (stencil, weights++);

      if (columns.as_power)
        store_some (columns.out, norm_of (from_pairs (z, z)) / 2, lanes / 2);
      else
        store_some (columns.out, turned_to_sample (z, points.turns, offset), lanes);
      prefetch_column (columns.out, columns.stride);
    }
  }
}

static void
sample (const McwtPoints *points, const McwtColumns *columns)
{
  _Alignas(Vec) float weights[MCWT_STENCIL][SAMPLE_BLOCK];

  for (int done = 0; done < columns->count; done += SAMPLE_BLOCK) {
    McwtColumns block = *columns;
    int i = 0;

    block.start += done * block.hop;
    block.out += done * block.stride;
    block.count = MCWT_MIN (block.count - done, SAMPLE_BLOCK);
    stencil_weights (weights, points->spacing, &block);

    for (; i + LANES <= points->width; i += LANES, block.out += block.as_power ? LANES / 2 : LANES)
      sample_vector (rows_from (*points, i), block, LANES, weights[0]);
    if (i < points->width)
      sample_vector (rows_from (*points, i), block, points->width - i, weights[0]);
  }
}

static void
upsample_by_any (McwtPoints points, int count, float *out, ptrdiff_t pitch)
{
  const int64_t spacing = points.spacing;
  _Alignas(Vec) float table[MCWT_STENCIL][SAMPLE_BLOCK];
  const float *weights = table[0];

  folded_weights (table, spacing);
  for (ptrdiff_t row = 0; 2 * row < points.width; row += LANES) {
    const McwtPoints rows = planes_from (&points, row);
    const float *values = rows.values;
    float *power = out + row;

    for (int t = 0; t < count; t++, values += points.pitch, power += spacing * pitch) {
      Vec planes[2][MCWT_STENCIL];
      FoldedStencil re, im;
      ptrdiff_t j = 1;

      load_planes (planes[0], planes[1], values, points.pitch, rows.turns);
      prefetch_planes (values, POINTS_AHEAD * points.pitch);
      re = fold (planes[0]);
      im = fold (planes[1]);
      store (power, norm_of ((Complex){ re.point, im.point }));
      for (; 2 * j < spacing; j++) {
        Vec pairs[2][2];

        weigh_folded (pairs[0], &re, weights + j);
        weigh_folded (pairs[1], &im, weights + j);
        store (power + j * pitch, norm_of ((Complex){ pairs[0][0], pairs[1][0] }));
        store (power + (spacing - j) * pitch, norm_of ((Complex){ pairs[0][1], pairs[1][1] }));
      }
      if (2 * j == spacing)
        store (power + j * pitch,
            norm_of (
                (Complex){ weigh_half (re.sums, weights + j), weigh_half (im.sums, weights + j) }));
    }
  }
}

static void
upsample_by_two (McwtPoints points, int count, float *out, ptrdiff_t pitch)
{
  for (ptrdiff_t row = 0; 2 * row < points.width; row += LANES) {
    const McwtPoints rows = planes_from (&points, row);
    const float *values = rows.values;
    float *power = out + row;
    Complex merged[HALF_STENCIL];

    middle_weights (merged, rows.turns);
    for (int t = 0; t < count; t++, values += points.pitch, power += 2 * pitch) {
      const Complex middle = weigh_middle (values, points.pitch, merged);

      store (power, norm_of (load_point (values + MCWT_STENCIL_BEFORE * points.pitch)));
      store (power + pitch, norm_of (middle));
    }
  }
}

static void
upsample (const McwtPoints *points, int count, float *out, ptrdiff_t pitch)
{
  if (points->spacing == 2)
    upsample_by_two (*points, count, out, pitch);
  else
    upsample_by_any (*points, count, out, pitch);
}
