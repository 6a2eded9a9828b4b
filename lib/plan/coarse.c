#include "coarse.h"

#include "fit.h"
#include "lib/wavelet/wavelet.h"

/* Below this share of the direct cost, interpolation pays for its extra pass. */
#define WORTHWHILE 0.8
/* Before pooling that pass is a third of a convolution, and neighbouring groups repeat coarse
 * rows. */
#define WORTHWHILE_FOR_MAXIMA 0.3

/* Rows near a range's ends have coarse rows on one side only, so its first and last gaps are only
 * these shares of a step. Together they are TAPER steps short at each end. */
static const double tapered_gaps[] = { 0.3, 0.55, 0.75, 0.9 };
#define TAPERED_GAPS 4
#define TAPER 1.5

static bool
is_lenient (const McwtCoarseRows *coarse)
{
  return coarse->for_maxima && coarse->config->shifts_per_period == 2;
}

/* In ln Hz. */
static double
coarse_step (const McwtCoarseRows *coarse, double frequency)
{
  return mcwt_fit_spacing (is_lenient (coarse)) / (mcwt_omega (coarse->config, frequency) + 2);
}

/* Steps between two frequencies on one side of the corner: the integral of 1 / coarse_step. */
static double
steps_between (const McwtCoarseRows *coarse, double low, double high)
{
  const McwtConfig *config = coarse->config;
  const double omega0 = config->omega0;
  const double slope = 2 * MCWT_PI * config->sigma_limit;

  if (mcwt_omega (config, high) - mcwt_omega (config, low) < 1e-6)
    return log (high / low) / coarse_step (coarse, high);
  return (omega0 * log ((slope * high + omega0) / (slope * low + omega0)) + 2 * log (high / low)) /
      mcwt_fit_spacing (is_lenient (coarse));
}

/* The frequency that lies `steps` above `bottom`, by Newton's method from above. */
static double
frequency_above (const McwtCoarseRows *coarse, double bottom, double top, double steps)
{
  double f = fmin (bottom * exp (steps * coarse_step (coarse, bottom)), top);

  for (int i = 0; coarse->config->sigma_limit > 0 && i < 8; i++)
    f *= exp ((steps - steps_between (coarse, bottom, f)) * coarse_step (coarse, f));
  return f;
}

/* The rows among `first` to `end` that are best interpolated, which may be none. A row costs in
 * proportion to its frequency. */
static McwtCoarseRange
cheapest_range (const McwtCoarseRows *coarse, int first, int end)
{
  const McwtConfig *config = coarse->config;
  const double *f = config->frequencies;
  McwtCoarseRange range = { 0 };
  double direct = 0;
  double best_cost = INFINITY;

  /* Under a sigma-limit the wavelet resolves more with each octave, and may overtake the rows. */
  while (config->sigma_limit > 0 && end - first > 1 &&
      log (f[end - 1] / f[end - 2]) > WORTHWHILE * coarse_step (coarse, f[end - 1]))
    end--;
  for (int row = first; row < end; row++) {
    const double top = f[end - 1];
    const double cost = fmax (
        (top - f[row]) / coarse_step (coarse, (top + f[row]) / 2) + (TAPER + 0.5) * (top + f[row]),
        MCWT_FIT_ROWS * top);

    if (direct + cost < best_cost) {
      best_cost = direct + cost;
      range = (McwtCoarseRange){ .first_row = row, .end_row = end };
    }
    direct += f[row];
  }
  /* Interpolating a row's column costs as much as a thirtieth of a cycle does. */
  if (config->hop <= 16 && !coarse->for_maxima)
    best_cost += (end - range.first_row) * (double) config->rate / (double) (30 * config->hop);
  if (!(best_cost < (coarse->for_maxima ? WORTHWHILE_FOR_MAXIMA : WORTHWHILE) * direct))
    return (McwtCoarseRange){ .first_row = end, .end_row = end };
  range.count = 1 +
      (int) fmax (ceil (steps_between (coarse, f[range.first_row], f[end - 1]) + 2 * TAPER),
          MCWT_FIT_ROWS - 1);
  return range;
}

static void
lay_out (const McwtCoarseRows *coarse, const McwtCoarseRange *range, double *out)
{
  const double bottom = coarse->config->frequencies[range->first_row];
  const double top = coarse->config->frequencies[range->end_row - 1];
  const int gaps = range->count - 1;
  const double step = steps_between (coarse, bottom, top) / (gaps - 2 * TAPER);
  double height = 0;

  for (int i = 0; i < gaps; i++) {
    const int from_end = MCWT_MIN (i, gaps - 1 - i);

    out[i] = frequency_above (coarse, bottom, top, height * step);
    height += from_end < TAPERED_GAPS ? tapered_gaps[from_end] : 1;
  }
  out[gaps] = top;
}

/* The convolved rows that a row is made of, and among them the one at or below it. */
typedef struct {
  int first;
  int count;
  int below;
} Neighbours;

