/* Vector kernels that compare two channels: a lane is a row. Part of vector.c. */
#pragma once

#include "vector-lagrange.h"

static void
cross_products (
    const McwtSubband *later, const McwtSubband *first, int count, float *out, ptrdiff_t width)
{
  for (int row = 0; row < width; row += LANES) {
    const McwtSubband x = rows_from (*later, row), y = rows_from (*first, row);
    float *parts = out + row;

    for (ptrdiff_t node = 0; node < count; node++, parts += MCWT_CROSS_PARTS * width) {
      const Complex a = load_complex (x.values + node * x.pitch);
      const Complex b = load_complex (y.values + node * y.pitch);
      const Complex product = times (a, (Complex){ b.re, -b.im });

      store (parts + MCWT_CROSS_RE * width, product.re / 2);
      store (parts + MCWT_CROSS_IM * width, product.im / 2);
      store (parts + MCWT_CROSS_POWER * width, norm_of (a) / 2);
      store (parts + MCWT_CROSS_FIRST_POWER * width, norm_of (b) / 2);
    }
  }
}

static void
smooth (float *out, const float *in, ptrdiff_t pitch, const float *weights, int radius, int width)
{
  for (ptrdiff_t row = 0; row < width; row += LANES) {
    Vec sums[MCWT_CROSS_PARTS];

    UNROLLED
    for (ptrdiff_t part = 0; part < MCWT_CROSS_PARTS; part++)
      sums[part] = load (weights + row) * load (in + part * width + row);
    for (ptrdiff_t k = 1; k <= radius; k++) {
      const Vec weight = load (weights + k * width + row);

      UNROLLED
      for (ptrdiff_t part = 0; part < MCWT_CROSS_PARTS; part++) {
        const float *middle = in + part * width + row;

        sums[part] =
            mul_add (weight, load (middle - k * pitch) + load (middle + k * pitch), sums[part]);
      }
    }
    UNROLLED
    for (ptrdiff_t part = 0; part < MCWT_CROSS_PARTS; part++)
      store (out + part * width + row, sums[part]);
  }
}
