#include "columns.h"

#include <math.h>

static GBytes *
bytes_of (const GstStructure *meta, const gchar *field)
{
  const GValue *value = gst_structure_get_value (meta, field);

  return value && G_VALUE_HOLDS (value, G_TYPE_BYTES) ? g_value_get_boxed (value) : NULL;
}

/* NULL unless the field holds this many numbers of four bytes. */
static gconstpointer
array_of (const GstStructure *meta, const gchar *field, gsize count)
{
  GBytes *bytes = bytes_of (meta, field);

  return bytes && g_bytes_get_size (bytes) == 4 * count ? g_bytes_get_data (bytes, NULL) : NULL;
}

static gboolean
parse_counts (MorletColumns *columns, const GstStructure *meta)
{
  MorletShape *shape = &columns->shape;

  shape->quantity = g_intern_string (gst_structure_get_string (meta, "quantity"));
  shape->frequencies = bytes_of (meta, "frequencies");
  if (!shape->quantity ||
      !gst_structure_get (meta, "first-column", G_TYPE_UINT64, &columns->first, "columns",
          G_TYPE_UINT, &columns->count, "bands", G_TYPE_UINT, &shape->bands, "channels",
          G_TYPE_UINT, &shape->channels, "rate", G_TYPE_UINT, &columns->rate, "hop", G_TYPE_UINT,
          &columns->hop, NULL))
    return FALSE;
  shape->components =
      g_str_equal (shape->quantity, "complex") || g_str_equal (shape->quantity, "cross-power") ? 2
                                                                                               : 1;
  return columns->count > 0 && shape->channels > 0 && columns->rate > 0 &&
      array_of (meta, "frequencies", shape->bands);
}

static gboolean
parse_peaks (MorletColumns *columns, const GstStructure *meta)
{
  const gsize spectra = (gsize) columns->count * columns->shape.channels;
  GBytes *bytes = bytes_of (meta, "peak-frequency");
  const gsize peaks = bytes ? g_bytes_get_size (bytes) / sizeof (gfloat) / spectra : 0;

  columns->shape.peaks = (guint) peaks;
  columns->peak_frequency = array_of (meta, "peak-frequency", spectra * peaks);
  columns->peak_power = array_of (meta, "peak-power", spectra * peaks);
  return peaks == 0 || (columns->peak_frequency && columns->peak_power);
}

/* Times count from the run's start, as the element's timestamps do, so no rounding adds up. */
static void
place_in_time (MorletColumns *columns, const GstBuffer *buffer, const GstSegment *segment)
{
  const GstClockTime before =
      gst_util_uint64_scale (columns->first * columns->hop, GST_SECOND, columns->rate);
  const GstClockTime pts = GST_BUFFER_PTS (buffer), duration = GST_BUFFER_DURATION (buffer);
  GstClockTime origin = 0;
  gint sign = 1;

  if (GST_CLOCK_TIME_IS_VALID (pts) && GST_CLOCK_TIME_IS_VALID (duration) &&
      segment->format == GST_FORMAT_TIME)
    sign = gst_segment_to_stream_time_full (segment, GST_FORMAT_TIME,
        segment->rate < 0 ? pts + duration + before : pts - MIN (before, pts), &origin);
  columns->origin = sign * (gdouble) origin / GST_SECOND;
  columns->pace = copysign (1, segment->rate) * segment->applied_rate;
  columns->seconds = GST_CLOCK_TIME_IS_VALID (duration)
      ? (gdouble) gst_util_uint64_scale_round (duration, columns->rate, GST_SECOND) / columns->rate
      : (gdouble) columns->count * columns->hop / columns->rate;
}

gboolean
morlet_columns_parse (
    MorletColumns *columns, GstBuffer *buffer, const GstMapInfo *map, const GstSegment *segment)
{
  GstCustomMeta *custom = gst_meta_get_info ("GstMorletCwtMeta")
      ? gst_buffer_get_custom_meta (buffer, "GstMorletCwtMeta")
      : NULL;
  const GstStructure *meta = custom ? gst_custom_meta_get_structure (custom) : NULL;
  const MorletShape *shape = &columns->shape;
  gsize spectrum;

  *columns = (MorletColumns){ .values = (gconstpointer) map->data };
  if (!meta || !parse_counts (columns, meta) || !parse_peaks (columns, meta))
    return FALSE;
  spectrum = (gsize) shape->channels * shape->bands;
  columns->power = array_of (meta, "power", spectrum);
  columns->band_power = array_of (meta, "band-power", spectrum);
  columns->valid = array_of (meta, "valid", 2 * (gsize) shape->bands);
  place_in_time (columns, buffer, segment);
  return columns->power && columns->band_power && columns->valid &&
      map->size / sizeof (gfloat) / shape->components / spectrum >= columns->count;
}

gdouble
morlet_columns_time (const MorletColumns *columns, guint column)
{
  const gdouble samples = ((gdouble) (columns->first + column) + 0.5) * columns->hop;

  /* With one division, 6.005 s is the double nearest to that, and prints short. */
  return (columns->origin * columns->rate + columns->pace * samples) / columns->rate;
}

const gchar *
morlet_shape_difference (const MorletShape *a, const MorletShape *b)
{
  if (!g_bytes_equal (a->frequencies, b->frequencies))
    return "the rows";
  if (a->channels != b->channels)
    return "the number of channels";
  if (a->quantity != b->quantity)
    return "the quantity";
  return a->peaks != b->peaks ? "the number of peaks" : NULL;
}
