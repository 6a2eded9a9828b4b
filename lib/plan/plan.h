/* For each row, the cheapest input rate and time step that keep the accuracy and the latency. */
#pragma once

#include "anchors.h"

/* Level n of the pyramid runs at rate / 2^n. This one runs at twice the rate. */
#define MCWT_GUARD_LEVEL (-1)
/* Samples that the Nyquist guard reaches; what lies beyond sums to 1e-6. */
#define MCWT_GUARD_REACH 176
#define MCWT_MIN_GUARD_SIZE 512
/* Up to this hop, columns are so many that they are computed straight into the reader's memory, a
 * stretch of time per thread. Above it they are queued, with the rows shared out. */
#define MCWT_LONGEST_DENSE_HOP 16
/* The longest stretch between two runs of the engine, in samples. */
#define MCWT_MAX_ROUND 8192
/* What a point of the direct sum costs beyond its taps, in taps. */
#define MCWT_POINT_OVERHEAD 8

/* Neighbouring rows that are computed from one level at the same instants, their points. */
typedef struct {
  int first_row; /* of a raw column, or of the sources of reassignment */
  int rows;
  int64_t spacing; /* samples from one point to the next, rounded up */

  /* What is convolved: those rows, or the anchors that `blends` derive them from. */
  const McwtBlend *blends;
  const double *frequencies;
  int first_convolved;
  int convolved;
  McwtPointForm form;

  /* And how. */
  int level;
  int upsampling; /* points for each one that is convolved */
  int step;       /* from one of those to the next, in samples of the level */
  double period;  /* the same in samples of the input; only for reassignment can it be a half */
  int fft_points; /* of a block; 0 for the direct sum */
  int overlap;    /* of those, the points at each end that wrap around */

  /* Sampled columns that lie far apart need few points. */
  bool on_columns; /* the points are the columns, */
  int origin;      /* and point 0 is this sample of the level */
  bool sparse;     /* or only those around a column are convolved */
} McwtGroupPlan;

typedef struct {
  McwtGroupPlan *groups;
  int group_count;
  int rows; /* of all groups */
  int top_level;
  int guard_size;    /* of its FFT; 0 if no row needs the guard */
  int64_t lookahead; /* samples needed after a column's last */
  int64_t round;     /* the engine runs once per this many samples */
} McwtPlan;

/* The frequencies and blends of `convolved` must outlive the plan. */
bool mcwt_plan_make (
    McwtPlan *plan, const McwtConfig *config, const McwtAnchors *convolved, McwtArena *arena);

/* A table of the groups. Release with free(); NULL when out of memory. */
char *mcwt_plan_describe (const McwtPlan *plan, const McwtConfig *config);

/* Samples of `level` that a row reaches on each side. */
int mcwt_plan_reach (const McwtConfig *config, double frequency, int level);

/* Samples of its level that a group reads on each side of a convolved point. */
int64_t mcwt_plan_group_reach (const McwtGroupPlan *group, const McwtConfig *config);

/* Samples that a group needs after a column's last. */
int64_t mcwt_plan_lookahead (const McwtGroupPlan *group, const McwtConfig *config, int guard_size);

/* Whether a level holds all that a row hears. */
bool mcwt_plan_level_carries (const McwtConfig *config, double frequency, int level);

/* Whether columns are computed as they are read, and not queued. */
static inline bool
mcwt_plan_is_dense (const McwtConfig *config)
{
  return config->hop <= MCWT_LONGEST_DENSE_HOP && !config->reassign;
}

/* Whether the columns are the coefficients at every sample. Their kernel also sums their power. */
static inline bool
mcwt_plan_samples_all (const McwtConfig *config)
{
  return config->hop == 1 && mcwt_config_is_sampled (config);
}

/* Whether the points that columns are made of hold power, and not coefficients. */
static inline bool
mcwt_plan_gives_power (const McwtGroupPlan *group)
{
  return group->form == MCWT_POINT_POWER || group->upsampling > 1;
}

/* Of a row at its own frequency: 2 for coefficients, and √2 where their squares are to be power. */
static inline double
mcwt_plan_gain (const McwtGroupPlan *group)
{
  return mcwt_plan_gives_power (group) ? sqrt (2) : 2;
}

/* Where a frequency lies in the spectrum of a group's block. */
static inline double
mcwt_plan_bin (const McwtGroupPlan *group, const McwtConfig *config, double frequency)
{
  return frequency / config->rate * group->period * group->fft_points;
}

/* The points of a block's inverse FFT. A longer block takes several, one for each phase of its
 * points. */
static inline int
mcwt_plan_synthesis_size (const McwtGroupPlan *group)
{
  return MCWT_MIN (group->fft_points, MCWT_LONGEST_SYNTHESIS);
}

static inline int
mcwt_plan_phases (const McwtGroupPlan *group)
{
  return (group->fft_points + MCWT_LONGEST_SYNTHESIS - 1) / MCWT_LONGEST_SYNTHESIS;
}

/* The bins for the rows from `row` on, without their gains. */
McwtBand mcwt_plan_band (const McwtGroupPlan *group, const McwtConfig *config, int row);

/* The points that one block gives. */
static inline int
mcwt_plan_block (const McwtGroupPlan *group)
{
  return group->fft_points - 2 * group->overlap;
}
