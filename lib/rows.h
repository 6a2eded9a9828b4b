/* What follows from a row's frequency: its width in time, its calibration, where it is valid. */
#pragma once

#include "config.h"
#include <stdbool.h>

typedef struct {
  int count;
  double *frequencies;
  float *to_density;    /* 1 / (K f) */
  float *to_band_power; /* Δf / (K f) */
  int64_t *reach;       /* ceil (support σ), in samples; falls with the row */
} McwtRows;

/* Where a run of columns lies in its stream. */
typedef struct {
  int64_t columns;
  int64_t hop;
  int64_t before; /* samples of the stream ahead of the first column */
  int64_t after;  /* samples known to exist from the first column's start on */
} McwtExtent;

typedef struct {
  int64_t first;
  int64_t end;
} McwtRange;

/* σ of the wavelet at `frequency`, in samples. */
double mcwt_sigma (const McwtConfig *config, double frequency);

/* Both return NULL when out of memory. Release with free(). */
McwtRows *mcwt_rows_new (const McwtConfig *config);
McwtRows *mcwt_rows_copy (const McwtRows *rows);

bool mcwt_rows_equal (const McwtRows *a, const McwtRows *b);

/* The fractional row at `frequency`, linear in its logarithm; false if outside the rows. */
bool mcwt_rows_locate (const McwtRows *rows, double frequency, double *position);

/* The columns of `extent` that a row sees whole; first == end if there are none. */
McwtRange mcwt_rows_valid (const McwtRows *rows, int row, const McwtExtent *extent);

/* How many rows are invalid in one column of `extent`. They are always the lowest. */
int mcwt_rows_invalid (const McwtRows *rows, const McwtExtent *extent, int64_t column);

bool mcwt_rows_all_valid (const McwtRows *rows, const McwtExtent *extent);
