/* The stencil that interpolates between points, for a vector of rows. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"
#include "simd.h"

#define SAMPLE_BLOCK 128

static const float lagrange_scale[MCWT_STENCIL] = { -1 / 120.0f, 1 / 24.0f, -1 / 12.0f, 1 / 12.0f,
  -1 / 24.0f, 1 / 120.0f };

/* For a vector of instants from column j on, each `x` of the way from its point to the next. */
INLINE void
lagrange_weights (float weights[MCWT_STENCIL][SAMPLE_BLOCK], int j, Vec x)
{
  Vec below[MCWT_STENCIL];
  Vec product = splat (1);

  UNROLLED
  for (int k = 0; k < MCWT_STENCIL; k++) {
    below[k] = product;
    product *= x - (float) (k - MCWT_STENCIL_BEFORE);
  }
  product = splat (1);
  UNROLLED
  for (int k = MCWT_STENCIL - 1; k >= 0; k--) {
    store (&weights[k][j], below[k] * product * lagrange_scale[k]);
    product *= x - (float) (k - MCWT_STENCIL_BEFORE);
  }
}

static void
stencil_weights (
    float weights[MCWT_STENCIL][SAMPLE_BLOCK], int64_t spacing, const McwtColumns *columns)
{
  const int mask = (int) spacing - 1;
  const int hop = (int) (columns->hop & mask);

  for (int j = 0; j < columns->count; j += LANES) {
    const int start = (int) ((columns->start + j * columns->hop) & mask);
    const IntVec offsets = (start + lane_numbers () * hop) & mask;

    lagrange_weights (weights, j, __builtin_convertvector(offsets, Vec) * (1 / (float) spacing));
  }
}

INLINE Vec
turned (Vec z, const float *turns, int64_t entry)
{
  const float *cosine = turns + entry * MCWT_TURN_FLOATS;

  return mul_add (z, load (cosine), swapped (z) * load (cosine + MCWT_LANES));
}

/* At baseband. */
INLINE void
load_stencil (Vec stencil[MCWT_STENCIL], const float *p, ptrdiff_t pitch, const float *turns)
{
  UNROLLED
  for (int k = 0; k < MCWT_STENCIL; k++, p += pitch)
    stencil[k] = k == MCWT_STENCIL_BEFORE ? load (p) : turned (load (p), turns, k);
}

INLINE Complex
load_point (const float *p)
{
  return (Complex){ load (p), load (p + MCWT_LANES) };
}

INLINE Complex
turn_of (const float *turns, int64_t entry)
{
  return load_point (turns + entry * MCWT_TURN_FLOATS);
}

/* A stencil at baseband, for a vector of rows in planes. */
INLINE void
load_planes (
    Vec re[MCWT_STENCIL], Vec im[MCWT_STENCIL], const float *p, ptrdiff_t pitch, const float *turns)
{
  UNROLLED
  for (int k = 0; k < MCWT_STENCIL; k++, p += pitch, turns += MCWT_TURN_FLOATS) {
    Complex z = load_point (p);

    KEEP_IN_REGISTER (z.re);
    KEEP_IN_REGISTER (z.im);
    if (k != MCWT_STENCIL_BEFORE)
      z = times (z, load_point (turns));
    re[k] = z.re;
    im[k] = z.im;
  }
}

/* Points ahead of a stencil whose lines are fetched. The columns have pushed them out of the
 * first-level cache. */
#define POINTS_AHEAD (MCWT_STENCIL + 2)

INLINE void
prefetch_planes (const float *p, ptrdiff_t ahead)
{
  prefetch (p, ahead);
  prefetch (p, ahead + MCWT_LANES);
}

/* `weights` is one column of [MCWT_STENCIL][SAMPLE_BLOCK]. */
INLINE Vec
weigh_stencil (const Vec stencil[MCWT_STENCIL], const float *weights)
{
  Vec even = stencil[0] * weights[0], odd = stencil[1] * weights[SAMPLE_BLOCK];

  UNROLLED
  for (ptrdiff_t k = 2; k < MCWT_STENCIL; k += 2) {
    even = mul_add (stencil[k], splat (weights[k * SAMPLE_BLOCK]), even);
    odd = mul_add (stencil[k + 1], splat (weights[(k + 1) * SAMPLE_BLOCK]), odd);
  }
  return even + odd;
}

/* From baseband, by each digit of a sample's offset from its point. */
INLINE Vec
turned_to_sample (Vec z, const float *turns, int64_t offset)
{
  int64_t table = MCWT_STENCIL;

  do {
    z = turned (z, turns, table + (offset & (MCWT_RADIX - 1)));
    table += MCWT_RADIX;
  } while (offset >>= MCWT_DIGIT_BITS);
  return z;
}

