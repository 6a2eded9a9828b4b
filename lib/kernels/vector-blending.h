/* Vector kernels that derive rows from their anchors: a lane is a row. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"
#include "simd.h"

/* Spectra that share each load of the weights, and blocks that share each load of an input: as many
 * as leave the sums in registers. */
#define BLEND_SPECTRA (LANES / 2)
#define BLEND_BLOCKS (LANES == MCWT_LANES ? 2 : 1)
#define BLOCK_VECTORS (MCWT_LANES / LANES)
#define BLEND_VECTORS (BLEND_BLOCKS * BLOCK_VECTORS)

/* The pitch of most anchors' points, with its padding. Being known, it lets one pointer serve all
 * spectra. */
#define USUAL_PITCH ((ptrdiff_t) 3 * MCWT_LANES)

/* What is derived together. Its members are constants wherever they can be. */
typedef struct {
  int blocks;
  int spectra;
  ptrdiff_t pitch;
} Batch;

/* Adds the inputs `first` to `end` to the blocks `from` to `to`. */
INLINE void
add_inputs (Vec sums[][BLEND_VECTORS], const McwtBlend *blocks, int from, int to, const float *in,
    Batch batch, int first, int end)
{
#pragma GCC unroll 4
  for (ptrdiff_t k = first; k < end; k++) {
    Vec weights[BLEND_VECTORS];

    UNROLLED
    for (int v = from * BLOCK_VECTORS; v < to * BLOCK_VECTORS; v++) {
      const McwtBlend *block = &blocks[v / BLOCK_VECTORS];
      Vec weight = load (block->weights + (k - block->first) * MCWT_LANES +
          (ptrdiff_t) (v % BLOCK_VECTORS) * LANES);

      KEEP_IN_REGISTER (weight);
      weights[v] = weight;
    }
    UNROLLED
    for (int i = 0; i < batch.spectra; i++) {
      UNROLLED
      for (int v = from * BLOCK_VECTORS; v < to * BLOCK_VECTORS; v++)
        sums[i][v] = mul_add (weights[v], splat (in[k + i * batch.pitch]), sums[i][v]);
    }
  }
}

/* The rows from `row` on, of the spectra from `spectrum` on. They can be negative. */
INLINE void
derive (
    Vec sums[][BLEND_VECTORS], const McwtBlending *job, int row, ptrdiff_t spectrum, Batch batch)
{
  const McwtBlend *blocks = job->blends + row / MCWT_LANES;
  const float *in = job->in + spectrum * batch.pitch - job->first;
  const int end = blocks[0].first + blocks[0].count;

  UNROLLED
  for (int i = 0; i < batch.spectra; i++) {
    UNROLLED
    for (int v = 0; v < BLEND_VECTORS; v++)
      sums[i][v] = splat (0);
  }
  if (BLEND_BLOCKS == 1 || batch.blocks == 1) {
    add_inputs (sums, blocks, 0, 1, in, batch, blocks[0].first, end);
  } else {
    add_inputs (sums, blocks, 0, 1, in, batch, blocks[0].first, MCWT_MIN (blocks[1].first, end));
    add_inputs (sums, blocks, 0, 2, in, batch, blocks[1].first, end);
    add_inputs (sums, blocks, 1, 2, in, batch, MCWT_MAX (blocks[1].first, end),
        blocks[1].first + blocks[1].count);
  }
}

INLINE void
store_rows (float *out, const Vec values[BLEND_VECTORS], int blocks, int rows)
{
  UNROLLED
  for (int v = 0; v < blocks * BLOCK_VECTORS; v++)
    if (rows > v * LANES)
      store_some (out + (ptrdiff_t) v * LANES, maximum (values[v], splat (0)), rows - v * LANES);
}

INLINE void
blend_batch (const McwtBlending *job, int row, int rows, Batch batch, float *out, ptrdiff_t pitch)
{
  Vec sums[BLEND_SPECTRA][BLEND_VECTORS];

  derive (sums, job, row, 0, batch);
  UNROLLED
  for (int i = 0; i < batch.spectra; i++, out += pitch) {
    KEEP_AS_POINTER (out);
    store_rows (out + row, sums[i], batch.blocks, rows);
  }
}

