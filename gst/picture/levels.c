#include "levels.h"

#include <math.h>
#include <string.h>

#define TILT_PIVOT_HZ 1000
/* As a factor, more would not fit a float. */
#define MOST_TILT_DB 300
/* Below the level of any float. */
#define SILENT_DB (-1000.0f)

void
morlet_levels_init (MorletLevels *levels, const McwtRows *rows, McwtQuantity quantity)
{
  *levels = (MorletLevels){ rows, quantity, .per_row = g_new (gfloat, rows->count) };
}

void
morlet_levels_clear (MorletLevels *levels)
{
  g_clear_pointer (&levels->per_row, g_free);
}

static gdouble
tilt_of_row (const MorletLevels *levels, const MorletColors *colors, gint row)
{
  const gdouble decibels = colors->tilt * log2 (levels->rows->frequencies[row] / TILT_PIVOT_HZ);

  return CLAMP (decibels, -MOST_TILT_DB, MOST_TILT_DB);
}

void
morlet_levels_set_colors (MorletLevels *levels, const MorletColors *colors)
{
  const gdouble span = MAX (colors->max_db - colors->min_db, 1e-6);
  const gfloat *factors = mcwt_rows_factors (levels->rows, levels->quantity);
  const gdouble bottom = pow (10, -span / (colors->level_scale == MORLET_LEVELS_POWER ? 10 : 20));

  levels->scale = colors->level_scale;
  if (levels->scale == MORLET_LEVELS_DECIBELS) {
    levels->gain = (gfloat) (1 / span);
    levels->lowest_db = G_MAXFLOAT;
    for (gint row = 0; row < levels->rows->count; row++) {
      levels->per_row[row] = (gfloat) (colors->min_db - tilt_of_row (levels, colors, row));
      levels->lowest_db = MIN (levels->lowest_db, levels->per_row[row]);
    }
    return;
  }
  levels->root = (gfloat) pow (10, -colors->max_db / 20);
  levels->low = (gfloat) bottom;
  levels->gain = (gfloat) (1 / (1 - bottom));
  /* Without a factor it is 2, for a sine's peak. */
  for (gint row = 0; row < levels->rows->count; row++)
    levels->per_row[row] =
        (factors ? factors[row] : 2) * (gfloat) pow (10, tilt_of_row (levels, colors, row) / 10);
}

static void
place_linearly (const MorletLevels *levels, const gfloat *power, gfloat *restrict places)
{
  const gint count = levels->rows->count;

  /* The root is applied twice, since its square need not fit a float. */
  for (gint row = 0; row < count; row++) {
    const gfloat share = power[row] * levels->root * levels->per_row[row] * levels->root;

    places[row] = MIN (share, 1e6f);
  }
  for (gint row = 0; levels->scale == MORLET_LEVELS_AMPLITUDE && row < count; row++)
    places[row] = sqrtf (places[row]);
  for (gint row = 0; row < count; row++)
    places[row] = (places[row] - levels->low) * levels->gain;
}

void
morlet_levels_place (const MorletLevels *levels, const gfloat *power, gfloat *restrict places)
{
  const gint count = levels->rows->count;

  if (levels->quantity == MCWT_QUANTITY_COHERENCE) {
    memcpy (places, power, (gsize) count * sizeof *places);
  } else if (levels->scale == MORLET_LEVELS_DECIBELS) {
    mcwt_rows_decibels (levels->rows, levels->quantity, power, levels->lowest_db, places);
    for (gint row = 0; row < count; row++)
      places[row] = (places[row] - levels->per_row[row]) * levels->gain;
  } else {
    place_linearly (levels, power, places);
  }
}

MorletColors
morlet_levels_normalize (
    const MorletLevels *levels, MorletColors colors, const gfloat *power, gint64 spectra)
{
  const gint bands = levels->rows->count;
  gfloat *restrict loudest = g_new0 (gfloat, bands);
  gfloat *decibels = g_new (gfloat, bands);
  gdouble peak = SILENT_DB;

  for (gint64 i = 0; i < spectra; i++, power += bands)
    for (gint row = 0; row < bands; row++)
      loudest[row] = MAX (loudest[row], power[row]);
  mcwt_rows_decibels (levels->rows, levels->quantity, loudest, SILENT_DB, decibels);
  for (gint row = 0; row < bands; row++)
    if (decibels[row] > SILENT_DB)
      peak = MAX (peak, decibels[row] + tilt_of_row (levels, &colors, row));
  g_free (loudest);
  g_free (decibels);
  if (peak > SILENT_DB) {
    colors.min_db += peak - colors.max_db;
    colors.max_db = peak;
  }
  return colors;
}

MorletLevelRange
morlet_levels_range (const MorletColors *colors, McwtQuantity quantity)
{
  const gboolean of_power = colors->level_scale == MORLET_LEVELS_POWER;
  const gboolean of_sine =
      quantity != MCWT_QUANTITY_DENSITY && quantity != MCWT_QUANTITY_BAND_POWER;
  const gdouble decade = of_power ? 10 : 20;
  /* A sine of 0 dB has half a unit of power. */
  const gdouble high = (of_power && of_sine ? 0.5 : 1) * pow (10, colors->max_db / decade);
  const gint exponent = high >= 0.1 && high < 1000 ? 0 : 3 * (gint) floor (log10 (high) / 3);
  const gdouble top = high / pow (10, exponent);

  if (quantity == MCWT_QUANTITY_COHERENCE)
    return (MorletLevelRange){ 0, 1, 0 };
  if (colors->level_scale == MORLET_LEVELS_DECIBELS)
    return (MorletLevelRange){ colors->min_db, colors->max_db, 0 };
  return (MorletLevelRange){ top * pow (10, (colors->min_db - colors->max_db) / decade), top,
    exponent };
}
