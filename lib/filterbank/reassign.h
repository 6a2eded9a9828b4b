/* The second way from points to columns: each source's energy, at evenly spaced instants, goes to
 * the row and the column that its phase and slope point at.
 *
 * Every group of every signal fills a histogram of its own, in the order of time, and those are
 * added in a fixed order. So the sums round alike for any threads and any cuts. */
#pragma once

#include "bank.h"
#include "lib/plan/sources.h"

/* What a group's histograms have in common. */
typedef struct {
  McwtReassignment job;
  int64_t instants;  /* per column */
  int64_t time_move; /* samples */
  int top;           /* the position of the last bin */
  int first_row;     /* of the bins; row -1, and the one past the last, catch what fades out */

  /* Only if the rows are not evenly spaced in ln f. Positions are then in even steps of it. */
  float *row_positions; /* [bins + 1] */
  int *row_below;       /* for each whole position */
} McwtHistogramPlan;

typedef struct {
  float *bins; /* a ring of columns */
  int64_t next_instant;
  char apart[64 - 2 * sizeof (int64_t)];
} McwtHistogram;

typedef struct {
  const McwtConfig *config;
  const McwtBank *bank;
  const McwtSources *sources;
  McwtHistogramPlan *plans;  /* [groups] */
  McwtHistogram *histograms; /* [signals][groups] */
  int batch;                 /* columns that are filled before they are added up */
  McwtScratch scratch;       /* [moves] of McwtMove */
  int moves;
  bool used;
} McwtReassigner;

bool mcwt_reassigner_reserve (
    McwtReassigner *reassigner, const McwtBank *bank, const McwtSources *sources, McwtArena *arena);
void mcwt_reassigner_init (McwtReassigner *reassigner);

/* Forgets everything. The stream begins at sample `start`, which is 0 or less. */
void mcwt_reassigner_rewind (McwtReassigner *reassigner, int64_t start);

/* Writes the next columns, as [signals][bands]. For one that is only part of a column, that is what
 * has landed in the whole since the last part. The stream ends before `end_column`. */
void mcwt_reassigner_render (McwtReassigner *reassigner, const McwtColumns *columns,
    int64_t end_column, McwtWorkers *workers);
