/* Vector kernels that pool the power of points into columns: a lane is a row. Part of vector.c. */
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
    const Vec head = weigh_pair (p, pitch, ends->head, j);
    const Vec tail = weigh_pair (values + ends->last[j] * pitch, pitch, ends->tail, j);
    Vec value = mean ? head + tail : maximum (head, tail);

    if (mean && reach == REACH_ANY)
      value += reduce (p + 2 * pitch, pitch, inner - 2, true);
    if (!mean)
      value = maximum (value, reduce (p + pitch, pitch, inner, false));
    store_some (columns.out, mean ? value * per_column : value, lanes);
    prefetch_column (columns.out + LANES - 1, columns.stride);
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
      .stride = columns.stride };
    int i = 0;

    find_ends (&ends, points.spacing, &block, mean);
    for (; i + LANES <= points.width; i += LANES, block.out += LANES)
      pool_vector (values + i, points.pitch, &ends, block, per_column, mean, reach, LANES);
    if (i < points.width)
      pool_vector (
          values + i, points.pitch, &ends, block, per_column, mean, reach, points.width - i);
  }
}

/* A cache line of rows. */
#define JOINED (MCWT_LANES / LANES)

INLINE void
store_joined (McwtColumns *columns, const Vec values[JOINED], int rows)
{
  UNROLLED
  for (int v = 0; v < JOINED; v++)
    if (rows > v * LANES)
      store_some (columns->out + (ptrdiff_t) v * LANES, values[v], rows - v * LANES);
  prefetch_column (columns->out + MCWT_LANES - 1, columns->stride);
  columns->out += columns->stride;
}

INLINE void
load_joined (Vec values[JOINED], const float *point, int rows)
{
  UNROLLED
  for (int v = 0; v < JOINED; v++)
    values[v] = rows > v * LANES ? load (point + (ptrdiff_t) v * LANES) : splat (0);
}

INLINE void
join_rows (const float *point, ptrdiff_t pitch, int64_t spacing, McwtColumns columns, int rows)
{
  const float per_sample = 1 / (float) spacing;
  Vec offset = splat ((float) columns.start);

  for (int64_t rest = columns.count, count = spacing - columns.start; rest > 0;
       count = spacing, point += pitch) {
    Vec left[JOINED], slope[JOINED], values[JOINED];

    prefetch (point, 4 * pitch);
    load_joined (left, point, rows);
    if (spacing == 1) {
      store_joined (&columns, left, rows);
      rest--;
      continue;
    }
    load_joined (slope, point + pitch, rows);
    UNROLLED
    for (int v = 0; v < JOINED; v++)
      slope[v] = (slope[v] - left[v]) * per_sample;
    count = MCWT_MIN (count, rest);
    for (rest -= count; count > 0; count--, offset += 1) {
      UNROLLED
      for (int v = 0; v < JOINED; v++)
        values[v] = mul_add (slope[v], offset, left[v]);
      store_joined (&columns, values, rows);
    }
    offset = splat (0);
  }
}

/* A column of one sample lies on the line between two points. */
static void
join (McwtPoints points, McwtColumns columns)
{
  const int64_t skipped = mcwt_floor_div (columns.start, points.spacing);
  const float *values = points.values + skipped * points.pitch;

  columns.start -= skipped * points.spacing;
  for (int i = 0; i < points.width; i += MCWT_LANES, columns.out += MCWT_LANES) {
    if (points.width - i < MCWT_LANES)
      join_rows (values + i, points.pitch, points.spacing, columns, points.width - i);
    else if (points.spacing > 1)
      join_rows (values + i, points.pitch, points.spacing, columns, MCWT_LANES);
    else
      join_rows (values + i, points.pitch, 1, columns, MCWT_LANES);
  }
}

static void
pool_mean (const McwtPoints *points, const McwtColumns *columns)
{
  if (columns->hop == 1)
    join (*points, *columns);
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
    join (*points, *columns);
  else
    pool (*points, *columns, false, REACH_ANY);
}
