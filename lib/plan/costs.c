/* The unit of cost is one tap of the direct sum for one row. Costs were measured with AVX2, and are
 * the same everywhere so that the plan is. */
#include "costs.h"

/* What an output of the direct sum costs beyond its taps. */
#define OUTPUT_OVERHEAD 8
/* What it costs to turn to a group, once for each block. */
#define GROUP_OVERHEAD 3000

static double
segment_cost (const McwtGroupPlan *group)
{
  /* The longest outgrows the first-level cache. */
  const double per_output =
      log2 (group->segment) + (group->segment == MCWT_LONGEST_SEGMENT ? 2 : 0);
  const int middle = (group->convolved - 1) / 2 / MCWT_LANES * MCWT_LANES;

  return 2500 + 18.0 * group->segment * group->step +
      (double) mcwt_round_up (group->convolved, MCWT_LANES) *
      (per_output * group->segment + 2.5 * mcwt_group_passband (group, middle).count);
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
      (mcwt_level_reach (group->needs->config, middle, group->level) + OUTPUT_OVERHEAD) *
      (group->on_columns ? lanes_per_output (group, timing) : 1) +
      splitting;
}

double
mcwt_method_cost (const McwtGroupPlan *group, const McwtTiming *timing)
{
  const double padded = (double) mcwt_round_up (group->convolved, MCWT_LANES);
  const double upsampling = group->upsampling > 1 ? (3 + 3.0 * group->upsampling) * padded : 0;
  const double scale = group->scale ? 6.0 * group->rows * group->upsampling : 0;
  const double output = output_cost (group, timing);
  /* A sparse column takes a whole vector of outputs, in a call too short to run at full speed. */
  const double bank = group->sparse ? MCWT_LANES * output / (double) group->needs->config->hop
                                    : (output + upsampling + scale) / group->period;

  return bank + group->needs->cost (group) + GROUP_OVERHEAD / (double) timing->block;
}

double
mcwt_parseval_cost (const McwtGroupPlan *period, const McwtGroupPlan *seam)
{
  return segment_cost (seam) + 3000 +
      period->segment * (22.0 * period->step + (double) mcwt_round_up (period->rows, MCWT_LANES));
}
