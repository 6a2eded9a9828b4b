/* Which rows are really convolved.
 *
 * Mean power is a Gaussian-smooth function of log frequency, so where rows lie closer than the
 * wavelet resolves, it is computed on a coarser ladder of anchors and interpolated. */
#pragma once

#include "lib/kernels/kernels.h"
#include "lib/support/arena.h"

typedef struct {
  const double *frequencies; /* convolved: the lowest rows as they are, then the ladder */
  int count;
  int first_derived;
  McwtBlend *blends; /* from those to the rows asked for; NULL if they are the same */
} McwtAnchors;

/* `config` must outlive `anchors`. */
bool mcwt_anchors_reserve (McwtAnchors *anchors, const McwtConfig *config, McwtArena *arena);

/* After the arena's commit. */
void mcwt_anchors_init (McwtAnchors *anchors, const McwtConfig *config);
