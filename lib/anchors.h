/* Which rows are really convolved.
 *
 * Mean power is a Gaussian-smooth function of log frequency, so where rows lie much closer than the
 * wavelet resolves, it is computed on a coarser ladder of anchors and interpolated. */
#pragma once

#include "arena.h"
#include "kernels/kernels.h"

typedef struct {
  const double *frequencies; /* of the convolved rows, rising */
  int count;
  McwtBlend *blends; /* from those to the rows asked for; NULL if they are the same */

  int first_derived;
  int rungs;
  int *rung_rows; /* where each anchor, and */
  int *own_rows;  /* each row below first_derived, is among the convolved rows */
  double ladder_start;
  double ladder_step; /* both in ln Hz */
} McwtAnchors;

/* `config` must outlive `anchors`. */
bool mcwt_anchors_reserve (McwtAnchors *anchors, const McwtConfig *config, McwtArena *arena);

/* After the arena's commit. */
void mcwt_anchors_init (McwtAnchors *anchors, const McwtConfig *config);
