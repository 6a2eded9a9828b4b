/* Plain kernels along time. Part of plain.c. */
#pragma once

#include "plain-lagrange.h"

static unsigned
sanitise (float *out, const float *in, ptrdiff_t stride, int count)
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
decimate (float *out, const float *in, int count, const float *taps)
{
  for (int i = 0; i < count; i++, in += 2) {
    float sum = 0;

    for (int k = MCWT_HALFBAND_TAPS - 1; k >= 0; k--)
      sum += taps[k] * (in[-2 * k - 1] + in[2 * k + 1]);
    out[i] = sum + 0.5f * in[0];
  }
}

static void
polyphase_split (float *out, ptrdiff_t pitch, const float *in, int count, int branches)
{
  for (int i = 0; i < count; i++)
    out[i % branches * pitch + i / branches] = in[i];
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
      store_row (out, job->form, row, re, im);
    }
  }
}

static void
real_fft_post (float *out, const float *in, const float *weights, int count)
{
  for (ptrdiff_t k = 0; k < count; k++) {
    const float *z = in + 2 * k, *mirror = in + 2 * (count - k);
    const float *a = weights + 2 * k, *b = weights + 2 * (count + k);

    out[2 * k] = a[0] * z[0] - a[1] * z[1] + b[0] * mirror[0] + b[1] * mirror[1];
    out[2 * k + 1] = a[0] * z[1] + a[1] * z[0] - b[0] * mirror[1] + b[1] * mirror[0];
  }
}
