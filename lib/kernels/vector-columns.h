/* Vector kernels that turn points into columns: a lane is a row. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"
#include "simd.h"

/* The sum, or the maximum, of `count` points. Four chains hide the latency of one. */
INLINE Vec
reduce (const float *p, ptrdiff_t pitch, int64_t count, bool sum)
{
  Vec chains[4] = { 0 };

  for (; count >= 4; count -= 4) {
    UNROLLED
    for (int i = 0; i < 4; i++, p += pitch)
      chains[i] = sum ? chains[i] + load (p) : maximum (chains[i], load (p));
  }
  for (; count > 0; count--, p += pitch)
    chains[0] = sum ? chains[0] + load (p) : maximum (chains[0], load (p));
  return sum ? (chains[0] + chains[1]) + (chains[2] + chains[3])
             : maximum (maximum (chains[0], chains[1]), maximum (chains[2], chains[3]));
}

#define POOL_BLOCK 64

/* For each column of a block, the points at or before its first and its last sample, and how much
 * each of those two and the point after it count. */
typedef struct {
  _Alignas(Vec) int32_t first[POOL_BLOCK];
  int32_t last[POOL_BLOCK];
  float head[2][POOL_BLOCK];
  float tail[2][POOL_BLOCK];
} ColumnEnds;

/* Stores the points, and returns the samples' offsets from them. Floats hold these exactly. */
INLINE Vec
locate (int32_t *points, Vec samples, float spacing)
{
  const IntVec point = __builtin_convertvector((samples + 0.5f) / spacing, IntVec);

  memcpy (points, &point, sizeof point);
  return samples - __builtin_convertvector(point, Vec) * spacing;
}

/* In a mean, every point after the head's two, up to the tail's first, counts 1. */
INLINE void
find_ends (ColumnEnds *ends, int64_t point_spacing, const McwtColumns *columns, bool mean)
{
  const float spacing = (float) point_spacing;
  const float per_sample = 1 / spacing;
  const float hop = (float) columns->hop;
  /* A whole interval gives this much to its left point, and the rest of 1 to its right one. */
  const float left = (1 + per_sample) / 2;

  for (int j = 0; j < columns->count; j += LANES) {
    const Vec sample =
        __builtin_convertvector(lane_numbers () + j, Vec) * hop + (float) columns->start;
    const Vec first = locate (ends->first + j, sample, spacing);
    const Vec last = locate (ends->last + j, sample + (hop - 1), spacing);
    const Vec start = first * per_sample, end = last * per_sample;
    const Vec head = (spacing - first) * per_sample, tail = end + per_sample;
    const Vec head_right = head * (start + 1 - per_sample) / 2, tail_right = tail * end / 2;
    const Vec length = splat (hop * per_sample), right = length * (start + end) / 2;
    const IntVec within = first + hop <= spacing, apart = first + hop > 2 * spacing;

    store (
        ends->head[0] + j, mean ? choose (within, length - right, head - head_right) : 1 - start);
    store (ends->head[1] + j,
        mean ? choose (within, right, head_right + masked (apart, splat (left))) : start);
    store (ends->tail[0] + j,
        mean ? masked (~within, tail - tail_right + masked (apart, splat (1 - left))) : 1 - end);
    store (ends->tail[1] + j, mean ? masked (~within, tail_right) : end);
  }
}

INLINE Vec
weigh_pair (const float *p, ptrdiff_t pitch, const float weights[2][POOL_BLOCK], int column)
{
  return mul_add (
      splat (weights[0][column]), load (p), splat (weights[1][column]) * load (p + pitch));
}

/* How far columns reach beyond the interval that they start in. */
typedef enum {
  REACH_NONE,
  REACH_NEXT,
  REACH_ANY,
} Reach;

INLINE void
pool_vector (const float *values, ptrdiff_t pitch, const ColumnEnds *ends, McwtColumns columns,
    float per_column, bool mean, Reach reach, int lanes)
{
#pragma GCC unroll 4
  for (int j = 0; j < columns.count; j++, columns.out += columns.stride) {
    const float *p = values + ends->first[j] * pitch;
    const int inner = ends->last[j] - ends->first[j];
    Vec value = weigh_pair (p, pitch, ends->head, j);

    if (mean && reach != REACH_NONE)
      value += weigh_pair (values + ends->last[j] * pitch, pitch, ends->tail, j);
    if (mean && reach == REACH_ANY)
      value += reduce (p + 2 * pitch, pitch, inner - 2, true);
    if (!mean)
      value = maximum (
          maximum (value, weigh_pair (values + ends->last[j] * pitch, pitch, ends->tail, j)),
          reduce (p + pitch, pitch, inner, false));
    store_some (columns.out, mean && reach != REACH_NONE ? value * per_column : value, lanes);
  }
}

