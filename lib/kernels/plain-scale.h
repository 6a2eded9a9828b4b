/* The plain kernel of interpolation across scale. Part of plain.c. */
#pragma once

#include "kernels.h"

static void
interpolate_scale (const McwtScaleInterpolation *job, int spectra, float *out, ptrdiff_t pitch)
{
  for (ptrdiff_t i = 0; i < spectra; i++) {
    for (int row = 0; row < job->rows; row++) {
      const McwtScaleWeights *tile = &job->tiles[row / MCWT_LANES];
      const float *in = job->in + i * job->pitch + (tile->first - job->first);
      float sum = 0;

      for (int k = 0; k < tile->count; k++)
        sum += tile->weights[k * MCWT_LANES + row % MCWT_LANES] * in[k];
      out[i * pitch + row] = fmaxf (sum, 0);
    }
  }
}
