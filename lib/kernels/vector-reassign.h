/* Vector kernels of reassignment: a lane is a source. Part of vector.c. */
#pragma once

#include "vector-lagrange.h"
#include "vector-values.h"

/* The value, and its first and second derivative. */
#define ORDERS 3

/* Multiplies a polynomial, given by its Taylor coefficients, by `factor` of slope 1. */
INLINE void
extend (Vec series[ORDERS], Vec factor)
{
  series[2] = mul_add (series[2], factor, series[1]);
  series[1] = mul_add (series[1], factor, series[0]);
  series[0] *= factor;
}

/* Lagrange's weights and their derivatives, as products from either end. */
static void
derivative_weights (WeightTable weights[ORDERS], const McwtInstants *instants)
{
  for (int i = 0; i < instants->count; i += LANES) {
    const Vec x = load (instants->fractions + i);
    Vec below[MCWT_NODES][ORDERS] = { { splat (1) } };
    Vec above[ORDERS] = { splat (1) };

    UNROLLED
    for (int k = 1; k < MCWT_NODES; k++) {
      memcpy (below[k], below[k - 1], sizeof above);
      extend (below[k], x - (float) (k - 1 - MCWT_NODES_BEFORE));
    }
    UNROLLED
    for (int k = MCWT_NODES - 1; k >= 0; k--) {
      const Vec *b = below[k];

      store (&weights[0][k][i], b[0] * above[0] * lagrange_scale[k]);
      store (&weights[1][k][i], mul_add (b[0], above[1], b[1] * above[0]) * lagrange_scale[k]);
      store (&weights[2][k][i],
          mul_add (b[0], above[2], mul_add (b[1], above[1], b[2] * above[0])) *
              (2 * lagrange_scale[k]));
      extend (above, x - (float) (k - MCWT_NODES_BEFORE));
    }
  }
}

INLINE Complex
scaled_by_conjugate (Complex z, Complex other, Vec scale)
{
  return (Complex){ mul_add (z.re, other.re, z.im * other.im) * scale,
    mul_add (z.im, other.re, -(z.re * other.im)) * scale };
}

INLINE void
reassign_vector (const McwtReassignment *job, const float *constants, const Complex c[ORDERS],
    float offset, bool spreads, McwtMove *move, ptrdiff_t lane)
{
  const ptrdiff_t pitch = job->sources;
  const Vec sigma = load (constants + MCWT_SOURCE_SIGMA * pitch);
  const Vec bandwidth = load (constants + MCWT_SOURCE_BANDWIDTH * pitch);
  const Vec columns = load (constants + MCWT_SOURCE_COLUMNS * pitch);
  const Vec power = norm_of (c[0]);
  const Vec scale = sigma / power;
  const Complex slope = scaled_by_conjugate (c[1], c[0], scale);
  /* Without power they are not numbers, and fail this too. */
  const IntVec kept = norm_of (slope) <= MCWT_MAX_MOVE * MCWT_MAX_MOVE;
  const Vec delay = masked (kept, slope.re);
  const Vec ratio = mul_add (masked (kept, slope.im), bandwidth, splat (1));

  store (move->energy + lane, masked (kept, power * load (constants + MCWT_SOURCE_ENERGY * pitch)));
  store (move->position + lane,
      mul_add (natural_log (ratio), splat (job->per_log),
          load (constants + MCWT_SOURCE_POSITION * pitch)));
  store (move->time + lane, mul_add (delay, columns, splat (offset)));

  if (spreads) {
    const Complex curvature = scaled_by_conjugate (c[2], c[0], scale);
    const Vec re = masked (
        kept, mul_add (curvature.re, sigma, mul_add (slope.im, slope.im, 1 - slope.re * slope.re)));
    const Vec im = masked (kept, mul_add (curvature.im, sigma, -2 * slope.re * slope.im));
    const Vec length = load (constants + MCWT_SOURCE_LENGTH * pitch);
    const Vec height = load (constants + MCWT_SOURCE_HEIGHT * pitch);
    const Vec in_positions = bandwidth * job->per_log;
    const Vec in_time =
        mul_add (absolute (re), length, mul_add (absolute (im), height, splat (1e-20f)));
    const Vec in_columns =
        columns * minimum (2 * (MCWT_MAX_MOVE - absolute (delay)) / in_time, splat (1));

    store (move->sides[0][0] + lane, re * length * in_columns);
    store (move->sides[0][1] + lane, im * length * in_positions);
    store (move->sides[1][0] + lane, im * height * in_columns);
    store (move->sides[1][1] + lane, (1 - re) * height * in_positions);
  }
}

INLINE void
reassign_all (McwtSubband subband, const McwtInstants *instants, McwtReassignment job, bool spreads,
    McwtMove *moves)
{
  _Alignas(Vec) WeightTable weights[ORDERS];

  derivative_weights (weights, instants);
  for (int source = 0; source < job.sources; source += LANES) {
    const McwtSubband rows = rows_from (subband, source);
    McwtMove *move = moves + source / MCWT_LANES;

    for (int i = 0, count = instants->count; i < count; i++, move += job.sources / MCWT_LANES) {
      Complex nodes[MCWT_NODES], c[ORDERS];

      load_nodes (
          nodes, &rows, rows.values + (instants->nodes[i] - MCWT_NODES_BEFORE) * rows.pitch);
      UNROLLED
      for (int order = 0; order < 2 + spreads; order++)
        c[order] = weighted_sum (nodes, &weights[order][0][i], MCWT_NODES);
      reassign_vector (&job, job.constants + source, c, instants->offsets[i], spreads, move,
          source % MCWT_LANES);
    }
  }
}

