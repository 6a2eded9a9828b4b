/* Kernels so plain that the compiler vectorises them. Part of plain.c and of vector.c. */
#pragma once

static void
sum_up (double *restrict sums, const float *restrict in, double factor, int count)
{
  for (int i = 0; i < count; i++)
    sums[i] += factor * in[i];
}

static void
narrow (float *restrict out, const double *restrict sums, double factor, int count)
{
  for (int i = 0; i < count; i++)
    out[i] = (float) (factor * sums[i]);
}
