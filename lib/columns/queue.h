/* Raw columns that are computed as the input arrives and wait to be read. This bounds the input
 * that is kept however long a column is. */
#pragma once

#include "lib/filterbank/reassign.h"

typedef struct {
  const McwtConfig *config;
  const McwtBank *bank;
  McwtReassigner *reassigner; /* NULL if the bank pools or samples */
  float *columns;             /* [capacity][bank->column_size] */
  int64_t capacity;
  int64_t first; /* the column at columns[0] */
  int64_t end;

  /* For a column of several cells. */
  float *cell;
  double *pooled;
  int64_t pooled_samples;
} McwtQueue;

bool mcwt_queue_reserve (McwtQueue *queue, const McwtBank *bank, McwtReassigner *reassigner,
    int64_t capacity, McwtArena *arena);
void mcwt_queue_rewind (McwtQueue *queue);

/* The first sample that is still to be looked at. */
int64_t mcwt_queue_frontier (const McwtQueue *queue);

typedef struct {
  int64_t first_column; /* those before have been read */
  int64_t end_column;
  int64_t known;  /* coefficients before this sample can be computed */
  int64_t silent; /* coefficients from this sample on are zero */
} McwtQueueLimits;

/* Computes what the limits and the capacity allow. */
void mcwt_queue_fill (McwtQueue *queue, const McwtQueueLimits *limits, McwtWorkers *workers);

static inline float *
mcwt_queue_column (const McwtQueue *queue, int64_t column)
{
  return queue->columns + (column - queue->first) * queue->bank->column_size;
}
