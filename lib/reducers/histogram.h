/* The histogram into which one group's sources are reassigned. */
#pragma once

#include "lib/filterbank/group.h"

/* What a group's histograms have in common. */
typedef struct {
  const McwtConfig *config;
  const McwtGroupPlan *group;
  McwtReassignment job;
  int factor;        /* columns in one of the histogram's */
  int64_t length;    /* samples in one of those */
  int64_t instants;  /* in one of those */
  int64_t time_move; /* samples */
  int top;           /* the position of the last bin */
  int first_row;     /* of the bins; row -1, and the one past the last, catch what fades out */

  /* Only if the rows are not evenly spaced in ln f. Positions are then in even steps of it. */
  float *row_positions; /* [bins + 1] */
  int *row_below;       /* for each whole position */
} McwtHistogramPlan;

typedef struct {
  _Alignas(MCWT_APART) const McwtHistogramPlan *plan;
  float *bins; /* a ring of columns */
  int64_t next_instant;
  bool used;
} McwtHistogram;

/* Moves that wait to be added up: as many as fit the first-level cache, or one instant's. */
static inline int
mcwt_histogram_moves (const McwtHistogramPlan *plan)
{
  return MCWT_MAX (48, plan->job.sources / MCWT_LANES);
}

/* The caller has set `config`, `group`, and `factor` to `time_move`. The ring is to hold `columns`
 * that are not yet collected. */
bool mcwt_histogram_plan_reserve (McwtHistogramPlan *plan, int columns, McwtArena *arena);
/* `widths` are those of the group's sources, in ln f. */
void mcwt_histogram_plan_init (McwtHistogramPlan *plan, const double *widths);

void mcwt_histogram_reserve (
    McwtHistogram *histogram, const McwtHistogramPlan *plan, McwtArena *arena);

/* Empties it. The first instant is the first from sample `start` on. */
void mcwt_histogram_rewind (McwtHistogram *histogram, int64_t start);

/* Moves the energy of the instants before sample `end`. What lands before `column` is dropped.
 * `moves` is scratch. */
void mcwt_histogram_fill (McwtHistogram *histogram, const McwtSubbandReader *reader, int64_t column,
    int64_t end, McwtMove *moves);

/* The rows that its bins stand for. */
McwtRange mcwt_histogram_rows (const McwtHistogramPlan *plan);

/* Adds one of its columns to those rows, the first of which is out[0], and empties that column. */
void mcwt_histogram_collect (McwtHistogram *histogram, int64_t column, float *out);
