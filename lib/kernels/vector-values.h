/* Vector kernels over finished columns. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"
#include "simd.h"
#include <float.h>

/* Columns that are summed together. */
#define MEASURED (LANES > 4 ? 8 : 4)

/* Each term is scaled, since their sum might not fit a float. */
INLINE void
average_vector (float *out, const float *in, int signals, ptrdiff_t count, int lanes)
{
  const Vec share = splat (1 / (float) signals);
  Vec sum = load_some (in, lanes) * share;

  for (int signal = 1; signal < signals; signal++)
    sum = mul_add (load_some (in + signal * count, lanes), share, sum);
  store_some (out, sum, lanes);
}

static void
average (float *out, const float *in, int spectra, int signals, int count)
{
  for (; spectra > 0; spectra--, out += count, in += (ptrdiff_t) signals * count) {
    int i = 0;

    for (; i + LANES <= count; i += LANES)
      average_vector (out + i, in + i, signals, count, LANES);
    if (i < count)
      average_vector (out + i, in + i, signals, count, count - i);
  }
}

/* Lane j becomes the sum of all lanes of vector j. Each step adds neighbouring lanes. */
INLINE Vec
sum_each (Vec v[MEASURED])
{
  UNROLLED
  for (ptrdiff_t count = MEASURED / 2; count > 0; count /= 2) {
    UNROLLED
    for (ptrdiff_t j = 0; j < count; j++)
      v[j] =
          SHUFFLE (v[2 * j], v[2 * j + 1], LANE_EVEN) + SHUFFLE (v[2 * j], v[2 * j + 1], LANE_ODD);
  }
  return LANES > MEASURED ? SHUFFLE (v[0], v[0], LANE_EVEN) + SHUFFLE (v[0], v[0], LANE_ODD) : v[0];
}

/* The sum of each of `count` vectors. */
INLINE void
store_totals (float *out, ptrdiff_t stride, Vec totals[MEASURED], int count)
{
  const Vec sums = minimum (sum_each (totals), splat (FLT_MAX));

  if (stride == 1)
    memcpy (out, &sums, (size_t) count * sizeof (float));
  else
    for (int j = 0; j < count; j++)
      out[j * stride] = sums[j];
}

INLINE void
measure_vector (const McwtMeasurement *job, int i, int lanes, int columns, bool square, Vec *totals)
{
  const Vec weights = load_some (job->weights + i, lanes);
  Vec sums[2] = { load_some (job->row_sums + i, lanes) };

  UNROLLED
  for (int j = 0; j < columns; j++) {
    Vec x = load_some (job->values + j * job->stride + i, lanes);

    KEEP_IN_REGISTER (x);
    if (square)
      x *= x;
    sums[j % 2] = j == 1 ? x : sums[j % 2] + x;
    totals[j] = mul_add (x, weights, totals[j]);
  }
  store_some (job->row_sums + i, sums[0] + sums[1], lanes);
}

/* Measures the first `columns` columns of `job` and takes them off it. */
INLINE void
measure_columns (McwtMeasurement *job, int columns, bool square)
{
  Vec totals[MEASURED] = { 0 };
  int i = 0;

  for (; i + LANES <= job->width; i += LANES)
    measure_vector (job, i, LANES, columns, square, totals);
  if (i < job->width)
    measure_vector (job, i, job->width - i, columns, square, totals);

  store_totals (job->column_sums, job->column_stride, totals, columns);
  job->values += columns * job->stride;
  job->column_sums += columns * job->column_stride;
  job->columns -= columns;
}

INLINE void
measure_all (McwtMeasurement job, bool square)
{
  while (job.columns >= MEASURED)
    measure_columns (&job, MEASURED, square);
  while (job.columns > 0)
    measure_columns (&job, 1, square);
}

static void
measure (const McwtMeasurement *job)
{
  if (job->square)
    measure_all (*job, true);
  else
    measure_all (*job, false);
}

static void
add_scaled (float *out, const float *in, float factor, int count)
{
  for (int i = 0; i < count; i += LANES) {
    const int n = count - i;

    store_some (
        out + i, mul_add (load_some (in + i, n), splat (factor), load_some (out + i, n)), n);
  }
}

static void
add_ramp (float *out, const float *in, float slope, int count)
{
  for (int i = 0; i < count; i += LANES) {
    const Vec x = __builtin_convertvector(lane_numbers () + i, Vec);

    store_some (out + i, mul_add (x, splat (slope), load_some (in + i, count - i)), count - i);
  }
}

static void
multiply (float *out, const float *in, const float *weights, int count)
{
  for (int i = 0; i < count; i += LANES) {
    const int n = count - i;

    store_some (
        out + i, minimum (load_some (in + i, n) * load_some (weights + i, n), splat (FLT_MAX)), n);
  }
}

static void
amplitude (float *out, const float *in, int count)
{
  for (int i = 0; i < count; i += LANES)
    store_some (out + i, square_root (2 * load_some (in + i, count - i)), count - i);
}

/* For x = m 2^e with m within a factor √2 of 1, ln x = e ln 2 + 2 artanh ((m - 1) / (m + 1)). */
INLINE Vec
natural_log (Vec x)
{
  const int32_t root_half = 0x3f3504f3;
  const IntVec exponent = ((IntVec) x - root_half) >> 23;
  const Vec m = (Vec) ((IntVec) x - exponent * (1 << 23));
  const Vec s = (m - 1) / (m + 1);
  const Vec s2 = s * s;
  Vec series = mul_add (s2, splat (2 / 7.0f), splat (2 / 5.0f));

  series = mul_add (s2, series, splat (2 / 3.0f));
  series = mul_add (s2, series, splat (2));
  return mul_add (__builtin_convertvector(exponent, Vec), splat (0.69314718f), s * series);
}

static void
decibels (float *out, const float *in, float factor, float lowest, int count)
{
  const float ten_over_ln_10 = 4.3429448f;

  for (int i = 0; i < count; i += LANES) {
    const Vec x = load_some (in + i, count - i) * factor;
    const Vec level = maximum (natural_log (x) * ten_over_ln_10, splat (lowest));

    store_some (out + i, choose (x >= FLT_MIN, level, splat (lowest)), count - i);
  }
}
