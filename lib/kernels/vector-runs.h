/* The vector kernel for the coefficients at every sample, which it takes in runs of up to
 * MCWT_RADIX. It sums their power while they are in registers. Part of vector.c. */
#pragma once

#include "vector-stencil.h"

/* Columns that are taken together: a run for each lane. */
#define LONGEST_RUNS ((ptrdiff_t) MCWT_LANES * MCWT_RADIX)

/* Where a vector of rows goes, from some column on. */
typedef struct {
  Vec weights;
  Vec row_sums;
  float *out;
  ptrdiff_t stride;
  float *column_sums;
  int floats; /* that these rows have in a column */
  bool as_power;
} Target;

INLINE void
put_column (Target *target, ptrdiff_t column, Complex z)
{
  const Vec norm = norm_of (z);
  float *out = target->out + column * target->stride;
  float *sums = target->column_sums + column * LANES;

  if (__builtin_expect (target->floats == 2 * LANES, 1)) {
    store (out, SHUFFLE (z.re, z.im, LANE_WEAVE_LOW));
    store (out + LANES, SHUFFLE (z.re, z.im, LANE_WEAVE_HIGH));
  } else if (target->as_power) {
    store_some (out, norm / 2, target->floats);
  } else {
    store_some (out, SHUFFLE (z.re, z.im, LANE_WEAVE_LOW), target->floats);
    if (target->floats > LANES)
      store_some (out + LANES, SHUFFLE (z.re, z.im, LANE_WEAVE_HIGH), target->floats - LANES);
  }
  /* For the next rows. A large buffer is in no cache, and no prefetcher follows the stride. */
  for (int line = 0; line < 2 * LANES; line += MCWT_LANES)
    prefetch_far (out + line, (ptrdiff_t) 2 * LANES);
  target->row_sums += norm;
  store (sums, mul_add (norm, target->weights, load (sums)));
}

INLINE void
advance (Target *target, ptrdiff_t columns)
{
  target->out += columns * target->stride;
  target->column_sums += columns * LANES;
}

INLINE void
sample_points (McwtPoints points, McwtRange samples, Target *target)
{
  const float *values = points.values + samples.first * points.pitch;

  for (int64_t i = samples.first; i < samples.end; i++, values += points.pitch) {
    put_column (target, 0, load_point (values));
    advance (target, 1);
  }
}

/* At a spacing of 2. */
INLINE void
sample_midpoints (McwtPoints points, McwtRange samples, Target *target)
{
  const float *values = stencil_at (&points, samples.first);
  Complex merged[HALF_STENCIL];

  middle_weights (merged, points.turns);
  for (int64_t i = samples.first; i < samples.end; i += 2, values += points.pitch) {
    const Complex middle = weigh_middle (values, points.pitch, merged);

    put_column (target, 0, load_point (values + MCWT_STENCIL_BEFORE * points.pitch));
    put_column (target, 1, middle);
    advance (target, 2);
  }
}

/* Where a run is a whole interval. */
INLINE void
sample_intervals (McwtPoints points, McwtRange samples, const float *weights, Target *target)
{
  const ptrdiff_t spacing = points.spacing, half = spacing / 2;
  const float *values = stencil_at (&points, samples.first);
  const float *turns = points.turns + MCWT_STENCIL * MCWT_TURN_FLOATS;

  for (int64_t i = samples.first; i < samples.end; i += spacing, values += points.pitch) {
    Vec planes[2][MCWT_STENCIL];
    FoldedStencil re, im;

    load_planes (planes[0], planes[1], values, points.pitch, points.turns);
    prefetch_planes (values, POINTS_AHEAD * points.pitch);
    re = fold (planes[0]);
    im = fold (planes[1]);
    put_column (target, 0, (Complex){ re.point, im.point });
    put_column (target, half,
        times (
            (Complex){ weigh_half (re.sums, weights + half), weigh_half (im.sums, weights + half) },
            turn_of (turns, half)));
    for (ptrdiff_t j = 1; j < half; j++) {
      Vec pairs[2][2];

      weigh_folded (pairs[0], &re, weights + j);
      weigh_folded (pairs[1], &im, weights + j);
      put_column (target, j, times ((Complex){ pairs[0][0], pairs[1][0] }, turn_of (turns, j)));
      put_column (target, spacing - j,
          times ((Complex){ pairs[0][1], pairs[1][1] }, turn_of (turns, spacing - j)));
    }
    advance (target, spacing);
  }
}

