/* The vector kernel for the coefficients at every sample. It works in pieces: whole intervals, or
 * MCWT_RADIX samples of a longer one. Part of vector.c. */
#pragma once

#include "vector-sampling.h"

/* Columns that are taken together: a piece for each lane. */
#define MOST_COLUMNS (MCWT_LANES * MCWT_RADIX)

/* Where a piece is a whole interval. */
INLINE void
sample_intervals (McwtSubband rows, int64_t spacing, McwtColumns columns, const float *weights)
{
  const ptrdiff_t half = spacing / 2;
  const float *values = nodes_at (&rows, columns.start);

  for (; columns.count > 0; mcwt_columns_skip (&columns, (int) spacing), values += rows.pitch) {
    FoldedNodes nodes;

    store_coefficients (
        &columns, 0, load_complex (values + MCWT_NODES_BEFORE * rows.pitch), rows.rows);
    if (spacing == 1)
      continue;
    nodes = fold_nodes (&rows, values);
    store_coefficients (
        &columns, half, weighted_sum (nodes.sums, weights + half, HALF_NODES), rows.rows);
    for (ptrdiff_t j = 1; j < half; j++) {
      const Complex later = phasor_at (&rows, MCWT_PHASOR_DIGITS + half - j);
      Complex pair[2];

      interpolate_pair (pair, &nodes, weights + j);
      store_coefficients (
          &columns, j, times (pair[0], (Complex){ later.re, -later.im }), rows.rows);
      store_coefficients (&columns, spacing - j, times (pair[1], later), rows.rows);
    }
  }
}

/* For each piece, the weights of its parabola's three terms: at the piece's middle, and per sample
 * from there. */
static void
parabola_weights (WeightTable weights, int64_t spacing, const McwtColumns *columns)
{
  const float node = MCWT_PARABOLA_NODE;
  const int mask = (int) spacing - 1;

  for (int j = 0; j < columns->count / MCWT_RADIX; j += LANES) {
    const IntVec offsets =
        ((int) (columns->start & mask) + (lane_numbers () + j) * MCWT_RADIX) & mask;
    const Vec middles = __builtin_convertvector(offsets, Vec) + (MCWT_RADIX - 1) / 2.0f;

    for (int term = 0; term < 3; term++)
      lagrange_weights (
          weights, term * MCWT_LANES + j, (middles + (float) (term - 1) * node) / (float) spacing);
    for (int k = 0; k < MCWT_NODES; k++) {
      float *w = &weights[k][j];
      const Vec before = load (w), middle = load (w + MCWT_LANES),
                after = load (w + (ptrdiff_t) 2 * MCWT_LANES);

      store (w, middle);
      store (w + MCWT_LANES, (after - before) * (0.5f / node));
      store (w + (ptrdiff_t) 2 * MCWT_LANES,
          ((after - middle) + (before - middle)) * (0.5f / (node * node)));
    }
  }
}

/* The three terms of each piece's parabola, with the carrier's phase at the piece's start. */
INLINE void
fit_parabolas (Complex (*terms)[3], McwtSubband rows, McwtColumns columns, const float *weights)
{
  for (int64_t position = columns.start, end = position + columns.count; position < end;) {
    Complex nodes[MCWT_NODES];

    load_nodes (nodes, &rows, nodes_at (&rows, position));
    for (int64_t offset = position & (rows.spacing - 1); offset < rows.spacing && position < end;
         offset += MCWT_RADIX, position += MCWT_RADIX, weights++, terms++) {
      const Complex phasor = modulated ((Complex){ splat (1), splat (0) }, &rows, offset, 1);

      UNROLLED
      for (ptrdiff_t term = 0; term < 3; term++)
        (*terms)[term] =
            times (weighted_sum (nodes, weights + term * MCWT_LANES, MCWT_NODES), phasor);
    }
  }
}

