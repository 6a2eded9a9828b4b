/* The unit of cost is one tap of the direct sum for one row. Costs were measured with AVX2 and
 * AVX-512, and are the same everywhere so that the plan is. */
#include "costs.h"

static double
segment_cost (const McwtGroupPlan *group)
{
  const double inverse_fft = (log2 (group->segment) + 1.5) * group->segment;
  double cost = 1500 + 16.0 * group->segment * group->step;

  for (int row = 0; row < group->convolved; row += MCWT_LANES)
    cost += MCWT_LANES * (inverse_fft + 4.5 * mcwt_group_passband (group, row).count);
  return cost;
}

/* Lanes of the direct sum for each that holds an output. A vector is full only if the samples for
 * that many have come. */
static double
lanes_per_output (const McwtGroupPlan *group, const McwtTiming *timing)
{
  const int64_t ahead =
      timing->block + timing->look_ahead - mcwt_group_look_ahead (group, timing->guard_size);

  return MCWT_CLAMP (MCWT_LANES * group->period / (double) ahead, 1, MCWT_LANES);
}

static double
output_cost (const McwtGroupPlan *group, const McwtTiming *timing)
{
  const double middle = sqrt (group->frequencies[0] * group->frequencies[group->convolved - 1]);
  /* The polyphase split of longer steps goes one sample at a time. */
  const int splitting = group->step > 4 ? 12 * group->step : 0;

  if (group->segment)
    return segment_cost (group) / mcwt_group_outputs (group);
  return (double) mcwt_round_up (group->convolved, MCWT_TILE) *
      (mcwt_level_reach (group->needs->config, middle, group->level) + MCWT_OUTPUT_OVERHEAD) *
      (group->on_columns ? lanes_per_output (group, timing) : 1) +
      splitting;
}

/* Per row and sample, for what the method changes in the work that follows the convolution. The
 * costs of sampling are counts of operations, not measurements. */
static double
row_cost (const McwtGroupPlan *group)
{
  const int64_t hop = group->needs->config->hop;

  if (group->scale)
    return 6 / (double) group->spacing;
  if (group->needs->access != MCWT_ACCESS_MIDDLES || group->on_columns)
    return 0;
  return 6 / (double) hop + 14 / (double) MCWT_MAX (hop, group->spacing);
}

double
mcwt_method_cost (const McwtGroupPlan *group, const McwtTiming *timing)
{
  const double padded = (double) mcwt_round_up (group->convolved, MCWT_LANES);
  const double upsampling = group->upsampling > 1 ? (10 + 4.5 * group->upsampling) * padded : 0;
  const double output = output_cost (group, timing);

  /* A sparse column takes a whole vector of outputs, in a call too short to run at full speed. */
  return group->rows * row_cost (group) +
      (group->sparse ? 1.5 * MCWT_LANES * output / (double) group->needs->config->hop
                     : (output + upsampling) / group->period);
}
