#include "collage.h"

#include <math.h>
#include <string.h>

/* Overlaps below this share of a cell are rounding. */
#define SLIVER 1e-7

gint
morlet_collage_capacity (gint width)
{
  return 4 * width; /* at least two cells for each pixel */
}

gboolean
morlet_collage_reshape (
    MorletCollage *collage, const McwtConfig *config, const McwtRows *rows, gint capacity)
{
  const gint panes = mcwt_config_outputs (config);
  const gboolean hues = config->quantity == MCWT_QUANTITY_COMPLEX;

  if (collage->filled > 0) {
    capacity = collage->cells.capacity;
    collage->cell_samples *= (gdouble) config->rate / collage->rate;
  } else {
    collage->cell_samples = (gdouble) config->hop;
  }
  collage->rate = config->rate;
  collage->by_maximum = config->pooling == MCWT_POOLING_MAX && !hues;
  return morlet_history_reshape (&collage->cells, rows, panes, capacity, hues, 1) &&
      morlet_history_reshape (&collage->incoming, rows, panes, 1, hues, 1);
}

void
morlet_collage_clear (MorletCollage *collage)
{
  morlet_history_clear (&collage->cells);
  morlet_history_clear (&collage->incoming);
}

void
morlet_collage_erase (MorletCollage *collage)
{
  collage->cells.end = 0;
  collage->filled = 0;
}

/* Mixes `in` into `out`, of which it is to be the share `share`. The first part sets the phase. */
static void
mix (const MorletCollage *collage, MorletColumn out, MorletColumn in, gdouble share)
{
  const gsize count = morlet_history_values (&collage->cells);
  const gfloat new_share = (gfloat) share;

  if (share >= 1) {
    *out.stamp = *in.stamp;
    memmove (out.power, in.power, count * sizeof (gfloat));
    if (out.hues)
      memmove (out.hues, in.hues, count);
    return;
  }

  out.stamp->start = MIN (out.stamp->start, in.stamp->start);
  out.stamp->end = MAX (out.stamp->end, in.stamp->end);
  out.stamp->invalid = MAX (out.stamp->invalid, in.stamp->invalid);
  if (collage->by_maximum)
    for (gsize i = 0; i < count; i++)
      out.power[i] = MAX (out.power[i], in.power[i]);
  else
    for (gsize i = 0; i < count; i++)
      out.power[i] = (1 - new_share) * out.power[i] + new_share * in.power[i];
}

static void
halve (MorletCollage *collage)
{
  MorletHistory *cells = &collage->cells;

  for (gint64 i = 0; i < cells->end; i++)
    mix (collage, morlet_history_at (cells, i / 2), morlet_history_at (cells, i), i % 2 ? 0.5 : 1);
  cells->end /= 2;
  collage->filled = (gdouble) cells->end;
  collage->cell_samples *= 2;
}

void
morlet_collage_add (
    MorletCollage *collage, const gfloat *values, const MorletStamp *stamp, gint64 samples)
{
  MorletHistory *cells = &collage->cells;
  const MorletColumn in = morlet_history_at (&collage->incoming, 0);

  morlet_history_store (&collage->incoming, in, values);
  *in.stamp = *stamp;

  for (gdouble rest = (gdouble) samples;
       rest > SLIVER * MIN (collage->cell_samples, (gdouble) samples);) {
    gdouble before, part;

    if (collage->filled > (gdouble) cells->end - SLIVER) {
      collage->filled = (gdouble) cells->end;
      if (cells->end == cells->capacity)
        halve (collage);
      morlet_history_append (cells);
    }
    before = collage->filled - (gdouble) (cells->end - 1);
    part = MIN (rest / collage->cell_samples, 1 - before);
    mix (collage, morlet_history_at (cells, cells->end - 1), in, part / (before + part));
    collage->filled += part;
    rest -= part * collage->cell_samples;
  }
}

static gint64
time_at (const MorletCollage *collage, gdouble position)
{
  const gint64 index = MIN ((gint64) position, collage->cells.end - 1);
  const MorletStamp *stamp = morlet_history_at (&collage->cells, index).stamp;

  return stamp->start +
      llround ((position - (gdouble) index) * collage->cell_samples / collage->rate * 1e9);
}

void
morlet_collage_pour (const MorletCollage *collage, MorletHistory *picture)
{
  const gdouble per_pixel = collage->filled / picture->capacity;

  for (gint x = 0; x < picture->capacity; x++) {
    const MorletColumn out = morlet_history_append (picture);
    const gdouble left = x * per_pixel;
    const gdouble right = (x + 1) * per_pixel;
    gdouble covered = 0;

    for (gint64 cell = (gint64) left; cell < collage->cells.end && (gdouble) cell < right; cell++) {
      const gdouble part = MIN ((gdouble) cell + 1, right) - MAX ((gdouble) cell, left);

      if (part > SLIVER * per_pixel) {
        covered += part;
        mix (collage, out, morlet_history_at (&collage->cells, cell), part / covered);
      }
    }
    out.stamp->start = MIN (time_at (collage, left), time_at (collage, right));
    out.stamp->end = MAX (time_at (collage, left), time_at (collage, right));
  }
}
