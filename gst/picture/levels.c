#include "levels.h"

#include <math.h>

void
morlet_levels_place (const MorletColors *colors, const McwtRows *rows, McwtQuantity quantity,
    const gfloat *power, gfloat *restrict places)
{
  const gdouble span = MAX (colors->max_db - colors->min_db, 1e-6);
  const gint count = rows->count;
  gfloat low = (gfloat) colors->min_db;
  gfloat gain = (gfloat) (1 / span);

  if (colors->level_scale == MORLET_LEVELS_DECIBELS) {
    mcwt_rows_decibels (rows, quantity, power, low, places);
  } else {
    const gboolean amplitude = colors->level_scale == MORLET_LEVELS_AMPLITUDE;
    const gfloat *factors = mcwt_rows_factors (rows, quantity); /* NULL: 2, for a sine's peak */
    /* Applied twice, since its square need not fit a float. */
    const gfloat root = (gfloat) pow (10, -colors->max_db / 20);
    const gdouble bottom = pow (10, -span / (amplitude ? 20 : 10));

    for (gint row = 0; row < count; row++) {
      const gfloat share = power[row] * root * (factors ? factors[row] : 2) * root;

      places[row] = MIN (share, 1e6f);
    }
    for (gint row = 0; amplitude && row < count; row++)
      places[row] = sqrtf (places[row]);
    low = (gfloat) bottom;
    gain = (gfloat) (1 / (1 - bottom));
  }
  for (gint row = 0; row < count; row++)
    places[row] = (places[row] - low) * gain;
}

static void
append_power_of_ten (gchar *text, gsize size, gint exponent)
{
  static const gchar *const raised[] = { "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹" };

  g_strlcat (text, exponent < 0 ? "×10⁻" : "×10", size);
  if (ABS (exponent) >= 10)
    g_strlcat (text, raised[ABS (exponent) / 10], size);
  g_strlcat (text, raised[ABS (exponent) % 10], size);
}

MorletLevelRange
morlet_levels_range (const MorletColors *colors, McwtQuantity quantity)
{
  static const gchar *const names[][3] = {
    [MORLET_LEVELS_DECIBELS] = { "dBFS", "dB/Hz", "dB/band" },
    [MORLET_LEVELS_AMPLITUDE] = { "Amplitude", "RMS per √Hz", "RMS per band" },
    [MORLET_LEVELS_POWER] = { "Power", "Power per Hz", "Power per band" },
  };
  const gint kind = quantity == MCWT_QUANTITY_DENSITY ? 1
      : quantity == MCWT_QUANTITY_BAND_POWER          ? 2
                                                      : 0;
  const gchar *name = names[colors->level_scale][kind];
  const gdouble decade = colors->level_scale == MORLET_LEVELS_AMPLITUDE ? 20 : 10;
  /* A sine of 0 dB has half a unit of power. */
  const gdouble unit = colors->level_scale == MORLET_LEVELS_POWER && kind == 0 ? 0.5 : 1;
  const gdouble high = unit * pow (10, colors->max_db / decade);
  const gint exponent = high >= 0.1 && high < 1000 ? 0 : 3 * (gint) floor (log10 (high) / 3);
  MorletLevelRange range = { .low = colors->min_db, .high = colors->max_db };

  if (colors->level_scale == MORLET_LEVELS_DECIBELS) {
    g_strlcpy (range.unit, name, sizeof range.unit);
    g_snprintf (range.title, sizeof range.title, "Level (%s)", name);
    return range;
  }
  range.high = high / pow (10, exponent);
  range.low = range.high * pow (10, (colors->min_db - colors->max_db) / decade);
  if (exponent)
    append_power_of_ten (range.unit, sizeof range.unit, exponent);
  g_snprintf (range.title, sizeof range.title, exponent ? "%s (%s)" : "%s%s", name, range.unit);
  if (!exponent)
    g_strlcpy (range.unit, name, sizeof range.unit);
  return range;
}
