#include "history.h"

#include "palette.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

guint64
morlet_history_size (gint capacity, gint panes, gint bands)
{
  return (guint64) capacity * (guint64) panes * (guint64) bands * (sizeof (gfloat) + 1);
}

void
morlet_history_clear (MorletHistory *history)
{
  free (history->rows);
  g_free (history->stamps);
  g_free (history->power);
  g_free (history->hues);
  *history = (MorletHistory){ 0 };
}

MorletColumn
morlet_history_at (const MorletHistory *history, gint64 index)
{
  const gsize slot = (gsize) (index % history->capacity);
  const gsize offset = slot * morlet_history_values (history);

  return (MorletColumn){ &history->stamps[slot], history->power + offset,
    history->hues ? history->hues + offset : NULL };
}

MorletColumn
morlet_history_append (MorletHistory *history)
{
  history->end++;
  history->first = MAX (history->first, history->end - history->capacity);
  return morlet_history_at (history, history->end - 1);
}

void
morlet_history_repeat (MorletHistory *history)
{
  const MorletColumn last = morlet_history_at (history, history->end - 1);
  const MorletColumn next = morlet_history_append (history);

  *next.stamp = (MorletStamp){ last.stamp->end, last.stamp->end, last.stamp->invalid, FALSE };
  memmove (next.power, last.power, morlet_history_values (history) * sizeof (gfloat));
  if (next.hues)
    memmove (next.hues, last.hues, morlet_history_values (history));
}

void
morlet_history_truncate (MorletHistory *history, gint64 end)
{
  history->end = end;
  history->first = MIN (history->first, end);
}

void
morlet_history_store (const MorletHistory *history, MorletColumn column, const gfloat *values)
{
  const gsize count = morlet_history_values (history);

  if (!column.hues) {
    memcpy (column.power, values, count * sizeof *values);
    return;
  }
  for (gsize i = 0; i < count; i++, values += 2) {
    column.power[i] = (values[0] * values[0] + values[1] * values[1]) / 2;
    column.hues[i] = morlet_hue_of (values[0], values[1]);
  }
}

static gint64
time_at (const MorletHistory *history, gdouble position)
{
  const gint64 index = CLAMP ((gint64) position, history->first, history->end - 1);
  const MorletStamp *stamp = morlet_history_at (history, index).stamp;

  return stamp->start +
      llround ((position - (gdouble) index) * (gdouble) (stamp->end - stamp->start));
}

/* Keeps the louder of each value. `sources` has the old row for each new one, or -1. */
static void
merge_column (const MorletHistory *to, MorletColumn out, const MorletHistory *from, MorletColumn in,
    const gint *sources)
{
  for (gint pane = 0, i = 0; pane < to->panes; pane++) {
    const gint old_pane = MIN (pane, from->panes - 1) * from->rows->count;

    for (gint row = 0; row < to->rows->count; row++, i++) {
      if (sources[row] < 0)
        continue;
      if (sources[row] < in.stamp->invalid)
        out.stamp->invalid = MAX (out.stamp->invalid, row + 1);
      if (in.power[old_pane + sources[row]] > out.power[i]) {
        out.power[i] = in.power[old_pane + sources[row]];
        if (out.hues && in.hues)
          out.hues[i] = in.hues[old_pane + sources[row]];
      }
    }
  }
}

static void
carry_over (MorletHistory *to, const MorletHistory *from, gdouble stretch)
{
  const gdouble kept = MIN (ceil ((gdouble) (from->end - from->first) * stretch), to->capacity);
  gint *sources = g_new (gint, to->rows->count);

  for (gint row = 0; row < to->rows->count; row++) {
    gdouble position;

    sources[row] = mcwt_rows_locate (from->rows, to->rows->frequencies[row], &position)
        ? (gint) lround (position)
        : -1;
  }

  /* The count scales too, so that a sweep goes on from the same share of the width. */
  to->end = (gint64) MIN (ceil ((gdouble) from->end * stretch), 1e15);
  to->first = to->end - (gint64) kept;
  for (gint64 index = to->first; index < to->end; index++) {
    const MorletColumn out = morlet_history_at (to, index);
    const gdouble left = (gdouble) from->end - (gdouble) (to->end - index) / stretch;
    const gdouble right = left + 1 / stretch;
    const gdouble first = CLAMP (
        floor (left + MIN (0.5, 0.5 / stretch)), (gdouble) from->first, (gdouble) from->end - 1);
    const gint64 end = MIN (MAX (llround (right), (gint64) first + 1), from->end);

    for (gint64 source = (gint64) first; source < end; source++)
      merge_column (to, out, from, morlet_history_at (from, source), sources);
    out.stamp->start = time_at (from, MAX (left, (gdouble) from->first));
    out.stamp->end = MAX (time_at (from, right), out.stamp->start);
  }
  g_free (sources);
}

gboolean
morlet_history_reshape (MorletHistory *history, const McwtRows *rows, gint panes, gint capacity,
    gboolean hues, gdouble stretch)
{
  const gsize values = (gsize) capacity * (gsize) panes * (gsize) rows->count;
  MorletHistory shaped = { .panes = panes, .capacity = capacity };

  if (history->rows && mcwt_rows_equal (history->rows, rows) && history->panes == panes &&
      history->capacity == capacity && !history->hues == !hues && stretch == 1)
    return TRUE;

  shaped.rows = mcwt_rows_copy (rows);
  shaped.stamps = g_try_new0 (MorletStamp, capacity);
  shaped.power = g_try_new0 (gfloat, values);
  shaped.hues = hues ? g_try_malloc0 (values) : NULL;
  if (!shaped.rows || !shaped.stamps || !shaped.power || (hues && !shaped.hues)) {
    morlet_history_clear (&shaped);
    return FALSE;
  }

  if (history->rows && history->end > history->first)
    carry_over (&shaped, history, stretch);
  morlet_history_clear (history);
  *history = shaped;
  return TRUE;
}
