/* Vector kernels that interpolate coefficients between points: a lane is a row's re or im. Part of
 * vector.c. */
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

  return mul_add (z, load (cosine), SHUFFLE (z, z, LANE_SWAPPED) * load (cosine + MCWT_LANES));
}

/* At baseband. */
INLINE void
load_stencil (Vec stencil[MCWT_STENCIL], const float *p, ptrdiff_t pitch, const float *turns)
{
  UNROLLED
  for (int k = 0; k < MCWT_STENCIL; k++, p += pitch)
    stencil[k] = k == MCWT_STENCIL_BEFORE ? load (p) : turned (load (p), turns, k);
}

/* The same for a vector of rows in planes. */
INLINE void
load_planes (
    Vec re[MCWT_STENCIL], Vec im[MCWT_STENCIL], const float *p, ptrdiff_t pitch, const float *turns)
{
  UNROLLED
  for (int k = 0; k < MCWT_STENCIL; k++, p += pitch, turns += MCWT_TURN_FLOATS) {
    Complex z = { load (p), load (p + MCWT_LANES) };

    KEEP_IN_REGISTER (z.re);
    KEEP_IN_REGISTER (z.im);
    if (k != MCWT_STENCIL_BEFORE)
      z = times (z, (Complex){ load (turns), load (turns + MCWT_LANES) });
    re[k] = z.re;
    im[k] = z.im;
  }
}

/* Points ahead of a stencil whose lines are fetched. The columns have pushed them out of the
 * first-level cache. */
#define POINTS_AHEAD (MCWT_STENCIL + 2)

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

/* Turns `count` values by all but the last digit of a sample's offset from its point. */
INLINE void
turn_to_run (Vec *values, int count, const float *turns, int64_t offset)
{
  for (int64_t rest = offset >> MCWT_DIGIT_BITS, table = MCWT_STENCIL + MCWT_RADIX; rest;
       rest >>= MCWT_DIGIT_BITS, table += MCWT_RADIX) {
    UNROLLED
    for (int k = 0; k < count; k++)
      values[k] = turned (values[k], turns, table + (rest & (MCWT_RADIX - 1)));
  }
}

INLINE const float *
stencil_at (const McwtPoints *points, int64_t position)
{
  const int shift = __builtin_ctzll ((uint64_t) points->spacing);

  return points->values + ((position >> shift) - MCWT_STENCIL_BEFORE) * points->pitch;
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
      Vec z = turned (weigh_stencil (stencil, weights++), points.turns,
          MCWT_STENCIL + (offset & (MCWT_RADIX - 1)));

      turn_to_run (&z, 1, points.turns, offset);
      store_some (columns.out, z, lanes);
      prefetch_column (columns.out, columns.stride);
    }
  }
}

/* The same where every column is a point. */
INLINE void
pick_vector (McwtPoints points, McwtColumns columns, int lanes)
{
  for (int j = 0; j < columns.count;
       j++, columns.start += columns.hop, columns.out += columns.stride) {
    store_some (columns.out,
        load (stencil_at (&points, columns.start) + MCWT_STENCIL_BEFORE * points.pitch), lanes);
    prefetch_column (columns.out, columns.stride);
  }
}

/* The vector of rows that starts with float `i`. */
INLINE McwtPoints
rows_from (McwtPoints points, ptrdiff_t i)
{
  points.values += i;
  points.turns = mcwt_turns_at (&points, i);
  return points;
}

