/* A group's plan, and the sizes and delays that follow from it. */
#pragma once

#include "lib/wavelet/wavelet.h"
#include "needs.h"

/* Level n of the pyramid runs at rate / 2^n. This one runs at twice the rate. */
#define MCWT_GUARD_LEVEL (-1)
/* Samples that the Nyquist guard reaches; what lies beyond sums to 1e-6. */
#define MCWT_GUARD_REACH 176
#define MCWT_MIN_GUARD_SIZE 512

/* Neighbouring rows that are computed from one level, at the same instants. */
struct McwtGroupPlan {
  const McwtNeeds *needs;
  int first_row;
  int rows;
  int64_t spacing; /* samples from one subband sample to the next, rounded up */

  /* What is convolved: those rows, or the coarse rows that `scale` interpolates them from. */
  const McwtScaleWeights *scale;
  const double *frequencies;
  int first_convolved;
  int convolved;

  /* And how. */
  int level;
  int step;       /* from one output of the convolution to the next, in samples of the level */
  double period;  /* the same in samples of the input; only for instants can it be a half */
  int upsampling; /* subband samples for each output */
  int segment;    /* of overlap-save, in outputs; 0 for the direct sum */
  int overlap;    /* of those, the ones at each end that wrap around */

  /* Middles that lie far apart need few outputs. */
  bool on_columns; /* the outputs are the columns, */
  int origin;      /* and output 0 is this sample of the level */
  bool sparse;     /* or only those around a column are convolved */
};

/* The delays that all groups share. */
typedef struct {
  int64_t look_ahead; /* samples needed after a column's last */
  int64_t block;      /* the pyramid advances by this many samples at a time */
  int guard_size;     /* of the guard's FFT; 0 if no row needs the guard */
} McwtTiming;

/* Samples of `level` that a row reaches on each side. */
int mcwt_level_reach (const McwtConfig *config, double frequency, int level);

/* Whether a level holds all that a row passes. */
bool mcwt_level_carries (const McwtConfig *config, double frequency, int level);

/* Samples of its level that a group reads on each side of an output. */
int64_t mcwt_group_reach (const McwtGroupPlan *group);

/* Samples that a group needs after a column's last. */
int64_t mcwt_group_look_ahead (const McwtGroupPlan *group, int guard_size);

/* The bins of a segment's spectrum that the MCWT_LANES rows from `row` on pass. */
McwtRange mcwt_group_bins (const McwtGroupPlan *group, int row);

/* The same as the inverse FFT takes them, without their gains. */
McwtPassband mcwt_group_passband (const McwtGroupPlan *group, int row);

/* Of the convolution's outputs. */
static inline McwtForm
mcwt_group_form (const McwtGroupPlan *group)
{
  return group->upsampling > 1 ? MCWT_FORM_COMPLEX : group->needs->form;
}

/* Whether those go through Lagrange interpolation. */
static inline bool
mcwt_group_is_interpolated (const McwtGroupPlan *group)
{
  return group->upsampling > 1 ||
      (group->needs->access != MCWT_ACCESS_RANGES && !group->on_columns);
}

/* Of a row at its own frequency: 2 for coefficients, and √2 where their squares are to be power. */
static inline double
mcwt_group_gain (const McwtGroupPlan *group)
{
  return group->needs->form == MCWT_FORM_POWER ? sqrt (2) : 2;
}

/* Where a frequency lies in the spectrum of a segment. */
static inline double
mcwt_group_bin (const McwtGroupPlan *group, double frequency)
{
  return frequency / group->needs->config->rate * group->period * group->segment;
}

/* The outputs that one segment gives. */
static inline int
mcwt_group_outputs (const McwtGroupPlan *group)
{
  return group->segment - 2 * group->overlap;
}

/* The rows that a reducer's vectors cover. */
static inline double
mcwt_group_lanes (const McwtGroupPlan *group)
{
  return (double) mcwt_round_up (group->rows, MCWT_LANES / 2);
}
