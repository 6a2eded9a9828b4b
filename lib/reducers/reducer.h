/* A reducer makes columns of subband samples. It says what it needs of the filter bank, and the
 * scheduler calls it in three steps: `reduce` for each part, on any thread; `gather` once those are
 * done; and `finish` for each span.
 *
 * Between `reduce` and `finish`, columns are raw: their layout is the reducer's own. */
#pragma once

#include "lib/filterbank/bank.h"
#include <stdio.h>

/* A longer column is reduced in slices of this many samples, as they arrive. That bounds the input
 * that is kept. */
#define MCWT_SLICE 2048

typedef struct McwtReducer McwtReducer;

/* Some whole columns, or one slice of a long one. Batches come in the order of time, unless the
 * reducer has no `rewind`. */
typedef struct {
  int64_t first_column;
  int count;
  int64_t start;      /* the first sample */
  int64_t length;     /* samples of each column */
  int64_t end_column; /* of the stream; INT64_MAX while that is unknown */
  float *raw;         /* [count][raw_size] */
} McwtBatch;

/* Functions marked "optional" may be NULL. Those that return false have run out of memory. */
typedef struct {
  const char *name;
  size_t size;

  /* Fills in `needs`, `raw_size` and `in_place`. It may lower `longest_span`. */
  bool (*plan) (McwtReducer *self, McwtArena *arena);
  /* Optional: reserves what depends on the bank's groups. */
  bool (*reserve) (McwtReducer *self, McwtArena *arena);
  /* After the arena's commit. */
  bool (*init) (McwtReducer *self);
  /* Optional: releases what is not in the arena, also after a failure. */
  void (*clear) (McwtReducer *self);
  /* Optional, for a reducer with memory: it is to forget a part's past. Its next batch begins with
   * `column`, and the stream with sample `start`. */
  void (*rewind) (McwtReducer *self, McwtPart part, int64_t column, int64_t start);
  /* A few words on how it takes a group, for the printed plan. */
  void (*print) (const McwtReducer *self, int group, FILE *stream);

  /* For a group, and `needs.signals_at_once` signals from the part's on. */
  void (*reduce) (McwtReducer *self, const McwtBatch *batch, McwtPart part);
  /* Optional. */
  void (*gather) (McwtReducer *self, const McwtBatch *batch);
  /* Takes a raw slice, which is `share` of its column, into the column so far, which starts as 0.
   */
  void (*merge) (double *column, const float *slice, int64_t size, double share);
  /* Fills the span. It may spoil `raw`. */
  void (*finish) (const McwtReducer *self, float *raw, const McwtSpan *span, int thread);
} McwtReducerClass;

struct McwtReducer {
  const McwtReducerClass *class;
  const McwtConfig *config;
  const McwtRows *rows;
  const McwtBank *bank; /* from `reserve` on */
  McwtNeeds needs;
  int64_t raw_size; /* floats per raw column */
  bool in_place;    /* raw columns may lie in the span's values */
  int longest_span; /* columns; no batch has more */
};

extern const McwtReducerClass mcwt_mean_reducer;
extern const McwtReducerClass mcwt_max_reducer;
extern const McwtReducerClass mcwt_sample_reducer;
extern const McwtReducerClass mcwt_reassign_reducer;
extern const McwtReducerClass mcwt_compare_reducer;

/* Chooses the reducer for `config` and lets it plan. It lives in the arena; NULL when out of
 * memory. */
McwtReducer *mcwt_reducer_new (const McwtConfig *config, const McwtRows *rows, McwtArena *arena);

/* For reducers whose slices are what they add to their column. */
void mcwt_merge_by_sum (double *column, const float *slice, int64_t size, double share);
