/* Plain kernels along time. Part of plain.c. */
#pragma once

#include "plain-stencil.h"

static unsigned
admit (float *out, const float *in, ptrdiff_t stride, int count)
{
  unsigned flags = 0;

  for (int i = 0; i < count; i++) {
    float x = in[i * stride];

    if (!isfinite (x)) {
      x = 0;
      flags |= MCWT_INPUT_NOT_FINITE;
    } else if (fabsf (x) > MCWT_MAX_SAMPLE) {
      x = copysignf (MCWT_MAX_SAMPLE, x);
      flags |= MCWT_INPUT_CLIPPED;
    }
    out[i] = x;
  }
  return flags;
}

static void
halve (float *out, const float *in, int count, const float *taps)
{
  for (int i = 0; i < count; i++, in += 2) {
    float sum = 0;

    for (int k = MCWT_HALVE_TAPS - 1; k >= 0; k--)
      sum += taps[k] * (in[-2 * k - 1] + in[2 * k + 1]);
    out[i] = sum + 0.5f * in[0];
  }
}

static void
split (float *out, ptrdiff_t pitch, const float *in, int count, int phases)
{
  for (int i = 0; i < count; i++)
    out[i % phases * pitch + i / phases] = in[i];
}

static void
convolve (const McwtConvolution *job, int count, float *out, ptrdiff_t pitch)
{
  for (int t = 0; t < count; t++, out += pitch) {
    for (ptrdiff_t row = 0; row < MCWT_TILE; row++) {
      float re = 0;
      float im = 0;

      for (ptrdiff_t k = job->reach; k >= 0; k--) {
        const float before = job->signal[t + job->offsets[2 * k]];
        const float after = job->signal[t + job->offsets[2 * k + 1]];

        re += job->taps[2 * k * MCWT_TILE + row] * (before + after);
        im += job->taps[(2 * k + 1) * MCWT_TILE + row] * (before - after);
      }
      store_point (out, job->form, row, re, im);
    }
  }
}
