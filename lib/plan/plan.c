#include "plan.h"

#include "partition.h"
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

/* Gives every tile the direct sum, if they can all keep the timing. */
static bool
place_tiles (McwtPlan *plan)
{
  for (int i = 0; i < plan->group_count; i++)
    if (mcwt_choose_direct_sum (&plan->groups[i], &plan->timing) == INFINITY)
      return false;
  return true;
}

bool
mcwt_plan_make (McwtPlan *plan, const McwtNeeds *needs, McwtArena *arena)
{
  const McwtConfig *config = needs->config;
  const double lowest = needs->frequencies[0];
  const double sigma = mcwt_sigma (config, lowest);
  const double reach = config->support * sigma +
      fmin ((double) mcwt_needs_reach (needs, lowest), needs->promised_reach * sigma);
  /* The manual promises a delay of the reach and this. A few samples are kept for rounding. */
  const double budget = reach / 4 + fmax (0.05 * config->rate, 400) - 2;
  const int64_t longest_delay = (int64_t) (reach + budget);
  McwtTiming *timing = &plan->timing;

  *plan = (McwtPlan){ needs, mcwt_arena_take (arena, needs->rows, sizeof *plan->groups),
    .timing = { .block = (int64_t) 2 * MCWT_MAX_BLOCK, MCWT_MIN_GUARD_SIZE } };
  if (!plan->groups)
    return false;
  plan->group_count = mcwt_cut_tiles (plan->groups, needs);

  /* Half the budget buys long blocks, the other half cheap levels. Only the guard at low sample
   * rates needs more than that; it always fits beside a block of 32. */
  do {
    timing->block /= 2;
    timing->look_ahead = longest_delay - timing->block;
    assert (timing->block > 0);
  } while ((double) timing->block > budget / 2 || !place_tiles (plan));

  timing->guard_size =
      plan->groups[plan->group_count - 1].level == MCWT_GUARD_LEVEL ? MAX_GUARD_SIZE : 0;
  while (longest_look_ahead (plan) > timing->look_ahead)
    timing->guard_size /= 2;

  /* The direct sum has set the delay. Other methods are taken where they add none. */
  timing->look_ahead = longest_look_ahead (plan);
  plan->group_count = mcwt_join_tiles (plan->groups, plan->group_count, timing);
  for (int i = 0; i < plan->group_count; i++)
    plan->top_level = MCWT_MAX (plan->top_level, plan->groups[i].level);
  assert (longest_look_ahead (plan) <= timing->look_ahead);
  assert (timing->look_ahead + timing->block <= longest_delay);
  return plan->group_count > 0;
}
