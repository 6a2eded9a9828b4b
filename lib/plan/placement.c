#include "placement.h"

#include "methods.h"
#include <string.h>

/* The stencil's slope errs with the sixth power of the spacing. That must move a tone's outermost
 * skirts by less than a tenth of `width`, and a click by less than half a sample. */
static double
points_to_reassign (const McwtConfig *config, double frequency, double width)
{
  const double for_tones = 360 / (mcwt_omega (config, frequency) * width);
  const double for_clicks = 2.0 * (double) mcwt_time_move (config, frequency);

  return fmin (fmax (pow (fmax (for_tones, for_clicks), 1 / 6.0), 3), 10);
}

/* The most samples from one point to the next that keeps the accuracy bounds, for rows that lie
 * `width` apart in ln f. */
static double
widest_spacing (const McwtConfig *config, double frequency, double width)
{
  const double sigma = mcwt_sigma (config, frequency);
  double per_sigma;

  if (config->reassign) {
    per_sigma = points_to_reassign (config, frequency, width);
  } else if (mcwt_config_is_sampled (config)) {
    per_sigma = 4; /* the stencil then errs by 1.3e-5 */
  } else {
    /* The worst case is the beat of two tones on a row's skirts, at about 6 rad per σ. A maximum
     * must catch its crest. A mean errs only near the column's ends, so by 1 / (points² width). */
    const double needed = config->pooling == MCWT_POOLING_MAX
        ? 5.5
        : fmin (sqrt (32 * sigma / (double) config->hop), 10);

    per_sigma = fmax (needed, config->shifts_per_period);
  }
  return sigma / per_sigma * (1 + 1e-9);
}

/* 1, 2, 3, 4, 6, 8, 12...: few enough that neighbouring rows agree. */
static int64_t
next_step (int64_t step, bool powers_of_two)
{
  if (powers_of_two || step == 1)
    return 2 * step;
  return step % 3 ? step / 2 * 3 : step / 3 * 4;
}

/* Chooses the level and step of `tile`. */
static bool
place_tile (McwtGroupPlan *tile, const McwtConfig *config, int64_t allowance)
{
  const double lowest = tile->frequencies[0];
  const double highest = tile->frequencies[tile->convolved - 1];
  const double top_row =
      tile->blends ? config->frequencies[tile->first_row + tile->rows - 1] : highest;
  const bool guarded = !mcwt_plan_level_carries (config, highest, 0);
  /* Pooling and sampling need their points on whole samples. */
  const int unit = guarded && !config->reassign ? 2 : 1;
  const double width = tile->rows > 1 ? log (highest / lowest) / (tile->rows - 1) : 0.01;
  McwtGroupPlan trial = *tile;
  double widest, best = INFINITY;

  trial.level = guarded ? MCWT_GUARD_LEVEL : 0;
  widest = fmax (widest_spacing (config, top_row, width), ldexp (unit, trial.level));
  do {
    const int reach = mcwt_plan_reach (config, lowest, trial.level);

    for (int64_t step = 1; ldexp ((double) (unit * step), trial.level) <= widest;
         step = next_step (step, mcwt_config_is_sampled (config))) {
      double cost;

      trial.step = (int) (unit * step);
      trial.period = ldexp (trial.step, trial.level);
      trial.spacing = (int64_t) ceil (trial.period);
      cost = (double) (reach + MCWT_POINT_OVERHEAD) / trial.period;
      if (cost < best && mcwt_plan_lookahead (&trial, config, MCWT_MIN_GUARD_SIZE) <= allowance) {
        best = cost;
        *tile = trial;
      }
    }
  } while (mcwt_plan_level_carries (config, highest, ++trial.level));
  return best < INFINITY;
}

/* The rows that the kernels for their columns take together. Those of a hop so short that stores
 * cost most fill a cache line, since stores that straddle two are slow. */
static int
rows_per_tile (const McwtConfig *config)
{
  if (mcwt_config_is_sampled (config) && !mcwt_plan_samples_all (config))
    return MCWT_LANES / 2;
  return config->reassign || config->hop <= MCWT_LONGEST_DENSE_HOP ? MCWT_LANES : MCWT_TILE;
}

