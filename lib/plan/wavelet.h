/* The wavelet of a row. */
#pragma once

#include "lib/mcwt.h"
#include "lib/support/arith.h"

/* In samples. */
static inline double
mcwt_sigma (const McwtConfig *config, double frequency)
{
  return config->omega0 / (2 * MCWT_PI) * config->rate / frequency;
}
