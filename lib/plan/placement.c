#include "placement.h"

#include <string.h>

/* 1, 2, 3, 4, 6, 8, 12...: few enough that neighbouring rows agree. */
static int64_t
next_step (int64_t step, McwtAccess access)
{
  if (access == MCWT_ACCESS_MIDDLES || step == 1)
    return 2 * step;
  return step % 3 ? step / 2 * 3 : step / 3 * 4;
}

/* Chooses the level and step of `tile`. */
static bool
place_tile (McwtGroupPlan *tile, int64_t look_ahead)
{
  const McwtNeeds *needs = tile->needs;
  const McwtConfig *config = needs->config;
  const double lowest = tile->frequencies[0];
  const double highest = tile->frequencies[tile->convolved - 1];
  const double top_row = needs->frequencies[tile->first_row + tile->rows - 1];
  const double gap = tile->rows > 1 ? log (highest / lowest) / (tile->rows - 1) : 0.01;
  const bool guarded = !mcwt_level_carries (config, highest, 0);
  /* Every second sample of the guard's level is a whole sample of the input. */
  const int unit = guarded && needs->access != MCWT_ACCESS_INSTANTS ? 2 : 1;
  McwtGroupPlan trial = *tile;
  double widest, best = INFINITY;

  trial.level = guarded ? MCWT_GUARD_LEVEL : 0;
  widest = fmax (mcwt_sigma (config, top_row) / needs->density (config, top_row, gap) * (1 + 1e-9),
      ldexp (unit, trial.level));
  do {
    const int reach = mcwt_level_reach (config, lowest, trial.level);

    for (int64_t step = 1; ldexp ((double) (unit * step), trial.level) <= widest;
         step = next_step (step, needs->access)) {
      double cost;

      trial.step = (int) (unit * step);
      trial.period = ldexp (trial.step, trial.level);
      trial.spacing = (int64_t) ceil (trial.period);
      cost = (double) (reach + MCWT_OUTPUT_OVERHEAD) / trial.period;
      if (cost < best && mcwt_group_look_ahead (&trial, MCWT_MIN_GUARD_SIZE) <= look_ahead) {
        best = cost;
        *tile = trial;
      }
    }
  } while (mcwt_level_carries (config, highest, ++trial.level));
  return best < INFINITY;
}

/* The rows from `row` on that share the highest one's step and the lowest one's length. */
static McwtGroupPlan
next_tile (const McwtNeeds *needs, int row)
{
  const McwtCoarseRows *coarse = needs->coarse;
  McwtGroupPlan tile = { needs, .first_row = row, .first_convolved = row, .upsampling = 1 };
  int end = MCWT_MIN (needs->rows, row + needs->tile_rows);

  for (int i = 0; coarse && i < MCWT_COARSE_RANGES; i++) {
    const McwtCoarseRange *range = &coarse->ranges[i];

    if (row >= range->end_row) {
      tile.first_convolved += range->count - (range->end_row - range->first_row);
    } else if (row >= range->first_row) {
      tile.scale = &range->weights[(row - range->first_row) / MCWT_LANES];
      tile.rows = MCWT_MIN (MCWT_LANES, range->end_row - row);
      tile.first_convolved = tile.scale->first;
      tile.convolved = tile.scale->count;
    } else {
      end = MCWT_MIN (end, range->first_row);
    }
  }
  tile.frequencies = (coarse ? coarse->frequencies : needs->frequencies) + tile.first_convolved;
  while (!tile.scale && row + tile.rows < end &&
      tile.frequencies[tile.rows] <= 2 * tile.frequencies[0])
    tile.convolved = ++tile.rows;
  return tile;
}

static bool
adjoins (const McwtGroupPlan *group, const McwtGroupPlan *next)
{
  return next->scale ? group->scale && group->scale + group->rows / MCWT_LANES == next->scale
                     : !group->scale && group->rows % MCWT_TILE == 0;
}

static void
absorb (McwtGroupPlan *group, const McwtGroupPlan *next)
{
  group->rows += next->rows;
  group->convolved = next->first_convolved + next->convolved - group->first_convolved;
}

static bool
extends (const McwtGroupPlan *group, const McwtGroupPlan *tile)
{
  /* Tiles that could be upsampled differently are joined later, if that is cheaper. */
  const bool upsamples_alike =
      tile->scale || ilogb (mcwt_most_upsampling (group)) == ilogb (mcwt_most_upsampling (tile));

  return adjoins (group, tile) && upsamples_alike && group->level == tile->level &&
      group->step == tile->step;
}

int
mcwt_place_rows (McwtGroupPlan *groups, const McwtNeeds *needs, int64_t look_ahead)
{
  int count = 0;

  for (int row = 0; row < needs->rows;) {
    McwtGroupPlan tile = next_tile (needs, row);

    if (!place_tile (&tile, look_ahead))
      return 0;
    if (count > 0 && extends (&groups[count - 1], &tile))
      absorb (&groups[count - 1], &tile);
    else
      groups[count++] = tile;
    row += tile.rows;
  }
  return count;
}

static double
least_cost (McwtGroupPlan group, const McwtTiming *timing)
{
  return mcwt_choose_method (&group, timing);
}

int
mcwt_merge_groups (McwtGroupPlan *groups, int count, const McwtTiming *timing)
{
  /* A group's highest row sets its instants, which cost more than any merger saves. */
  if (groups->needs->access == MCWT_ACCESS_INSTANTS)
    return count;
  for (McwtGroupPlan *upper = &groups[count - 1]; upper > groups; upper--) {
    McwtGroupPlan *lower = upper - 1;
    McwtGroupPlan both = *lower;

    if (!adjoins (lower, upper))
      continue;
    absorb (&both, upper);
    both.level = upper->level;
    both.step = upper->step;
    both.period = upper->period;
    both.spacing = upper->spacing;
    if (mcwt_group_look_ahead (&both, timing->guard_size) <= timing->look_ahead &&
        least_cost (both, timing) < least_cost (*lower, timing) + least_cost (*upper, timing)) {
      *lower = both;
      memmove (upper, upper + 1, (size_t) (&groups[--count] - upper) * sizeof *upper);
    }
  }
  return count;
}
