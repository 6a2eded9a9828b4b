/* Constants, and integer helpers that C lacks. Sample positions are signed: filters reach before
 * the start. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MCWT_PI 3.14159265358979323846

/* Floats in the widest vector. Arrays marked "padded" may be read this far past their end. */
#define MCWT_LANES 16

#define MCWT_MIN(a, b) ((a) < (b) ? (a) : (b))
#define MCWT_MAX(a, b) ((a) > (b) ? (a) : (b))
#define MCWT_CLAMP(x, low, high) MCWT_MIN (MCWT_MAX (x, low), high)

/* Both need divisor > 0. */
static inline int64_t
mcwt_floor_div (int64_t n, int64_t divisor)
{
  /* Older processors take three times as long for 64 bits. */
  if ((uint64_t) (n | divisor) <= UINT32_MAX)
    return (uint32_t) n / (uint32_t) divisor;
  return n / divisor - (n % divisor < 0);
}

static inline int64_t
mcwt_ceil_div (int64_t n, int64_t divisor)
{
  return mcwt_floor_div (n - 1, divisor) + 1;
}

static inline int64_t
mcwt_round_up (int64_t n, int64_t multiple)
{
  return mcwt_ceil_div (n, multiple) * multiple;
}

static inline bool
mcwt_has_factors_up_to (int n, int largest)
{
  for (int factor = 2; factor <= largest; factor++)
    while (n % factor == 0)
      n /= factor;
  return n == 1;
}
