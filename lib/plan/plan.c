#include "plan.h"

#include "lib/kernels/kernels.h"
#include "lib/support/arith.h"
#include "wavelet.h"
#include <stdlib.h>

#define MIN_GUARD_SIZE 512
#define MAX_GUARD_SIZE 2048
/* What a point costs beyond its taps, in taps. */
#define POINT_OVERHEAD 8

int
mcwt_plan_reach (const McwtConfig *config, double frequency, int level)
{
  return (int) ceil (ldexp (config->support * mcwt_sigma (config, frequency), -level));
}

int64_t
mcwt_plan_group_reach (const McwtGroupPlan *group, const McwtConfig *config, double lowest)
{
  return group->fft_points ? (int64_t) (group->fft_points - group->overlap) * group->step
                           : mcwt_plan_reach (config, lowest, group->level);
}

bool
mcwt_plan_is_sparse (const McwtGroupPlan *group, const McwtConfig *config)
{
  return mcwt_config_is_sampled (config) && config->hop > MCWT_LANES * group->spacing;
}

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

/* Whether a level holds all that a row hears. Its far skirt must end below the guard's fade (and
 * so below Nyquist), and its near skirt within the pass band of the half-band filter. */
static bool
level_carries (const McwtConfig *config, double frequency, int level)
{
  const double relative = ldexp (frequency / config->rate, level);
  const double omega = mcwt_omega (config, frequency);

  return relative * (1 + 4.7 / omega) <= MCWT_FLAT_SHARE &&
      (level == 0 || relative * (1 + 3 / omega) <= 0.375);
}

static int64_t
lookahead_of (const McwtGroupPlan *group, const McwtConfig *config, double lowest, int guard_size)
{
  const int64_t reach = mcwt_plan_group_reach (group, config, lowest);
  const int points = mcwt_points_are_complex (config) ? MCWT_STENCIL - MCWT_STENCIL_BEFORE - 1 : 1;
  /* An instant of reassignment can lie up to half a sample after a column's last. */
  const int64_t last_point =
      points * group->spacing + mcwt_time_move (config, lowest) + (config->reassign ? 1 : 0);

  if (group->level == MCWT_GUARD_LEVEL)
    return last_point + (reach + 1) / 2 + guard_size - MCWT_GUARD_REACH;
  return last_point + ((reach + MCWT_HALVE_REACH) << group->level) - MCWT_HALVE_REACH;
}

/* 1, 2, 3, 4, 6, 8, 12...: few enough that neighbouring rows agree. */
static int64_t
next_step (int64_t step, bool powers_of_two)
{
  if (powers_of_two || step == 1)
    return 2 * step;
  return step % 3 ? step / 2 * 3 : step / 3 * 4;
}

/* Chooses the level and step of `tile`, whose rows are at `frequencies`. */
static bool
place_tile (
    McwtGroupPlan *tile, const McwtConfig *config, const double *frequencies, int64_t allowance)
{
  const double lowest = frequencies[0];
  const double highest = frequencies[tile->rows - 1];
  const bool guarded = !level_carries (config, highest, 0);
  /* Pooling and sampling need their points on whole samples. */
  const int unit = guarded && !config->reassign ? 2 : 1;
  const double width = tile->rows > 1 ? log (highest / lowest) / (tile->rows - 1) : 0.01;
  McwtGroupPlan trial = *tile;
  double widest, best = INFINITY;

  trial.level = guarded ? MCWT_GUARD_LEVEL : 0;
  widest = fmax (widest_spacing (config, highest, width), ldexp (unit, trial.level));
  do {
    const int reach = mcwt_plan_reach (config, lowest, trial.level);

    for (int64_t step = 1; ldexp ((double) (unit * step), trial.level) <= widest;
         step = next_step (step, mcwt_config_is_sampled (config))) {
      double cost;

      trial.step = (int) (unit * step);
      trial.period = ldexp (trial.step, trial.level);
      trial.spacing = (int64_t) ceil (trial.period);
      cost = (double) (reach + POINT_OVERHEAD) / trial.period;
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
  /* Eight rows of coefficients fill a cache line, and stores that straddle two are slow.
   * Reassignment works on whole vectors of rows. */
  const int together = config->reassign ? MCWT_LANES
      : mcwt_config_is_sampled (config) ? 2 * MCWT_TILE
                                        : MCWT_TILE;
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
    if (!place_tile (&tile, config, frequencies + tile.first_row, allowance))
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

/* Takes the FFT where it is cheaper than the direct sum and adds no delay. Costs are in taps per
 * point and row; those of the FFT were measured against the AVX2 and AVX-512 sums. */
static void
consider_blocks (
    const McwtPlan *plan, McwtGroupPlan *group, const McwtConfig *config, const double *frequencies)
{
  const double lowest = frequencies[0];
  const double padded = (double) mcwt_round_up (group->rows, MCWT_BAND_ROWS);
  /* Cycles per point from the lowest row to the highest of one band. */
  const double spread = (frequencies[group->rows - 1] - lowest) / config->rate * group->period *
      MCWT_BAND_ROWS / padded;
  const double per_point = ((30 + 5 * spread) * padded + 45.0 * group->step) / group->rows;
  double best =
      mcwt_plan_reach (config, (lowest + frequencies[group->rows - 1]) / 2, group->level) +
      POINT_OVERHEAD;
  McwtGroupPlan trial = *group;

  /* The part of a wavelet that does not fit wraps around, so a short support would not do. */
  trial.overlap =
      (int) ceil (fmax (config->support, 4.5) * mcwt_sigma (config, lowest) / group->period);
  /* FFTW does up to 128 points in one piece of code, and more at twice the cost per point. */
  for (trial.fft_points = 64; trial.fft_points <= 128; trial.fft_points *= 2) {
    if (per_point * trial.fft_points < best * mcwt_plan_block (&trial) &&
        !mcwt_plan_is_sparse (group, config) &&
        lookahead_of (&trial, config, lowest, plan->guard_size) <= plan->lookahead) {
      best = per_point * trial.fft_points / mcwt_plan_block (&trial);
      *group = trial;
    }
  }
}

bool
mcwt_plan_make (
    McwtPlan *plan, const McwtConfig *config, const double *frequencies, int rows, McwtArena *arena)
{
  const double reach = config->support * mcwt_sigma (config, frequencies[0]) +
      (double) mcwt_time_move (config, frequencies[0]);
  /* The promised delay is the reach and this; a few samples are kept for rounding. */
  const double slack = reach / 4 + fmax (0.05 * config->rate, 400) - (config->reassign ? 5 : 2);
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
  for (int i = 0; i < plan->group_count && !getenv ("NOFFT"); i++)
    consider_blocks (plan, &plan->groups[i], config, frequencies + plan->groups[i].first_row);
  return true;
}
