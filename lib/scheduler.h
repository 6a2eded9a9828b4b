/* The scheduler owns the column clock. It decides which columns the reducer makes when, and on
 * which thread. Columns are made as they are read, except that a long one grows slice by slice as
 * its samples arrive. */
#pragma once

#include "lib/reducers/reducer.h"
#include "lib/support/workers.h"

typedef struct {
  McwtReducer *reducer;
  McwtWorkers *workers;
  int64_t hop;
  int parts;
  McwtScratch raw; /* [longest span][raw size], unless the spans hold the raw columns */

  int64_t next_column;    /* the first that is not read */
  int64_t end_column;     /* INT64_MAX until the stream has ended */
  int64_t known;          /* subband samples can be computed for the samples before this one */
  int64_t silent;         /* and from this one on they are zero */
  int64_t *first_columns; /* [groups]: where each begins to matter */

  /* For long columns: the next one's value, from its first `merged` samples. */
  double *column;
  int64_t merged;
} McwtScheduler;

/* It may give the bank more sets of caches, as long as the arena stays below `memory` bytes. */
bool mcwt_scheduler_reserve (McwtScheduler *scheduler, McwtReducer *reducer, McwtBank *bank,
    uint64_t memory, McwtArena *arena);

/* Forgets everything. The arguments are those of mcwt_engine_seek(), and the stream begins at
 * sample `start`. */
void mcwt_scheduler_rewind (
    McwtScheduler *scheduler, int64_t first_column, int64_t start, const int64_t *wanted);

/* The stream has `length` samples, and its coefficients are zero from sample `silent` on. */
void mcwt_scheduler_end (McwtScheduler *scheduler, int64_t length, int64_t silent);

/* Subband samples can now be computed for the samples before `known`. */
void mcwt_scheduler_advance (McwtScheduler *scheduler, int64_t known);

/* The first sample that is in no column yet. */
int64_t mcwt_scheduler_frontier (const McwtScheduler *scheduler);

/* The most samples past the frontier that it waits for. */
int64_t mcwt_scheduler_longest_wait (const McwtReducer *reducer);

int64_t mcwt_scheduler_ready (const McwtScheduler *scheduler);
int mcwt_scheduler_spans_per_read (const McwtScheduler *scheduler);

/* `stream` is the samples that exist so far. */
void mcwt_scheduler_read (McwtScheduler *scheduler, McwtSpan *spans, int count, McwtRange stream);
