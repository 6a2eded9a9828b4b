/* The fields of a buffer's GstMorletCwtMeta. With small buffers, setting them all would take a
 * tenth of the element's time, so a buffer of our own pool keeps them, and only those that differ
 * are set again. */
#pragma once

#include <gst/gst.h>

typedef enum {
  MORLET_FIELD_FIRST_COLUMN,
  MORLET_FIELD_COLUMNS,
  MORLET_FIELD_BANDS,
  MORLET_FIELD_CHANNELS,
  MORLET_FIELD_RATE,
  MORLET_FIELD_HOP,
  MORLET_FIELD_QUANTITY,
  MORLET_FIELD_FREQUENCIES,
  MORLET_FIELD_POWER,
  MORLET_FIELD_BAND_POWER,
  MORLET_FIELD_COLUMN_POWER,
  MORLET_FIELD_VALID,
  MORLET_FIELD_PEAK_FREQUENCY,
  MORLET_FIELD_PEAK_POWER,
  MORLET_FIELD_COUNT,
} MorletField;

void morlet_fields_register (void);

/* The structure of the meta, which is added unless `buffer` has kept it. */
GstStructure *morlet_fields_of (GstBuffer *buffer, gboolean own_pool);

/* Once all fields up to `last` are set, removes any others, such as those that downstream added. */
void morlet_fields_trim (GstStructure *fields, MorletField last);

/* A guint64, a guint, and a static string. */
void morlet_fields_set_position (GstStructure *fields, MorletField field, guint64 position);
void morlet_fields_set_count (GstStructure *fields, MorletField field, gint64 count);
void morlet_fields_set_name (GstStructure *fields, MorletField field, const gchar *name);

/* Arrays: with the caller's reference, or with one of their own. */
void morlet_fields_take (GstStructure *fields, MorletField field, GBytes *bytes);
void morlet_fields_share (GstStructure *fields, MorletField field, GBytes *bytes);