static Neighbours
neighbours_of (const McwtCoarseRows *coarse, int row)
{
  int skipped = 0;

  for (const McwtCoarseRange *range = coarse->ranges;
       range < coarse->ranges + MCWT_COARSE_RANGES && row >= range->first_row; range++) {
    const int first = range->first_row - skipped;
    const int end = first + range->count;
    int below = first;

    if (row < range->end_row) {
      for (int above = end - 1; above - below > 1;) {
        const int middle = (below + above) / 2;

        *(coarse->frequencies[middle] <= coarse->config->frequencies[row] ? &below : &above) =
            middle;
      }
      return (Neighbours){ MCWT_CLAMP (below + 1 - MCWT_FIT_ROWS / 2, first, end - MCWT_FIT_ROWS),
        MCWT_FIT_ROWS, below };
    }
    skipped += range->end_row - range->first_row - range->count;
  }
  return (Neighbours){ row - skipped, 1, row - skipped };
}

static void
list_convolved (const McwtCoarseRows *coarse, double *out)
{
  const McwtConfig *config = coarse->config;
  int row = 0;

  for (const McwtCoarseRange *range = coarse->ranges; range < coarse->ranges + MCWT_COARSE_RANGES;
       range++) {
    while (row < range->first_row)
      *out++ = config->frequencies[row++];
    if (range->count > 0)
      lay_out (coarse, range, out);
    out += range->count;
    row = range->end_row;
  }
  while (row < config->bands)
    *out++ = config->frequencies[row++];
}

/* For the rows `first` to `end`. */
static McwtScaleWeights *
reserve_weights (const McwtCoarseRows *coarse, int first, int end, McwtArena *arena)
{
  McwtScaleWeights *tiles =
      mcwt_arena_take (arena, mcwt_ceil_div (end - first, MCWT_LANES), sizeof *tiles);

  for (int row = first; tiles && row < end; row += MCWT_LANES) {
    McwtScaleWeights *tile = &tiles[(row - first) / MCWT_LANES];
    const Neighbours last = neighbours_of (coarse, MCWT_MIN (row + MCWT_LANES, end) - 1);

    tile->first = neighbours_of (coarse, row).first;
    tile->count = last.first + last.count - tile->first;
    mcwt_arena_reserve (arena, &tile->weights, (int64_t) tile->count * MCWT_LANES);
  }
  return tiles;
}

bool
mcwt_coarse_rows_reserve (
    McwtCoarseRows *coarse, const McwtConfig *config, bool for_maxima, McwtArena *arena)
{
  double *convolved;
  int corner = 0;

  *coarse = (McwtCoarseRows){ config, for_maxima, config->frequencies, .count = config->bands };
  while (config->omega0 > MCWT_MIN_OMEGA && corner < config->bands &&
      mcwt_omega (config, config->frequencies[corner]) == MCWT_MIN_OMEGA)
    corner++;
  coarse->ranges[0] = cheapest_range (coarse, 0, corner);
  coarse->ranges[1] = cheapest_range (coarse, corner, config->bands);
  if (coarse->ranges[0].count + coarse->ranges[1].count == 0)
    return true;

  for (const McwtCoarseRange *range = coarse->ranges; range < coarse->ranges + MCWT_COARSE_RANGES;
       range++)
    coarse->count += range->count - (range->end_row - range->first_row);
  coarse->frequencies = convolved = mcwt_arena_take (arena, coarse->count, sizeof *convolved);
  if (!convolved)
    return false;
  list_convolved (coarse, convolved);

  if (!coarse->for_maxima)
    coarse->weights = reserve_weights (coarse, 0, config->bands, arena);
  for (McwtCoarseRange *range = coarse->ranges;
       coarse->for_maxima && range < coarse->ranges + MCWT_COARSE_RANGES; range++)
    range->weights = reserve_weights (coarse, range->first_row, range->end_row, arena);
  return !arena->failed;
}

static void
fit_weights (const McwtCoarseRows *coarse, int first, int end, McwtScaleWeights *tiles)
{
  const double *convolved = coarse->frequencies;
  McwtFit fit = { .config = coarse->config, .lenient = is_lenient (coarse) };

  for (int row = first; row < end; row++) {
    const McwtScaleWeights *tile = &tiles[(row - first) / MCWT_LANES];
    const Neighbours neighbours = neighbours_of (coarse, row);
    double weights[MCWT_FIT_ROWS] = { 1 };

    if (neighbours.count > 1) {
      mcwt_fit_prepare (&fit, convolved + neighbours.first,
          sqrt (convolved[neighbours.below] * convolved[neighbours.below + 1]));
      mcwt_fit_solve (&fit, coarse->config->frequencies[row], weights);
    }
    for (int k = 0; k < neighbours.count; k++)
      tile->weights[(neighbours.first + k - tile->first) * MCWT_LANES +
          (row - first) % MCWT_LANES] = (float) weights[k];
  }
}

void
mcwt_coarse_rows_init (McwtCoarseRows *coarse)
{
  if (coarse->weights)
    fit_weights (coarse, 0, coarse->config->bands, coarse->weights);
  for (const McwtCoarseRange *range = coarse->ranges; range < coarse->ranges + MCWT_COARSE_RANGES;
       range++)
    if (range->weights)
      fit_weights (coarse, range->first_row, range->end_row, range->weights);
}