static void
sample (const McwtPoints *points, const McwtColumns *columns)
{
  _Alignas(Vec) float weights[MCWT_STENCIL][SAMPLE_BLOCK];

  if (((columns->start | columns->hop) & (points->spacing - 1)) == 0) {
    McwtColumns rows = *columns;

    for (int i = 0; i < points->width; i += LANES, rows.out += LANES)
      pick_vector (rows_from (*points, i), rows, points->width - i);
    return;
  }
  for (int done = 0; done < columns->count; done += SAMPLE_BLOCK) {
    McwtColumns block = *columns;
    int i = 0;

    block.start += done * block.hop;
    block.out += done * block.stride;
    block.count = MCWT_MIN (block.count - done, SAMPLE_BLOCK);
    stencil_weights (weights, points->spacing, &block);

    for (; i + LANES <= points->width; i += LANES, block.out += LANES)
      sample_vector (rows_from (*points, i), block, LANES, weights[0]);
    if (i < points->width)
      sample_vector (rows_from (*points, i), block, points->width - i, weights[0]);
  }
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

/* For the instants of one interval: first the weights of the sums, then those of the differences.
 */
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

INLINE void
store_column (float *out, ptrdiff_t stride, Vec v)
{
  store (out, v);
  prefetch_column (out, stride);
}

/* Every sample of `count` whole intervals. */
INLINE void
sample_intervals (
    McwtPoints points, const McwtColumns *columns, const float *weights, ptrdiff_t spacing)
{
  const ptrdiff_t stride = columns->stride;
  const float *values = stencil_at (&points, columns->start);
  float *out = columns->out;

  for (int64_t rest = columns->count; rest > 0; rest -= spacing, values += points.pitch) {
    float *mirror = out + (spacing - 1) * stride;
    Vec around[MCWT_STENCIL];
    FoldedStencil stencil;

    load_stencil (around, values, points.pitch, points.turns);
    prefetch (values, POINTS_AHEAD * points.pitch);
    stencil = fold (around);
    store_column (out, stride, stencil.point);
    out += stride;
    UNROLLED
    for (ptrdiff_t j = 1; 2 * j < spacing; j++, out += stride, mirror -= stride) {
      Vec pair[2];

      weigh_folded (pair, &stencil, weights + j);
      store_column (out, stride, turned (pair[0], points.turns, MCWT_STENCIL + j));
      store_column (mirror, stride, turned (pair[1], points.turns, MCWT_STENCIL + spacing - j));
    }
    if (spacing > 1)
      store_column (out, stride,
          turned (weigh_half (stencil.sums, weights + spacing / 2), points.turns,
              MCWT_STENCIL + spacing / 2));
    out += spacing / 2 * stride;
  }
}

/* The same at a spacing of 2. Opposite points turn to the midpoint by opposite angles, so the turns
 * merge with the weights. */
INLINE void
sample_midpoints (McwtPoints points, const McwtColumns *columns, const float *weights)
{
  const ptrdiff_t stride = columns->stride;
  const float *values = stencil_at (&points, columns->start);
  const float *step = points.turns + (MCWT_STENCIL + 1) * MCWT_TURN_FLOATS;
  float *out = columns->out;
  Complex merged[HALF_STENCIL];

  UNROLLED
  for (ptrdiff_t k = 0; k < HALF_STENCIL; k++) {
    const float *turn = points.turns + k * MCWT_TURN_FLOATS;
    const float weight = weights[k * SAMPLE_BLOCK + 1];

    /* The sines change places, since they are to weigh before the swap. */
    merged[k] = times ((Complex){ weight * load (turn), -weight * load (turn + MCWT_LANES) },
        (Complex){ load (step), -load (step + MCWT_LANES) });
  }
  for (int64_t rest = columns->count; rest > 0;
       rest -= 2, values += points.pitch, out += 2 * stride) {
    Vec even = { 0 }, odd = { 0 };

    UNROLLED
    for (int k = 0; k < HALF_STENCIL; k++) {
      const Vec a = load (values + k * points.pitch),
                b = load (values + (MCWT_STENCIL - 1 - k) * points.pitch);

      even = mul_add (a + b, merged[k].re, even);
      odd = mul_add (a - b, merged[k].im, odd);
      if (k == MCWT_STENCIL_BEFORE)
        store_column (out, stride, a);
    }
    prefetch (values, POINTS_AHEAD * points.pitch);
    store_column (out + stride, stride, even + SHUFFLE (odd, odd, LANE_SWAPPED));
  }
}

/* For each run of a block, the weights of its parabola's three terms: at the run's middle, and per
 * sample from there. */
static void
parabola_weights (
    float weights[MCWT_STENCIL][SAMPLE_BLOCK], int64_t spacing, const McwtColumns *columns)
{
  const float node = MCWT_PARABOLA_NODE;
  const int runs = columns->count / MCWT_RADIX;

  for (int j = 0; j < runs; j += LANES) {
    const IntVec offsets =
        ((int) (columns->start & (spacing - 1)) + (lane_numbers () + j) * MCWT_RADIX) &
        ((int) spacing - 1);
    const Vec middles = __builtin_convertvector(offsets, Vec) + (MCWT_RADIX - 1) / 2.0f;

    for (int term = 0; term < 3; term++)
      lagrange_weights (
          weights, term * MCWT_LANES + j, (middles + (float) (term - 1) * node) / (float) spacing);
    for (int k = 0; k < MCWT_STENCIL; k++) {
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

/* Every sample of whole runs within longer intervals. */
INLINE void
sample_parabolas (McwtPoints points, const McwtColumns *columns, const float *weights)
{
  const ptrdiff_t stride = columns->stride;
  const int64_t end = columns->start + columns->count;
  float *out = columns->out;

  for (int64_t position = columns->start; position < end;) {
    Vec stencil[MCWT_STENCIL];

    load_stencil (stencil, stencil_at (&points, position), points.pitch, points.turns);
    prefetch (stencil_at (&points, position), MCWT_STENCIL * points.pitch);
    for (int64_t offset = position & (points.spacing - 1);
         offset < points.spacing && position < end;
         offset += MCWT_RADIX, position += MCWT_RADIX, weights++) {
      float *mirror = out + (MCWT_RADIX - 1) * stride;
      Vec terms[3];

      UNROLLED
      for (ptrdiff_t term = 0; term < 3; term++)
        terms[term] = weigh_stencil (stencil, weights + term * MCWT_LANES);
      turn_to_run (terms, 3, points.turns, offset);
      UNROLLED
      for (int j = 0; j < MCWT_RADIX / 2; j++, out += stride, mirror -= stride) {
        const float x = (MCWT_RADIX - 1) / 2.0f - (float) j;
        const Vec even = mul_add (terms[2], splat (x * x), terms[0]);

        store_column (out, stride,
            turned (mul_add (terms[1], splat (-x), even), points.turns, MCWT_STENCIL + j));
        store_column (mirror, stride,
            turned (mul_add (terms[1], splat (x), even), points.turns,
                MCWT_STENCIL + MCWT_RADIX - 1 - j));
      }
      out += MCWT_RADIX / 2 * stride;
    }
  }
}

/* One whole vector of rows, for whole runs. */
static void
sample_runs (const McwtPoints *points, const McwtColumns *columns, const float *weights)
{
  if (points->spacing == 1)
    sample_intervals (*points, columns, weights, 1);
  else if (points->spacing == 2)
    sample_midpoints (*points, columns, weights);
  else if (points->spacing == 4)
    sample_intervals (*points, columns, weights, 4);
  else if (points->spacing == 8)
    sample_intervals (*points, columns, weights, 8);
  else if (points->spacing == MCWT_RADIX)
    sample_intervals (*points, columns, weights, MCWT_RADIX);
  else
    sample_parabolas (*points, columns, weights);
}

/* Of `runs`, only the `wanted` columns. Parts of runs and of vectors are computed whole, so that
 * they round alike. */
static void
sample_block (
    const McwtPoints *points, McwtColumns runs, const McwtColumns *wanted, const float *weights)
{
  _Alignas(Vec) float whole[MCWT_LANES * MCWT_RADIX * LANES];

  for (int i = 0; i < points->width; i += LANES) {
    const McwtPoints rows = rows_from (*points, i);
    const bool in_place = wanted->count == runs.count && i + LANES <= points->width;

    runs.out = in_place ? wanted->out + i : whole;
    runs.stride = in_place ? wanted->stride : LANES;
    sample_runs (&rows, &runs, weights);
    for (ptrdiff_t j = 0; !in_place && j < wanted->count; j++)
      store_some (wanted->out + j * wanted->stride + i,
          load (whole + (wanted->start - runs.start + j) * LANES), points->width - i);
  }
}

static void
sample_all (const McwtPoints *points, const McwtColumns *columns)
{
  const int64_t run = MCWT_MIN (points->spacing, MCWT_RADIX);
  _Alignas(Vec) float weights[MCWT_STENCIL][SAMPLE_BLOCK];
  McwtColumns wanted = *columns;

  if (points->spacing <= MCWT_RADIX)
    folded_weights (weights, points->spacing);
  for (int64_t rest = columns->count; rest > 0; rest -= wanted.count) {
    McwtColumns runs = { wanted.start & -run, 1, .count = (int) run };

    if (runs.start == wanted.start && rest > run)
      runs.count = (int) (MCWT_MIN (rest, MCWT_LANES * MCWT_RADIX) & -run);
    wanted.count = (int) MCWT_MIN (rest, runs.start + runs.count - wanted.start);
    if (points->spacing > MCWT_RADIX)
      parabola_weights (weights, points->spacing, &runs);
    sample_block (points, runs, &wanted, weights[0]);
    wanted.start += wanted.count;
    wanted.out += wanted.count * wanted.stride;
  }
}

INLINE void
upsample_by (McwtPoints points, int count, float *out, ptrdiff_t pitch, const float *weights,
    int64_t spacing)
{
  for (ptrdiff_t row = 0; 2 * row < points.width; row += LANES) {
    const float *turns = mcwt_turns_at (&points, row);
    const float *values = points.values + mcwt_point_index (MCWT_POINT_PLANES, row);
    float *power = out + row;

    for (int t = 0; t < count; t++, values += points.pitch, power += spacing * pitch) {
      Vec planes[2][MCWT_STENCIL];
      FoldedStencil re, im;
      ptrdiff_t j = 1;

      load_planes (planes[0], planes[1], values, points.pitch, turns);
      prefetch (values, POINTS_AHEAD * points.pitch);
      prefetch (values, POINTS_AHEAD * points.pitch + MCWT_LANES);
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
upsample (const McwtPoints *points, int count, float *out, ptrdiff_t pitch)
{
  _Alignas(Vec) float weights[MCWT_STENCIL][SAMPLE_BLOCK];

  folded_weights (weights, points->spacing);
  if (points->spacing == 2)
    upsample_by (*points, count, out, pitch, weights[0], 2);
  else
    upsample_by (*points, count, out, pitch, weights[0], points->spacing);
}