/* Where an interval has several pieces. Fitting them first leaves each loop enough registers. */
INLINE void
sample_parabolas (McwtSubband rows, McwtColumns columns, const float *weights)
{
  Complex parabolas[MOST_COLUMNS / MCWT_RADIX][3];

  fit_parabolas (parabolas, rows, columns, weights);
  for (int piece = 0; columns.count > 0; mcwt_columns_skip (&columns, MCWT_RADIX), piece++) {
    const Complex terms[] = { parabolas[piece][0], parabolas[piece][1], parabolas[piece][2] };
    Vec x = splat ((MCWT_RADIX - 1) / 2.0f);

#pragma GCC unroll 1
    for (ptrdiff_t j = 0, mirror = MCWT_RADIX - 1; j < mirror; j++, mirror--, x -= 1) {
      const Complex even = add_multiple (terms[0], terms[2], x * x);
      const Complex before = add_multiple (even, terms[1], -x);
      const Complex after = add_multiple (even, terms[1], x);

      store_coefficients (
          &columns, j, times (before, phasor_at (&rows, MCWT_PHASOR_DIGITS + j)), rows.rows);
      store_coefficients (&columns, mirror,
          times (after, phasor_at (&rows, MCWT_PHASOR_DIGITS + mirror)), rows.rows);
    }
  }
}

INLINE void
sample_by_spacing (McwtSubband rows, McwtColumns columns, const float *weights)
{
  /* A constant 2 lets the compiler drop the differences. */
  if (rows.spacing == 2)
    sample_intervals (rows, 2, columns, weights);
  else if (rows.spacing <= MCWT_RADIX)
    sample_intervals (rows, rows.spacing, columns, weights);
  else
    sample_parabolas (rows, columns, weights);
}

/* One vector of rows, for whole pieces. The usual case is made of constants. */
static __attribute__ ((noinline)) void
sample_pieces (McwtSubband rows, McwtColumns columns, const float *weights)
{
  columns.hop = 1;
  if (rows.rows >= LANES && !columns.as_power) {
    rows.rows = LANES;
    sample_by_spacing (rows, columns, weights);
  } else {
    sample_by_spacing (rows, columns, weights);
  }
}

/* Part of a piece comes from all of it, so that it rounds alike. */
static void
sample_part (McwtSubband rows, McwtColumns piece, McwtColumns wanted, const float *weights)
{
  const size_t floats = (size_t) MCWT_MIN (rows.rows, LANES) * (wanted.as_power ? 1 : 2);
  float whole[MCWT_RADIX][2 * LANES];

  piece.out = whole[0];
  piece.stride = (ptrdiff_t) 2 * LANES;
  sample_pieces (rows, piece, weights);
  for (int j = 0; j < wanted.count; j++)
    memcpy (wanted.out + j * wanted.stride, whole[wanted.start - piece.start + j],
        floats * sizeof (float));
}

static void
sample_every (const McwtSubband *subband, const McwtColumns *columns)
{
  const int piece = (int) MCWT_MIN (subband->spacing, MCWT_RADIX);
  _Alignas(Vec) WeightTable weights;

  if (subband->spacing <= MCWT_RADIX)
    folded_weights (weights, subband->spacing);
  for (McwtColumns rest = *columns; rest.count > 0;) {
    const int into = (int) (rest.start & (piece - 1));
    const bool whole = into == 0 && rest.count >= piece;
    McwtColumns pieces = rest, wanted = rest;

    pieces.start -= into;
    pieces.count = whole ? MCWT_MIN (rest.count & -piece, MOST_COLUMNS) : piece;
    wanted.count = MCWT_MIN (pieces.count - into, rest.count);
    if (subband->spacing > MCWT_RADIX)
      parabola_weights (weights, subband->spacing, &pieces);
    for (int row = 0; row < subband->rows; row += LANES) {
      if (whole)
        sample_pieces (rows_from (*subband, row), columns_from (pieces, row), weights[0]);
      else
        sample_part (rows_from (*subband, row), pieces, columns_from (wanted, row), weights[0]);
    }
    mcwt_columns_skip (&rest, wanted.count);
  }
}
