#include "anchors.h"

#include "fit.h"
#include "plan.h"
#include "wavelet.h"
#include <string.h>

/* Below this share of the direct cost, deriving pays for its extra pass. */
#define WORTHWHILE 0.8
/* At the points that pass is a third of a convolution, and neighbouring groups repeat anchors. */
#define WORTHWHILE_AT_POINTS 0.3

/* Rows near a ladder's ends have anchors on one side only, so its first and last gaps are only
 * these shares of a step. Together they are TAPER steps short at each end. */
static const double tapered_gaps[] = { 0.3, 0.55, 0.75, 0.9 };
#define TAPERED_GAPS 4
#define TAPER 1.5

/* In ln Hz. */
static double
ladder_step (const McwtConfig *config, double frequency)
{
  return mcwt_fit_spacing (config) / (mcwt_omega (config, frequency) + 2);
}

/* Steps between two frequencies on one side of the corner: the integral of 1 / ladder_step. */
static double
steps_between (const McwtConfig *config, double low, double high)
{
  const double omega0 = config->omega0;
  const double slope = 2 * MCWT_PI * config->sigma_limit;

  if (mcwt_omega (config, high) - mcwt_omega (config, low) < 1e-6)
    return log (high / low) / ladder_step (config, high);
  return (omega0 * log ((slope * high + omega0) / (slope * low + omega0)) + 2 * log (high / low)) /
      mcwt_fit_spacing (config);
}

/* The frequency that lies `steps` above `bottom`, by Newton's method from above. */
static double
climb (const McwtConfig *config, double bottom, double top, double steps)
{
  double f = fmin (bottom * exp (steps * ladder_step (config, bottom)), top);

  for (int i = 0; config->sigma_limit > 0 && i < 8; i++)
    f *= exp ((steps - steps_between (config, bottom, f)) * ladder_step (config, f));
  return f;
}

/* The rows among `first` to `end` that are best derived, which may be none. A row costs in
 * proportion to its frequency. */
static McwtLadder
cheapest_ladder (const McwtConfig *config, int first, int end)
{
  const double *f = config->frequencies;
  McwtLadder ladder = { 0 };
  double direct = 0;
  double best_cost = INFINITY;

  /* Under a sigma-limit the wavelet resolves more with each octave, and may overtake the rows. */
  while (config->sigma_limit > 0 && end - first > 1 &&
      log (f[end - 1] / f[end - 2]) > WORTHWHILE * ladder_step (config, f[end - 1]))
    end--;
  for (int row = first; row < end; row++) {
    const double top = f[end - 1];
    const double cost = fmax (
        (top - f[row]) / ladder_step (config, (top + f[row]) / 2) + (TAPER + 0.5) * (top + f[row]),
        MCWT_FIT_ANCHORS * top);

    if (direct + cost < best_cost) {
      best_cost = direct + cost;
      ladder = (McwtLadder){ .first_row = row, .end_row = end };
    }
    direct += f[row];
  }
  /* Deriving a row's column costs as much as a thirtieth of a cycle does. */
  if (config->hop <= MCWT_LONGEST_DENSE_HOP && config->pooling == MCWT_POOLING_MEAN)
    best_cost += (end - ladder.first_row) * (double) config->rate / (double) (30 * config->hop);
  if (!(best_cost <
          (config->pooling == MCWT_POOLING_MAX ? WORTHWHILE_AT_POINTS : WORTHWHILE) * direct))
    return (McwtLadder){ .first_row = end, .end_row = end };
  ladder.count = 1 +
      (int) fmax (ceil (steps_between (config, f[ladder.first_row], f[end - 1]) + 2 * TAPER),
          MCWT_FIT_ANCHORS - 1);
  return ladder;
}

static void
lay_ladder (const McwtConfig *config, const McwtLadder *ladder, double *out)
{
  const double bottom = config->frequencies[ladder->first_row];
  const double top = config->frequencies[ladder->end_row - 1];
  const int gaps = ladder->count - 1;
  const double step = steps_between (config, bottom, top) / (gaps - 2 * TAPER);
  double height = 0;

  for (int i = 0; i < gaps; i++) {
    const int from_end = MCWT_MIN (i, gaps - 1 - i);

    out[i] = climb (config, bottom, top, height * step);
    height += from_end < TAPERED_GAPS ? tapered_gaps[from_end] : 1;
  }
  out[gaps] = top;
}

/* The convolved rows that a row is made of, and among them the one at or below it. */
typedef struct {
  int first;
  int count;
  int below;
} Recipe;

static Recipe
recipe_of (const McwtAnchors *anchors, const McwtConfig *config, int row)
{
  int skipped = 0;

  for (const McwtLadder *ladder = anchors->ladders;
       ladder < anchors->ladders + 2 && row >= ladder->first_row; ladder++) {
    const int first = ladder->first_row - skipped;
    const int end = first + ladder->count;
    int below = first;

    if (row < ladder->end_row) {
      for (int above = end - 1; above - below > 1;) {
        const int middle = (below + above) / 2;

        *(anchors->frequencies[middle] <= config->frequencies[row] ? &below : &above) = middle;
      }
      return (Recipe){ MCWT_CLAMP (below + 1 - MCWT_FIT_ANCHORS / 2, first, end - MCWT_FIT_ANCHORS),
        MCWT_FIT_ANCHORS, below };
    }
    skipped += ladder->end_row - ladder->first_row - ladder->count;
  }
  return (Recipe){ row - skipped, 1, row - skipped };
}

