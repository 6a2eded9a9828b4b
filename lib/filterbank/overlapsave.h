/* A group's points by block convolution. One FFT of the level serves all rows. Each row's band of
 * it, folded onto a short spectrum, gives that row at the points alone. */
#pragma once

#include "lib/kernels/kernels.h"
#include "lib/plan/plan.h"
#include "lib/pyramid/delayline.h"
#include "lib/support/realfft.h"

typedef struct {
  const McwtConfig *config;
  const McwtGroupPlan *plan;
  McwtBand *bands; /* one for each MCWT_LANES rows */
  McwtRealFft forward;
  float *twiddles;
  McwtRange bins; /* of all bands */
  float *advance; /* for those, what moves the signal on by one point */
} McwtOverlapSave;

bool mcwt_overlap_save_reserve (
    McwtOverlapSave *blocks, const McwtConfig *config, const McwtGroupPlan *plan, McwtArena *arena);
int64_t mcwt_overlap_save_scratch_size (const McwtGroupPlan *plan);
bool mcwt_overlap_save_init (McwtOverlapSave *blocks, float *scratch);
void mcwt_overlap_save_clear (McwtOverlapSave *blocks);

/* Writes the block that starts at point `first`, as [points][pitch]. */
void mcwt_overlap_save_run (const McwtOverlapSave *blocks, const McwtDelayLine *level,
    int64_t first, float *scratch, float *out, ptrdiff_t pitch);
