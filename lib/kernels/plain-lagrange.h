/* Lagrange interpolation between subband samples, in plain C. Part of plain.c. */
#pragma once

#include "kernels.h"
#include <complex.h>

static void
store_row (float *node, McwtForm form, ptrdiff_t row, float re, float im)
{
  node += mcwt_row_offset (form, row);
  if (form == MCWT_FORM_POWER) {
    node[0] = re * re + im * im;
  } else {
    node[0] = re;
    node[MCWT_LANES] = im;
  }
}

static float complex
coefficient_at (const McwtSubband *subband, ptrdiff_t row, int64_t node)
{
  const float *re =
      subband->values + node * subband->pitch + mcwt_row_offset (MCWT_FORM_COMPLEX, row);

  return re[0] + I * re[MCWT_LANES];
}

static float complex
phasor_at (const McwtSubband *subband, ptrdiff_t row, int64_t entry)
{
  const float *cosine = mcwt_phasors_at (subband, row) + entry * MCWT_PHASOR_FLOATS;

  return cosine[0] + I * cosine[MCWT_LANES];
}

/* A row at node `k` of those around the interval that starts at `node`. */
static float complex
node_at_baseband (const McwtSubband *subband, ptrdiff_t row, int64_t node, int k)
{
  return coefficient_at (subband, row, node - MCWT_NODES_BEFORE + k) * phasor_at (subband, row, k);
}

static float
lagrange_weight (int node, float position)
{
  float weight = 1;

  for (int other = 0; other < MCWT_NODES; other++)
    if (other != node)
      weight *= (position - (float) other) / (float) (node - other);
  return weight;
}

/* A row at baseband, `offset` samples after a node. */
static float complex
interpolate (const McwtSubband *subband, int row, int64_t node, float offset)
{
  const float position = MCWT_NODES_BEFORE + offset / (float) subband->spacing;
  float complex sum = 0;

  for (int k = 0; k < MCWT_NODES; k++)
    sum += lagrange_weight (k, position) * node_at_baseband (subband, row, node, k);
  return sum;
}
