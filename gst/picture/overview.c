#include "overview.h"

#include <math.h>
#include <string.h>

/* Overlaps below this share of a column are rounding. */
#define SLIVER 1e-7

gint
morlet_overview_columns_per_pixel (McwtQuantity quantity)
{
  const gboolean compares = mcwt_config_compares (&(McwtConfig){ .quantity = quantity });

  return MORLET_MERGED_PER_PIXEL * (compares ? 1 + MCWT_CROSS_PARTS : 1);
}

/* Columns from before the comparison began stay blank. */
static gboolean
reshape_parts (MorletOverview *overview)
{
  const MorletHistory *merged = &overview->merged;

  if (!morlet_history_reshape (&overview->parts, merged->rows, MCWT_CROSS_PARTS * merged->channels,
          merged->capacity, MORLET_HOLDS_CROSS_PARTS, 1))
    return FALSE;
  while (overview->parts.end < merged->end)
    morlet_history_append (&overview->parts);
  return TRUE;
}

gboolean
morlet_overview_reshape (
    MorletOverview *overview, const McwtConfig *config, const McwtRows *rows, gint width)
{
  const gint channels = mcwt_config_outputs (config);
  const MorletHolding holding =
      config->quantity == MCWT_QUANTITY_COMPLEX ? MORLET_HOLDS_COEFFICIENTS : MORLET_HOLDS_POWER;
  gint capacity = MORLET_MERGED_PER_PIXEL * width;

  if (overview->filled > 0) {
    capacity = overview->merged.capacity;
    overview->merged_samples *= (gdouble) config->rate / overview->rate;
  } else {
    overview->merged_samples = (gdouble) config->hop;
  }
  overview->rate = config->rate;
  overview->by_maximum = config->pooling == MCWT_POOLING_MAX && holding == MORLET_HOLDS_POWER;
  if (!mcwt_config_compares (config))
    morlet_history_clear (&overview->parts);
  return morlet_history_reshape (&overview->merged, rows, channels, capacity, holding, 1) &&
      morlet_history_reshape (&overview->incoming, rows, channels, 1, holding, 1) &&
      (!mcwt_config_compares (config) || reshape_parts (overview));
}

void
morlet_overview_clear (MorletOverview *overview)
{
  morlet_history_clear (&overview->merged);
  morlet_history_clear (&overview->parts);
  morlet_history_clear (&overview->incoming);
}

void
morlet_overview_erase (MorletOverview *overview)
{
  morlet_history_truncate (&overview->merged, 0);
  morlet_history_truncate (&overview->parts, 0);
  overview->filled = 0;
}

/* `out` becomes `a` with the share `share` of `b`, or their maximum. It may be `a`. All are columns
 * of the shape of `history`. */
static void
mix_power (const MorletOverview *overview, const MorletHistory *history, gfloat *out,
    const gfloat *a, const gfloat *b, gfloat share)
{
  const gsize count = morlet_history_values (history);

  if (overview->by_maximum)
    for (gsize i = 0; i < count; i++)
      out[i] = MAX (a[i], b[i]);
  else
    for (gsize i = 0; i < count; i++)
      out[i] = (1 - share) * a[i] + share * b[i];
}

/* The first part of a column sets its phase. */
static void
start_column (const MorletHistory *history, MorletColumn out, MorletColumn in)
{
  *out.stamp = *in.stamp;
  if (in.hues && out.hues)
    memmove (out.hues, in.hues, morlet_history_values (history));
}

static void
mix_stamp (MorletStamp *out, const MorletStamp *in)
{
  morlet_stamp_extend (out, in);
  out->after_break |= in->after_break;
  out->invalid = MAX (out->invalid, in->invalid);
}

/* Mixes `in` into `out`, of which it is to be the share `share`. */
static void
mix (const MorletOverview *overview, const MorletHistory *history, MorletColumn out,
    MorletColumn in, gdouble share)
{
  if (share >= 1) {
    start_column (history, out, in);
    memcpy (out.power, in.power, morlet_history_values (history) * sizeof (gfloat));
  } else {
    mix_stamp (out.stamp, in.stamp);
    mix_power (overview, history, out.power, out.power, in.power, (gfloat) share);
  }
}

static void
merge_pairs (const MorletOverview *overview, MorletHistory *history)
{
  for (gint64 i = 0; i < history->end / 2; i++) {
    const MorletColumn out = morlet_history_at (history, i);
    const MorletColumn first = morlet_history_at (history, 2 * i),
                       second = morlet_history_at (history, 2 * i + 1);

    start_column (history, out, first);
    mix_stamp (out.stamp, second.stamp);
    mix_power (overview, history, out.power, first.power, second.power, 0.5f);
  }
  morlet_history_truncate (history, history->end / 2);
}

static void
open_column (MorletOverview *overview)
{
  if (overview->merged.end == overview->merged.capacity) {
    merge_pairs (overview, &overview->merged);
    merge_pairs (overview, &overview->parts);
    overview->merged_samples *= 2;
  }
  overview->filled = (gdouble) overview->merged.end;
  morlet_history_append (&overview->merged);
  if (overview->parts.rows)
    morlet_history_append (&overview->parts);
}

