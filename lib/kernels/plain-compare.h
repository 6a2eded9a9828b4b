/* Plain kernels that compare two channels. Part of plain.c. */
#pragma once

#include "plain-lagrange.h"

static void
cross_products (
    const McwtSubband *later, const McwtSubband *first, int count, float *out, ptrdiff_t width)
{
  for (int node = 0; node < count; node++, out += MCWT_CROSS_PARTS * width) {
    for (ptrdiff_t row = 0; row < width; row++) {
      const float complex a = coefficient_at (later, row, node);
      const float complex b = coefficient_at (first, row, node);

      out[MCWT_CROSS_RE * width + row] = crealf (a * conjf (b)) / 2;
      out[MCWT_CROSS_IM * width + row] = cimagf (a * conjf (b)) / 2;
      out[MCWT_CROSS_POWER * width + row] = crealf (a * conjf (a)) / 2;
      out[MCWT_CROSS_FIRST_POWER * width + row] = crealf (b * conjf (b)) / 2;
    }
  }
}

static void
smooth (float *out, const float *in, ptrdiff_t pitch, const float *weights, int radius, int width)
{
  for (ptrdiff_t i = 0; i < (ptrdiff_t) MCWT_CROSS_PARTS * width; i++) {
    out[i] = 0;
    for (ptrdiff_t k = -radius; k <= radius; k++)
      out[i] += weights[MCWT_MAX (k, -k) * width + i % width] * in[k * pitch + i];
  }
}
