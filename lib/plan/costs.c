/* The unit of cost is one tap of the direct sum for one row. Costs were measured with AVX2 and
 * AVX-512, and are the same everywhere so that the plan is. */
#include "costs.h"

#include "lib/kernels/kernels.h"

static double
block_cost (const McwtGroupPlan *group, const McwtConfig *config)
{
  const int size = mcwt_plan_synthesis_size (group);
  const double per_point = log2 (size) + 1.5;
  double cost = 1500 + 16.0 * group->fft_points * group->step;

  for (int row = 0; row < group->convolved; row += MCWT_LANES)
    cost += mcwt_plan_phases (group) * MCWT_LANES *
        (per_point * size + 4.5 * mcwt_plan_band (group, config, row).count);
  return cost;
}

/* Lanes of the direct sum for each that holds a point. A vector is full only if the samples for
 * that many have come. */
static double
lanes_per_point (const McwtGroupPlan *group, const McwtPlan *plan, const McwtConfig *config)
{
  const int64_t ahead =
      plan->round + plan->lookahead - mcwt_plan_lookahead (group, config, plan->guard_size);

  return MCWT_CLAMP (MCWT_LANES * group->period / (double) ahead, 1, MCWT_LANES);
}

static double
point_cost (const McwtGroupPlan *group, const McwtPlan *plan, const McwtConfig *config)
{
  const double middle = sqrt (group->frequencies[0] * group->frequencies[group->convolved - 1]);
  /* Longer steps are dealt into their phases one sample at a time. */
  const int splitting = group->step > 4 ? 12 * group->step : 0;

  if (group->fft_points)
    return block_cost (group, config) / mcwt_plan_block (group);
  return (double) mcwt_round_up (group->convolved, MCWT_TILE) *
      (mcwt_plan_reach (config, middle, group->level) + MCWT_POINT_OVERHEAD) *
      (group->on_columns ? lanes_per_point (group, plan, config) : 1) +
      splitting;
}

/* Per row and sample, for what the choice of points changes in making rows and columns of them.
 * The costs of sampling are counts of operations, not measurements. */
static double
row_cost (const McwtGroupPlan *group, const McwtConfig *config)
{
  if (group->blends)
    return 6 / (double) group->spacing;
  if (group->form != MCWT_POINT_PAIRS || group->on_columns)
    return 0;
  return 6 / (double) config->hop + 14 / (double) MCWT_MAX (config->hop, group->spacing);
}

double
mcwt_method_cost (const McwtGroupPlan *group, const McwtPlan *plan, const McwtConfig *config)
{
  const double padded = (double) mcwt_round_up (group->convolved, MCWT_LANES);
  const double upsampling = group->upsampling > 1 ? (10 + 4.5 * group->upsampling) * padded : 0;
  const double point = point_cost (group, plan, config);

  /* A sparse column takes a whole vector of points, in a call too short to run at full speed. */
  return group->rows * row_cost (group, config) +
      (group->sparse ? 1.5 * MCWT_LANES * point / (double) config->hop
                     : (point + upsampling) / group->period);
}
