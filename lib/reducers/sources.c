#include "sources.h"

#include "lib/wavelet/wavelet.h"

/* In a column of this many σ, errors average out over the instants. */
#define LONG_COLUMN 3

/* Errors also average out over many bandwidths. Over few they do not, and more cells cost little.
 */
static double
density (const McwtConfig *config, double frequency, double in_long_columns)
{
  const double low = config->frequencies[0];
  const double high = config->frequencies[config->bands - 1];
  const bool is_long = (double) config->hop >= LONG_COLUMN * mcwt_sigma (config, frequency);

  return MCWT_CLAMP (
      100 / (mcwt_omega (config, high) * log (high / low)), is_long ? in_long_columns : 2.5, 8);
}

double
mcwt_instants_per_sigma (const McwtConfig *config, double frequency)
{
  return fmax (density (config, frequency, 2), config->shifts_per_period);
}

static int
steps_above (const McwtConfig *config, int row)
{
  const double *f = config->frequencies + row;
  const double bandwidths = mcwt_omega (config, f[1]) * log (f[1] / f[0]);

  return (int) fmax (ceil (density (config, f[0], 1.2) * bandwidths), 1);
}

bool
mcwt_sources_make (McwtSources *sources, const McwtConfig *config, McwtArena *arena)
{
  const double *f = config->frequencies;
  int count = 0;

  for (int row = 0; row + 1 < config->bands; row++)
    count += steps_above (config, row);
  sources->frequencies = mcwt_arena_take (arena, count, sizeof (double));
  sources->widths = mcwt_arena_take (arena, count, sizeof (double));
  if (arena->failed)
    return false;

  for (int row = 0; row + 1 < config->bands; row++) {
    const int steps = steps_above (config, row);
    const double width = log (f[row + 1] / f[row]) / steps;

    for (int i = 0; i < steps; i++, sources->count++) {
      sources->frequencies[sources->count] = f[row] * exp ((i + 0.5) * width);
      sources->widths[sources->count] = width;
    }
  }
  return true;
}
