#include "history.h"

#include "palette.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

void
morlet_stamp_extend (MorletStamp *stamp, const MorletStamp *next)
{
  const gint64 hole = MAX (next->start - stamp->end, stamp->start - next->end);

  if (hole <= MAX (stamp->end - stamp->start, 1)) {
    stamp->start = MIN (stamp->start, next->start);
    stamp->end = MAX (stamp->end, next->end);
  }
}

MorletHolding
morlet_holding_of (McwtQuantity quantity)
{
  switch (quantity) {
    case MCWT_QUANTITY_COMPLEX:
      return MORLET_HOLDS_COEFFICIENTS;
    case MCWT_QUANTITY_CROSS_POWER:
      return MORLET_HOLDS_CROSS_POWER;
    case MCWT_QUANTITY_COHERENCE:
      return MORLET_HOLDS_COHERENCE;
    default:
      return MORLET_HOLDS_POWER;
  }
}

guint64
morlet_history_size (gint capacity, gint channels, gint bands)
{
  return (guint64) capacity * (guint64) channels * (guint64) bands * (sizeof (gfloat) + 1);
}

void
morlet_history_clear (MorletHistory *history)
{
  free (history->rows);
  g_free (history->stamps);
  mcwt_memory_free (history->power);
  mcwt_memory_free (history->hues);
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

void
morlet_history_list_stamps (
    const MorletHistory *history, gint64 first, gint count, const MorletStamp **stamps)
{
  const gint from = (gint) CLAMP (history->first - first, 0, count);
  const gint to = (gint) CLAMP (history->end - first, from, count);
  const gint slot = (gint) ((first + from) % history->capacity);
  const gint wrap = MIN (from + history->capacity - slot, to);

  memset (stamps, 0, (gsize) count * sizeof (gpointer));
  for (gint i = from; i < wrap; i++)
    stamps[i] = &history->stamps[slot + i - from];
  for (gint i = wrap; i < to; i++)
    stamps[i] = &history->stamps[i - wrap];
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
  g_assert (end >= 0 && end <= history->end);
  history->end = end;
  history->first = MIN (history->first, end);
  history->unchanged = MIN (history->unchanged, end);
}

void
morlet_history_mark (MorletHistory *history)
{
  history->unchanged = history->end;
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
    /* The square of a cross-power need not fit a float. */
    column.power[i] = history->holding == MORLET_HOLDS_CROSS_POWER
        ? (gfloat) sqrt ((gdouble) values[0] * values[0] + (gdouble) values[1] * values[1])
        : (values[0] * values[0] + values[1] * values[1]) / 2;
    column.hues[i] = morlet_hue_of (values[0], values[1]);
  }
}

void
morlet_history_stamp_range (
    const MorletHistory *history, gdouble left, gdouble right, MorletStamp *out)
{
  const gint64 first = CLAMP ((gint64) left, history->first, history->end - 1);

  g_assert (history->end > history->first);
  out->after_break = FALSE;
  for (gint64 index = first; index == first || ((gdouble) index < right && index < history->end);
       index++) {
    const MorletStamp *whole = morlet_history_at (history, index).stamp;
    const gdouble length = (gdouble) (whole->end - whole->start);
    const MorletStamp part = { whole->start +
          llround (CLAMP (left - (gdouble) index, 0, 1) * length),
      whole->start + llround (CLAMP (right - (gdouble) index, 0, 1) * length), 0, FALSE };

    if (index == first) {
      out->start = part.start;
      out->end = part.end;
    }
    morlet_stamp_extend (out, &part);
    out->after_break |= whole->after_break && (gdouble) index >= left;
  }
}

/* Keeps the louder of each value. `sources` has the old row for each new one, or -1. */
static void
merge_column (const MorletHistory *to, MorletColumn out, const MorletHistory *from, MorletColumn in,
    const gint *sources)
{
  for (gint channel = 0, i = 0; channel < to->channels; channel++) {
    const gint old_channel = from->rows->count *
        (to->holding == MORLET_HOLDS_CROSS_PARTS ? channel % from->channels
                                                 : MIN (channel, from->channels - 1));

    for (gint row = 0; row < to->rows->count; row++, i++) {
      if (sources[row] < 0)
        continue;
      if (sources[row] < in.stamp->invalid)
        out.stamp->invalid = MAX (out.stamp->invalid, row + 1);
      if (fabsf (in.power[old_channel + sources[row]]) > fabsf (out.power[i])) {
        out.power[i] = in.power[old_channel + sources[row]];
        if (out.hues && in.hues)
          out.hues[i] = in.hues[old_channel + sources[row]];
      }
    }
  }
}

static void
carry_over (MorletHistory *to, const MorletHistory *from, gdouble stretch)
{
  const gdouble kept = MIN (ceil ((gdouble) (from->end - from->first) * stretch), to->capacity);
  /* Power says nothing of how two channels compare, nor the reverse, so only the times remain. */
  const gboolean same_meaning = to->holding == from->holding ||
      (to->holding <= MORLET_HOLDS_COEFFICIENTS && from->holding <= MORLET_HOLDS_COEFFICIENTS);
  gint *sources = g_new (gint, to->rows->count);

  for (gint row = 0; row < to->rows->count; row++) {
    gdouble position;

    sources[row] =
        same_meaning && mcwt_rows_locate (from->rows, to->rows->frequencies[row], &position)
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
    morlet_history_stamp_range (from, MAX (left, (gdouble) from->first), right, out.stamp);
  }
  g_free (sources);
}

gboolean
morlet_history_reshape (MorletHistory *history, const McwtRows *rows, gint channels, gint capacity,
    MorletHolding holding, gdouble stretch)
{
  const gboolean hues = holding == MORLET_HOLDS_COEFFICIENTS || holding == MORLET_HOLDS_CROSS_POWER;
  const gsize values = (gsize) capacity * (gsize) channels * (gsize) rows->count;
  MorletHistory shaped = { .channels = channels, .capacity = capacity, .holding = holding };

  g_assert (capacity > 0 && channels > 0 && stretch >= 0);
  if (history->rows && mcwt_rows_equal (history->rows, rows) && history->channels == channels &&
      history->capacity == capacity && history->holding == holding && stretch == 1)
    return TRUE;

  shaped.rows = mcwt_rows_copy (rows);
  shaped.stamps = g_try_new0 (MorletStamp, capacity);
  shaped.power = mcwt_memory_new (values * sizeof (gfloat));
  shaped.hues = hues ? mcwt_memory_new (values) : NULL;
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