/* Blends `spectra` of them, and takes them off `job`. */
INLINE void
blend_rows (McwtBlending *job, int spectra, ptrdiff_t in_pitch, float *out, ptrdiff_t pitch)
{
  const int together = BLEND_BLOCKS * MCWT_LANES;
  int row = 0;

  for (; row + together <= job->rows; row += together)
    blend_batch (job, row, together, (Batch){ BLEND_BLOCKS, spectra, in_pitch }, out, pitch);
  for (; row < job->rows; row += MCWT_LANES)
    blend_batch (job, row, job->rows - row, (Batch){ 1, spectra, in_pitch }, out, pitch);
  job->in += spectra * in_pitch;
}

static void
blend (const McwtBlending *shared, int spectra, float *out, ptrdiff_t pitch)
{
  McwtBlending job = *shared;

  for (; spectra >= BLEND_SPECTRA; spectra -= BLEND_SPECTRA, out += BLEND_SPECTRA * pitch) {
    if (job.pitch == USUAL_PITCH)
      blend_rows (&job, BLEND_SPECTRA, USUAL_PITCH, out, pitch);
    else
      blend_rows (&job, BLEND_SPECTRA, job.pitch, out, pitch);
  }
  for (; spectra > 0; spectra--, out += pitch)
    blend_rows (&job, 1, job.pitch, out, pitch);
}

/* The intervals of a column's first and last sample, and how far into them those lie. */
typedef struct {
  ptrdiff_t first;
  ptrdiff_t last;
  float head;
  float tail;
} ColumnPoints;

INLINE Vec
between (Vec left, Vec right, float share)
{
  return mul_add (splat (1 - share), left, share * right);
}

/* The last batch of points overlaps the one before it, which a maximum does not mind. */
INLINE void
pool_batches (const McwtBlending *job, int row, Batch batch, ColumnPoints column, float *out)
{
  const int top = batch.spectra - 1;
  const ptrdiff_t last_start = column.last + 1 - top;
  Vec peaks[BLEND_VECTORS] = { 0 };

  for (ptrdiff_t next = column.first; next <= column.last + 1; next += batch.spectra) {
    const ptrdiff_t start = MCWT_MIN (next, last_start);
    Vec sums[BLEND_SPECTRA][BLEND_VECTORS];

    derive (sums, job, row, start, batch);
    UNROLLED
    for (int v = 0; v < batch.blocks * BLOCK_VECTORS; v++) {
      Vec head = sums[0][v], tail = sums[top][v];

      if (start == column.first)
        head = between (head, sums[1][v], column.head);
      if (start == last_start)
        tail = between (sums[top - 1][v], tail, column.tail);
      UNROLLED
      for (int i = 1; i < batch.spectra / 2; i++) {
        head = maximum (head, sums[i][v]);
        tail = maximum (tail, sums[top - i][v]);
      }
      peaks[v] = maximum (peaks[v], maximum (head, tail));
    }
  }
  store_rows (out + row, peaks, batch.blocks, job->rows - row);
}

INLINE void
pool_rows (const McwtBlending *job, int spectra, ptrdiff_t pitch, ColumnPoints column, float *out)
{
  int row = 0;

  for (; job->rows - row > (BLEND_BLOCKS - 1) * MCWT_LANES; row += BLEND_BLOCKS * MCWT_LANES)
    pool_batches (job, row, (Batch){ BLEND_BLOCKS, spectra, pitch }, column, out);
  if (BLEND_BLOCKS > 1 && row < job->rows)
    pool_batches (job, row, (Batch){ 1, spectra, pitch }, column, out);
}

static void
blend_max (const McwtBlending *shared, int64_t spacing, const McwtColumns *columns)
{
  const McwtBlending job = *shared;

  for (ptrdiff_t j = 0; j < columns->count; j++) {
    const int64_t first = columns->start + j * columns->hop, last = first + columns->hop - 1;
    /* A last sample that lies on a point needs none after it. */
    const int64_t last_point = MCWT_MAX (last - 1, first) / spacing;
    const ColumnPoints column = { first / spacing, last_point,
      (float) (first % spacing) / (float) spacing,
      (float) (last - last_point * spacing) / (float) spacing };
    float *out = columns->out + j * columns->stride;

    if (column.last + 2 - column.first < BLEND_SPECTRA)
      pool_rows (&job, 2, job.pitch, column, out);
    else if (job.pitch == USUAL_PITCH)
      pool_rows (&job, BLEND_SPECTRA, USUAL_PITCH, column, out);
    else
      pool_rows (&job, BLEND_SPECTRA, job.pitch, column, out);
  }
}
