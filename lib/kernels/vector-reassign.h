/* Vector kernels of reassignment: a lane is a source. Part of vector.c. */
#pragma once

#include "vector-lagrange.h"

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
times_conjugate (Complex z, Complex other, Vec scale)
{
  return (Complex){ mul_add (z.re, other.re, z.im * other.im) * scale,
    mul_add (z.im, other.re, -(z.re * other.im)) * scale };
}

/* ln (1 + x) is 2 artanh (x / (2 + x)). This errs by 2e-5 at the largest move, and 1e-7 at half. */
INLINE Vec
log_of_one_plus (Vec x)
{
  const Vec s = x / (2 + x), s2 = s * s, s4 = s2 * s2;
  const Vec high = mul_add (s4, splat (2 / 9.0f), mul_add (s2, splat (2 / 7.0f), splat (2 / 5.0f)));

  return s * mul_add (s4, high, mul_add (s2, splat (2 / 3.0f), splat (2)));
}

/* By σ, the first and second derivative of a coefficient over the coefficient itself. */
typedef struct {
  Vec power;
  Complex slope;
  Complex curvature;
} Ratios;

INLINE void
move_vector (const McwtReassignment *job, const float *constants, const Ratios *ratios,
    float offset, bool spreads, McwtMove *move, ptrdiff_t lane)
{
  const ptrdiff_t pitch = job->sources;
  const Vec bandwidth = load (constants + MCWT_SOURCE_BANDWIDTH * pitch);
  const Vec columns = load (constants + MCWT_SOURCE_COLUMNS * pitch);
  const Complex slope = ratios->slope;
  /* Without power they are not numbers, and fail this too. */
  const IntVec kept = norm_of (slope) <= MCWT_MAX_MOVE * MCWT_MAX_MOVE;
  const Vec delay = masked (kept, slope.re);

  store (move->energy + lane,
      masked (kept, ratios->power * load (constants + MCWT_SOURCE_ENERGY * pitch)));
  store (move->position + lane,
      mul_add (log_of_one_plus (masked (kept, slope.im) * bandwidth), splat (job->per_log),
          load (constants + MCWT_SOURCE_POSITION * pitch)));
  store (move->time + lane, mul_add (delay, columns, splat (offset)));

  if (spreads) {
    const Vec re =
        masked (kept, ratios->curvature.re + mul_add (slope.im, slope.im, 1 - slope.re * slope.re));
    const Vec im = masked (kept, mul_add (-2 * slope.re, slope.im, ratios->curvature.im));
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

/* One loop would be too long for the processor to overlap its turns. */
INLINE void
reassign_all (McwtSubband subband, const McwtInstants *instants, McwtReassignment job, bool spreads,
    McwtMove *moves)
{
  const int count = instants->count;
  _Alignas(Vec) WeightTable weights[ORDERS];
  Complex c[MCWT_INSTANTS][ORDERS];
  Ratios ratios[MCWT_INSTANTS];

  derivative_weights (weights, instants);
  for (int source = 0; source < job.sources; source += LANES) {
    const McwtSubband rows = rows_from (subband, source);
    const Vec sigma = load (job.constants + source + (ptrdiff_t) MCWT_SOURCE_SIGMA * job.sources);
    McwtMove *move = moves + source / MCWT_LANES;

    for (int i = 0; i < count; i++) {
      Complex nodes[MCWT_NODES];

      load_nodes (
          nodes, &rows, rows.values + (instants->nodes[i] - MCWT_NODES_BEFORE) * rows.pitch);
      UNROLLED
      for (int order = 0; order < 2 + spreads; order++)
        c[i][order] = weighted_sum (nodes, &weights[order][0][i], MCWT_NODES);
    }
    for (int i = 0; i < count; i++) {
      const Vec power = norm_of (c[i][0]), scale = sigma / power;

      ratios[i].power = power;
      ratios[i].slope = times_conjugate (c[i][1], c[i][0], scale);
      if (spreads) {
        const Complex z = times_conjugate (c[i][2], c[i][0], scale);

        ratios[i].curvature = (Complex){ z.re * sigma, z.im * sigma };
      }
    }
    for (int i = 0; i < count; i++, move += job.sources / MCWT_LANES)
      move_vector (&job, job.constants + source, &ratios[i], instants->offsets[i], spreads, move,
          source % MCWT_LANES);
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

INLINE void
add_line_vector (Vec left, Vec right, int length, McwtColumns columns, int rows)
{
  const Vec slope = (right - left) / (float) length;

  for (Vec x = splat ((float) columns.start); columns.count > 0;
       columns.count--, columns.out += columns.stride, x += (float) columns.hop)
    store_some (columns.out, load_some (columns.out, rows) + mul_add (slope, x, left), rows);
}

static void
add_line (const float *left, const float *right, int length, const McwtColumns *shared, int rows)
{
  McwtColumns columns = *shared;
  int i = 0;

  for (; i + LANES <= rows; i += LANES, columns.out += LANES)
    add_line_vector (load (left + i), load (right + i), length, columns, LANES);
  if (i < rows)
    add_line_vector (load (left + i), load (right + i), length, columns, rows - i);
}
