/* Plain kernels of reassignment. Part of plain.c. */
#pragma once

#include "plain-lagrange.h"

/* Lagrange's weight of a node, and its first and second derivative. */
static void
lagrange_derivatives (int node, float position, float out[3])
{
  out[0] = 1;
  out[1] = out[2] = 0;
  for (int other = 0; other < MCWT_NODES; other++) {
    const float slope = other != node ? 1 / (float) (node - other) : 0;
    const float factor = other != node ? (position - (float) other) * slope : 1;

    out[2] = out[2] * factor + 2 * out[1] * slope;
    out[1] = out[1] * factor + out[0] * slope;
    out[0] *= factor;
  }
}

/* `c` is a source's coefficient at baseband, and its two derivatives per interval. */
static void
move_source (
    const McwtReassignment *job, int source, const float complex c[3], float offset, McwtMove *move)
{
  const int lane = source % MCWT_LANES;
  const float power = crealf (c[0] * conjf (c[0]));
  float k[MCWT_SOURCE_CONSTANTS];
  float complex slope, variance;
  float in_positions, in_columns;
  bool kept;

  for (int i = 0; i < MCWT_SOURCE_CONSTANTS; i++)
    k[i] = job->constants[i * job->sources + source];
  /* By σ, the slope of ln C is j R. For a Gaussian wavelet, how the destination changes with the
   * source's time and frequency follows from 1 + (ln C)'' alone. */
  slope = c[1] * conjf (c[0]) * (k[MCWT_SOURCE_SIGMA] / power);
  variance = 1 + c[2] * conjf (c[0]) * (k[MCWT_SOURCE_SIGMA] / power) * k[MCWT_SOURCE_SIGMA] -
      slope * slope;
  kept = cabsf (slope) <= MCWT_MAX_MOVE;
  if (!kept)
    slope = variance = 0;

  move->energy[lane] = kept ? power * k[MCWT_SOURCE_ENERGY] : 0;
  move->position[lane] =
      k[MCWT_SOURCE_POSITION] + job->per_log * log1pf (cimagf (slope) * k[MCWT_SOURCE_BANDWIDTH]);
  move->time[lane] = offset + crealf (slope) * k[MCWT_SOURCE_COLUMNS];
  if (!job->spreads)
    return;

  in_positions = k[MCWT_SOURCE_BANDWIDTH] * job->per_log;
  /* No part may move further than the whole could. */
  in_columns = k[MCWT_SOURCE_COLUMNS] *
      fminf (2 * (MCWT_MAX_MOVE - fabsf (crealf (slope))) /
              (fabsf (crealf (variance)) * k[MCWT_SOURCE_LENGTH] +
                  fabsf (cimagf (variance)) * k[MCWT_SOURCE_HEIGHT] + 1e-20f),
          1);
  move->sides[0][0][lane] = crealf (variance) * k[MCWT_SOURCE_LENGTH] * in_columns;
  move->sides[0][1][lane] = cimagf (variance) * k[MCWT_SOURCE_LENGTH] * in_positions;
  move->sides[1][0][lane] = cimagf (variance) * k[MCWT_SOURCE_HEIGHT] * in_columns;
  move->sides[1][1][lane] = (1 - crealf (variance)) * k[MCWT_SOURCE_HEIGHT] * in_positions;
}

static void
reassign (const McwtSubband *subband, const McwtInstants *instants, const McwtReassignment *job,
    McwtMove *moves)
{
  for (int i = 0; i < instants->count; i++, moves += job->sources / MCWT_LANES) {
    float weights[MCWT_NODES][3];

    for (int k = 0; k < MCWT_NODES; k++)
      lagrange_derivatives (k, MCWT_NODES_BEFORE + instants->fractions[i], weights[k]);
    for (ptrdiff_t source = 0; source < job->sources; source++) {
      float complex c[3] = { 0 };

      for (int k = 0; k < MCWT_NODES; k++)
        for (int order = 0; order < 3; order++)
          c[order] += weights[k][order] * node_at_baseband (subband, source, instants->nodes[i], k);
      move_source (job, (int) source, c, instants->offsets[i], moves + source / MCWT_LANES);
    }
  }
}

static int
part_count (const McwtMove *move, int lane)
{
  float parts = 1;

  for (int side = 0; side < 2; side++)
    parts *= fmaxf (fmaxf (fabsf (move->sides[side][0][lane]) * MCWT_PARTS_PER_COLUMN,
                        fabsf (move->sides[side][1][lane]) * MCWT_PARTS_PER_BIN),
        1);
  return (int) fminf (parts, MCWT_MAX_PARTS);
}

static void
deposit_source (
    float *bins, const McwtReassignment *job, int origin, const McwtMove *move, int lane)
{
  const int parts = job->spreads ? part_count (move, lane) : 1;

  for (int part = 0; part < parts; part++) {
    const float number = (float) part + 0.5f;
    const float offsets[2] = { number / (float) parts - 0.5f,
      fmodf (number * MCWT_GOLDEN, 1) - 0.5f };
    float time = move->time[lane], position = move->position[lane], energy, upper;
    int column;
    float *bin;

    for (int side = 0; parts > 1 && side < 2; side++) {
      time += offsets[side] * move->sides[side][0][lane];
      position += offsets[side] * move->sides[side][1][lane];
    }
    column = origin + (int) floorf (time);
    position = fminf (fmaxf (position, 0), (float) (job->bins - 1));
    energy = column >= 0 ? move->energy[lane] / (float) parts : 0;
    upper = energy * (position - floorf (position));
    bin = bins +
        2 *
            ((ptrdiff_t) ((column + job->first_slot) & job->ring_mask) * job->bins +
                (int) position);
    bin[0] += energy - upper;
    bin[1] += upper;
  }
}

static void
deposit (
    float *bins, const McwtInstants *instants, const McwtReassignment *job, const McwtMove *moves)
{
  for (int i = 0; i < instants->count * job->sources; i++)
    deposit_source (
        bins, job, instants->columns[i / job->sources], &moves[i / MCWT_LANES], i % MCWT_LANES);
}

static void
collect (float *out, const float *bins, int count)
{
  for (ptrdiff_t i = 0; i < count; i++)
    out[i] += bins[2 * i + 1] + bins[2 * i + 2];
}

static void
add_line (const float *left, const float *right, int length, const McwtColumns *columns, int rows)
{
  for (int j = 0; j < columns->count; j++) {
    const float share = (float) (columns->start + j * columns->hop) / (float) length;

    for (int i = 0; i < rows; i++)
      columns->out[j * columns->stride + i] += (1 - share) * left[i] + share * right[i];
  }
}
