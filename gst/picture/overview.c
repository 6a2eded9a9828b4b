#include "overview.h"

#include <math.h>
#include <string.h>

/* Overlaps below this share of a cell are rounding. */
#define SLIVER 1e-7

gboolean
morlet_overview_reshape (
    MorletOverview *overview, const McwtConfig *config, const McwtRows *rows, gint width)
{
  const gint channels = mcwt_config_outputs (config);
  const gboolean hues = config->quantity == MCWT_QUANTITY_COMPLEX;
  gint capacity = MORLET_CELLS_PER_PIXEL * width;

  if (overview->filled > 0) {
    capacity = overview->cells.capacity;
    overview->cell_samples *= (gdouble) config->rate / overview->rate;
  } else {
    overview->cell_samples = (gdouble) config->hop;
  }
  overview->rate = config->rate;
  overview->by_maximum = config->pooling == MCWT_POOLING_MAX && !hues;
  return morlet_history_reshape (&overview->cells, rows, channels, capacity, hues, 1) &&
      morlet_history_reshape (&overview->incoming, rows, channels, 1, hues, 1);
}

void
morlet_overview_clear (MorletOverview *overview)
{
  morlet_history_clear (&overview->cells);
  morlet_history_clear (&overview->incoming);
}

void
morlet_overview_erase (MorletOverview *overview)
{
  morlet_history_truncate (&overview->cells, 0);
  overview->filled = 0;
}

/* `out` becomes `a` with the share `share` of `b`, or their maximum. It may be `a`. */
static void
mix_power (
    const MorletOverview *overview, gfloat *out, const gfloat *a, const gfloat *b, gfloat share)
{
  const gsize count = morlet_history_values (&overview->cells);

  if (overview->by_maximum)
    for (gsize i = 0; i < count; i++)
      out[i] = MAX (a[i], b[i]);
  else
    for (gsize i = 0; i < count; i++)
      out[i] = (1 - share) * a[i] + share * b[i];
}

/* The first part of a column sets its phase. */
static void
start_column (const MorletOverview *overview, MorletColumn out, MorletColumn in)
{
  *out.stamp = *in.stamp;
  if (in.hues)
    memmove (out.hues, in.hues, morlet_history_values (&overview->cells));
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
mix (const MorletOverview *overview, MorletColumn out, MorletColumn in, gdouble share)
{
  if (share >= 1) {
    start_column (overview, out, in);
    memcpy (out.power, in.power, morlet_history_values (&overview->cells) * sizeof (gfloat));
  } else {
    mix_stamp (out.stamp, in.stamp);
    mix_power (overview, out.power, out.power, in.power, (gfloat) share);
  }
}

static void
halve (MorletOverview *overview)
{
  MorletHistory *cells = &overview->cells;

  for (gint64 i = 0; i < cells->end / 2; i++) {
    const MorletColumn out = morlet_history_at (cells, i);
    const MorletColumn first = morlet_history_at (cells, 2 * i),
                       second = morlet_history_at (cells, 2 * i + 1);

    start_column (overview, out, first);
    mix_stamp (out.stamp, second.stamp);
    mix_power (overview, out.power, first.power, second.power, 0.5f);
  }
  morlet_history_truncate (cells, cells->end / 2);
  overview->filled = (gdouble) cells->end;
  overview->cell_samples *= 2;
}

void
morlet_overview_add (
    MorletOverview *overview, const gfloat *values, const MorletStamp *stamp, gint64 samples)
{
  MorletHistory *cells = &overview->cells;
  MorletColumn in = morlet_history_at (&overview->incoming, 0);

  if (in.hues)
    morlet_history_store (&overview->incoming, in, values);
  else
    in.power = (gfloat *) values; /* it is only read */
  *in.stamp = *stamp;
  in.stamp->after_break &= overview->filled > 0;

  for (gdouble rest = (gdouble) samples;
       rest > SLIVER * MIN (overview->cell_samples, (gdouble) samples);) {
    gdouble before, part;

    if (overview->filled > (gdouble) cells->end - SLIVER) {
      overview->filled = (gdouble) cells->end;
      if (cells->end == cells->capacity)
        halve (overview);
      morlet_history_append (cells);
    }
    before = overview->filled - (gdouble) (cells->end - 1);
    part = MIN (rest / overview->cell_samples, 1 - before);
    mix (overview, morlet_history_at (cells, cells->end - 1), in, part / (before + part));
    in.stamp->after_break = FALSE;
    overview->filled += part;
    rest -= part * overview->cell_samples;
  }
}

/* The last cell's stamp is that of the part which is filled. */
static gdouble
as_whole_cells (const MorletOverview *overview, gdouble position)
{
  const gdouble last = (gdouble) (overview->cells.end - 1);

  return position <= last ? position : last + (position - last) / (overview->filled - last);
}

void
morlet_overview_resample (const MorletOverview *overview, MorletHistory *picture)
{
  const gdouble per_pixel = overview->filled / picture->capacity;

  for (gint x = 0; x < picture->capacity; x++) {
    const MorletColumn out = morlet_history_append (picture);
    const gdouble left = x * per_pixel;
    const gdouble right = (x + 1) * per_pixel;
    gdouble covered = 0;

    for (gint64 cell = (gint64) left; cell < overview->cells.end && (gdouble) cell < right;
         cell++) {
      const gdouble part = MIN ((gdouble) cell + 1, right) - MAX ((gdouble) cell, left);

      if (part > SLIVER * per_pixel) {
        covered += part;
        mix (overview, out, morlet_history_at (&overview->cells, cell), part / covered);
      }
    }
    morlet_history_stamp_range (&overview->cells, as_whole_cells (overview, left),
        as_whole_cells (overview, right), out.stamp);
  }
}
