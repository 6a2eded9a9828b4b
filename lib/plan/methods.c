/* The unit of cost is one tap of the direct sum for one row. Costs were measured with AVX2 and
 * AVX-512, and are the same everywhere so that the plan is. */
#include "methods.h"

#include "lib/kernels/kernels.h"

/* The stencil then errs by less than 5e-5 of a tone. */
#define COEFFICIENTS_PER_SIGMA 3.3
/* Of all rows and channels together, so that speed does not cost a setting its place in memory. */
#define MOST_BLOCK_POINTS (1 << 24)

static double
block_cost (const McwtGroupPlan *group, const McwtConfig *config)
{
  /* The longest blocks outgrow the first-level cache. */
  const double per_point =
      2.3 * log2 (group->fft_points) - (group->fft_points < MCWT_LONGEST_BLOCK ? 7 : 4);
  double cost = 2000 + 22.0 * group->fft_points * group->step;

  for (int row = 0; row < group->convolved; row += MCWT_LANES)
    cost += MCWT_LANES *
        (per_point * group->fft_points + 2.5 * mcwt_plan_band (group, config, row).count);
  return cost;
}

static double
point_cost (const McwtGroupPlan *group, const McwtConfig *config)
{
  const double middle = sqrt (group->frequencies[0] * group->frequencies[group->convolved - 1]);
  /* Longer steps are dealt into their phases one sample at a time. */
  const int splitting = group->step > 4 ? 12 * group->step : 0;

  if (group->fft_points)
    return block_cost (group, config) / mcwt_plan_block (group);
  return (double) mcwt_round_up (group->convolved, MCWT_TILE) *
      (mcwt_plan_reach (config, middle, group->level) + MCWT_POINT_OVERHEAD) +
      splitting;
}

double
mcwt_method_cost (const McwtGroupPlan *group, const McwtConfig *config)
{
  const double padded = (double) mcwt_round_up (group->convolved, MCWT_LANES);
  const double upsampling = group->upsampling > 1 ? (10 + 4.5 * group->upsampling) * padded : 0;

  /* A column then takes a whole vector of points, in a call too short to run at full speed. */
  if (group->sparse)
    return 1.5 * MCWT_LANES * point_cost (group, config) / (double) config->hop;
  return (point_cost (group, config) + upsampling) / group->period;
}

typedef struct {
  McwtGroupPlan group;
  double cost;
} Choice;

static void
try_method (
    Choice *best, const McwtGroupPlan *trial, const McwtPlan *plan, const McwtConfig *config)
{
  double cost;

  if (mcwt_plan_lookahead (trial, config, plan->guard_size) > plan->lookahead)
    return;
  cost = mcwt_method_cost (trial, config);
  if (cost < best->cost)
    *best = (Choice){ *trial, cost };
}

/* With the direct sum, and with blocks of each size. */
static void
try_convolutions (Choice *best, McwtGroupPlan trial, const McwtPlan *plan, const McwtConfig *config)
{
  const int longest = MCWT_MIN (
      MCWT_LONGEST_BLOCK, MOST_BLOCK_POINTS / (plan->rows * mcwt_config_signals (config)));

  try_method (best, &trial, plan, config);
  /* The part of a wavelet that does not fit wraps around to the far end of the block, where no
   * sound may hide it. Beyond 5 σ it is 130 dB down. */
  trial.overlap = (int) ceil (
      fmax (config->support, 5) * mcwt_sigma (config, trial.frequencies[0]) / trial.period);
  for (trial.fft_points = MCWT_SHORTEST_BLOCK; trial.fft_points <= longest; trial.fft_points *= 2)
    if (mcwt_plan_block (&trial) > 0)
      try_method (best, &trial, plan, config);
}

int
mcwt_most_upsampling (const McwtGroupPlan *group, const McwtConfig *config)
{
  const double widest =
      mcwt_sigma (config, group->frequencies[group->convolved - 1]) / COEFFICIENTS_PER_SIGMA;

  return group->form != MCWT_POINT_POWER
      ? 1
      : (int) MCWT_CLAMP (widest / (double) group->spacing, 1, MCWT_MAX_UPSAMPLING);
}

void
mcwt_choose_method (McwtGroupPlan *group, const McwtPlan *plan, const McwtConfig *config)
{
  const double highest = group->frequencies[group->convolved - 1];
  Choice best = { *group, mcwt_method_cost (group, config) };
  McwtGroupPlan trial = *group;

  trial.sparse = mcwt_config_is_sampled (config) && config->hop > MCWT_LANES * group->spacing;
  try_method (&best, &trial, plan, config);
  trial.sparse = false;
  try_convolutions (&best, trial, plan, config);

  trial.form = MCWT_POINT_PLANES;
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
