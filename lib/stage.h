/* Raw columns that are computed as the input arrives and wait to be read. This bounds the input
 * that is kept however long a column is. */
#pragma once

#include "bank.h"

typedef struct {
  const McwtConfig *config;
  const McwtBank *bank;
  float *columns; /* [capacity][bank->column_size] */
  int64_t capacity;
  int64_t first; /* the column at columns[0] */
  int64_t end;

  /* For a column of several cells. */
  float *cell;
  double *pooled;
  int64_t pooled_samples;
} McwtStage;

bool mcwt_stage_reserve (
    McwtStage *stage, const McwtBank *bank, int64_t capacity, McwtArena *arena);
void mcwt_stage_rewind (McwtStage *stage);

/* The first sample that is still to be looked at. */
int64_t mcwt_stage_frontier (const McwtStage *stage);

typedef struct {
  int64_t first_column; /* those before have been read */
  int64_t end_column;
  int64_t known;  /* coefficients before this sample can be computed */
  int64_t silent; /* coefficients from this sample on are zero */
} McwtStageLimits;

/* Computes what the limits and the capacity allow. */
void mcwt_stage_fill (McwtStage *stage, const McwtStageLimits *limits, McwtWorkers *workers);

static inline float *
mcwt_stage_column (const McwtStage *stage, int64_t column)
{
  return stage->columns + (column - stage->first) * stage->bank->column_size;
}
