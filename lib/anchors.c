#include "anchors.h"

#include "arith.h"
#include <math.h>

/* Anchors on each side of a derived row. */
#define SIDE 4
/* Below this share of the direct cost, deriving pays for its extra pass. */
#define WORTHWHILE 0.7

/* The interpolation then errs as much as a coefficient error of 2e-5 would. The 4 is for the
 * wavelet's upper skirt, which is the steeper one in log frequency. */
static double
ladder_step (double omega0)
{
  return 0.29 / (omega0 + 4);
}

/* Lays the ladder so that it serves the rows from `first` up, and returns its cost. */
static double
lay_ladder (McwtAnchors *anchors, const McwtConfig *config, int first)
{
  const double step = anchors->ladder_step;
  const double bottom = log (config->frequencies[first]);
  const double top = log (config->frequencies[config->bands - 1]);

  anchors->first_derived = first;
  anchors->ladder_start = bottom - (SIDE - 1) * step;
  anchors->rungs = (int) ((top - bottom) / step) + 2 * SIDE;
  return exp (anchors->ladder_start) * expm1 (anchors->rungs * step) / expm1 (step);
}

/* The first row to derive, or `bands` for none. A row costs in proportion to its frequency. */
static int
cheapest_split (McwtAnchors *anchors, const McwtConfig *config)
{
  /* An anchor below the lowest row would add latency. */
  const double lowest = config->frequencies[0] * exp ((SIDE - 1) * anchors->ladder_step);
  double direct = 0;
  double best_cost = INFINITY;
  int best = config->bands;

  for (int row = 0; row < config->bands; row++) {
    if (config->frequencies[row] >= lowest) {
      const double cost = direct + lay_ladder (anchors, config, row);

      if (cost < best_cost) {
        best_cost = cost;
        best = row;
      }
    }
    direct += config->frequencies[row];
  }
  return best_cost < WORTHWHILE * direct ? best : config->bands;
}

static void
merge_rows (McwtAnchors *anchors, const McwtConfig *config, double *merged)
{
  for (int i = 0, row = 0, rung = 0; i < anchors->count; i++) {
    const double anchor = exp (anchors->ladder_start + rung * anchors->ladder_step);

    if (row < anchors->first_derived && config->frequencies[row] <= anchor) {
      merged[i] = config->frequencies[row];
      anchors->own_rows[row++] = i;
    } else {
      merged[i] = anchor;
      anchors->rung_rows[rung++] = i;
    }
  }
}

/* The convolved rows that make up `row`, rising, and their weights. Returns how many. */
static int
sources (const McwtAnchors *anchors, const McwtConfig *config, int row, int from[2 * SIDE],
    double weights[2 * SIDE])
{
  double position;
  int first;

  if (row < anchors->first_derived) {
    from[0] = anchors->own_rows[row];
    weights[0] = 1;
    return 1;
  }

  position = (log (config->frequencies[row]) - anchors->ladder_start) / anchors->ladder_step;
  first = MCWT_CLAMP ((int) position - (SIDE - 1), 0, anchors->rungs - 2 * SIDE);
  for (int k = 0; k < 2 * SIDE; k++) {
    from[k] = anchors->rung_rows[first + k];
    weights[k] = 1;
    for (int other = 0; other < 2 * SIDE; other++)
      if (other != k)
        weights[k] *= (position - first - other) / (k - other);
  }
  return 2 * SIDE;
}

static void
reserve_blend (McwtAnchors *anchors, const McwtConfig *config, int first_row, McwtArena *arena)
{
  McwtBlend *blend = &anchors->blends[first_row / MCWT_LANES];
  int last = 0;

  blend->first = anchors->count;
  for (int row = first_row; row < MCWT_MIN (first_row + MCWT_LANES, config->bands); row++) {
    int from[2 * SIDE];
    double weights[2 * SIDE];
    const int count = sources (anchors, config, row, from, weights);

    blend->first = MCWT_MIN (blend->first, from[0]);
    last = MCWT_MAX (last, from[count - 1]);
  }
  blend->count = last - blend->first + 1;
  mcwt_arena_reserve (arena, &blend->weights, (int64_t) blend->count * MCWT_LANES);
}

bool
mcwt_anchors_reserve (McwtAnchors *anchors, const McwtConfig *config, McwtArena *arena)
{
  double *merged;
  int first;

  *anchors = (McwtAnchors){
    .frequencies = config->frequencies,
    .count = config->bands,
    .ladder_step = ladder_step (config->omega0),
  };
  /* A maximum has corners, and a single sample has nulls that interpolation would fill. */
  if (config->pooling != MCWT_POOLING_MEAN || mcwt_config_is_sampled (config))
    return true;
  first = cheapest_split (anchors, config);
  if (first == config->bands)
    return true;

  lay_ladder (anchors, config, first);
  anchors->count = first + anchors->rungs;
  anchors->frequencies = merged = mcwt_arena_take (arena, anchors->count, sizeof *merged);
  anchors->own_rows = mcwt_arena_take (arena, first, sizeof (int));
  anchors->rung_rows = mcwt_arena_take (arena, anchors->rungs, sizeof (int));
  anchors->blends =
      mcwt_arena_take (arena, mcwt_ceil_div (config->bands, MCWT_LANES), sizeof (McwtBlend));
  if (arena->failed)
    return false;

  merge_rows (anchors, config, merged);
  for (int row = 0; row < config->bands; row += MCWT_LANES)
    reserve_blend (anchors, config, row, arena);
  return true;
}

void
mcwt_anchors_init (McwtAnchors *anchors, const McwtConfig *config)
{
  for (int row = 0; anchors->blends && row < config->bands; row++) {
    const McwtBlend *blend = &anchors->blends[row / MCWT_LANES];
    int from[2 * SIDE];
    double weights[2 * SIDE];
    const int count = sources (anchors, config, row, from, weights);

    for (int k = 0; k < count; k++)
      blend->weights[(from[k] - blend->first) * MCWT_LANES + row % MCWT_LANES] = (float) weights[k];
  }
}
