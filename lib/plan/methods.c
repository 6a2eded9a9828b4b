/* Costs are in taps of the direct sum, per convolved point and row. They were measured against the
 * AVX2 and AVX-512 sums, and are the same everywhere so that the plan is. */
#include "methods.h"

#include "lib/kernels/kernels.h"

/* The stencil then errs by less than 5e-5 of a tone. */
#define COEFFICIENTS_PER_SIGMA 3.3
/* A method must save this much to be worth its memory. */
#define WORTHWHILE 0.85

static double
convolution_cost (const McwtGroupPlan *group, const McwtConfig *config)
{
  const double lowest = group->frequencies[0];
  const double highest = group->frequencies[group->convolved - 1];
  const double padded = (double) mcwt_round_up (group->convolved, MCWT_BAND_ROWS);
  /* Cycles per point from the lowest row to the highest of one band. */
  const double spread = (highest - lowest) / config->rate * group->period * MCWT_BAND_ROWS / padded;

  if (!group->fft_points)
    return mcwt_plan_reach (config, (lowest + highest) / 2, group->level) + MCWT_POINT_OVERHEAD;
  return ((30 + 5 * spread) * padded + 45.0 * group->step) / group->convolved * group->fft_points /
      mcwt_plan_block (group);
}

/* Per sample. */
static double
cost_of (const McwtGroupPlan *group, const McwtConfig *config)
{
  const double padding = (double) mcwt_round_up (group->convolved, MCWT_LANES) / group->convolved;

  return (convolution_cost (group, config) +
             (group->upsampling > 1 ? (16 + 9 * group->upsampling) * padding : 0)) /
      group->period;
}

typedef struct {
  McwtGroupPlan group;
  double cost;
} Choice;

/* With the direct sum, and with blocks of each size that FFTW does in one piece of code. Longer
 * ones cost twice as much per point. */
static void
try_convolutions (Choice *best, McwtGroupPlan trial, const McwtPlan *plan, const McwtConfig *config)
{
  /* The part of a wavelet that does not fit wraps around, so a short support would not do. */
  const int overlap = (int) ceil (
      fmax (config->support, 4.5) * mcwt_sigma (config, trial.frequencies[0]) / trial.period);

  for (trial.fft_points = 0; trial.fft_points <= 128; trial.fft_points += 64) {
    trial.overlap = trial.fft_points ? overlap : 0;
    if ((!trial.fft_points || mcwt_plan_block (&trial) > 0) &&
        cost_of (&trial, config) < best->cost &&
        mcwt_plan_lookahead (&trial, config, plan->guard_size) <= plan->lookahead)
      *best = (Choice){ trial, cost_of (&trial, config) };
  }
}

int
mcwt_most_upsampling (const McwtGroupPlan *group, const McwtConfig *config)
{
  const double widest =
      mcwt_sigma (config, group->frequencies[group->convolved - 1]) / COEFFICIENTS_PER_SIGMA;

  return group->keeps_phase
      ? 1
      : (int) MCWT_CLAMP (widest / (double) group->spacing, 1, MCWT_MAX_UPSAMPLING);
}

void
mcwt_choose_method (McwtGroupPlan *group, const McwtPlan *plan, const McwtConfig *config)
{
  const double highest = group->frequencies[group->convolved - 1];
  Choice best = { *group, WORTHWHILE * cost_of (group, config) };
  McwtGroupPlan trial = *group;

  if (mcwt_plan_is_sparse (group, config))
    return;
  try_convolutions (&best, trial, plan, config);

  trial.keeps_phase = true;
  for (trial.upsampling = 2; trial.upsampling <= mcwt_most_upsampling (group, config);
       trial.upsampling++) {
    trial.period = (double) (trial.upsampling * group->spacing);
    for (trial.level = group->level;; trial.level++) {
      trial.step = (int) ldexp (trial.period, -trial.level);
      try_convolutions (&best, trial, plan, config);
      if (trial.step % 2 || !mcwt_plan_level_carries (config, highest, trial.level + 1))
        break;
    }
  }
  *group = best.group;
}
