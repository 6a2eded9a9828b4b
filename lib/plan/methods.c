#include "methods.h"

/* Lagrange interpolation then errs by less than 5e-5 of a tone. */
#define COEFFICIENTS_PER_SIGMA 3.3
/* Of all rows and channels together, so that speed does not cost a setting its place in memory. */
#define MOST_SEGMENT_VALUES (1 << 24)
/* Beyond it sparse outputs cost little, and the polyphase split would take much memory. */
#define LONGEST_HOP_ON_COLUMNS 1024

typedef struct {
  const McwtTiming *timing;
  McwtGroupPlan group;
  double cost;
} Choice;

static void
try_method (Choice *best, const McwtGroupPlan *trial)
{
  double cost;

  if (mcwt_group_look_ahead (trial, best->timing->guard_size) > best->timing->look_ahead)
    return;
  cost = mcwt_method_cost (trial, best->timing);
  if (cost < best->cost)
    *best = (Choice){ best->timing, *trial, cost };
}

/* FFTW has fast code for prime factors up to 13. */
static bool
suits_fftw (int size)
{
  for (int factor = 2; factor <= 13; factor++)
    while (size % factor == 0)
      size /= factor;
  return size == 1;
}

static bool
segment_fits (const McwtGroupPlan *group)
{
  const int64_t outputs = (int64_t) group->segment * mcwt_config_signals (group->needs->config);
  const int gains = mcwt_group_passband (group, group->convolved - 1).count;

  return mcwt_group_outputs (group) > 0 &&
      MCWT_MAX (outputs, gains) * group->needs->rows <= MOST_SEGMENT_VALUES;
}

/* With the direct sum, and with segments of each size. */
static void
try_convolutions (Choice *best, McwtGroupPlan trial)
{
  const McwtConfig *config = trial.needs->config;

  try_method (best, &trial);
  if (!suits_fftw (trial.step))
    return;
  /* The part of a wavelet that does not fit wraps around to the far end of the segment, where no
   * sound may hide it. Beyond 5 σ it is 130 dB down. */
  trial.overlap = (int) ceil (
      fmax (config->support, 5) * mcwt_sigma (config, trial.frequencies[0]) / trial.period);
  for (trial.segment = MCWT_SHORTEST_SEGMENT; trial.segment <= MCWT_LONGEST_SEGMENT;
       trial.segment *= 2)
    if (segment_fits (&trial))
      try_method (best, &trial);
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

static void
try_upsampling (Choice *best, const McwtGroupPlan *group)
{
  const double highest = group->frequencies[group->convolved - 1];
  McwtGroupPlan trial = *group;

  for (trial.upsampling = 2; trial.upsampling <= mcwt_most_upsampling (group); trial.upsampling++) {
    trial.period = (double) (trial.upsampling * group->spacing);
    for (trial.level = group->level;; trial.level++) {
      trial.step = (int) ldexp (trial.period, -trial.level);
      try_convolutions (best, trial);
      if (trial.step % 2 || !mcwt_level_carries (group->needs->config, highest, trial.level + 1))
        break;
    }
  }
}

/* Power needs more samples than the coefficients that it is the square of. */
int
mcwt_most_upsampling (const McwtGroupPlan *group)
{
  const double widest =
      mcwt_sigma (group->needs->config, group->frequencies[group->convolved - 1]) /
      COEFFICIENTS_PER_SIGMA;

  return group->needs->form == MCWT_FORM_POWER
      ? (int) MCWT_CLAMP (widest / (double) group->spacing, 1, MCWT_MAX_UPSAMPLING)
      : 1;
}

double
mcwt_choose_method (McwtGroupPlan *group, const McwtTiming *timing)
{
  const int64_t hop = group->needs->config->hop;
  Choice best = { timing, *group, mcwt_method_cost (group, timing) };

  try_convolutions (&best, *group);
  try_upsampling (&best, group);
  if (group->needs->access == MCWT_ACCESS_MIDDLES) {
    McwtGroupPlan trial = *group;

    trial.sparse = hop > MCWT_LANES * group->spacing;
    try_method (&best, &trial);
    if (hop > 1 && hop <= LONGEST_HOP_ON_COLUMNS)
      try_on_columns (&best, *group);
  }
  *group = best.group;
  return best.cost;
}
