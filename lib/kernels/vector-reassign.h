/* Vector kernels of reassignment: a lane is a source. Part of vector.c. */
#pragma once

#include "vector-columns.h"
#include "vector-values.h"

typedef struct {
  _Alignas(Vec) float values[MCWT_STENCIL][MCWT_INSTANTS];
  _Alignas(Vec) float slopes[MCWT_STENCIL][MCWT_INSTANTS];
} InstantWeights;

/* Lagrange's weights and their derivatives, as products from either end of the stencil. */
static void
weigh_instants (InstantWeights *weights, const McwtInstants *instants)
{
  for (int i = 0; i < instants->count; i += LANES) {
    const Vec x = load (instants->fractions + i);
    Vec below[MCWT_STENCIL], below_slope[MCWT_STENCIL];
    Vec product = splat (1), slope = splat (0);

    UNROLLED
    for (int k = 0; k < MCWT_STENCIL; k++) {
      below[k] = product * lagrange_scale[k];
      below_slope[k] = slope * lagrange_scale[k];
      slope = mul_add (slope, x - (float) (k - MCWT_STENCIL_BEFORE), product);
      product *= x - (float) (k - MCWT_STENCIL_BEFORE);
    }
    product = splat (1);
    slope = splat (0);
    UNROLLED
    for (int k = MCWT_STENCIL - 1; k >= 0; k--) {
      store (&weights->values[k][i], below[k] * product);
      store (&weights->slopes[k][i], mul_add (below[k], slope, below_slope[k] * product));
      slope = mul_add (slope, x - (float) (k - MCWT_STENCIL_BEFORE), product);
      product *= x - (float) (k - MCWT_STENCIL_BEFORE);
    }
  }
}

/* The coefficients of half a vector of sources and their slopes, at baseband, as re and im. */
INLINE void
interpolate (const float *stencil, const float *turns, ptrdiff_t pitch,
    const InstantWeights *weights, int instant, Vec *value, Vec *slope)
{
  const Vec centre = load (stencil + MCWT_STENCIL_BEFORE * pitch);

  *value = centre * weights->values[MCWT_STENCIL_BEFORE][instant];
  *slope = centre * weights->slopes[MCWT_STENCIL_BEFORE][instant];
  UNROLLED
  for (int k = 0; k < MCWT_STENCIL; k++) {
    if (k != MCWT_STENCIL_BEFORE) {
      const Vec point = turned (load (stencil + k * pitch), turns, pitch, k);

      *value = mul_add (point, splat (weights->values[k][instant]), *value);
      *slope = mul_add (point, splat (weights->slopes[k][instant]), *slope);
    }
  }
}

INLINE Vec
masked (IntVec mask, Vec v)
{
  return (Vec) (mask & (IntVec) v);
}

