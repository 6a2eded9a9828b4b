/* Where the rows lie. */
#pragma once

#include "config.h"
#include "error.h"

typedef enum {
  MCWT_SCALE_LOG,
  MCWT_SCALE_LINEAR,
  MCWT_SCALE_MEL,
  MCWT_SCALE_ERB,
  MCWT_SCALE_BARK,
} McwtScale;

typedef struct {
  double min_frequency; /* 0: 20 Hz, or a hundredth of the highest row if that is lower */
  double max_frequency; /* 0: the lower of 20 kHz and 0.45 * rate */
  int bands;            /* 0: default_bands, or one row if the limits are equal */
  int default_bands;
  McwtScale scale;
  int bands_per_octave; /* overrides bands and scale */
  const double *list;   /* overrides everything */
  int list_length;
} McwtGridRequest;

typedef struct {
  double frequencies[MCWT_MAX_BANDS];
  int bands;
  bool lowered; /* max_frequency was above rate / 2 */
} McwtGrid;

/* A frequency on a scale, up to a factor and an offset, which do not move evenly spaced rows. */
double mcwt_to_scale (McwtScale scale, double hz);

bool mcwt_grid_build (McwtGrid *grid, const McwtGridRequest *request, int rate, McwtError *error);
