/* The columns that are new in the next output buffer, and their GstMorletCwtMeta. */
#pragma once

#include "gst/settings/settings.h"

typedef struct {
  McwtTotals totals;
  GArray *column_power;
  gint peaks;
  GArray *peak_frequencies;
  GArray *peak_power;
  McwtExtent extent;
  guint64 first_column;
  guint64 next_column;
  gboolean broken; /* a run ends among the columns; `extent` then tells of those before that */
  guint rate;
  const gchar *quantity_name;
  McwtEdges edges;

  /* Shared by the buffers. */
  GBytes *frequencies;
  GBytes *all_valid;
  gint64 all_valid_columns;
} MorletMeta;

void morlet_meta_init (MorletMeta *meta);
void morlet_meta_clear (MorletMeta *meta);

/* FALSE when out of memory. */
gboolean morlet_meta_configure (MorletMeta *meta, const McwtConfig *config, const McwtRows *rows,
    const MorletSettings *settings, guint64 first_column);

/* Empties it. */
void morlet_meta_open (MorletMeta *meta, guint64 first_column);
void morlet_meta_add (MorletMeta *meta, const McwtSpan *span);
void morlet_meta_add_break (MorletMeta *meta);

/* For a buffer whose columns are merged: the means go over the engine's spans, and the rest is told
 * at the end. `column_power` is [columns][channels], and `power` [columns][channels][bands]. */
void morlet_meta_add_seconds (MorletMeta *meta, const McwtSpan *span, const McwtConfig *config);
void morlet_meta_set_columns (
    MorletMeta *meta, McwtExtent extent, const gfloat *column_power, const gfloat *power);

/* Puts the meta on `buffer`, and starts anew for the columns that follow. */
void morlet_meta_attach (MorletMeta *meta, GstBuffer *buffer, gboolean own_pool);
