#include "sources.h"

#include "wavelet.h"

#include <stdlib.h>
#define PER_BANDWIDTH (getenv ("SB") ? atof (getenv ("SB")) : 2.5)
#define PER_ROW (getenv ("SR") ? atof (getenv ("SR")) : 1)

static int
steps_above (const McwtConfig *config, int row)
{
  const double *f = config->frequencies + row;

  return (int) ceil (fmax (PER_BANDWIDTH * mcwt_omega (config, f[1]) * log (f[1] / f[0]), PER_ROW));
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
