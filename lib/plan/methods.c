#include "methods.h"

/* Lagrange interpolation then errs by less than 5e-5 of a tone. */
#define COEFFICIENTS_PER_SIGMA 3.3
/* Of all rows and channels together, so that speed does not cost a setting its place in memory. */
#define MOST_SEGMENT_VALUES (1 << 24)
/* Beyond it sparse outputs cost little, and the polyphase split would take much memory. */
#define LONGEST_HOP_ON_COLUMNS 1024
/* A finer level has more samples to convolve, but more steps to choose from and less delay. */
#define LEVELS_TRIED 2

typedef struct {
  const McwtTiming *timing;
  bool direct_only;
  McwtGroupPlan group;
  double cost;
} Choice;

/* Returns whether it keeps the timing. */
static bool
try_method (Choice *best, const McwtGroupPlan *trial)
{
  double cost;

  if (mcwt_group_look_ahead (trial, best->timing->guard_size) > best->timing->look_ahead)
    return false;
  cost = mcwt_method_cost (trial, best->timing);
  if (cost < best->cost) {
    best->group = *trial;
    best->cost = cost;
  }
  return true;
}

static bool
segment_fits (const McwtGroupPlan *group)
{
  const int64_t outputs = (int64_t) group->segment * mcwt_config_signals (group->needs->config);
  const int gains = mcwt_group_passband (group, group->convolved - 1).count;

  return MCWT_MAX (outputs, gains) * group->needs->rows <= MOST_SEGMENT_VALUES;
}

/* With the direct sum, and with segments of each size. Returns whether the first keeps the timing.
 */
static bool
try_convolutions (Choice *best, McwtGroupPlan trial)
{
  const McwtConfig *config = trial.needs->config;

  if (!try_method (best, &trial))
    return false;
  /* FFTW has fast code for prime factors up to 13. */
  if (best->direct_only || !mcwt_has_factors_up_to (trial.step, 13))
    return true;
  /* The part of a wavelet that does not fit wraps around to the far end of the segment, where no
   * sound may hide it. Beyond 5 σ it is 130 dB down. */
  trial.overlap = (int) ceil (
      fmax (config->support, 5) * mcwt_sigma (config, trial.frequencies[0]) / trial.period);
  for (trial.segment = MCWT_SHORTEST_SEGMENT; trial.segment <= MCWT_LONGEST_SEGMENT;
       trial.segment *= 2)
    if (mcwt_group_outputs (&trial) > 0 && !(segment_fits (&trial) && try_method (best, &trial)))
      break;
  return true;
}

static bool
is_usable_step (const McwtGroupPlan *trial)
{
  if (trial->needs->access == MCWT_ACCESS_INSTANTS)
    return mcwt_has_factors_up_to (trial->step, 5);
  return mcwt_has_factors_up_to (
             trial->step, trial->needs->access == MCWT_ACCESS_MIDDLES ? 2 : 5) &&
      (double) (trial->spacing * trial->upsampling) == trial->period;
}

/* Takes the longest usable step whose period is at most `longest`. False if there is none. */
static bool
set_step (McwtGroupPlan *trial, double longest)
{
  for (trial->step = (int) ldexp (longest * (1 + 1e-9), -trial->level); trial->step > 0;
       trial->step--) {
    trial->period = ldexp (trial->step, trial->level);
    trial->spacing = (int64_t) ceil (trial->period / trial->upsampling);
    if (is_usable_step (trial))
      return true;
  }
  return false;
}

/* Power needs more samples than the coefficients that it is the square of. This is only a cheaper
 * way to the same subband samples: pooled values would change with their spacing. */
static void
try_upsampling (Choice *best, McwtGroupPlan trial, int64_t spacing)
{
  const double longest = mcwt_sigma (trial.needs->config, trial.frequencies[trial.convolved - 1]) /
      COEFFICIENTS_PER_SIGMA;

  for (trial.upsampling = 2;
       trial.upsampling <= MCWT_MAX_UPSAMPLING && (double) (trial.upsampling * spacing) <= longest;
       trial.upsampling++)
    if (set_step (&trial, (double) (trial.upsampling * spacing)) && trial.spacing == spacing)
      try_convolutions (best, trial);
}

/* Nothing is then interpolated, so outputs may lie further apart than a row's bandwidth allows.
 * They need a level that has a sample at each column's middle. */
static void
try_on_columns (Choice *best, McwtGroupPlan trial)
{
  const int hop = (int) trial.needs->config->hop, middle = hop / 2;

  trial.on_columns = true;
  trial.spacing = hop;
  trial.period = hop;
  trial.level = MCWT_MIN (trial.level, __builtin_ctz ((unsigned) (hop | middle)));
  trial.step = (int) ldexp (hop, -trial.level);
  trial.origin = (int) ldexp (middle, -trial.level);
  try_convolutions (best, trial);
}

/* With subband samples at most `widest` apart. Returns whether any way keeps the timing. */
static bool
try_level (Choice *best, McwtGroupPlan trial, double widest)
{
  const McwtNeeds *needs = trial.needs;
  const int64_t hop = needs->config->hop;
  bool works = false;

  /* The wait for the last subband samples of a column is part of the look-ahead. */
  while (!works && set_step (&trial, widest)) {
    works = try_convolutions (best, trial);
    widest = 0.8 * trial.period;
  }
  if (!works || best->direct_only)
    return works;
  if (needs->access == MCWT_ACCESS_MIDDLES && hop > 1 && hop <= LONGEST_HOP_ON_COLUMNS)
    try_on_columns (best, trial);
  trial.sparse = needs->access == MCWT_ACCESS_MIDDLES && hop > MCWT_LANES * trial.spacing;
  if (trial.sparse)
    try_method (best, &trial);
  return true;
}

static double
choose (McwtGroupPlan *group, const McwtTiming *timing, bool direct_only)
{
  const McwtNeeds *needs = group->needs;
  const McwtConfig *config = needs->config;
  const double highest = group->frequencies[group->convolved - 1];
  const double top_row = needs->frequencies[group->first_row + group->rows - 1];
  const double gap =
      group->rows > 1 ? log (highest / group->frequencies[0]) / (group->rows - 1) : 0.01;
  const int finest = mcwt_level_carries (config, highest, 0) ? 0 : MCWT_GUARD_LEVEL;
  /* Every second sample of the guard's level lies between two of the input. */
  const double widest = fmax (mcwt_sigma (config, top_row) / needs->density (config, top_row, gap),
      needs->access == MCWT_ACCESS_INSTANTS ? ldexp (1, finest) : 1);
  Choice best = { timing, direct_only, *group, INFINITY };
  McwtGroupPlan trial = *group;
  int coarsest = finest;

  while (mcwt_level_carries (config, highest, coarsest + 1))
    coarsest++;
  trial.level = coarsest;
  for (int tried = 0; tried < LEVELS_TRIED && trial.level >= finest; trial.level--)
    tried += try_level (&best, trial, widest);
  if (needs->form == MCWT_FORM_POWER && !direct_only && best.cost < INFINITY)
    while (++trial.level <= coarsest)
      try_upsampling (&best, trial, best.group.spacing);
  *group = best.group;
  return best.cost;
}

double
mcwt_choose_direct_sum (McwtGroupPlan *group, const McwtTiming *timing)
{
  return choose (group, timing, true);
}

double
mcwt_choose_method (McwtGroupPlan *group, const McwtTiming *timing)
{
  return choose (group, timing, false);
}
