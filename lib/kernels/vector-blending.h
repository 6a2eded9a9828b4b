/* Vector kernels that derive rows from their anchors: a lane is a row. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"
#include "simd.h"

/* Spectra that share each load of the weights, as many as leave the sums in registers. */
#define BLEND_SPECTRA (LANES / 2)
#define BLEND_VECTORS (MCWT_LANES / LANES)

/* The pitch of most anchors' points. Being known, it lets one pointer serve all spectra. */
#define USUAL_PITCH ((ptrdiff_t) 2 * MCWT_LANES)

/* Adds the next `count` inputs of each spectrum, or starts the sums with them. */
INLINE void
blend_inputs (Vec sums[][BLEND_VECTORS], const float **inputs, int spectra, bool usual,
    const float *weights, int count, bool start)
{
  const int pointers = usual ? 1 : spectra;

  UNROLLED
  for (ptrdiff_t k = 0; k < count * (ptrdiff_t) BLEND_VECTORS; k++) {
    Vec weight = load (weights + k * LANES);

    KEEP_IN_REGISTER (weight);
    UNROLLED
    for (int i = 0; i < spectra; i++) {
      const float *in = usual ? inputs[0] + i * USUAL_PITCH : inputs[i];
      const Vec x = splat (in[k / BLEND_VECTORS]);

      sums[i][k % BLEND_VECTORS] =
          start ? weight * x : mul_add (weight, x, sums[i][k % BLEND_VECTORS]);
    }
  }
  UNROLLED
  for (int i = 0; i < pointers; i++) {
    inputs[i] += count;
    KEEP_AS_POINTER (inputs[i]);
  }
}

/* A block's rows of the spectra from `first` on. They can be negative. */
INLINE void
sum_block (Vec sums[][BLEND_VECTORS], const McwtBlending *job, const McwtBlend *block,
    ptrdiff_t first, int spectra, bool usual)
{
  const float *weights = block->weights + MCWT_LANES;
  const float *inputs[BLEND_SPECTRA];
  int rest = block->count - 1;

  UNROLLED
  for (int i = 0; i < spectra; i++)
    inputs[i] = job->in + (block->first - job->first) + (first + i) * job->pitch;
  blend_inputs (sums, inputs, spectra, usual, block->weights, 1, true);
  for (; rest >= 4; rest -= 4, weights += (ptrdiff_t) 4 * MCWT_LANES)
    blend_inputs (sums, inputs, spectra, usual, weights, 4, false);
  for (; rest > 0; rest--, weights += MCWT_LANES)
    blend_inputs (sums, inputs, spectra, usual, weights, 1, false);
}

INLINE void
store_block (float *out, const Vec values[BLEND_VECTORS], int rows)
{
  UNROLLED
  for (int v = 0; v < BLEND_VECTORS; v++)
    if (rows > v * LANES)
      store_some (out + (ptrdiff_t) v * LANES, maximum (values[v], splat (0)), rows - v * LANES);
}

INLINE void
blend_block (const McwtBlending *job, const McwtBlend *block, int spectra, bool usual, int rows,
    float *out, ptrdiff_t pitch)
{
  Vec sums[BLEND_SPECTRA][BLEND_VECTORS];

  sum_block (sums, job, block, 0, spectra, usual);
  UNROLLED
  for (int i = 0; i < spectra; i++, out += pitch) {
    KEEP_AS_POINTER (out);
    store_block (out, sums[i], rows);
  }
}

/* Blends `spectra` of them, and takes them off `job`. */
INLINE void
blend_rows (McwtBlending *job, int spectra, bool usual, float *out, ptrdiff_t pitch)
{
  const McwtBlend *block = job->blends;
  int row = 0;

  for (; row + MCWT_LANES <= job->rows; row += MCWT_LANES, block++)
    blend_block (job, block, spectra, usual, MCWT_LANES, out + row, pitch);
  if (row < job->rows)
    blend_block (job, block, spectra, usual, job->rows - row, out + row, pitch);
  job->in += spectra * job->pitch;
}

static void
blend (const McwtBlending *shared, int spectra, float *out, ptrdiff_t pitch)
{
  McwtBlending job = *shared;

  for (; spectra >= BLEND_SPECTRA; spectra -= BLEND_SPECTRA, out += BLEND_SPECTRA * pitch) {
    if (job.pitch == USUAL_PITCH)
      blend_rows (&job, BLEND_SPECTRA, true, out, pitch);
    else
      blend_rows (&job, BLEND_SPECTRA, false, out, pitch);
  }
  for (; spectra > 0; spectra--, out += pitch)
    blend_rows (&job, 1, false, out, pitch);
}

/* The points at or before a column's first and last sample, and how far those lie towards the next.
 */
typedef struct {
  ptrdiff_t first, last;
  float head, tail;
} ColumnPoints;

INLINE Vec
between (Vec left, Vec right, float share)
{
  return mul_add (splat (1 - share), left, share * right);
}

/* The points go in batches of `spectra`. The last overlaps the one before it, which a maximum does
 * not mind. */
INLINE void
pool_block (const McwtBlending *job, const McwtBlend *block, int spectra, bool usual,
    ColumnPoints column, int rows, float *out)
{
  const ptrdiff_t last_batch = column.last + 2 - spectra;
  Vec peaks[BLEND_VECTORS] = { 0 };

  for (ptrdiff_t next = column.first; next < column.last + 2; next += spectra) {
    const ptrdiff_t batch = MCWT_MIN (next, last_batch);
    Vec sums[BLEND_SPECTRA][BLEND_VECTORS];

    sum_block (sums, job, block, batch, spectra, usual);
    UNROLLED
    for (int v = 0; v < BLEND_VECTORS; v++) {
      Vec head = sums[0][v], tail = sums[spectra - 1][v];

      if (batch == column.first)
        head = between (head, sums[1][v], column.head);
      if (batch == last_batch)
        tail = between (sums[spectra - 2][v], tail, column.tail);
      UNROLLED
      for (int i = 1; i < spectra / 2; i++) {
        head = maximum (head, sums[i][v]);
        tail = maximum (tail, sums[spectra - 1 - i][v]);
      }
      peaks[v] = maximum (peaks[v], maximum (head, tail));
    }
  }
  store_block (out, peaks, rows);
}

static void
blend_max (const McwtBlending *shared, int64_t spacing, const McwtColumns *columns)
{
  const McwtBlending job = *shared;

  for (ptrdiff_t j = 0; j < columns->count; j++) {
    const int64_t first = columns->start + j * columns->hop, last = first + columns->hop - 1;
    const ColumnPoints column = { first / spacing, last / spacing,
      (float) (first % spacing) / (float) spacing, (float) (last % spacing) / (float) spacing };
    const McwtBlend *block = job.blends;
    float *out = columns->out + j * columns->stride;

    for (int row = 0; row < job.rows; row += MCWT_LANES, block++) {
      if (column.last + 2 - column.first < BLEND_SPECTRA)
        pool_block (&job, block, 2, false, column, job.rows - row, out + row);
      else if (job.pitch == USUAL_PITCH)
        pool_block (&job, block, BLEND_SPECTRA, true, column, job.rows - row, out + row);
      else
        pool_block (&job, block, BLEND_SPECTRA, false, column, job.rows - row, out + row);
    }
  }
}
