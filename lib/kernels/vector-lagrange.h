/* Lagrange interpolation between subband samples: a lane is a row. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "simd.h"

/* Instants whose weights are tabulated together. */
#define INSTANTS 128
#define HALF_NODES (MCWT_NODES / 2)

typedef float WeightTable[MCWT_NODES][INSTANTS];

static const float lagrange_scale[MCWT_NODES] = { -1 / 120.0f, 1 / 24.0f, -1 / 12.0f, 1 / 12.0f,
  -1 / 24.0f, 1 / 120.0f };

/* For a vector of instants from number j on, each `x` of the way through its interval. */
INLINE void
lagrange_weights (WeightTable weights, int j, Vec x)
{
  Vec below[MCWT_NODES];
  Vec product = splat (1);

  UNROLLED
  for (int k = 0; k < MCWT_NODES; k++) {
    below[k] = product;
    product *= x - (float) (k - MCWT_NODES_BEFORE);
  }
  product = splat (1);
  UNROLLED
  for (int k = MCWT_NODES - 1; k >= 0; k--) {
    store (&weights[k][j], below[k] * product * lagrange_scale[k]);
    product *= x - (float) (k - MCWT_NODES_BEFORE);
  }
}

INLINE Complex
load_complex (const float *p)
{
  return (Complex){ load (p), load (p + MCWT_LANES) };
}

INLINE Complex
phasor_at (const McwtSubband *rows, int64_t entry)
{
  return load_complex (rows->phasors + entry * MCWT_PHASOR_FLOATS);
}

/* The vector of rows that starts with `row`. */
INLINE McwtSubband
rows_from (McwtSubband subband, int row)
{
  subband.values += mcwt_row_offset (MCWT_FORM_COMPLEX, row);
  subband.phasors = mcwt_phasors_at (&subband, row);
  subband.rows -= row;
  return subband;
}

/* The first of the nodes around a sample. The spacing is a power of two. */
INLINE const float *
nodes_at (const McwtSubband *rows, int64_t position)
{
  const int shift = __builtin_ctzll ((uint64_t) rows->spacing);

  return rows->values + ((position >> shift) - MCWT_NODES_BEFORE) * rows->pitch;
}

/* The nodes from `p` on, at baseband. */
INLINE void
load_nodes (Complex nodes[MCWT_NODES], const McwtSubband *rows, const float *p)
{
  UNROLLED
  for (int k = 0; k < MCWT_NODES; k++, p += rows->pitch) {
    Complex z = load_complex (p);

    KEEP_IN_REGISTER (z.re);
    KEEP_IN_REGISTER (z.im);
    nodes[k] = k == MCWT_NODES_BEFORE ? z : times (z, phasor_at (rows, k));
  }
}

INLINE Complex
add_multiple (Complex sum, Complex z, Vec factor)
{
  return (Complex){ mul_add (z.re, factor, sum.re), mul_add (z.im, factor, sum.im) };
}

/* `weights` is one column of a WeightTable. */
INLINE Complex
weighted_sum (const Complex *terms, const float *weights, int count)
{
  Complex sum = { terms[0].re * weights[0], terms[0].im * weights[0] };

  UNROLLED
  for (ptrdiff_t k = 1; k < count; k++)
    sum = add_multiple (sum, terms[k], splat (weights[k * INSTANTS]));
  return sum;
}

/* From baseband to a sample `offset` after its node, digit by digit from `digit` on. */
INLINE Complex
modulated (Complex z, const McwtSubband *rows, int64_t offset, int digit)
{
  for (offset >>= digit * MCWT_DIGIT_BITS; offset; offset >>= MCWT_DIGIT_BITS, digit++)
    z = times (
        z, phasor_at (rows, MCWT_PHASOR_DIGITS + digit * MCWT_RADIX + (offset & (MCWT_RADIX - 1))));
  return z;
}

/* An instant and its mirror image about the interval's middle have the same weights in reverse. So
 * both come from the sums and the differences of opposite nodes, at two thirds of the cost. Here
 * the carrier's phase is that at the middle. */
typedef struct {
  Complex sums[HALF_NODES];
  Complex differences[HALF_NODES];
} FoldedNodes;

INLINE FoldedNodes
fold_nodes (const McwtSubband *rows, const float *p)
{
  FoldedNodes folded;

  UNROLLED
  for (int k = 0; k < HALF_NODES; k++) {
    const Complex a = load_complex (p + k * rows->pitch);
    const Complex b = load_complex (p + (MCWT_NODES - 1 - k) * rows->pitch);
    const Complex sum = { a.re + b.re, a.im + b.im }, difference = { a.re - b.re, a.im - b.im };
    const Complex w = phasor_at (rows, MCWT_PHASOR_MIDDLE + k);

    /* a w ± b conj (w) */
    folded.sums[k] = (Complex){ mul_add (sum.re, w.re, -(difference.im * w.im)),
      mul_add (sum.im, w.re, difference.re * w.im) };
    folded.differences[k] = (Complex){ mul_add (difference.re, w.re, -(sum.im * w.im)),
      mul_add (difference.im, w.re, sum.re * w.im) };
  }
  /* The columns have pushed the next nodes out of the first-level cache. */
  prefetch (p, (MCWT_NODES + 2) * rows->pitch);
  prefetch (p, (MCWT_NODES + 2) * rows->pitch + MCWT_LANES);
  return folded;
}

/* For the instants of one interval: the weights of the sums, then those of the differences. */
static void
folded_weights (WeightTable weights, int64_t spacing)
{
  for (int j = 0; j <= spacing / 2; j += LANES) {
    Vec plain[MCWT_NODES];

    lagrange_weights (
        weights, j, __builtin_convertvector(lane_numbers () + j, Vec) / (float) spacing);
    UNROLLED
    for (int k = 0; k < MCWT_NODES; k++)
      plain[k] = load (&weights[k][j]);
    UNROLLED
    for (int k = 0; k < HALF_NODES; k++) {
      store (&weights[k][j], (plain[k] + plain[MCWT_NODES - 1 - k]) / 2);
      store (&weights[HALF_NODES + k][j], (plain[k] - plain[MCWT_NODES - 1 - k]) / 2);
    }
  }
}

/* The instant whose column of folded weights is given, and its mirror image. */
INLINE void
interpolate_pair (Complex pair[2], const FoldedNodes *nodes, const float *weights)
{
  const Complex even = weighted_sum (nodes->sums, weights, HALF_NODES);
  const Complex odd =
      weighted_sum (nodes->differences, weights + (ptrdiff_t) HALF_NODES * INSTANTS, HALF_NODES);

  pair[0] = (Complex){ even.re + odd.re, even.im + odd.im };
  pair[1] = (Complex){ even.re - odd.re, even.im - odd.im };
}
