/* A group's convolution by the direct sum, folded about each wavelet's centre. */
#pragma once

#include "lib/plan/geometry.h"
#include "lib/pyramid/delayline.h"

typedef struct {
  float *taps;
  int reach;
} McwtTile;

typedef struct {
  const McwtConfig *config;
  const McwtGroupPlan *plan;
  McwtTile *tiles; /* one for each MCWT_TILE rows */
  int *offsets;
  int64_t branch_pitch;
} McwtDirectSum;

bool mcwt_direct_sum_reserve (McwtDirectSum *sum, const McwtGroupPlan *plan, McwtArena *arena);
int64_t mcwt_direct_sum_scratch_size (const McwtDirectSum *sum);
void mcwt_direct_sum_init (McwtDirectSum *sum);

/* Writes [outputs][pitch], and junk up to the next multiple of MCWT_LANES outputs. */
void mcwt_direct_sum_run (const McwtDirectSum *sum, const McwtDelayLine *level, McwtRange outputs,
    float *scratch, float *out, ptrdiff_t pitch);
