/* Plain kernels that derive rows from their anchors. Part of plain.c. */
#pragma once

#include "kernels.h"

static float
derive (const McwtBlending *job, ptrdiff_t spectrum, int row)
{
  const McwtBlend *block = &job->blends[row / MCWT_LANES];
  float sum = 0;

  for (int k = 0; k < block->count; k++)
    sum += block->weights[k * MCWT_LANES + row % MCWT_LANES] *
        job->in[spectrum * job->pitch + block->first - job->first + k];
  return sum;
}

static void
blend (const McwtBlending *job, int spectra, float *out, ptrdiff_t pitch)
{
  for (ptrdiff_t i = 0; i < spectra; i++)
    for (int row = 0; row < job->rows; row++)
      out[i * pitch + row] = fmaxf (derive (job, i, row), 0);
}

static float
derive_at_sample (const McwtBlending *job, int64_t spacing, int64_t sample, int row)
{
  const float share = (float) (sample % spacing) / (float) spacing;

  return (1 - share) * derive (job, sample / spacing, row) +
      share * derive (job, sample / spacing + 1, row);
}

static void
blend_max (const McwtBlending *job, int64_t spacing, const McwtColumns *columns)
{
  for (ptrdiff_t j = 0; j < columns->count; j++) {
    const int64_t first = columns->start + j * columns->hop, last = first + columns->hop - 1;

    for (int row = 0; row < job->rows; row++) {
      float peak = fmaxf (
          derive_at_sample (job, spacing, first, row), derive_at_sample (job, spacing, last, row));

      for (int64_t point = first / spacing + 1; point <= last / spacing; point++)
        peak = fmaxf (peak, derive (job, point, row));
      columns->out[j * columns->stride + row] = fmaxf (peak, 0);
    }
  }
}
