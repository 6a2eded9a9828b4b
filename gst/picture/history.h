/* The newest columns as power, not yet as colours, so that they can be drawn again. */
#pragma once

#include "lib/mcwt.h"
#include <glib.h>

typedef struct {
  gint64 start; /* stream time in ns; start <= end, also in reverse */
  gint64 end;
  gint invalid;         /* the lowest rows, if truncated */
  gboolean after_break; /* a run starts in it */
} MorletStamp;

/* Adds the time of `next` to `stamp`, unless a longer hole than that lies between them: a stamp
 * must not name times that had no audio. */
void morlet_stamp_extend (MorletStamp *stamp, const MorletStamp *next);

typedef struct {
  MorletStamp *stamp;
  gfloat *power; /* [channels][bands] */
  guint8 *hues;  /* the same, or NULL */
} MorletColumn;

/* What a history is filled from, and what its `power` then is. */
typedef enum {
  MORLET_HOLDS_POWER,
  MORLET_HOLDS_COEFFICIENTS, /* their power, and their phase as hues */
  MORLET_HOLDS_CROSS_POWER,  /* its magnitude, and its phase as hues */
  MORLET_HOLDS_COHERENCE,
  MORLET_HOLDS_CROSS_PARTS, /* a span's `smoothed`, with each part as a channel */
} MorletHolding;

MorletHolding morlet_holding_of (McwtQuantity quantity);

typedef struct {
  McwtRows *rows;
  gint channels;
  gint capacity;
  MorletHolding holding;
  gint64 first; /* columns first to end exist */
  gint64 end;
  gint64 unchanged; /* the columns before this are as they were at the last mark */
  MorletStamp *stamps;
  gfloat *power;
  guint8 *hues;
} MorletHistory;

guint64 morlet_history_size (gint capacity, gint channels, gint bands);

/* Starts a zeroed history, or carries one over to another shape, with `stretch` new columns for
 * each old one. FALSE when out of memory. */
gboolean morlet_history_reshape (MorletHistory *history, const McwtRows *rows, gint channels,
    gint capacity, MorletHolding holding, gdouble stretch);
void morlet_history_clear (MorletHistory *history);

MorletColumn morlet_history_at (const MorletHistory *history, gint64 index);

/* Of `count` columns from `first` on; NULL for those that are not kept. */
void morlet_history_list_stamps (
    const MorletHistory *history, gint64 first, gint count, const MorletStamp **stamps);

/* Gives `out` the times and the breaks of the columns, or parts, from `left` to `right`. */
void morlet_history_stamp_range (
    const MorletHistory *history, gdouble left, gdouble right, MorletStamp *out);

/* Keeps only the columns before `end`. */
void morlet_history_truncate (MorletHistory *history, gint64 end);

/* Sets `unchanged` to the end. */
void morlet_history_mark (MorletHistory *history);

/* Makes room for a column, which the caller fills. */
MorletColumn morlet_history_append (MorletHistory *history);

/* Appends the newest column again, as one that takes no time. */
void morlet_history_repeat (MorletHistory *history);

/* Fills `column` from one column of the engine's values. */
void morlet_history_store (const MorletHistory *history, MorletColumn column, const gfloat *values);

static inline gsize
morlet_history_values (const MorletHistory *history)
{
  return (gsize) history->channels * (gsize) history->rows->count;
}
