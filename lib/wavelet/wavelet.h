/* The wavelet of a row. */
#pragma once

#include "lib/mcwt.h"
#include "lib/support/arith.h"
#include <math.h>

/* Below this the wavelet is not admissible. */
#define MCWT_MIN_OMEGA 5

/* The row's own omega0. */
static inline double
mcwt_omega (const McwtConfig *config, double frequency)
{
  if (config->sigma_limit <= 0)
    return config->omega0;
  return fmax (MCWT_MIN_OMEGA,
      1 / (1 / config->omega0 + 1 / (2 * MCWT_PI * frequency * config->sigma_limit)));
}

/* In samples. */
static inline double
mcwt_sigma (const McwtConfig *config, double frequency)
{
  return mcwt_omega (config, frequency) / (2 * MCWT_PI) * config->rate / frequency;
}

/* K: the area under a row's power response, in ln f. */
static inline double
mcwt_admissibility (const McwtConfig *config, double frequency)
{
  const double square = mcwt_omega (config, frequency) * mcwt_omega (config, frequency);

  return sqrt (MCWT_PI / square) * (1 + 1 / (2 * square) + 3 / (4 * square * square));
}
