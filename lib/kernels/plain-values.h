/* Plain kernels over finished columns. Part of plain.c. */
#pragma once

#include "kernels.h"
#include <float.h>

static void
average (float *out, const float *in, int spectra, int signals, int count)
{
  for (ptrdiff_t i = 0; i < (ptrdiff_t) spectra * count; i++) {
    float sum = 0;

    for (int signal = 0; signal < signals; signal++)
      sum += in[(i / count * signals + signal) * count + i % count] * (1 / (float) signals);
    out[i] = sum;
  }
}

static void
measure (const McwtMeasurement *job)
{
  for (int j = 0; j < job->columns; j++) {
    double total = 0;

    for (int i = 0; i < job->width; i++) {
      float x = job->values[j * job->stride + i];

      if (job->square)
        x *= x;
      job->row_sums[i] += x;
      total += (double) x * job->weights[i];
    }
    job->column_sums[j * job->column_stride] = (float) fmin (total, FLT_MAX);
  }
}

static void
add_scaled (float *out, const float *in, float factor, int count)
{
  for (int i = 0; i < count; i++)
    out[i] += factor * in[i];
}

static void
add_ramp (float *out, const float *in, float slope, int count)
{
  for (int i = 0; i < count; i++)
    out[i] = in[i] + slope * (float) i;
}

static void
multiply (float *out, const float *in, const float *weights, int count)
{
  for (int i = 0; i < count; i++)
    out[i] = fminf (in[i] * weights[i], FLT_MAX);
}

static void
amplitude (float *out, const float *in, int count)
{
  for (int i = 0; i < count; i++)
    out[i] = sqrtf (2 * in[i]);
}

static void
decibels (float *out, const float *in, float factor, float lowest, int count)
{
  for (int i = 0; i < count; i++)
    out[i] = factor * in[i] >= FLT_MIN ? fmaxf (10 * log10f (factor * in[i]), lowest) : lowest;
}
