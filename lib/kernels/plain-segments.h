/* Plain kernels of overlap-save. Part of plain.c. */
#pragma once

#include "plain-lagrange.h"

static void
synthesise (const McwtSynthesis *job, float *out, ptrdiff_t pitch)
{
  for (int t = 0; t < job->count; t++, out += pitch) {
    double re[MCWT_LANES] = { 0 }, im[MCWT_LANES] = { 0 };

    for (ptrdiff_t i = 0; i < job->band.count; i++) {
      const ptrdiff_t bin = job->band.first + i;
      const float *z = job->spectrum + 2 * bin;
      const float *w = job->twiddles + 2 * (bin * t & (job->size - 1));

      for (int row = 0; row < MCWT_LANES; row++) {
        re[row] += job->band.gains[i * MCWT_LANES + row] * (z[0] * w[0] - z[1] * w[1]);
        im[row] += job->band.gains[i * MCWT_LANES + row] * (z[0] * w[1] + z[1] * w[0]);
      }
    }
    for (ptrdiff_t row = 0; row < job->rows; row++)
      store_row (out, job->form, row, (float) re[row], (float) im[row]);
  }
}