static void
reassign (const McwtSubband *subband, const McwtInstants *instants, const McwtReassignment *job,
    McwtMove *moves)
{
  if (job->spreads)
    reassign_all (*subband, instants, *job, true, moves);
  else
    reassign_all (*subband, instants, *job, false, moves);
}

typedef float Pair __attribute__ ((vector_size (2 * sizeof (float)), may_alias));

/* Additions that wait, so that their loop does not wait for the arithmetic. */
typedef struct {
  _Alignas(Vec) float shares[2 * (256 + MCWT_LANES * MCWT_MAX_PARTS + MCWT_LANES)];
  uint32_t places[256 + MCWT_LANES * MCWT_MAX_PARTS + MCWT_LANES];
} Additions;

INLINE void
list_additions (Additions *list, ptrdiff_t at, const McwtReassignment *job, int origin, Vec energy,
    Vec time, Vec position)
{
  /* The offset makes truncation round down. */
  const IntVec column = __builtin_convertvector(time + (float) job->column_move, IntVec) +
      (origin - job->column_move);
  const Vec inside = minimum (maximum (position, splat (0)), splat ((float) (job->bins - 1)));
  const IntVec bin = __builtin_convertvector(inside, IntVec);
  const IntVec place = ((column + job->first_slot) & job->ring_mask) * job->bins + bin;
  const Vec whole = masked (column >= 0, energy);
  const Vec upper = whole * (inside - __builtin_convertvector(bin, Vec));

  memcpy (list->places + at, &place, sizeof place);
  store (list->shares + 2 * at, SHUFFLE (whole - upper, upper, LANE_WEAVE_LOW));
  store (list->shares + 2 * at + LANES, SHUFFLE (whole - upper, upper, LANE_WEAVE_HIGH));
}

static void
make_additions (float *bins, const Additions *list, ptrdiff_t count)
{
#pragma GCC unroll 8
  for (ptrdiff_t i = 0; i < count; i++)
    ((Pair *) bins)[list->places[i]] += ((const Pair *) list->shares)[i];
}

/* How many parts a side of a cell needs. */
INLINE Vec
parts_along (const float *in_time, const float *in_position)
{
  return maximum (maximum (absolute (load (in_time)) * MCWT_PARTS_PER_COLUMN,
                      absolute (load (in_position)) * MCWT_PARTS_PER_BIN),
      splat (1));
}

/* Lists the parts of one source's move, and returns how many there are. */
INLINE int
list_parts (Additions *list, ptrdiff_t at, const McwtReassignment *job, int origin,
    const McwtMove *move, int source, int parts)
{
  const float share = 1 / (float) parts;

  for (int part = 0; part < parts; part += LANES) {
    const Vec number = __builtin_convertvector(lane_numbers () + part, Vec) + 0.5f;
    const Vec lattice = number * MCWT_GOLDEN;
    const Vec along = mul_add (number, splat (share), splat (-0.5f));
    const Vec across =
        lattice - __builtin_convertvector(__builtin_convertvector(lattice, IntVec), Vec) - 0.5f;

    list_additions (list, at + part, job, origin, splat (move->energy[source] * share),
        mul_add (along, splat (move->sides[0][0][source]),
            mul_add (across, splat (move->sides[1][0][source]), splat (move->time[source]))),
        mul_add (along, splat (move->sides[0][1][source]),
            mul_add (across, splat (move->sides[1][1][source]), splat (move->position[source]))));
  }
  return parts;
}

static void
deposit (
    float *bins, const McwtInstants *instants, const McwtReassignment *shared, const McwtMove *move)
{
  const McwtReassignment job = *shared; /* stores cannot change a copy */
  Additions list;
  ptrdiff_t count = 0;

  for (int i = 0; i < instants->count; i++) {
    for (int source = 0; source < job.sources; source += MCWT_LANES, move++) {
      for (int lane = 0; lane < MCWT_LANES; lane += LANES) {
        const Vec parts = job.spreads
            ? minimum (parts_along (move->sides[0][0] + lane, move->sides[0][1] + lane) *
                      parts_along (move->sides[1][0] + lane, move->sides[1][1] + lane),
                  splat (MCWT_MAX_PARTS))
            : splat (1);
        const IntVec whole = parts < 2;

        list_additions (&list, count, &job, instants->columns[i],
            masked (whole, load (move->energy + lane)), load (move->time + lane),
            load (move->position + lane));
        count += LANES;
        for (unsigned rest = lane_bits (~whole); rest; rest &= rest - 1)
          count += list_parts (&list, count, &job, instants->columns[i], move,
              lane + __builtin_ctz (rest), (int) parts[__builtin_ctz (rest)]);
      }
      if (count >= 256 - MCWT_LANES) {
        make_additions (bins, &list, count);
        count = 0;
      }
    }
  }
  make_additions (bins, &list, count);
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
