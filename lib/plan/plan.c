#include "plan.h"

#include "lib/kernels/kernels.h"
#include "lib/support/arith.h"
#include "wavelet.h"
#include <math.h>

#define MIN_GUARD_SIZE 512
#define MAX_GUARD_SIZE 2048
/* What a point costs beyond its taps, in taps. */
#define POINT_OVERHEAD 8

int
mcwt_plan_reach (const McwtConfig *config, double frequency, int level)
{
  return (int) ceil (ldexp (config->support * mcwt_sigma (config, frequency), -level));
}

/* The most samples from one point to the next that keeps the accuracy bounds. */
static double
widest_spacing (const McwtConfig *config, double frequency)
{
  const double sigma = mcwt_sigma (config, frequency);
  double per_sigma;

  if (mcwt_config_is_sampled (config)) {
    per_sigma = 4; /* the stencil then errs by 1.3e-5 */
  } else {
    /* The worst case is the beat of two tones on a row's skirts, at about 6 rad per σ. A maximum
     * must catch its crest. A mean errs only near the column's ends, so by 1 / (points² width). */
    const double needed = config->pooling == MCWT_POOLING_MAX
        ? 5.5
        : fmin (sqrt (32 * sigma / (double) config->hop), 10);

    per_sigma = fmax (needed, config->shifts_per_period);
  }
  return fmax (sigma / per_sigma * (1 + 1e-9), 1);
}

/* Whether a level holds all that a row hears. Its far skirt must end below the guard's fade (and
 * so below Nyquist), and its near skirt within the pass band of the half-band filter. */
static bool
level_carries (const McwtConfig *config, double frequency, int level)
{
  const double relative = ldexp (frequency / config->rate, level);

  return relative * (1 + 4.7 / config->omega0) <= 0.46 &&
      (level == 0 || relative * (1 + 3 / config->omega0) <= 0.375);
}

static int64_t
lookahead_of (const McwtGroupPlan *group, const McwtConfig *config, double lowest, int guard_size)
{
  const int64_t reach = mcwt_plan_reach (config, lowest, group->level);
  const int points = mcwt_config_is_sampled (config) ? MCWT_STENCIL - MCWT_STENCIL_BEFORE - 1 : 1;

  if (group->level == MCWT_GUARD_LEVEL)
    return points * group->spacing + (reach + 1) / 2 + guard_size - MCWT_GUARD_REACH;
  return points * group->spacing + ((reach + MCWT_HALVE_REACH) << group->level) - MCWT_HALVE_REACH;
}

/* 1, 2, 3, 4, 6, 8, 12...: few enough that neighbouring rows agree. */
static int64_t
next_step (int64_t step, bool powers_of_two)
{
  if (powers_of_two || step == 1)
    return 2 * step;
  return step % 3 ? step / 2 * 3 : step / 3 * 4;
}

/* Chooses the level and step of `tile`, whose rows span `lowest` to `highest` Hz. */
static bool
place_tile (
    McwtGroupPlan *tile, const McwtConfig *config, double lowest, double highest, int64_t allowance)
{
  const double widest = widest_spacing (config, highest);
  const bool guarded = !level_carries (config, highest, 0);
  McwtGroupPlan trial = *tile;
  double best = INFINITY;

  trial.level = guarded ? MCWT_GUARD_LEVEL : 0;
  do {
    const int reach = mcwt_plan_reach (config, lowest, trial.level);
    const int shift = MCWT_MAX (trial.level, 0);

    for (int64_t step = 1; (double) (step << shift) <= widest;
         step = next_step (step, mcwt_config_is_sampled (config))) {
      double cost;

      trial.step = (int) (guarded ? 2 * step : step);
      trial.spacing = step << shift;
      cost = (double) (reach + POINT_OVERHEAD) / (double) trial.spacing;
      if (cost < best && lookahead_of (&trial, config, lowest, MIN_GUARD_SIZE) <= allowance) {
        best = cost;
        *tile = trial;
      }
    }
  } while (level_carries (config, highest, ++trial.level));
  return best < INFINITY;
}

static bool
place_rows (McwtPlan *plan, const McwtConfig *config, const double *frequencies, int rows,
    int64_t allowance)
{
  /* Eight rows of coefficients fill a cache line, and stores that straddle two are slow. */
  const int together = mcwt_config_is_sampled (config) ? 2 * MCWT_TILE : MCWT_TILE;
  McwtGroupPlan *last = NULL;

  plan->group_count = 0;
  for (int row = 0; row < rows;) {
    McwtGroupPlan tile = { .first_row = row };

    /* The rows of a tile share the highest one's step and the lowest one's length. */
    while (
        tile.rows < together && row < rows && frequencies[row] <= 2 * frequencies[tile.first_row]) {
      tile.rows++;
      row++;
    }
    if (!place_tile (&tile, config, frequencies[tile.first_row], frequencies[row - 1], allowance))
      return false;

    if (last && last->rows % MCWT_TILE == 0 && last->level == tile.level &&
        last->step == tile.step) {
      last->rows += tile.rows;
    } else {
      last = &plan->groups[plan->group_count++];
      *last = tile;
    }
  }
  return true;
}

static int64_t
longest_lookahead (
    const McwtPlan *plan, const McwtConfig *config, const double *frequencies, int guard_size)
{
  int64_t longest = 0;

  for (int i = 0; i < plan->group_count; i++) {
    const McwtGroupPlan *group = &plan->groups[i];
    const int64_t lookahead =
        lookahead_of (group, config, frequencies[group->first_row], guard_size);

    longest = MCWT_MAX (longest, lookahead);
  }
  return longest;
}

bool
mcwt_plan_make (
    McwtPlan *plan, const McwtConfig *config, const double *frequencies, int rows, McwtArena *arena)
{
  const double reach = config->support * mcwt_sigma (config, frequencies[0]);
  /* The promised delay is the reach and this; 2 samples are kept for rounding. */
  const double slack = reach / 4 + fmax (0.05 * config->rate, 400) - 2;
  const int64_t longest_delay = (int64_t) (reach + slack);

  *plan = (McwtPlan){ .round = MCWT_MAX_ROUND };
  plan->groups = mcwt_arena_take (arena, rows, sizeof *plan->groups);
  if (!plan->groups)
    return false;

  /* Half the slack buys long rounds, the other half cheap levels. Only the guard at low sample
   * rates needs more than that; it always fits beside a round of 32. */
  while ((double) plan->round > slack / 2 ||
      !place_rows (plan, config, frequencies, rows, longest_delay - plan->round))
    plan->round /= 2;

  for (int i = 0; i < plan->group_count; i++) {
    plan->top_level = MCWT_MAX (plan->top_level, plan->groups[i].level);
    if (plan->groups[i].level == MCWT_GUARD_LEVEL)
      plan->guard_size = MAX_GUARD_SIZE;
  }
  while (plan->guard_size > MIN_GUARD_SIZE &&
      longest_lookahead (plan, config, frequencies, plan->guard_size) > longest_delay - plan->round)
    plan->guard_size /= 2;
  plan->lookahead = longest_lookahead (plan, config, frequencies, plan->guard_size);
  return true;
}