INLINE const float *
stencil_at (const McwtPoints *points, int64_t position)
{
  const int shift = __builtin_ctzll ((uint64_t) points->spacing);

  return points->values + ((position >> shift) - MCWT_STENCIL_BEFORE) * points->pitch;
}

/* The vector of rows that starts with float `i`. */
INLINE McwtPoints
rows_from (McwtPoints points, ptrdiff_t i)
{
  points.values += i;
  points.turns = mcwt_turns_at (&points, i);
  return points;
}

/* The same in planes. */
INLINE McwtPoints
planes_from (const McwtPoints *points, ptrdiff_t row)
{
  return (McwtPoints){ points->values + mcwt_point_index (MCWT_POINT_PLANES, row), points->pitch,
    points->width, points->spacing, mcwt_turns_at (points, row), points->turn_count };
}

/* An instant and its mirror image about the interval's middle have the same weights in reverse. So
 * both come from the sums and the differences of opposite points, at two thirds of the cost. */
#define HALF_STENCIL (MCWT_STENCIL / 2)

typedef struct {
  Vec sums[HALF_STENCIL];
  Vec differences[HALF_STENCIL];
  Vec point;
} FoldedStencil;

INLINE FoldedStencil
fold (const Vec stencil[MCWT_STENCIL])
{
  FoldedStencil folded;

  UNROLLED
  for (int k = 0; k < HALF_STENCIL; k++) {
    folded.sums[k] = stencil[k] + stencil[MCWT_STENCIL - 1 - k];
    folded.differences[k] = stencil[k] - stencil[MCWT_STENCIL - 1 - k];
  }
  folded.point = stencil[MCWT_STENCIL_BEFORE];
  return folded;
}

/* For the instants of one interval: the weights of the sums, then those of the differences. */
static void
folded_weights (float weights[MCWT_STENCIL][SAMPLE_BLOCK], int64_t spacing)
{
  for (int j = 0; j <= spacing / 2; j += LANES) {
    Vec plain[MCWT_STENCIL];

    lagrange_weights (
        weights, j, __builtin_convertvector(lane_numbers () + j, Vec) / (float) spacing);
    UNROLLED
    for (int k = 0; k < MCWT_STENCIL; k++)
      plain[k] = load (&weights[k][j]);
    UNROLLED
    for (int k = 0; k < HALF_STENCIL; k++) {
      store (&weights[k][j], (plain[k] + plain[MCWT_STENCIL - 1 - k]) / 2);
      store (&weights[HALF_STENCIL + k][j], (plain[k] - plain[MCWT_STENCIL - 1 - k]) / 2);
    }
  }
}

INLINE Vec
weigh_half (const Vec terms[HALF_STENCIL], const float *weights)
{
  Vec sum = terms[0] * weights[0];

  UNROLLED
  for (ptrdiff_t k = 1; k < HALF_STENCIL; k++)
    sum = mul_add (terms[k], splat (weights[k * SAMPLE_BLOCK]), sum);
  return sum;
}

/* The instant whose column of folded weights is given, and its mirror image. */
INLINE void
weigh_folded (Vec pair[2], const FoldedStencil *stencil, const float *weights)
{
  const Vec even = weigh_half (stencil->sums, weights);
  const Vec odd =
      weigh_half (stencil->differences, weights + (ptrdiff_t) HALF_STENCIL * SAMPLE_BLOCK);

  pair[0] = even + odd;
  pair[1] = even - odd;
}

/* Opposite points turn to their interval's middle by opposite angles, so there the turns merge with
 * the weights. The spacing must be 2. */
INLINE void
middle_weights (Complex merged[HALF_STENCIL], const float *turns)
{
  static const float weights[HALF_STENCIL] = { 3 / 256.0f, -25 / 256.0f, 150 / 256.0f };
  const Complex to_middle = turn_of (turns, MCWT_STENCIL + 1);

  UNROLLED
  for (int k = 0; k < HALF_STENCIL; k++) {
    merged[k] = times (turn_of (turns, k), to_middle);
    merged[k].re *= weights[k];
    merged[k].im *= weights[k];
  }
}

INLINE Complex
weigh_middle (const float *p, ptrdiff_t pitch, const Complex merged[HALF_STENCIL])
{
  Complex even = { 0 }, odd = { 0 };

  UNROLLED
  for (int k = 0; k < HALF_STENCIL; k++) {
    const Complex a = load_point (p + k * pitch);
    const Complex b = load_point (p + (MCWT_STENCIL - 1 - k) * pitch);

    even.re = mul_add (a.re + b.re, merged[k].re, even.re);
    even.im = mul_add (a.im + b.im, merged[k].re, even.im);
    odd.re = mul_add (b.im - a.im, merged[k].im, odd.re);
    odd.im = mul_add (a.re - b.re, merged[k].im, odd.im);
  }
  prefetch_planes (p, POINTS_AHEAD * pitch);
  return (Complex){ even.re + odd.re, even.im + odd.im };
}
