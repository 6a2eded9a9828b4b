/* A tensor buffer as its meta describes it: the real columns, and the time of each. */
#pragma once

#include <gst/gst.h>

/* What a file has only one of. */
typedef struct {
  GBytes *frequencies;
  const gchar *quantity; /* interned */
  guint bands;
  guint channels;
  guint components; /* floats per value: 2 if it is complex */
  guint peaks;
} MorletShape;

/* The pointers are into the buffer and its meta. */
typedef struct {
  MorletShape shape;
  guint count;
  guint rate;
  guint hop;
  guint64 first;   /* counted from the start of the run */
  gdouble origin;  /* the stream time of that start, in seconds */
  gdouble pace;    /* seconds of stream time per second of audio; negative in reverse */
  gdouble seconds; /* of audio, which in a last column is less than a hop */

  const gfloat *values;         /* [count][channels][bands][components] */
  const gfloat *power;          /* [channels][bands] */
  const gfloat *band_power;     /* likewise */
  const guint32 *valid;         /* [bands][2] */
  const gfloat *peak_frequency; /* [count][channels][peaks] */
  const gfloat *peak_power;     /* likewise */
} MorletColumns;

/* FALSE if the buffer has no meta, or one that does not fit it. `map` is the buffer's. */
gboolean morlet_columns_parse (
    MorletColumns *columns, GstBuffer *buffer, const GstMapInfo *map, const GstSegment *segment);

/* The stream time of a column's middle, in seconds. */
gdouble morlet_columns_time (const MorletColumns *columns, guint column);

/* What differs, as words for a message, or NULL. */
const gchar *morlet_shape_difference (const MorletShape *a, const MorletShape *b);

static inline const gfloat *
morlet_shape_frequencies (const MorletShape *shape)
{
  return g_bytes_get_data (shape->frequencies, NULL);
}
