/* A run of columns as its reader gets it. */
#pragma once

#include "rows.h"

typedef struct {
  /* Given by the reader. */
  int columns;
  float *values;       /* [columns][outputs][bands][components], in the configured quantity */
  float *power_sums;   /* [outputs][bands]: power, summed over the columns */
  float *column_power; /* [columns][outputs]: band-power summed over the rows, the paper's E_t */

  /* Given by the engine. */
  int64_t first_column;
  McwtExtent extent;
} McwtSpan;
