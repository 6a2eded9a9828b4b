/* Which rows are really convolved.
 *
 * Power is a Gaussian-smooth function of log frequency, so where rows lie closer than the
 * wavelet resolves, it is computed on a coarser ladder of anchors and interpolated. */
#pragma once

#include "lib/kernels/kernels.h"
#include "lib/support/arena.h"

/* `count` anchors in place of some rows. */
typedef struct {
  int first_row;
  int end_row;
  int count;
  McwtBlend *blends; /* only if they are derived at the points */
} McwtLadder;

typedef struct {
  const double *frequencies; /* convolved: the ladders, and the other rows as they are */
  int count;
  McwtLadder ladders[2];
  bool at_points;    /* rows are derived before pooling, */
  McwtBlend *blends; /* or else with these from all convolved rows, after it; or not at all */
} McwtAnchors;

/* `config` must outlive `anchors`. */
bool mcwt_anchors_reserve (McwtAnchors *anchors, const McwtConfig *config, McwtArena *arena);

/* After the arena's commit. */
void mcwt_anchors_init (McwtAnchors *anchors, const McwtConfig *config);
