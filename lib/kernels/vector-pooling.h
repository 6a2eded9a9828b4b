/* Vector kernels that pool subband samples into columns: a lane is a row. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"
#include "simd.h"

/* The sum, or the maximum, of `count` nodes. Four chains hide the latency of one. */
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

#define POOL_BATCH 64

/* For each column of a batch, the nodes at or before its first and its last sample, and how much
 * each of those two and the node after it count. */
typedef struct {
  _Alignas(Vec) int32_t first[POOL_BATCH];
  int32_t last[POOL_BATCH];
  float head[2][POOL_BATCH];
  float tail[2][POOL_BATCH];
} ColumnEnds;

/* Stores the nodes, and returns the samples' offsets from them. Floats hold these exactly. */
INLINE Vec
locate (int32_t *nodes, Vec samples, float spacing)
{
  const IntVec node = __builtin_convertvector((samples + 0.5f) / spacing, IntVec);

  memcpy (nodes, &node, sizeof node);
  return samples - __builtin_convertvector(node, Vec) * spacing;
}

/* In a mean, every node after the head's two, up to the tail's first, counts 1. */
INLINE void
find_ends (ColumnEnds *ends, int64_t node_spacing, const McwtColumns *columns, bool mean)
{
  const float spacing = (float) node_spacing;
  const float per_sample = 1 / spacing;
  const float hop = (float) columns->hop;
  /* A whole interval gives this much to its left node, and the rest of 1 to its right one. */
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
weigh_pair (const float *p, ptrdiff_t pitch, const float weights[2][POOL_BATCH], int column)
{
  return mul_add (
      splat (weights[0][column]), load (p), splat (weights[1][column]) * load (p + pitch));
}

INLINE void
pool_vector (const float *values, ptrdiff_t pitch, const ColumnEnds *ends, McwtColumns columns,
    float per_column, bool mean, int lanes)
{
#pragma GCC unroll 4
  for (int j = 0; j < columns.count; j++, columns.out += columns.stride) {
    const float *p = values + ends->first[j] * pitch;
    const int inner = ends->last[j] - ends->first[j];
    const Vec head = weigh_pair (p, pitch, ends->head, j);
    const Vec tail = weigh_pair (values + ends->last[j] * pitch, pitch, ends->tail, j);
    Vec value = mean ? head + tail : maximum (head, tail);

    if (!mean)
      value = maximum (value, reduce (p + pitch, pitch, inner, false));
    else if (inner > 2)
      value += reduce (p + 2 * pitch, pitch, inner - 2, true);
    store_some (columns.out, mean ? value * per_column : value, lanes);
    prefetch_column (columns.out + LANES - 1, columns.stride);
  }
}

INLINE void
pool (McwtSubband subband, McwtColumns columns, bool mean)
{
  const float per_column = (float) subband.spacing / (float) columns.hop;
  ColumnEnds ends;

  for (int done = 0; done < columns.count; done += POOL_BATCH) {
    const int64_t start = columns.start + done * columns.hop;
    const int64_t skipped = start < subband.spacing ? 0 : start / subband.spacing;
    const float *values = subband.values + skipped * subband.pitch;
    McwtColumns batch = { start - skipped * subband.spacing, columns.hop,
      MCWT_MIN (columns.count - done, POOL_BATCH), columns.out + done * columns.stride,
      .stride = columns.stride };
    int i = 0;

    find_ends (&ends, subband.spacing, &batch, mean);
    for (; i + LANES <= subband.rows; i += LANES, batch.out += LANES)
      pool_vector (values + i, subband.pitch, &ends, batch, per_column, mean, LANES);
    if (i < subband.rows)
      pool_vector (values + i, subband.pitch, &ends, batch, per_column, mean, subband.rows - i);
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
load_joined (Vec values[JOINED], const float *node, int rows)
{
  UNROLLED
  for (int v = 0; v < JOINED; v++)
    values[v] = rows > v * LANES ? load (node + (ptrdiff_t) v * LANES) : splat (0);
}

INLINE void
join_rows (const float *node, ptrdiff_t pitch, int64_t spacing, McwtColumns columns, int rows)
{
  const float per_sample = 1 / (float) spacing;
  Vec offset = splat ((float) columns.start);

  for (int64_t rest = columns.count, count = spacing - columns.start; rest > 0;
       count = spacing, node += pitch) {
    Vec left[JOINED], slope[JOINED], values[JOINED];

    prefetch (node, 4 * pitch);
    load_joined (left, node, rows);
    if (spacing == 1) {
      store_joined (&columns, left, rows);
      rest--;
      continue;
    }
    load_joined (slope, node + pitch, rows);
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

/* A column of one sample lies on the line between two nodes. */
static void
join (McwtSubband subband, McwtColumns columns)
{
  const int64_t skipped = mcwt_floor_div (columns.start, subband.spacing);
  const float *values = subband.values + skipped * subband.pitch;

  columns.start -= skipped * subband.spacing;
  for (int i = 0; i < subband.rows; i += MCWT_LANES, columns.out += MCWT_LANES) {
    if (subband.rows - i < MCWT_LANES)
      join_rows (values + i, subband.pitch, subband.spacing, columns, subband.rows - i);
    else if (subband.spacing > 1)
      join_rows (values + i, subband.pitch, subband.spacing, columns, MCWT_LANES);
    else
      join_rows (values + i, subband.pitch, 1, columns, MCWT_LANES);
  }
}

static void
pool_mean (const McwtSubband *subband, const McwtColumns *columns)
{
  if (columns->hop == 1)
    join (*subband, *columns);
  else
    pool (*subband, *columns, true);
}

/* The maximum of one sample is its mean. */
static void
pool_max (const McwtSubband *subband, const McwtColumns *columns)
{
  if (columns->hop == 1)
    join (*subband, *columns);
  else
    pool (*subband, *columns, false);
}

static void
passband_power (const float *spectrum, const McwtPassband *band, float *out)
{
  const float *bins = spectrum + (ptrdiff_t) 2 * band->first, *gains = band->gains;
  /* Several chains hide the latency of one. */
  Vec sums[LANES / 2][JOINED] = { 0 };

  for (int i = 0; i < band->count; i += LANES, bins += (ptrdiff_t) 2 * LANES) {
    const Vec a = load (bins), b = load (bins + LANES);
    float power[LANES];
    const float *stored = power;

    store (power, norm_of ((Complex){ SHUFFLE (a, b, LANE_EVEN), SHUFFLE (a, b, LANE_ODD) }));
    KEEP_AS_POINTER (stored); /* a load reaches every lane at less cost than a shuffle */
    UNROLLED
    for (int k = 0; k < LANES; k++) {
      UNROLLED
      for (int v = 0; v < JOINED; v++, gains += LANES)
        sums[k % (LANES / 2)][v] =
            mul_add (load (gains), splat (stored[k]), sums[k % (LANES / 2)][v]);
    }
  }
  for (ptrdiff_t v = 0; v < JOINED; v++) {
    for (int k = 1; k < LANES / 2; k++)
      sums[0][v] += sums[k][v];
    store (out + v * LANES, sums[0][v]);
  }
}
