#include "methods.h"

#include "costs.h"
#include "lib/kernels/kernels.h"

/* The stencil then errs by less than 5e-5 of a tone. */
#define COEFFICIENTS_PER_SIGMA 3.3
#define LONGEST_BLOCK 512
/* Of all rows and channels together, so that speed does not cost a setting its place in memory. */
#define MOST_BLOCK_POINTS (1 << 24)
/* Beyond it sparse points cost little, and the direct sum's phases would take much memory. */
#define LONGEST_HOP_ON_COLUMNS 1024

typedef struct {
  McwtGroupPlan group;
  double cost;
} Choice;

static void
try_method (
    Choice *best, const McwtGroupPlan *trial, const McwtPlan *plan, const McwtConfig *config)
{
  double cost;

  if (mcwt_plan_lookahead (trial, config, plan->guard_size) > plan->lookahead)
    return;
  cost = mcwt_method_cost (trial, plan, config);
  if (cost < best->cost)
    *best = (Choice){ *trial, cost };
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
block_fits (const McwtGroupPlan *group, const McwtPlan *plan, const McwtConfig *config)
{
  const int64_t points = (int64_t) group->fft_points * mcwt_config_signals (config);
  const int gains = mcwt_plan_band (group, config, group->convolved - 1).count;

  return mcwt_plan_block (group) > 0 && MCWT_MAX (points, gains) * plan->rows <= MOST_BLOCK_POINTS;
}

/* With the direct sum, and with blocks of each size. */
static void
try_convolutions (Choice *best, McwtGroupPlan trial, const McwtPlan *plan, const McwtConfig *config)
{
  try_method (best, &trial, plan, config);
  if (!suits_fftw (trial.step))
    return;
  /* The part of a wavelet that does not fit wraps around to the far end of the block, where no
   * sound may hide it. Beyond 5 σ it is 130 dB down. */
  trial.overlap = (int) ceil (
      fmax (config->support, 5) * mcwt_sigma (config, trial.frequencies[0]) / trial.period);
  for (trial.fft_points = MCWT_SHORTEST_SYNTHESIS; trial.fft_points <= LONGEST_BLOCK;
       trial.fft_points *= 2)
    if (block_fits (&trial, plan, config))
      try_method (best, &trial, plan, config);
}

/* Nothing is then interpolated, so points may lie further apart than a row's bandwidth allows. They
 * need a level that has a sample at each column. */
static void
try_on_columns (Choice *best, McwtGroupPlan trial, const McwtPlan *plan, const McwtConfig *config)
{
  const int hop = (int) config->hop, middle = hop / 2;

  trial.on_columns = true;
  if (config->quantity != MCWT_QUANTITY_COMPLEX)
    trial.form = MCWT_POINT_POWER;
  trial.spacing = hop;
  trial.period = hop;
  trial.level = MCWT_MIN (trial.level, __builtin_ctz ((unsigned) (hop | middle)));
  trial.step = (int) ldexp (hop, -trial.level);
  trial.origin = (int) ldexp (middle, -trial.level);
  try_convolutions (best, trial, plan, config);
}

int
mcwt_most_upsampling (const McwtGroupPlan *group, const McwtConfig *config)
{
  const double widest =
      mcwt_sigma (config, group->frequencies[group->convolved - 1]) / COEFFICIENTS_PER_SIGMA;

  return group->form != MCWT_POINT_POWER
      ? 1
      : (int) MCWT_CLAMP (widest / (double) group->spacing, 1, MCWT_MAX_UPSAMPLING);
}

double
mcwt_choose_method (McwtGroupPlan *group, const McwtPlan *plan, const McwtConfig *config)
{
  const double highest = group->frequencies[group->convolved - 1];
  Choice best = { *group, mcwt_method_cost (group, plan, config) };
  McwtGroupPlan trial = *group;

  trial.sparse = mcwt_config_is_sampled (config) && config->hop > MCWT_LANES * group->spacing;
  try_method (&best, &trial, plan, config);
  trial.sparse = false;
  try_convolutions (&best, trial, plan, config);
  if (trial.form == MCWT_POINT_PAIRS && config->hop <= LONGEST_HOP_ON_COLUMNS)
    try_on_columns (&best, trial, plan, config);

  trial.form = MCWT_POINT_PLANES;
  for (trial.upsampling = 2; trial.upsampling <= mcwt_most_upsampling (group, config);
       trial.upsampling++) {
    trial.period = (double) (trial.upsampling * group->spacing);
    for (trial.level = group->level;; trial.level++) {
      trial.step = (int) ldexp (trial.period, -trial.level);
      try_convolutions (&best, trial, plan, config);
      if (trial.step % 2 || !mcwt_plan_level_carries (config, highest, trial.level + 1))
        break;
    }
  }
  *group = best.group;
  return best.cost;
}
