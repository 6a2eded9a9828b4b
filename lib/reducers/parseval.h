/* A group's mean power over a long column, without most of its subband samples.
 *
 * Take the column's samples, with a margin on each side, as one period of a periodic signal. By
 * Parseval's theorem, a row's energy in that period follows from one forward FFT. Within the column
 * the row is what it is in the stream. So it remains to subtract the energy of the seam, where the
 * margins meet, and that takes one short segment of overlap-save. */
#pragma once

#include "lib/filterbank/group.h"
#include "lib/plan/plan.h"

typedef struct {
  int64_t length;       /* of the columns; 0 if this is not used */
  McwtGroupPlan period; /* the group's plan, with the period as its segment */
  McwtGroupPlan seam;   /* and with the seam's */
  McwtRealFft forward;
  McwtPassband *bands; /* with the squares of the gains */
  McwtOverlapSave overlap_save;
} McwtParseval;

/* For columns of `length` samples, if that saves time. False when out of memory. */
bool mcwt_parseval_reserve (
    McwtParseval *self, const McwtPlan *plan, int group, int64_t length, McwtArena *arena);
int64_t mcwt_parseval_scratch_size (const McwtParseval *self);
bool mcwt_parseval_init (McwtParseval *self, float *scratch);
void mcwt_parseval_clear (McwtParseval *self);

/* Writes the rows of the column that begins with sample `start`. False if the seam is so much
 * louder than the column that their difference would be mostly rounding. */
bool mcwt_parseval_run (const McwtParseval *self, const McwtDelayLine *level, int64_t start,
    float *scratch, float *out);
