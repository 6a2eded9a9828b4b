/* Interpolation across scale.
 *
 * Power is a smooth function of log frequency. So where rows lie closer than the wavelet resolves,
 * it is computed on fewer, coarse rows, and interpolated from those. */
#pragma once

#include "lib/kernels/kernels.h"
#include "lib/support/arena.h"

/* Where omega meets its floor the power has a corner, so each side has a range of its own. */
#define MCWT_COARSE_RANGES 2
/* A coarse row bears on rows that lie up to this many bandwidths away. */
#define MCWT_COARSE_SPREAD 3.5

/* `count` coarse rows in place of some of the rows that were asked for. */
typedef struct {
  int first_row;
  int end_row;
  int count;
  McwtScaleWeights *weights; /* for maxima */
} McwtCoarseRange;

typedef struct {
  const McwtConfig *config;
  /* Maxima over time have corners across scale, so their rows are interpolated before pooling,
   * range by range. Means are interpolated after it, all together. */
  bool for_maxima;
  const double *frequencies; /* convolved: the coarse rows, and the others as they are */
  int count;
  McwtCoarseRange ranges[MCWT_COARSE_RANGES];
  McwtScaleWeights *weights; /* for means; NULL if no row is interpolated */
} McwtCoarseRows;

/* `config` must outlive `coarse`. False when out of memory. */
bool mcwt_coarse_rows_reserve (
    McwtCoarseRows *coarse, const McwtConfig *config, bool for_maxima, McwtArena *arena);

/* After the arena's commit. */
void mcwt_coarse_rows_init (McwtCoarseRows *coarse);