INLINE void
pool (McwtPoints points, McwtColumns columns, bool mean, Reach reach)
{
  const float per_column = (float) points.spacing / (float) columns.hop;
  ColumnEnds ends;

  for (int done = 0; done < columns.count; done += POOL_BLOCK) {
    const int64_t start = columns.start + done * columns.hop;
    const int64_t skipped = start < points.spacing ? 0 : start / points.spacing;
    const float *values = points.values + skipped * points.pitch;
    McwtColumns block = { start - skipped * points.spacing, columns.hop,
      MCWT_MIN (columns.count - done, POOL_BLOCK), columns.out + done * columns.stride,
      columns.stride };
    int i = 0;

    find_ends (&ends, points.spacing, &block, mean && reach != REACH_NONE);
    for (; i + LANES <= points.width; i += LANES, block.out += LANES)
      pool_vector (values + i, points.pitch, &ends, block, per_column, mean, reach, LANES);
    if (i < points.width)
      pool_vector (
          values + i, points.pitch, &ends, block, per_column, mean, reach, points.width - i);
  }
}

static void
pool_mean (const McwtPoints *points, const McwtColumns *columns)
{
  if (columns->hop == 1)
    pool (*points, *columns, true, REACH_NONE);
  else if (columns->hop <= points->spacing + 1)
    pool (*points, *columns, true, REACH_NEXT);
  else
    pool (*points, *columns, true, REACH_ANY);
}

/* The maximum of one sample is its mean. */
static void
pool_max (const McwtPoints *points, const McwtColumns *columns)
{
  if (columns->hop == 1)
    pool_mean (points, columns);
  else
    pool (*points, *columns, false, REACH_ANY);
}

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
turned (Vec z, const float *turns, ptrdiff_t pitch, int64_t entry)
{
  const float *cosine = turns + 2 * entry * pitch;

  return mul_add (z, load (cosine), SHUFFLE (z, z, LANE_SWAPPED) * load (cosine + pitch));
}

/* At baseband. */
INLINE void
load_stencil (Vec stencil[MCWT_STENCIL], const float *p, ptrdiff_t pitch, const float *turns,
    ptrdiff_t turn_pitch)
{
  UNROLLED
  for (int k = 0; k < MCWT_STENCIL; k++)
    stencil[k] = k == MCWT_STENCIL_BEFORE ? load (p + k * pitch)
                                          : turned (load (p + k * pitch), turns, turn_pitch, k);
}

/* `weights` is one column of [MCWT_STENCIL][SAMPLE_BLOCK]. */
INLINE Vec
weigh_stencil (const Vec stencil[MCWT_STENCIL], const float *weights)
{
  Vec sum = stencil[0] * weights[0];

  UNROLLED
  for (ptrdiff_t k = 1; k < MCWT_STENCIL; k++)
    sum = mul_add (stencil[k], splat (weights[k * SAMPLE_BLOCK]), sum);
  return sum;
}

/* The stencil around a sample, with all but the last digit of its offset turned into it. It then
 * serves up to MCWT_RADIX samples. */
INLINE void
load_stencil_at (Vec stencil[MCWT_STENCIL], McwtPoints points, const float *turns, int64_t position)
{
  const int shift = __builtin_ctzll ((uint64_t) points.spacing);

  load_stencil (stencil, points.values + ((position >> shift) - MCWT_STENCIL_BEFORE) * points.pitch,
      points.pitch, turns, points.pitch);
  for (int64_t rest = (position & (points.spacing - 1)) >> MCWT_DIGIT_BITS,
               table = MCWT_STENCIL + MCWT_RADIX;
       rest; rest >>= MCWT_DIGIT_BITS, table += MCWT_RADIX) {
    UNROLLED
    for (int k = 0; k < MCWT_STENCIL; k++)
      stencil[k] = turned (stencil[k], turns, points.pitch, table + (rest & (MCWT_RADIX - 1)));
  }
}

/* One vector of rows, at any hop. */
INLINE void
sample_vector (
    McwtPoints points, McwtColumns columns, const float *turns, int lanes, const float *weights)
{
  const int64_t run = MCWT_MIN (points.spacing, MCWT_RADIX);
  const float *end = weights + columns.count;

  for (int64_t position = columns.start; weights < end;) {
    Vec stencil[MCWT_STENCIL];

    load_stencil_at (stencil, points, turns, position);
    for (int64_t digit = position & (run - 1); digit < run && weights < end;
         digit += columns.hop, position += columns.hop) {
      store_some (columns.out,
          turned (weigh_stencil (stencil, weights++), turns, points.pitch, MCWT_STENCIL + digit),
          lanes);
      /* No hardware prefetcher follows these strides, so fetch the line that the next rows need. */
      __builtin_prefetch (columns.out + (ptrdiff_t) 2 * MCWT_LANES, 1);
      columns.out += columns.stride;
    }
  }
}

