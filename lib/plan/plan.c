#include "plan.h"

#include "lib/kernels/kernels.h"
#include "lib/support/arith.h"
#include "methods.h"
#include "placement.h"

#define MAX_GUARD_SIZE 2048

int
mcwt_plan_reach (const McwtConfig *config, double frequency, int level)
{
  return (int) ceil (ldexp (config->support * mcwt_sigma (config, frequency), -level));
}

int64_t
mcwt_plan_group_reach (const McwtGroupPlan *group, const McwtConfig *config)
{
  return group->fft_points ? (int64_t) (group->fft_points - group->overlap) * group->step
                           : mcwt_plan_reach (config, group->frequencies[0], group->level);
}

McwtBand
mcwt_plan_band (const McwtGroupPlan *group, const McwtConfig *config, int row)
{
  /* The Gaussian is cut further out in frequency than the support cuts it in time. */
  const double skirt = fmax (config->support, 4.5) + 0.5;
  const double lowest = group->frequencies[row];
  const double highest = group->frequencies[MCWT_MIN (row + MCWT_LANES, group->convolved) - 1];
  const double bottom =
      mcwt_plan_bin (group, config, lowest * (1 - skirt / mcwt_omega (config, lowest)));
  const double top =
      fmin (mcwt_plan_bin (group, config, highest * (1 + skirt / mcwt_omega (config, highest))),
          group->fft_points * group->step / 2.0 - 1);
  const int first = (int) fmax (ceil (bottom), 0);
  const int size = mcwt_plan_synthesis_size (group);
  const int count = (int) mcwt_round_up (MCWT_MAX ((int) top + 1 - first, size), size / 2);

  return (McwtBand){ first, .count = count };
}

/* A row's far skirt must end below the guard's fade (and so below Nyquist), and its near skirt
 * within the pass band of the half-band filter. */
bool
mcwt_plan_level_carries (const McwtConfig *config, double frequency, int level)
{
  const double relative = ldexp (frequency / config->rate, level);
  const double omega = mcwt_omega (config, frequency);

  return relative * (1 + 4.7 / omega) <= MCWT_FLAT_SHARE &&
      (level == 0 || relative * (1 + 3 / omega) <= 0.375);
}

int64_t
mcwt_plan_lookahead (const McwtGroupPlan *group, const McwtConfig *config, int guard_size)
{
  const int64_t reach = mcwt_plan_group_reach (group, config);
  const int64_t stencil = group->form != MCWT_POINT_POWER && !group->on_columns
      ? (MCWT_STENCIL - MCWT_STENCIL_BEFORE - 1) * group->spacing * group->upsampling
      : 0;
  /* An instant of reassignment can lie up to half a sample after a column's last. */
  const int64_t last_point = stencil + (mcwt_points_are_complex (config) ? 0 : group->spacing) +
      mcwt_time_move (config, group->frequencies[0]) + (config->reassign ? 1 : 0);

  if (group->level == MCWT_GUARD_LEVEL)
    return last_point + (reach + 1) / 2 + guard_size - MCWT_GUARD_REACH;
  return last_point + ((reach + MCWT_HALVE_REACH) << group->level) - MCWT_HALVE_REACH;
}

static int64_t
longest_lookahead (const McwtPlan *plan, const McwtConfig *config)
{
  int64_t longest = 0;

  for (int i = 0; i < plan->group_count; i++)
    longest = MCWT_MAX (longest, mcwt_plan_lookahead (&plan->groups[i], config, plan->guard_size));
  return longest;
}

/* Fills in a plan that has its rows and room for their groups, and returns its cost. */
static double
make_plan (McwtPlan *plan, const McwtConfig *config, const McwtAnchors *convolved, bool wide)
{
  const double lowest = convolved->frequencies[0];
  const double reach =
      config->support * mcwt_sigma (config, lowest) + (double) mcwt_time_move (config, lowest);
  /* The promised delay is the reach and this; a few samples are kept for rounding. */
  const double slack = reach / 4 + fmax (0.05 * config->rate, 400) - (config->reassign ? 5 : 2);
  const int64_t longest_delay = (int64_t) (reach + slack);
  double cost = 0;

  *plan = (McwtPlan){ plan->groups, .rows = plan->rows, .round = MCWT_MAX_ROUND };

  /* Half the slack buys long rounds, the other half cheap levels. Only the guard at low sample
   * rates needs more than that; it always fits beside a round of 32. */
  while ((double) plan->round > slack / 2 ||
      !mcwt_place_rows (plan, config, convolved, wide, longest_delay - plan->round))
    plan->round /= 2;

  if (plan->groups[plan->group_count - 1].level == MCWT_GUARD_LEVEL)
    plan->guard_size = MAX_GUARD_SIZE;
  while (plan->guard_size > MCWT_MIN_GUARD_SIZE &&
      longest_lookahead (plan, config) > longest_delay - plan->round)
    plan->guard_size /= 2;
  plan->lookahead = longest_lookahead (plan, config);
  mcwt_merge_groups (plan, config);

  for (int i = 0; i < plan->group_count; i++) {
    cost += mcwt_choose_method (&plan->groups[i], plan, config);
    plan->top_level = MCWT_MAX (plan->top_level, plan->groups[i].level);
  }
  return cost;
}

bool
mcwt_plan_make (
    McwtPlan *plan, const McwtConfig *config, const McwtAnchors *convolved, McwtArena *arena)
{
  double narrow_cost;

  plan->rows = convolved->at_points ? config->bands : convolved->count;
  plan->groups = mcwt_arena_take (arena, plan->rows, sizeof *plan->groups);
  if (!plan->groups)
    return false;

  /* Blocks want tiles of a whole vector of rows, and the direct sum is cheaper on narrow ones.
   * Wide ones usually win, so they are tried last. */
  narrow_cost = make_plan (plan, config, convolved, false);
  if (make_plan (plan, config, convolved, true) >= narrow_cost)
    make_plan (plan, config, convolved, false);
  return true;
}
