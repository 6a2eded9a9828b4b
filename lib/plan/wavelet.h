/* The wavelet of a row. */
#pragma once

#include "lib/mcwt.h"
#include "lib/support/arith.h"
#include <math.h>

/* Below this the wavelet is not admissible. */
#define MCWT_MIN_OMEGA 5
/* Reassignment drops what would move by more bandwidths, or more σ, than this. */
#define MCWT_MAX_MOVE 3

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

/* Samples by which a row's energy can move in time. The allowance covers rounding. */
static inline int64_t
mcwt_time_move (const McwtConfig *config, double frequency)
{
  return config->reassign == MCWT_REASSIGN_TIME_FREQUENCY
      ? (int64_t) (MCWT_MAX_MOVE * mcwt_sigma (config, frequency) * (1 + 1e-5)) + 2
      : 0;
}

/* Whether points are coefficients rather than power. */
static inline bool
mcwt_points_are_complex (const McwtConfig *config)
{
  return mcwt_config_is_sampled (config) || config->reassign;
}
