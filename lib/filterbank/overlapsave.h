/* A group's convolution by overlap-save. One FFT of a segment of the level serves all rows. Each
 * row's passband, aliased onto a short spectrum, gives that row at its outputs alone. */
#pragma once

#include "lib/plan/geometry.h"
#include "lib/pyramid/delayline.h"
#include "lib/pyramid/realfft.h"

typedef struct {
  const McwtConfig *config;
  const McwtGroupPlan *plan;
  McwtPassband *bands; /* one for each MCWT_LANES rows */
  McwtRealFft forward;
  float *twiddles;
} McwtOverlapSave;

bool mcwt_overlap_save_reserve (McwtOverlapSave *self, const McwtGroupPlan *plan, McwtArena *arena);
int64_t mcwt_overlap_save_scratch_size (const McwtGroupPlan *plan);
bool mcwt_overlap_save_init (McwtOverlapSave *self, float *scratch);
void mcwt_overlap_save_clear (McwtOverlapSave *self);

/* Writes the outputs of one segment from `first` on, as [outputs][pitch]. */
void mcwt_overlap_save_run (const McwtOverlapSave *self, const McwtDelayLine *level, int64_t first,
    float *scratch, float *out, ptrdiff_t pitch);

/* Fills in the zeroed gains of the MCWT_LANES rows from `first_row` on. */
void mcwt_design_gains (const McwtGroupPlan *plan, int first_row, const McwtPassband *band);
