/* For each row, the cheapest input rate and time step that keep the accuracy and the latency. */
#pragma once

#include "lib/mcwt.h"
#include "lib/support/arena.h"

/* Level n of the pyramid runs at rate / 2^n. This one runs at twice the rate. */
#define MCWT_GUARD_LEVEL (-1)
/* Samples that the Nyquist guard reaches; what lies beyond sums to 1e-6. */
#define MCWT_GUARD_REACH 176
/* The longest stretch between two runs of the engine, in samples. */
#define MCWT_MAX_ROUND 8192

/* Neighbouring rows that are computed from one level at the same instants, their points. */
typedef struct {
  int first_row;
  int rows;
  int level;
  int step;      /* from one point to the next, in samples of the level */
  double period; /* the same in samples of the input; only for reassignment can it be half of one */
  int64_t spacing; /* that, rounded up */
  int fft_points;  /* of a block's inverse FFT; 0 for the direct sum */
  int overlap;     /* of those, the points at each end that wrap around */
} McwtGroupPlan;

/* The points that one block gives. */
static inline int
mcwt_plan_block (const McwtGroupPlan *group)
{
  return group->fft_points - 2 * group->overlap;
}

/* Sampled columns that lie far apart need none of the points between them. */
bool mcwt_plan_is_sparse (const McwtGroupPlan *group, const McwtConfig *config);

typedef struct {
  McwtGroupPlan *groups;
  int group_count;
  int top_level;
  int guard_size;    /* of its FFT; 0 if no row needs the guard */
  int64_t lookahead; /* samples needed after a column's last */
  int64_t round;     /* the engine runs once per this many samples */
} McwtPlan;

bool mcwt_plan_make (McwtPlan *plan, const McwtConfig *config, const double *frequencies, int rows,
    McwtArena *arena);

/* Samples of `level` that a row reaches on each side. */
int mcwt_plan_reach (const McwtConfig *config, double frequency, int level);

/* Samples of its level that a group reads on each side of a point. */
int64_t mcwt_plan_group_reach (const McwtGroupPlan *group, const McwtConfig *config, double lowest);
