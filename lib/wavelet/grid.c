#include "lib/mcwt.h"

#include <math.h>

#define DEFAULT_TOP 20000

/* Mel is HTK's, ERB is Glasberg and Moore's, Bark is Traunmüller's. */
double
mcwt_to_scale (McwtScale scale, double hz)
{
  switch (scale) {
    case MCWT_SCALE_LINEAR:
      return hz;
    case MCWT_SCALE_MEL:
      return log1p (hz / 700);
    case MCWT_SCALE_ERB:
      return log1p (hz * 0.00437);
    case MCWT_SCALE_BARK:
      return hz / (1960 + hz);
    default:
      return log (hz);
  }
}

static double
from_scale (McwtScale scale, double value)
{
  switch (scale) {
    case MCWT_SCALE_LINEAR:
      return value;
    case MCWT_SCALE_MEL:
      return 700 * expm1 (value);
    case MCWT_SCALE_ERB:
      return expm1 (value) / 0.00437;
    case MCWT_SCALE_BARK:
      return 1960 * value / (1 - value);
    default:
      return exp (value);
  }
}

static bool
copy_list (McwtGrid *grid, const McwtGridRequest *request, int rate, McwtError *error)
{
  if (request->list_length > MCWT_MAX_BANDS)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS, "frequencies has %d entries; give at most %d",
        request->list_length, MCWT_MAX_BANDS);

  for (int i = 0; i < request->list_length; i++) {
    const double hz = request->list[i];

    if (!(hz > 0))
      return mcwt_fail (
          error, MCWT_ERROR_SETTINGS, "frequencies holds %.10g; give values above 0", hz);
    if (hz > rate / 2.0)
      return mcwt_fail (error, MCWT_ERROR_SETTINGS,
          "frequencies holds %.10g; give values up to half the sample rate, %.10g Hz", hz,
          rate / 2.0);
    if (i > 0 && hz <= request->list[i - 1])
      return mcwt_fail (error, MCWT_ERROR_SETTINGS,
          "frequencies has %.10g after %.10g; give them in rising order, each once", hz,
          request->list[i - 1]);
    grid->frequencies[i] = hz;
  }
  grid->bands = request->list_length;
  return true;
}

static bool
fill_octaves (McwtGrid *grid, double low, double high, int per_octave, McwtError *error)
{
  const double octaves = log2 (high) - log2 (low);
  /* The allowance keeps a last row that only rounding lifts above the limit. */
  const double rows = floor (octaves * per_octave + 1e-9) + 1;

  if (rows > MCWT_MAX_BANDS)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "bands-per-octave=%d gives %.0f rows from %.10g to %.10g Hz and the limit is %d; "
        "use at most %d, or a narrower range",
        per_octave, rows, low, high, MCWT_MAX_BANDS, (int) ((MCWT_MAX_BANDS - 1) / octaves));

  grid->bands = (int) rows;
  for (int i = 0; i < grid->bands; i++)
    grid->frequencies[i] = fmin (low * exp2 ((double) i / per_octave), high);
  return true;
}

static bool
fill_evenly (McwtGrid *grid, double low, double high, int bands, McwtScale scale, McwtError *error)
{
  const double from = mcwt_to_scale (scale, low);
  const double to = mcwt_to_scale (scale, high);

  if (bands < 1 || bands > MCWT_MAX_BANDS)
    return mcwt_fail (
        error, MCWT_ERROR_SETTINGS, "bands=%d is out of range; use 1 to %d", bands, MCWT_MAX_BANDS);

  grid->bands = bands;
  grid->frequencies[0] = low;
  for (int i = 1; i < bands; i++) {
    grid->frequencies[i] =
        i == bands - 1 ? high : from_scale (scale, from + (to - from) * i / (bands - 1));
    if (high == low || grid->frequencies[i] <= grid->frequencies[i - 1])
      return mcwt_fail (error, MCWT_ERROR_SETTINGS,
          "bands=%d do not fit between min-frequency=%.10g and max-frequency=%.10g; "
          "use bands=1 or a wider range",
          bands, low, high);
  }
  return true;
}

bool
mcwt_grid_build (McwtGrid *grid, const McwtGridRequest *request, int rate, McwtError *error)
{
  double low = request->min_frequency;
  double high = request->max_frequency;
  int bands = request->bands;

  grid->lowered = false;
  if (request->list_length > 0)
    return copy_list (grid, request, rate, error);

  grid->lowered = high > rate / 2.0;
  high = high > 0 ? fmin (high, rate / 2.0) : fmin (DEFAULT_TOP, 0.45 * rate);
  if (low <= 0)
    low = fmin (20, high / 100);
  if (low > request->max_frequency && request->max_frequency > 0)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "min-frequency=%.10g is above max-frequency=%.10g; lower the one or raise the other", low,
        request->max_frequency);
  if (low > DEFAULT_TOP && request->max_frequency <= 0)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "min-frequency=%.10g is above the default highest row, at most %d Hz; set max-frequency "
        "too",
        low, DEFAULT_TOP);
  if (low > high)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "min-frequency=%.10g is above the highest row, %.10g Hz (max-frequency=%.10g at a sample "
        "rate of %d Hz); use a min-frequency below %.10g",
        low, high, request->max_frequency, rate, high);

  if (request->bands_per_octave > 0)
    return fill_octaves (grid, low, high, request->bands_per_octave, error);
  if (bands == 0)
    bands = low == high ? 1 : request->default_bands;
  return fill_evenly (grid, low, high, bands, request->scale, error);
}