static void
list_convolved (const McwtAnchors *anchors, const McwtConfig *config, double *out)
{
  int row = 0;

  for (const McwtLadder *ladder = anchors->ladders; ladder < anchors->ladders + 2; ladder++) {
    while (row < ladder->first_row)
      *out++ = config->frequencies[row++];
    if (ladder->count > 0)
      lay_ladder (config, ladder, out);
    out += ladder->count;
    row = ladder->end_row;
  }
  while (row < config->bands)
    *out++ = config->frequencies[row++];
}

/* For the rows `first` to `end`. */
static McwtBlend *
reserve_blends (
    const McwtAnchors *anchors, const McwtConfig *config, int first, int end, McwtArena *arena)
{
  McwtBlend *blends =
      mcwt_arena_take (arena, mcwt_ceil_div (end - first, MCWT_LANES), sizeof *blends);

  for (int row = first; blends && row < end; row += MCWT_LANES) {
    McwtBlend *blend = &blends[(row - first) / MCWT_LANES];
    const Recipe last = recipe_of (anchors, config, MCWT_MIN (row + MCWT_LANES, end) - 1);

    blend->first = recipe_of (anchors, config, row).first;
    blend->count = last.first + last.count - blend->first;
    mcwt_arena_reserve (arena, &blend->weights, (int64_t) blend->count * MCWT_LANES);
  }
  return blends;
}

bool
mcwt_anchors_reserve (McwtAnchors *anchors, const McwtConfig *config, McwtArena *arena)
{
  double *convolved;
  int corner = 0;

  *anchors = (McwtAnchors){ config->frequencies, .count = config->bands };
  /* A single sample has nulls that interpolation would fill. */
  if (mcwt_points_are_complex (config) ||
      (config->exact_peaks && config->pooling == MCWT_POOLING_MAX))
    return true;

  /* Where omega meets its floor the power has a corner too, so each side has its own ladder. */
  while (config->omega0 > MCWT_MIN_OMEGA && corner < config->bands &&
      mcwt_omega (config, config->frequencies[corner]) == MCWT_MIN_OMEGA)
    corner++;
  anchors->ladders[0] = cheapest_ladder (config, 0, corner);
  anchors->ladders[1] = cheapest_ladder (config, corner, config->bands);
  if (anchors->ladders[0].count + anchors->ladders[1].count == 0)
    return true;

  for (const McwtLadder *ladder = anchors->ladders; ladder < anchors->ladders + 2; ladder++)
    anchors->count += ladder->count - (ladder->end_row - ladder->first_row);
  anchors->frequencies = convolved = mcwt_arena_take (arena, anchors->count, sizeof *convolved);
  if (!convolved)
    return false;
  list_convolved (anchors, config, convolved);

  /* Maxima over time have corners between the anchors, which the points do not. */
  anchors->at_points = config->pooling == MCWT_POOLING_MAX;
  if (!anchors->at_points)
    anchors->blends = reserve_blends (anchors, config, 0, config->bands, arena);
  for (McwtLadder *ladder = anchors->ladders; anchors->at_points && ladder < anchors->ladders + 2;
       ladder++)
    ladder->blends = reserve_blends (anchors, config, ladder->first_row, ladder->end_row, arena);
  return !arena->failed;
}

static void
fit_blends (
    const McwtAnchors *anchors, const McwtConfig *config, int first, int end, McwtBlend *blends)
{
  const double *convolved = anchors->frequencies;
  McwtFit fit = { .config = config };

  for (int row = first; blends && row < end; row++) {
    const McwtBlend *blend = &blends[(row - first) / MCWT_LANES];
    const Recipe recipe = recipe_of (anchors, config, row);
    double weights[MCWT_FIT_ANCHORS] = { 1 };

    if (recipe.count > 1) {
      mcwt_fit_prepare (&fit, convolved + recipe.first,
          sqrt (convolved[recipe.below] * convolved[recipe.below + 1]));
      mcwt_fit_solve (&fit, config->frequencies[row], weights);
    }
    for (int k = 0; k < recipe.count; k++)
      blend->weights[(recipe.first + k - blend->first) * MCWT_LANES + (row - first) % MCWT_LANES] =
          (float) weights[k];
  }
}

void
mcwt_anchors_init (McwtAnchors *anchors, const McwtConfig *config)
{
  fit_blends (anchors, config, 0, config->bands, anchors->blends);
  for (const McwtLadder *ladder = anchors->ladders; ladder < anchors->ladders + 2; ladder++)
    fit_blends (anchors, config, ladder->first_row, ladder->end_row, ladder->blends);
}
