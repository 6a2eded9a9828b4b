/* The vector kernel of interpolation across scale: a lane is a row. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "simd.h"

/* Spectra that share each load of the weights: as many as leave the sums in registers. */
#define SPECTRA (3 * LANES / 4)
#define TILE_VECTORS (MCWT_LANES / LANES)

INLINE void
interpolate_tile (
    const McwtScaleInterpolation *job, int row, int rows, int spectra, float *out, ptrdiff_t pitch)
{
  const McwtScaleWeights *tile = &job->tiles[row / MCWT_LANES];
  const float *in = job->in + (tile->first - job->first);
  Vec sums[SPECTRA][TILE_VECTORS] = { 0 };

  for (ptrdiff_t k = 0; k < tile->count; k++) {
    Vec weights[TILE_VECTORS];

    UNROLLED
    for (ptrdiff_t v = 0; v < TILE_VECTORS; v++) {
      weights[v] = load (tile->weights + k * MCWT_LANES + v * LANES);
      KEEP_IN_REGISTER (weights[v]);
    }
    UNROLLED
    for (int i = 0; i < spectra; i++) {
      const Vec x = splat (in[k + i * job->pitch]);

      UNROLLED
      for (ptrdiff_t v = 0; v < TILE_VECTORS; v++)
        sums[i][v] = mul_add (weights[v], x, sums[i][v]);
    }
  }
  UNROLLED
  for (int i = 0; i < spectra; i++) {
    UNROLLED
    for (int v = 0; v < TILE_VECTORS; v++)
      if (rows > v * LANES)
        store_some (out + i * pitch + row + (ptrdiff_t) v * LANES, maximum (sums[i][v], splat (0)),
            rows - v * LANES);
  }
}

/* Interpolates `spectra` of them, and takes them off `job`. */
INLINE void
interpolate_spectra (McwtScaleInterpolation *job, int spectra, float *out, ptrdiff_t pitch)
{
  int row = 0;

  for (; row + MCWT_LANES <= job->rows; row += MCWT_LANES)
    interpolate_tile (job, row, MCWT_LANES, spectra, out, pitch);
  if (row < job->rows)
    interpolate_tile (job, row, job->rows - row, spectra, out, pitch);
  job->in += spectra * job->pitch;
}

static void
interpolate_scale (const McwtScaleInterpolation *shared, int spectra, float *out, ptrdiff_t pitch)
{
  McwtScaleInterpolation job = *shared;

  for (; spectra >= SPECTRA; spectra -= SPECTRA, out += SPECTRA * pitch)
    interpolate_spectra (&job, SPECTRA, out, pitch);
  for (; spectra > 0; spectra--, out += pitch)
    interpolate_spectra (&job, 1, out, pitch);
}