/* For each run of a block, the weights of its parabola's three terms: at the run's middle, and per
 * sample from there. */
static void
parabola_weights (float weights[MCWT_STENCIL][SAMPLE_BLOCK], int64_t spacing, McwtRange samples)
{
  const float node = MCWT_PARABOLA_NODE;
  const int runs = (int) (samples.end - samples.first) / MCWT_RADIX;

  for (int j = 0; j < runs; j += LANES) {
    const IntVec offsets =
        ((int) (samples.first & (spacing - 1)) + (lane_numbers () + j) * MCWT_RADIX) &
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

INLINE Complex
add_multiple (Complex sum, Complex z, float factor)
{
  return (
      Complex){ mul_add (z.re, splat (factor), sum.re), mul_add (z.im, splat (factor), sum.im) };
}

INLINE void
sample_parabola (const Complex shared[3], const float *turns, Target *target)
{
  const Complex terms[] = { shared[0], shared[1], shared[2] };
  /* Each sample's distance from the middle. Loaded, it reaches every lane at no cost. */
  static const float from_middle[MCWT_RADIX / 2] = { 7.5f, 6.5f, 5.5f, 4.5f, 3.5f, 2.5f, 1.5f,
    0.5f };
  static const float squares[MCWT_RADIX / 2] = { 56.25f, 42.25f, 30.25f, 20.25f, 12.25f, 6.25f,
    2.25f, 0.25f };

#pragma GCC unroll 1
  for (ptrdiff_t j = 0, mirror = MCWT_RADIX - 1; j < mirror; j++, mirror--) {
    const float x = from_middle[j];
    const Complex even = add_multiple (terms[0], terms[2], squares[j]);
    const Complex before = { mul_add (-terms[1].re, splat (x), even.re),
      mul_add (-terms[1].im, splat (x), even.im) };

    put_column (target, j, times (before, turn_of (turns, MCWT_STENCIL + j)));
    put_column (target, mirror,
        times (add_multiple (even, terms[1], x), turn_of (turns, MCWT_STENCIL + mirror)));
  }
  advance (target, MCWT_RADIX);
}

/* From a point to the start of the run `offset` samples after it. */
INLINE Complex
turn_to_start (const float *turns, int64_t offset)
{
  int64_t rest = offset >> MCWT_DIGIT_BITS, table = MCWT_STENCIL + MCWT_RADIX;
  Complex turn = turn_of (turns, table + (rest & (MCWT_RADIX - 1)));

  while (rest >>= MCWT_DIGIT_BITS) {
    table += MCWT_RADIX;
    turn = times (turn, turn_of (turns, table + (rest & (MCWT_RADIX - 1))));
  }
  return turn;
}

/* The terms of each run's parabola, turned to its start. */
INLINE void
fit_parabolas (Complex (*terms)[3], McwtPoints points, McwtRange samples, const float *weights)
{
  for (int64_t position = samples.first; position < samples.end;) {
    const float *values = stencil_at (&points, position);
    Vec re[MCWT_STENCIL], im[MCWT_STENCIL];

    load_planes (re, im, values, points.pitch, points.turns);
    prefetch_planes (values, MCWT_STENCIL * points.pitch);
    for (int64_t offset = position & (points.spacing - 1);
         offset < points.spacing && position < samples.end;
         offset += MCWT_RADIX, position += MCWT_RADIX, weights++, terms++) {
      const Complex turn = turn_to_start (points.turns, offset);

      UNROLLED
      for (ptrdiff_t term = 0; term < 3; term++) {
        const Complex z = { weigh_stencil (re, weights + term * MCWT_LANES),
          weigh_stencil (im, weights + term * MCWT_LANES) };

        (*terms)[term] = offset ? times (z, turn) : z;
      }
    }
  }
}

/* Where an interval has several runs. */
INLINE void
sample_parabolas (McwtPoints points, McwtRange samples, const float *weights, Target *target)
{
  Complex terms[LONGEST_RUNS / MCWT_RADIX][3];

  fit_parabolas (terms, points, samples, weights);
  for (int64_t run = 0; run < (samples.end - samples.first) / MCWT_RADIX; run++)
    sample_parabola (terms[run], points.turns, target);
}

/* One vector of rows, for whole runs. */
static __attribute__ ((noinline)) void
sample_runs (const McwtPoints *points, McwtRange samples, const float *weights, Target *shared)
{
  Target target = *shared; /* stores cannot change a copy */

  if (points->spacing == 1)
    sample_points (*points, samples, &target);
  else if (points->spacing == 2)
    sample_midpoints (*points, samples, &target);
  else if (points->spacing <= MCWT_RADIX)
    sample_intervals (*points, samples, weights, &target);
  else
    sample_parabolas (*points, samples, weights, &target);
  shared->row_sums = target.row_sums;
}

/* Part of a run comes from all of it, so that it rounds alike. */
static void
sample_part (
    const McwtPoints *points, McwtRange run, McwtRange wanted, const float *weights, Target *target)
{
  _Alignas(Vec) float whole[MCWT_RADIX][2 * LANES], unused[MCWT_RADIX * LANES] = { 0 };

  sample_runs (points, run, weights,
      &(Target){ .out = whole[0], (ptrdiff_t) 2 * LANES, unused, 2 * LANES, false });
  for (int64_t i = wanted.first; i < wanted.end; i++)
    put_column (target, i - wanted.first,
        from_pairs (load (whole[i - run.first]), load (whole[i - run.first] + LANES)));
}

static void
sample_all (const McwtPoints *points, const McwtColumns *columns, const McwtPowerSums *sums)
{
  const int64_t run = MCWT_MIN (points->spacing, MCWT_RADIX);
  const int64_t end = columns->start + columns->count;
  const int components = columns->as_power ? 1 : 2;
  _Alignas(Vec) float weights[MCWT_STENCIL][SAMPLE_BLOCK];

  if (points->spacing > 2 && points->spacing <= MCWT_RADIX)
    folded_weights (weights, points->spacing);
  for (McwtRange wanted = { .first = columns->start }; wanted.first < end;
       wanted.first = wanted.end) {
    const ptrdiff_t done = wanted.first - columns->start;
    McwtRange runs = { wanted.first & -run, (wanted.first & -run) + run };

    if (runs.first == wanted.first && runs.end < end)
      runs.end = MCWT_MIN (end & -run, runs.first + LONGEST_RUNS);
    wanted.end = MCWT_MIN (runs.end, end);
    if (points->spacing > MCWT_RADIX)
      parabola_weights (weights, points->spacing, runs);

    for (int row = 0, rest = points->width / 2; rest > 0; row += LANES, rest -= LANES) {
      const McwtPoints rows = planes_from (points, row);
      Target target = { load_some (sums->weights + row, rest) * sums->scale,
        .out = columns->out + done * columns->stride + (ptrdiff_t) components * row,
        columns->stride, sums->columns + done * LANES, components * MCWT_MIN (rest, LANES),
        columns->as_power };

      if (runs.first == wanted.first && runs.end == wanted.end)
        sample_runs (&rows, runs, weights[0], &target);
      else
        sample_part (&rows, runs, wanted, weights[0], &target);
      store_some (sums->rows + row,
          mul_add (target.row_sums, splat (sums->scale), load_some (sums->rows + row, rest)), rest);
    }
  }
}
