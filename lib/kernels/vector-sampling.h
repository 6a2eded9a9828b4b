/* Vector kernels that give coefficients between subband samples. Part of vector.c. */
#pragma once

#include "vector-lagrange.h"

/* The columns of a vector of rows. */
INLINE McwtColumns
columns_from (McwtColumns columns, int row)
{
  columns.out += columns.as_power ? row : 2 * row;
  return columns;
}

/* Writes column `j` of at most `rows` rows. */
INLINE void
store_coefficients (const McwtColumns *columns, ptrdiff_t j, Complex z, int rows)
{
  float *out = columns->out + j * columns->stride;

  if (columns->as_power) {
    store_some (out, norm_of (z) / 2, rows);
  } else {
    store_some (out, SHUFFLE (z.re, z.im, LANE_WEAVE_LOW), 2 * rows);
    if (2 * rows > LANES)
      store_some (out + LANES, SHUFFLE (z.re, z.im, LANE_WEAVE_HIGH), 2 * rows - LANES);
  }
  /* For the next rows. A large buffer is in no cache, and no prefetcher follows the stride. */
  for (int line = 0; line < 2 * LANES; line += MCWT_LANES)
    prefetch (out + line, (ptrdiff_t) 2 * LANES);
}

static void
copy (const McwtSubband *subband, const McwtColumns *shared)
{
  for (int row = 0; row < subband->rows; row += LANES) {
    const McwtSubband rows = rows_from (*subband, row);
    const McwtColumns columns = columns_from (*shared, row);

    for (int j = 0; j < columns.count; j++)
      store_coefficients (&columns, j, load_complex (rows.values + j * rows.pitch), rows.rows);
  }
}

INLINE void
sample_vector (McwtSubband rows, McwtColumns columns, const float *weights)
{
  for (int64_t j = 0, position = columns.start; j < columns.count;) {
    Complex nodes[MCWT_NODES];

    load_nodes (nodes, &rows, nodes_at (&rows, position));
    for (int64_t offset = position & (rows.spacing - 1); offset < rows.spacing && j < columns.count;
         offset += columns.hop, position += columns.hop, j++) {
      const Complex z = weighted_sum (nodes, weights + j, MCWT_NODES);

      store_coefficients (
          &columns, j, columns.as_power ? z : modulated (z, &rows, offset, 0), rows.rows);
    }
  }
}

static void
sample (const McwtSubband *subband, const McwtColumns *columns)
{
  const int mask = (int) subband->spacing - 1, hop = (int) (columns->hop & mask);
  _Alignas(Vec) WeightTable weights;

  for (McwtColumns rest = *columns; rest.count > 0; mcwt_columns_skip (&rest, INSTANTS)) {
    McwtColumns batch = rest;

    batch.count = MCWT_MIN (rest.count, INSTANTS);
    for (int j = 0; j < batch.count; j += LANES) {
      const IntVec offsets = ((int) (batch.start & mask) + j * hop + lane_numbers () * hop) & mask;

      lagrange_weights (
          weights, j, __builtin_convertvector(offsets, Vec) * (1 / (float) subband->spacing));
    }
    for (int row = 0; row < subband->rows; row += LANES)
      sample_vector (rows_from (*subband, row), columns_from (batch, row), weights[0]);
  }
}

INLINE void
upsample_vector (
    McwtSubband rows, int64_t spacing, int count, const float *weights, float *out, ptrdiff_t pitch)
{
  for (; count > 0; count--, rows.values += rows.pitch, out += spacing * pitch) {
    const FoldedNodes nodes = fold_nodes (&rows, rows.values);
    ptrdiff_t j = 1;

    store (out, norm_of (load_complex (rows.values + MCWT_NODES_BEFORE * rows.pitch)));
    for (; 2 * j < spacing; j++) {
      Complex pair[2];

      interpolate_pair (pair, &nodes, weights + j);
      store (out + j * pitch, norm_of (pair[0]));
      store (out + (spacing - j) * pitch, norm_of (pair[1]));
    }
    if (2 * j == spacing)
      store (out + j * pitch, norm_of (weighted_sum (nodes.sums, weights + j, HALF_NODES)));
  }
}

static void
upsample (const McwtSubband *subband, int count, float *out, ptrdiff_t pitch)
{
  _Alignas(Vec) WeightTable weights;

  folded_weights (weights, subband->spacing);
  for (int row = 0; row < subband->rows; row += LANES) {
    const McwtSubband rows = rows_from (*subband, row);

    /* A constant 2 lets the compiler drop the differences. */
    if (rows.spacing == 2)
      upsample_vector (rows, 2, count, weights[0], out + row, pitch);
    else
      upsample_vector (rows, rows.spacing, count, weights[0], out + row, pitch);
  }
}
