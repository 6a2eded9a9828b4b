/* Vector kernels that turn points into columns: a lane is a row. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"
#include "simd.h"

/* A sample, as the point at or before it and its offset from there. */
typedef struct {
  int64_t point;
  int64_t offset;
} Place;

INLINE Place
place_of (int64_t sample, int64_t spacing)
{
  return (Place){ sample / spacing, sample % spacing };
}

INLINE Place
moved (Place place, Place distance, int64_t spacing)
{
  const int64_t offset = place.offset + distance.offset;
  const bool carry = offset >= spacing;

  return (Place){ place.point + distance.point + carry, carry ? offset - spacing : offset };
}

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

/* How much each of the two points around either end of a column counts. */
typedef struct {
  float head[2];
  float tail[2];
} EndWeights;

INLINE Vec
weigh_pair (const float *p, ptrdiff_t pitch, const float weights[2])
{
  return mul_add (splat (weights[0]), load (p), splat (weights[1]) * load (p + pitch));
}

/* For a mean in which every point after the head's two, up to the tail's first, counts 1. */
INLINE EndWeights
mean_weights (Place first, Place last, float spacing, float per_sample)
{
  const float start = (float) first.offset * per_sample;
  const float end = (float) last.offset * per_sample;
  const float head = (spacing - (float) first.offset) * per_sample;
  const float tail = end + per_sample;
  /* A whole interval gives this much to its left point, and the rest of 1 to its right one. */
  const float left = (1 + per_sample) / 2;
  const float head_right = head * (start + 1 - per_sample) / 2;
  const float tail_right = tail * end / 2;

  if (first.point == last.point) {
    const float length = (float) (last.offset - first.offset + 1) * per_sample;
    const float right = length * (start + end) / 2;

    return (EndWeights){ { length - right, right }, { 0, 0 } };
  }
  if (first.point + 1 == last.point)
    return (EndWeights){ { head - head_right, head_right }, { tail - tail_right, tail_right } };
  return (EndWeights){ { head - head_right, head_right + left },
    { tail - tail_right + (1 - left), tail_right } };
}

INLINE EndWeights
max_weights (Place first, Place last, float per_sample)
{
  const float start = (float) first.offset * per_sample;
  const float end = (float) last.offset * per_sample;

  return (EndWeights){ { 1 - start, start }, { 1 - end, end } };
}

INLINE void
pool (McwtPoints points, McwtColumns columns, bool mean)
{
  const ptrdiff_t pitch = points.pitch;
  const Place hop = place_of (columns.hop, points.spacing);
  const float spacing = (float) points.spacing;
  const float per_sample = 1 / spacing;
  const float per_column = spacing / (float) columns.hop;
  Place first = place_of (columns.start, points.spacing);
  Place last = place_of (columns.start + columns.hop - 1, points.spacing);

  for (int j = 0; j < columns.count; j++, columns.out += columns.stride) {
    const EndWeights weights = mean ? mean_weights (first, last, spacing, per_sample)
                                    : max_weights (first, last, per_sample);
    const int64_t inner = last.point - first.point;

    for (int i = 0; i < points.width; i += LANES) {
      const float *p = points.values + first.point * pitch + i;
      const Vec head = weigh_pair (p, pitch, weights.head);
      const Vec tail = weigh_pair (p + inner * pitch, pitch, weights.tail);
      const Vec value = mean
          ? (head + tail + reduce (p + 2 * pitch, pitch, inner - 2, true)) * per_column
          : maximum (maximum (head, tail), reduce (p + pitch, pitch, inner, false));

      store_some (columns.out + i, value, points.width - i);
    }
    first = moved (first, hop, points.spacing);
    last = moved (last, hop, points.spacing);
  }
}

static void
pool_mean (const McwtPoints *points, const McwtColumns *columns)
{
  pool (*points, *columns, true);
}

static void
pool_max (const McwtPoints *points, const McwtColumns *columns)
{
  pool (*points, *columns, false);
}

#define SAMPLE_BLOCK 64

static const float lagrange_scale[MCWT_STENCIL] = { -1 / 120.0f, 1 / 24.0f, -1 / 12.0f, 1 / 12.0f,
  -1 / 24.0f, 1 / 120.0f };

/* Lagrange's weights for the columns of one block. */
static void
stencil_weights (
    float weights[MCWT_STENCIL][SAMPLE_BLOCK], int64_t spacing, const McwtColumns *columns)
{
  const int mask = (int) spacing - 1;
  const int hop = (int) (columns->hop & mask);

  for (int j = 0; j < columns->count; j += LANES) {
    const int start = (int) ((columns->start + j * columns->hop) & mask);
    const IntVec offsets = (start + lane_numbers () * hop) & mask;
    const Vec x = __builtin_convertvector(offsets, Vec) * (1 / (float) spacing);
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
}

INLINE Vec
turned (Vec z, const float *turns, ptrdiff_t pitch, int64_t entry)
{
  const float *cosine = turns + 2 * entry * pitch;

  return mul_add (z, load (cosine), SHUFFLE (z, z, LANE_SWAPPED) * load (cosine + pitch));
}

/* One vector of rows. All but the last digit of the offset are turned into the stencil, which then
 * stays in registers for up to MCWT_RADIX samples. */
INLINE void
sample_vector (McwtPoints points, McwtColumns columns, const float *turns, int lanes,
    float weights[MCWT_STENCIL][SAMPLE_BLOCK])
{
  const ptrdiff_t pitch = points.pitch;
  const int shift = __builtin_ctzll ((uint64_t) points.spacing);
  const int64_t run = MCWT_MIN (points.spacing, MCWT_RADIX);
  int64_t position = columns.start;

  for (int j = 0; j < columns.count;) {
    const float *p = points.values + ((position >> shift) - MCWT_STENCIL_BEFORE) * pitch;
    const int64_t offset = position & (points.spacing - 1);
    int64_t digit = offset & (MCWT_RADIX - 1);
    Vec stencil[MCWT_STENCIL];

    UNROLLED
    for (int k = 0; k < MCWT_STENCIL; k++)
      stencil[k] = k == MCWT_STENCIL_BEFORE ? load (p + k * pitch)
                                            : turned (load (p + k * pitch), turns, pitch, k);
    for (int64_t rest = offset >> MCWT_DIGIT_BITS, table = MCWT_STENCIL + MCWT_RADIX; rest;
         rest >>= MCWT_DIGIT_BITS, table += MCWT_RADIX) {
      UNROLLED
      for (int k = 0; k < MCWT_STENCIL; k++)
        stencil[k] = turned (stencil[k], turns, pitch, table + (rest & (MCWT_RADIX - 1)));
    }

    for (; digit < run && j < columns.count; digit += columns.hop, position += columns.hop, j++) {
      Vec sum = stencil[0] * weights[0][j];

      UNROLLED
      for (int k = 1; k < MCWT_STENCIL; k++)
        sum = mul_add (stencil[k], splat (weights[k][j]), sum);
      store_some (columns.out, turned (sum, turns, pitch, MCWT_STENCIL + digit), lanes);
      /* No hardware prefetcher follows these strides, so fetch the line that the next rows need. */
      __builtin_prefetch (columns.out + (ptrdiff_t) 2 * MCWT_LANES, 1);
      columns.out += columns.stride;
    }
  }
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
        sample_vector (rows, block, turns + i, LANES, weights);
      else
        sample_vector (rows, block, turns + i, rows.width - i, weights);
    }
  }
}
