/* Plain kernels for one signal's spectrum. Part of plain.c. */
#pragma once

#include "kernels.h"
#include <complex.h>
#include <string.h>

/* Makes `radix` transforms of each of the `count` that are interleaved. */
static void
fft_pass (const McwtTransform *job, const float *in, float *out, ptrdiff_t count, int radix)
{
  const ptrdiff_t part = job->size / radix;
  const double complex root = cexp (job->sign * 2 * MCWT_PI * I / radix);
  const double complex step = cexp (job->sign * 2 * MCWT_PI * I * (double) count / job->size);
  double complex twiddle = 1;

  for (ptrdiff_t start = 0; start < part; start += count, twiddle *= step) {
    double complex turn = 1, weight = 1;

    for (int k = 0; k < radix; k++, turn *= root, weight *= twiddle) {
      for (ptrdiff_t i = start; i < start + count; i++, out += 2) {
        double complex sum = 0;

        for (ptrdiff_t j = i + (radix - 1) * part; j >= 0; j -= part)
          sum = sum * turn + (in[2 * j] + I * in[2 * j + 1]);
        out[0] = (float) creal (sum * weight);
        out[1] = (float) cimag (sum * weight);
      }
    }
  }
}

static void
fft (const McwtTransform *job, float *in, float *out)
{
  for (int count = 1, radix; count < job->size; count *= radix) {
    radix = job->size / count % 2 ? 3 : 2;
    fft_pass (job, in, out, count, radix);
    memcpy (in, out, 2 * (size_t) job->size * sizeof *in);
  }
}

static void
untangle (float *out, const float *in, const float *weights, int count)
{
  for (ptrdiff_t k = 0; k < count; k++) {
    const float *z = in + 2 * k, *mirror = in + 2 * (count - k);
    const float *a = weights + 2 * k, *b = weights + 2 * (count + k);

    out[2 * k] = a[0] * z[0] - a[1] * z[1] + b[0] * mirror[0] + b[1] * mirror[1];
    out[2 * k + 1] = a[0] * z[1] + a[1] * z[0] - b[0] * mirror[1] + b[1] * mirror[0];
  }
}

static void
rotate (float *values, const float *factors, int count)
{
  for (int k = 0; k < count; k++, values += 2, factors += 2) {
    const float re = values[0], im = values[1];

    values[0] = re * factors[0] - im * factors[1];
    values[1] = re * factors[1] + im * factors[0];
  }
}