/* `smoothed` is NULL unless channels are compared. */
static void
add (MorletOverview *overview, MorletColumn in, const gfloat *smoothed, gint64 samples)
{
  const MorletHistory *merged = &overview->merged, *parts = &overview->parts;

  in.stamp->after_break &= overview->filled > 0;
  for (gdouble rest = (gdouble) samples;
       rest > SLIVER * MIN (overview->merged_samples, (gdouble) samples);) {
    gdouble before, part;

    if (overview->filled > (gdouble) merged->end - SLIVER)
      open_column (overview);
    before = overview->filled - (gdouble) (merged->end - 1);
    part = MIN (rest / overview->merged_samples, 1 - before);
    mix (overview, merged, morlet_history_at (merged, merged->end - 1), in, part / (before + part));
    if (smoothed)
      mix (overview, parts, morlet_history_at (parts, merged->end - 1),
          (MorletColumn){ in.stamp, (gfloat *) smoothed, NULL }, part / (before + part));
    in.stamp->after_break = FALSE;
    overview->filled += part;
    rest -= part * overview->merged_samples;
  }
}

void
morlet_overview_add (
    MorletOverview *overview, const gfloat *values, const MorletStamp *stamp, gint64 samples)
{
  MorletColumn in = morlet_history_at (&overview->incoming, 0);

  if (in.hues)
    morlet_history_store (&overview->incoming, in, values);
  else
    in.power = (gfloat *) values; /* it is only read */
  *in.stamp = *stamp;
  add (overview, in, NULL, samples);
}

void
morlet_overview_add_compared (MorletOverview *overview, const gfloat *power, const gfloat *smoothed,
    const MorletStamp *stamp, gint64 samples)
{
  MorletStamp own = *stamp;

  g_assert (overview->parts.rows && overview->parts.end == overview->merged.end);
  add (overview, (MorletColumn){ &own, (gfloat *) power, NULL }, smoothed, samples);
}

/* The last column's stamp is that of the part which is filled. */
static gdouble
as_whole_columns (const MorletOverview *overview, gdouble position)
{
  const gdouble last = (gdouble) (overview->merged.end - 1);

  return position <= last ? position : last + (position - last) / (overview->filled - last);
}

/* Mixes the columns of `history` from `left` to `right` into `out`. */
static void
mix_range (const MorletOverview *overview, const MorletHistory *history, gdouble left,
    gdouble right, MorletColumn out)
{
  gdouble covered = 0;

  for (gint64 i = (gint64) left; i < history->end && (gdouble) i < right; i++) {
    const gdouble part = MIN ((gdouble) i + 1, right) - MAX ((gdouble) i, left);

    if (part > SLIVER * (right - left)) {
      covered += part;
      mix (overview, history, out, morlet_history_at (history, i), part / covered);
    }
  }
}

/* From smoothed parts to the values that the engine would give for them. */
static void
compare (const MorletHistory *picture, const gfloat *parts, gfloat *values)
{
  const gssize bands = picture->rows->count;

  for (gint channel = 0; channel < picture->channels;
       channel++, parts += MCWT_CROSS_PARTS * bands) {
    for (gssize row = 0; row < bands; row++) {
      const gfloat re = parts[row], im = parts[bands + row];

      if (picture->holding == MORLET_HOLDS_COHERENCE) {
        *values++ = mcwt_coherence (re, im, parts[2 * bands + row], parts[3 * bands + row]);
      } else {
        *values++ = re;
        *values++ = im;
      }
    }
  }
}

static void
compare_range (const MorletOverview *overview, gdouble left, gdouble right,
    const MorletHistory *picture, MorletColumn out)
{
  const gsize count = morlet_history_values (picture);
  gfloat *parts = g_new0 (gfloat, (MCWT_CROSS_PARTS + 2) * count);
  gfloat *values = parts + MCWT_CROSS_PARTS * count;

  mix_range (overview, &overview->parts, left, right, (MorletColumn){ out.stamp, parts, NULL });
  compare (picture, parts, values);
  morlet_history_store (picture, out, values);
  g_free (parts);
}

void
morlet_overview_resample (const MorletOverview *overview, MorletHistory *picture)
{
  const gdouble per_pixel = overview->filled / picture->capacity;

  g_assert (morlet_history_values (picture) == morlet_history_values (&overview->merged));
  for (gint x = 0; x < picture->capacity; x++) {
    const MorletColumn out = morlet_history_append (picture);
    const gdouble left = x * per_pixel;
    const gdouble right = (x + 1) * per_pixel;

    if (overview->parts.capacity > 0)
      compare_range (overview, left, right, picture, out);
    else
      mix_range (overview, &overview->merged, left, right, out);
    morlet_history_stamp_range (&overview->merged, as_whole_columns (overview, left),
        as_whole_columns (overview, right), out.stamp);
  }
}