/* The same for every sample of whole runs, which then unroll. The last digit's turns are gathered
 * first, so that they lie at fixed places. */
INLINE void
sample_runs (
    McwtPoints points, McwtColumns columns, const float *turns, const float *weights, int run)
{
  _Alignas(Vec) float near[(MCWT_STENCIL + MCWT_RADIX) * 2 * LANES];

  UNROLLED
  for (ptrdiff_t i = 0; i < 2 * (MCWT_STENCIL + (ptrdiff_t) run); i++)
    store (near + i * LANES, load (turns + i * points.pitch));
  for (int64_t position = columns.start; position < columns.start + columns.count;
       position += run, weights += run) {
    Vec stencil[MCWT_STENCIL];

    if (run < MCWT_RADIX)
      load_stencil (stencil, points.values + (position / run - MCWT_STENCIL_BEFORE) * points.pitch,
          points.pitch, near, LANES);
    else
      load_stencil_at (stencil, points, turns, position);
    UNROLLED
    for (int digit = 0; digit < run; digit++, columns.out += columns.stride) {
      const bool on_point = digit == 0 && run < MCWT_RADIX;

      store (columns.out,
          on_point ? stencil[MCWT_STENCIL_BEFORE]
                   : turned (weigh_stencil (stencil, weights + digit), near, LANES,
                         MCWT_STENCIL + digit));
      __builtin_prefetch (columns.out + (ptrdiff_t) 2 * MCWT_LANES, 1);
    }
  }
}

static void
sample_whole_vector (
    const McwtPoints *points, const McwtColumns *columns, const float *turns, const float *weights)
{
  if (columns->hop > 1 ||
      (columns->start | columns->count) & (MCWT_MIN (points->spacing, MCWT_RADIX) - 1))
    sample_vector (*points, *columns, turns, LANES, weights);
  else if (points->spacing == 1)
    sample_runs (*points, *columns, turns, weights, 1);
  else if (points->spacing == 2)
    sample_runs (*points, *columns, turns, weights, 2);
  else if (points->spacing == 4)
    sample_runs (*points, *columns, turns, weights, 4);
  else if (points->spacing == 8)
    sample_runs (*points, *columns, turns, weights, 8);
  else
    sample_runs (*points, *columns, turns, weights, MCWT_RADIX);
}

static void
sample (const McwtPoints *points, const McwtColumns *columns, const float *turns)
{
  _Alignas(Vec) float weights[MCWT_STENCIL][SAMPLE_BLOCK];

  for (int done = 0; done < columns->count; done += SAMPLE_BLOCK) {
    McwtColumns block = *columns;
    McwtPoints rows = *points;

    block.start += done * block.hop;
    block.out += done * block.stride;
    block.count = MCWT_MIN (block.count - done, SAMPLE_BLOCK);
    stencil_weights (weights, rows.spacing, &block);

    for (int i = 0; i < rows.width; i += LANES, rows.values += LANES, block.out += LANES) {
      if (rows.width - i >= LANES)
        sample_whole_vector (&rows, &block, turns + i, weights[0]);
      else
        sample_vector (rows, block, turns + i, rows.width - i, weights[0]);
    }
  }
}

static void
upsample (const McwtPoints *shared, const float *turns, int count, float *out, ptrdiff_t out_pitch)
{
  const McwtPoints points = *shared; /* stores cannot change a copy */
  const ptrdiff_t pitch = points.pitch;
  const float *values = points.values;
  _Alignas(Vec) float weights[MCWT_STENCIL][SAMPLE_BLOCK];

  for (int j = 0; j < points.spacing; j += LANES)
    lagrange_weights (
        weights, j, __builtin_convertvector(lane_numbers () + j, Vec) / (float) points.spacing);

  for (int t = 0; t < count; t++, values += pitch, out += points.spacing * out_pitch) {
    for (ptrdiff_t i = 0; i < points.width; i += (ptrdiff_t) 2 * LANES) {
      Vec stencil[2][MCWT_STENCIL];

      load_stencil (stencil[0], values + i, pitch, turns + i, pitch);
      load_stencil (stencil[1], values + i + LANES, pitch, turns + i + LANES, pitch);
      store (
          out + i / 2, power_of (stencil[0][MCWT_STENCIL_BEFORE], stencil[1][MCWT_STENCIL_BEFORE]));
      for (int j = 1; j < points.spacing; j++)
        store (out + j * out_pitch + i / 2,
            power_of (weigh_stencil (stencil[0], &weights[0][j]),
                weigh_stencil (stencil[1], &weights[0][j])));
    }
  }
}
