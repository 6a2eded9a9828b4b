#include "plan.h"

#include "placement.h"
#include <assert.h>

#define MAX_GUARD_SIZE 2048

static int64_t
longest_look_ahead (const McwtPlan *plan)
{
  int64_t longest = 0;

  for (int i = 0; i < plan->group_count; i++)
    longest = MCWT_MAX (longest, mcwt_group_look_ahead (&plan->groups[i], plan->timing.guard_size));
  return longest;
}

bool
mcwt_plan_make (McwtPlan *plan, const McwtNeeds *needs, McwtArena *arena)
{
  const McwtConfig *config = needs->config;
  const double lowest = needs->frequencies[0];
  const double reach =
      config->support * mcwt_sigma (config, lowest) + (double) mcwt_needs_reach (needs, lowest);
  /* The manual promises a delay of the reach and this. A few samples are kept for rounding. */
  const double budget =
      reach / 4 + fmax (0.05 * config->rate, 400) - (needs->access == MCWT_ACCESS_INSTANTS ? 5 : 2);
  const int64_t longest_delay = (int64_t) (reach + budget);
  McwtTiming *timing = &plan->timing;

  *plan = (McwtPlan){ needs, mcwt_arena_take (arena, needs->rows, sizeof *plan->groups),
    .timing.block = (int64_t) 2 * MCWT_MAX_BLOCK };
  if (!plan->groups)
    return false;

  /* Half the budget buys long blocks, the other half cheap levels. Only the guard at low sample
   * rates needs more than that; it always fits beside a block of 32. */
  while (plan->group_count == 0) {
    timing->block /= 2;
    assert (timing->block > 0);
    if ((double) timing->block <= budget / 2)
      plan->group_count = mcwt_place_rows (plan->groups, needs, longest_delay - timing->block);
  }

  if (plan->groups[plan->group_count - 1].level == MCWT_GUARD_LEVEL)
    timing->guard_size = MAX_GUARD_SIZE;
  while (timing->guard_size > MCWT_MIN_GUARD_SIZE &&
      longest_look_ahead (plan) > longest_delay - timing->block)
    timing->guard_size /= 2;
  timing->look_ahead = longest_look_ahead (plan);
  plan->group_count = mcwt_merge_groups (plan->groups, plan->group_count, timing);

  for (int i = 0; i < plan->group_count; i++) {
    mcwt_choose_method (&plan->groups[i], timing);
    plan->top_level = MCWT_MAX (plan->top_level, plan->groups[i].level);
  }
  assert (longest_look_ahead (plan) <= timing->look_ahead);
  assert (timing->look_ahead + timing->block <= longest_delay);
  return true;
}
