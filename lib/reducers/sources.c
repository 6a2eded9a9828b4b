#include "sources.h"

#include "lib/wavelet/wavelet.h"

/* Errors average out over many bandwidths. Over few they do not, and more sources cost little. */
double
mcwt_sources_density (const McwtConfig *config)
{
  const double low = config->frequencies[0];
  const double high = config->frequencies[config->bands - 1];

  return MCWT_CLAMP (100 / (mcwt_omega (config, high) * log (high / low)), 2.5, 8);
}

static int
steps_above (const McwtConfig *config, double density, int row)
{
  const double *f = config->frequencies + row;

  return (int) fmax (ceil (density * mcwt_omega (config, f[1]) * log (f[1] / f[0])), 1);
}

bool
mcwt_sources_make (McwtSources *sources, const McwtConfig *config, McwtArena *arena)
{
  const double *f = config->frequencies;
  const double density = mcwt_sources_density (config);
  int count = 0;

  for (int row = 0; row + 1 < config->bands; row++)
    count += steps_above (config, density, row);
  sources->frequencies = mcwt_arena_take (arena, count, sizeof (double));
  sources->widths = mcwt_arena_take (arena, count, sizeof (double));
  if (arena->failed)
    return false;

  for (int row = 0; row + 1 < config->bands; row++) {
    const int steps = steps_above (config, density, row);
    const double width = log (f[row + 1] / f[row]) / steps;

    for (int i = 0; i < steps; i++, sources->count++) {
      sources->frequencies[sources->count] = f[row] * exp ((i + 0.5) * width);
      sources->widths[sources->count] = width;
    }
  }
  return true;
}
