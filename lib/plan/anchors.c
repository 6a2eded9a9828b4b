#include "anchors.h"

#include "fit.h"
#include "lib/support/arith.h"
#include <math.h>
#include <string.h>

/* Below this share of the direct cost, deriving pays for its extra pass. */
#define WORTHWHILE 0.8

/* Rows near the ladder's ends have anchors on one side only, so its first and last gaps are only
 * these shares of a step. Together they are TAPER steps short at each end. */
static const double tapered_gaps[] = { 0.3, 0.55, 0.75, 0.9 };
#define TAPERED_GAPS 4
#define TAPER 1.5

/* In ln Hz: 16 anchors per octave at the default omega0. The fit then errs by less than a
 * coefficient error of 2e-5 and a level error of 0.05 % would. */
static double
ladder_step (const McwtConfig *config)
{
  return 0.35 / (config->omega0 + 2);
}

static int
gap_count (const McwtConfig *config, int first)
{
  const double range = log (config->frequencies[config->bands - 1] / config->frequencies[first]);

  return (int) fmax (ceil (range / ladder_step (config) + 2 * TAPER), MCWT_FIT_ANCHORS - 1);
}

/* The first row to derive, or `bands` for none. A row costs in proportion to its frequency. */
static int
cheapest_split (const McwtConfig *config)
{
  const double top = config->frequencies[config->bands - 1];
  double direct = 0;
  double best_cost = INFINITY;
  int best = config->bands;

  for (int row = 0; row < config->bands; row++) {
    const double bottom = config->frequencies[row];
    const double ladder =
        fmax ((top - bottom) / ladder_step (config) + (TAPER + 0.5) * (top + bottom),
            MCWT_FIT_ANCHORS * top);

    if (direct + ladder < best_cost) {
      best_cost = direct + ladder;
      best = row;
    }
    direct += bottom;
  }
  return best_cost < WORTHWHILE * direct ? best : config->bands;
}

static void
lay_ladder (double *ladder, int gaps, double bottom, double top)
{
  const double step = log (top / bottom) / (gaps - 2 * TAPER);
  double height = 0;

  for (int i = 0; i < gaps; i++) {
    const int from_end = MCWT_MIN (i, gaps - 1 - i);

    ladder[i] = bottom * exp (height * step);
    height += from_end < TAPERED_GAPS ? tapered_gaps[from_end] : 1;
  }
  ladder[gaps] = top;
}

/* Moves `below` up to the anchor at or below a derived row, and returns the first that it is made
 * of. */
static int
first_source (const McwtAnchors *anchors, double frequency, int *below)
{
  while (*below + 2 < anchors->count && anchors->frequencies[*below + 1] <= frequency)
    ++*below;
  return MCWT_CLAMP (
      *below + 1 - MCWT_FIT_ANCHORS / 2, anchors->first_derived, anchors->count - MCWT_FIT_ANCHORS);
}

bool
mcwt_anchors_reserve (McwtAnchors *anchors, const McwtConfig *config, McwtArena *arena)
{
  const double *rows = config->frequencies;
  /* A maximum has corners, and a single sample has nulls that interpolation would fill. */
  const bool smooth = config->pooling == MCWT_POOLING_MEAN && !mcwt_config_is_sampled (config);
  const int first = smooth ? cheapest_split (config) : config->bands;
  double *convolved;
  int below = first;

  *anchors = (McwtAnchors){ rows, config->bands, first, NULL };
  if (first == config->bands)
    return true;

  anchors->count = first + gap_count (config, first) + 1;
  anchors->frequencies = convolved = mcwt_arena_take (arena, anchors->count, sizeof *convolved);
  anchors->blends =
      mcwt_arena_take (arena, mcwt_ceil_div (config->bands, MCWT_LANES), sizeof (McwtBlend));
  if (arena->failed)
    return false;
  memcpy (convolved, rows, (size_t) first * sizeof *rows);
  lay_ladder (convolved + first, gap_count (config, first), rows[first], rows[config->bands - 1]);

  for (int row = 0; row < config->bands; row += MCWT_LANES) {
    McwtBlend *blend = &anchors->blends[row / MCWT_LANES];
    const int last = MCWT_MIN (row + MCWT_LANES, config->bands) - 1;

    blend->first = row < first ? row : first_source (anchors, rows[row], &below);
    blend->count =
        (last < first ? last + 1 : first_source (anchors, rows[last], &below) + MCWT_FIT_ANCHORS) -
        blend->first;
    mcwt_arena_reserve (arena, &blend->weights, (int64_t) blend->count * MCWT_LANES);
  }
  return true;
}

static void
set_weight (const McwtAnchors *anchors, int row, int source, double weight)
{
  const McwtBlend *blend = &anchors->blends[row / MCWT_LANES];

  blend->weights[(source - blend->first) * MCWT_LANES + row % MCWT_LANES] = (float) weight;
}

void
mcwt_anchors_init (McwtAnchors *anchors, const McwtConfig *config)
{
  const double *convolved = anchors->frequencies;
  McwtFit fit = { .omega0 = config->omega0 };
  int below = anchors->first_derived;

  if (!anchors->blends)
    return;
  for (int row = 0; row < anchors->first_derived; row++)
    set_weight (anchors, row, row, 1);

  for (int row = anchors->first_derived; row < config->bands; row++) {
    const int first = first_source (anchors, config->frequencies[row], &below);
    const double centre = sqrt (convolved[below] * convolved[below + 1]);
    double weights[MCWT_FIT_ANCHORS];

    mcwt_fit_prepare (&fit, convolved + first, centre);
    mcwt_fit_solve (&fit, config->frequencies[row] / centre, weights);
    for (int k = 0; k < MCWT_FIT_ANCHORS; k++)
      set_weight (anchors, row, first + k, weights[k]);
  }
}