/* The rows from `row` on that share the highest one's step and the lowest one's length. */
static McwtGroupPlan
next_tile (const McwtConfig *config, const McwtAnchors *convolved, int row, bool wide)
{
  McwtGroupPlan tile = { .first_row = row,
    .first_convolved = row,
    .form = config->reassign || mcwt_plan_samples_all (config) ? MCWT_POINT_PLANES
        : mcwt_config_is_sampled (config)                      ? MCWT_POINT_PAIRS
                                                               : MCWT_POINT_POWER,
    .upsampling = 1 };
  int end = convolved->at_points ? config->bands : convolved->count;

  for (const McwtLadder *ladder = convolved->ladders;
       convolved->at_points && ladder < convolved->ladders + 2; ladder++) {
    if (row >= ladder->end_row) {
      tile.first_convolved += ladder->count - (ladder->end_row - ladder->first_row);
    } else if (row >= ladder->first_row) {
      tile.blends = &ladder->blends[(row - ladder->first_row) / MCWT_LANES];
      tile.rows = MCWT_MIN (MCWT_LANES, ladder->end_row - row);
      tile.first_convolved = tile.blends->first;
      tile.convolved = tile.blends->count;
    } else {
      end = MCWT_MIN (end, ladder->first_row);
    }
  }
  tile.frequencies = convolved->frequencies + tile.first_convolved;
  /* The highest rows cost most, so it is the lowest wide tile that goes short. */
  end = wide ? end - (end - row - 1) / MCWT_LANES * MCWT_LANES
             : MCWT_MIN (end, row + rows_per_tile (config));
  while (!tile.blends && row + tile.rows < end &&
      tile.frequencies[tile.rows] <= (wide ? 2.5 : 2) * tile.frequencies[0])
    tile.convolved = ++tile.rows;
  return tile;
}

static bool
adjoins (const McwtGroupPlan *group, const McwtGroupPlan *next)
{
  return next->blends ? group->blends && group->blends + group->rows / MCWT_LANES == next->blends
                      : !group->blends && group->rows % MCWT_TILE == 0;
}

static void
absorb (McwtGroupPlan *group, const McwtGroupPlan *next)
{
  group->rows += next->rows;
  group->convolved = next->first_convolved + next->convolved - group->first_convolved;
}

static bool
extends (const McwtGroupPlan *group, const McwtGroupPlan *tile, const McwtConfig *config)
{
  /* Tiles that could be upsampled differently are joined later, if that is cheaper. */
  const bool upsamples_alike = tile->blends ||
      ilogb (mcwt_most_upsampling (group, config)) == ilogb (mcwt_most_upsampling (tile, config));

  return adjoins (group, tile) && upsamples_alike && group->level == tile->level &&
      group->step == tile->step;
}

bool
mcwt_place_rows (McwtPlan *plan, const McwtConfig *config, const McwtAnchors *convolved, bool wide,
    int64_t allowance)
{
  McwtGroupPlan *last = NULL;

  plan->group_count = 0;
  for (int row = 0; row < plan->rows;) {
    McwtGroupPlan tile = next_tile (config, convolved, row, wide);

    if (!place_tile (&tile, config, allowance))
      return false;
    if (last && extends (last, &tile, config)) {
      absorb (last, &tile);
    } else {
      last = &plan->groups[plan->group_count++];
      *last = tile;
    }
    row += tile.rows;
  }
  return true;
}

static double
least_cost (McwtGroupPlan group, const McwtPlan *plan, const McwtConfig *config)
{
  return mcwt_choose_method (&group, plan, config);
}

void
mcwt_merge_groups (McwtPlan *plan, const McwtConfig *config)
{
  for (McwtGroupPlan *upper = &plan->groups[plan->group_count - 1]; upper > plan->groups; upper--) {
    McwtGroupPlan *lower = upper - 1;
    McwtGroupPlan both = *lower;

    if (upper->form == MCWT_POINT_PLANES || !adjoins (lower, upper))
      continue;
    absorb (&both, upper);
    both.level = upper->level;
    both.step = upper->step;
    both.period = upper->period;
    both.spacing = upper->spacing;
    if (mcwt_plan_lookahead (&both, config, plan->guard_size) <= plan->lookahead &&
        least_cost (both, plan, config) <
            least_cost (*lower, plan, config) + least_cost (*upper, plan, config)) {
      *lower = both;
      memmove (
          upper, upper + 1, (size_t) (&plan->groups[--plan->group_count] - upper) * sizeof *upper);
    }
  }
}
