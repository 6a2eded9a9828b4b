/* What the plain kernels know of points and their stencil. Part of plain.c. */
#pragma once

#include "kernels.h"
#include <complex.h>

static void
store_point (float *point, McwtPointForm form, ptrdiff_t row, float re, float im)
{
  point += mcwt_point_index (form, row);
  if (form == MCWT_POINT_POWER) {
    point[0] = re * re + im * im;
  } else {
    point[0] = re;
    point[mcwt_point_im_offset (form)] = im;
  }
}

/* An entry of a row's turns. */
static float complex
turn_of (const McwtPoints *points, McwtPointForm form, ptrdiff_t row, int64_t entry)
{
  const float *cosine = mcwt_turns_at (points, form == MCWT_POINT_PAIRS ? 2 * row + 1 : row) +
      entry * MCWT_TURN_FLOATS;

  return cosine[0] + I * cosine[MCWT_LANES];
}

/* A row at node `k` of the stencil around a point, at baseband. */
static float complex
node_of (const McwtPoints *points, McwtPointForm form, ptrdiff_t row, int64_t point, int k)
{
  const float *re = points->values + (point - MCWT_STENCIL_BEFORE + k) * points->pitch +
      mcwt_point_index (form, row);

  return (re[0] + I * re[mcwt_point_im_offset (form)]) * turn_of (points, form, row, k);
}

static float
lagrange_weight (int node, float position)
{
  float weight = 1;

  for (int other = 0; other < MCWT_STENCIL; other++)
    if (other != node)
      weight *= (position - (float) other) / (float) (node - other);
  return weight;
}

/* A row at baseband, `offset` samples after a point. */
static float complex
interpolate (const McwtPoints *points, McwtPointForm form, int row, int64_t point, float offset)
{
  const float position = MCWT_STENCIL_BEFORE + offset / (float) points->spacing;
  float complex sum = 0;

  for (int k = 0; k < MCWT_STENCIL; k++)
    sum += lagrange_weight (k, position) * node_of (points, form, row, point, k);
  return sum;
}