static void
reassign (const McwtPoints *points, const McwtInstants *instants, const McwtReassignment *shared,
    const McwtMoves *out)
{
  const McwtReassignment job = *shared; /* stores cannot change a copy */
  const McwtMoves moves = *out;
  const ptrdiff_t pitch = points->pitch;
  const ptrdiff_t sources = job.sources;
  InstantWeights weights;

  weigh_instants (&weights, instants);
  for (ptrdiff_t source = 0; source < sources; source += LANES) {
    const float *constants = job.constants + source;
    const float *turns = job.turns + 2 * source;
    const float *values = points->values + 2 * source - MCWT_STENCIL_BEFORE * pitch;

    for (int i = 0, count = instants->count; i < count; i++) {
      const float *stencil = values + instants->points[i] * pitch;
      Vec c[2], d[2], re, im, slope_re, slope_im, power, scale, detuning, delay, position;
      IntVec kept, column;

      interpolate (stencil, turns, pitch, &weights, i, &c[0], &d[0]);
      interpolate (stencil + LANES, turns + LANES, pitch, &weights, i, &c[1], &d[1]);
      re = SHUFFLE (c[0], c[1], LANE_EVEN);
      im = SHUFFLE (c[0], c[1], LANE_ODD);
      slope_re = SHUFFLE (d[0], d[1], LANE_EVEN);
      slope_im = SHUFFLE (d[0], d[1], LANE_ODD);

      power = mul_add (re, re, im * im);
      scale = load (constants + MCWT_SOURCE_SIGMA * sources) / power;
      detuning = mul_add (slope_im, re, -(slope_re * im)) * scale;
      delay = mul_add (slope_re, re, slope_im * im) * scale;
      /* Without power they are not numbers, and fail this too. */
      kept = mul_add (detuning, detuning, delay * delay) <= MCWT_MAX_MOVE * MCWT_MAX_MOVE;

      position = natural_log (mul_add (
          masked (kept, detuning), load (constants + MCWT_SOURCE_BANDWIDTH * sources), splat (1)));
      position = mul_add (
          position, splat (job.per_log), load (constants + MCWT_SOURCE_POSITION * sources));
      /* The offset makes truncation round down. */
      column = __builtin_convertvector(
                   mul_add (masked (kept, delay), load (constants + MCWT_SOURCE_COLUMNS * sources),
                       splat (instants->phases[i] + (float) job.column_move)),
                   IntVec) +
          (instants->columns[i] - job.column_move);

      store (moves.energies + i * sources + source,
          masked (kept & (column >= 0), power * load (constants + MCWT_SOURCE_ENERGY * sources)));
      store (moves.positions + i * sources + source,
          minimum (maximum (position, splat (0)), splat (job.top)));
      column = ((column + job.first_slot) & job.ring_mask) * job.bins;
      memcpy (moves.columns + i * sources + source, &column, sizeof column);
    }
  }
}

#define LANE_ZIP_FIRST(i) ((i) / 2 + (i) % 2 * LANES)
#define LANE_ZIP_SECOND(i) (LANE_ZIP_FIRST (i) + LANES / 2)
#define DEPOSIT_BLOCK 256

typedef float Pair __attribute__ ((vector_size (2 * sizeof (float)), may_alias));

static void
deposit (float *bins, const McwtMoves *moves, int count)
{
  _Alignas(Vec) float shares[2 * DEPOSIT_BLOCK];
  _Alignas(Vec) uint32_t places[DEPOSIT_BLOCK];

  for (int done = 0; done < count; done += DEPOSIT_BLOCK) {
    const ptrdiff_t n = MCWT_MIN (count - done, DEPOSIT_BLOCK);

    for (ptrdiff_t i = 0; i < n; i += LANES) {
      const Vec position = load (moves->positions + done + i);
      const Vec energy = load (moves->energies + done + i);
      const IntVec bin = __builtin_convertvector(position, IntVec);
      const Vec upper = energy * (position - __builtin_convertvector(bin, Vec));
      const Vec lower = energy - upper;
      IntVec place;

      memcpy (&place, moves->columns + done + i, sizeof place);
      place += bin;
      memcpy (places + i, &place, sizeof place);
      store (shares + 2 * i, SHUFFLE (lower, upper, LANE_ZIP_FIRST));
      store (shares + 2 * i + LANES, SHUFFLE (lower, upper, LANE_ZIP_SECOND));
    }
    _Pragma ("GCC unroll 8") for (ptrdiff_t i = 0; i < n; i++) ((Pair *) bins)[places[i]] +=
        ((const Pair *) shares)[i];
  }
}

static void
collect (float *out, const float *bins, int count)
{
  for (ptrdiff_t i = 0; i < count; i += LANES) {
    const Vec a = load (bins + 2 * i + 1);
    const Vec b = load (bins + 2 * i + 1 + LANES);
    const int n = count - (int) i;

    store_some (out + i,
        load_some (out + i, n) + (SHUFFLE (a, b, LANE_EVEN) + SHUFFLE (a, b, LANE_ODD)), n);
  }
}
