/* The vector kernel for the coefficients at every sample, which it takes in runs of up to
 * MCWT_RADIX. Part of vector.c. */
#pragma once

#include "vector-stencil.h"

/* Columns that are taken together: a run for each lane. */
#define LONGEST_RUNS ((ptrdiff_t) MCWT_LANES * MCWT_RADIX)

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
  _Alignas(Vec) float whole[LONGEST_RUNS * LANES];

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
      runs.count = (int) (MCWT_MIN (rest, LONGEST_RUNS) & -run);
    wanted.count = (int) MCWT_MIN (rest, runs.start + runs.count - wanted.start);
    if (points->spacing > MCWT_RADIX)
      parabola_weights (weights, points->spacing, &runs);
    sample_block (points, runs, &wanted, weights[0]);
    wanted.start += wanted.count;
    wanted.out += wanted.count * wanted.stride;
  }
}
