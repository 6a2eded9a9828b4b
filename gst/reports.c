/* GValueArray is deprecated, but unlike GstValueArray every binding can read it. */
#define GLIB_DISABLE_DEPRECATION_WARNINGS

#include "reports.h"

#include <math.h>

void
morlet_reports_init (MorletReports *reports, GstElement *element, const MorletTimeline *timeline)
{
  *reports = (MorletReports){ .element = element, .timeline = timeline };
}

void
morlet_reports_clear (MorletReports *reports)
{
  mcwt_totals_clear (&reports->recent);
  mcwt_totals_clear (&reports->summary);
}

void
morlet_reports_forget (MorletReports *reports)
{
  mcwt_totals_reset (&reports->recent);
  mcwt_totals_reset (&reports->summary);
  reports->recent_start = reports->recent_end = reports->earlier_runs = 0;
}

static void
append_double (GValueArray *array, gdouble number)
{
  GValue value = G_VALUE_INIT;

  g_value_set_double (g_value_init (&value, G_TYPE_DOUBLE), number);
  g_value_array_append (array, &value);
}

static void
take_array (GstStructure *structure, const gchar *field, GValueArray *array)
{
  GValue value = G_VALUE_INIT;

  g_value_take_boxed (g_value_init (&value, G_TYPE_VALUE_ARRAY), array);
  gst_structure_take_value (structure, field, &value);
}

static gdouble
as_is (gdouble value, gdouble factor)
{
  return value * factor;
}

static gdouble
as_decibels (gdouble power, gdouble factor)
{
  return fmax (10 * log10 (power * factor), MCWT_FLOOR_DB);
}

/* Sets a field to convert (mean power times the row's factor, `factor`), and returns its sum. */
static gdouble
set_means (GstStructure *structure, const gchar *field, const McwtTotals *totals,
    const gfloat *row_factors, gdouble (*convert) (gdouble, gdouble), gdouble factor)
{
  const gint count = totals->channels * totals->rows->count;
  GValueArray *array = g_value_array_new ((guint) count);
  gfloat *means = g_new (gfloat, count);
  gdouble sum = 0;

  mcwt_totals_mean (totals, row_factors, means);
  for (gint i = 0; i < count; i++) {
    append_double (array, convert (means[i], factor));
    sum += convert (means[i], factor);
  }
  take_array (structure, field, array);
  g_free (means);
  return sum;
}

/* The fields that both messages have. */
static GstStructure *
describe (const gchar *name, const McwtTotals *totals, GstClockTime duration, gdouble *total_power)
{
  GstStructure *structure = gst_structure_new (name, "duration", G_TYPE_UINT64, duration,
      "channels", G_TYPE_UINT, (guint) totals->channels, NULL);
  GValueArray *frequencies = g_value_array_new ((guint) totals->rows->count);

  for (gint row = 0; row < totals->rows->count; row++)
    append_double (frequencies, totals->rows->frequencies[row]);
  take_array (structure, "frequencies", frequencies);
  set_means (structure, "power", totals, NULL, as_is, 1);
  *total_power =
      set_means (structure, "band-power", totals, totals->rows->to_band_power, as_is, 1) /
      totals->channels;
  return structure;
}

static void
post (const MorletReports *reports, GstStructure *structure)
{
  gst_element_post_message (
      reports->element, gst_message_new_element (GST_OBJECT (reports->element), structure));
}

static void
post_recent (MorletReports *reports)
{
  const GstSegment *segment = &reports->timeline->segment;

  if (reports->enabled && reports->recent.weight > 0) {
    const MorletTimes times = morlet_timeline_stamp_samples (
        reports->timeline, reports->recent_start, reports->recent_end);
    const GstClockTime heard = times.pts + (segment->rate < 0 ? times.duration : 0);
    gdouble total_power;
    GstStructure *structure =
        describe ("morletcwt", &reports->recent, times.duration, &total_power);

    gst_structure_set (structure, "timestamp", G_TYPE_UINT64, times.pts, "stream-time",
        G_TYPE_UINT64, gst_segment_to_stream_time (segment, GST_FORMAT_TIME, times.pts),
        "running-time", G_TYPE_UINT64,
        gst_segment_to_running_time (segment, GST_FORMAT_TIME, heard), NULL);
    set_means (structure, "magnitude", &reports->recent, NULL, as_decibels, 2);
    post (reports, structure);
  }
  if (reports->recent.weight > 0)
    mcwt_totals_reset (&reports->recent);
  reports->recent_start = reports->recent_end;
}

gboolean
morlet_reports_configure (MorletReports *reports, const McwtConfig *config, const McwtRows *rows)
{
  const gint channels = mcwt_config_outputs (config);

  if (reports->recent.rows &&
      (reports->recent.channels != channels || !mcwt_rows_equal (reports->recent.rows, rows)))
    post_recent (reports);
  reports->config = config;
  return mcwt_totals_adapt (&reports->recent, rows, channels) &&
      mcwt_totals_adapt (&reports->summary, rows, channels);
}

static gint64
columns_to_message (const MorletReports *reports, guint64 start)
{
  const gdouble hop = (gdouble) reports->config->hop;
  const gdouble columns =
      fmax (round ((gdouble) reports->interval * reports->config->rate / (hop * GST_SECOND)), 1);
  const gdouble done = round ((gdouble) (start - reports->recent_start) / hop);
  const gdouble whole = MIN (columns, 1e15);

  /* Several spans are planned before the first is added, so `start` may be messages ahead. */
  return (gint64) (whole - fmod (done, whole));
}

gint64
morlet_reports_room (const MorletReports *reports, guint64 start)
{
  return reports->enabled ? columns_to_message (reports, start) : G_MAXINT64;
}

void
morlet_reports_add (MorletReports *reports, const McwtSpan *span, guint64 start)
{
  mcwt_totals_add_seconds (&reports->summary, span, reports->config);
  reports->recent_end =
      start + (guint64) MIN (span->columns * span->extent.hop, span->extent.after);
  if (reports->enabled)
    mcwt_totals_add_seconds (&reports->recent, span, reports->config);
  if (!reports->enabled || span->columns >= columns_to_message (reports, start))
    post_recent (reports);
}

void
morlet_reports_end_run (MorletReports *reports)
{
  post_recent (reports);
  reports->recent_start = reports->recent_end = 0;
  reports->earlier_runs += morlet_timeline_to_time (reports->timeline, reports->timeline->length);
}

void
morlet_reports_post_summary (MorletReports *reports)
{
  const McwtTotals *totals = &reports->summary;
  const gdouble seconds = (gdouble) reports->earlier_runs / GST_SECOND;
  GstStructure *structure;
  gdouble total_power;

  if (!reports->enabled || !totals->rows)
    return;
  structure = describe ("morletcwt-summary", totals, reports->earlier_runs, &total_power);
  set_means (structure, "energy-density", totals, totals->rows->to_density, as_is, seconds);
  gst_structure_set (structure, "total-power", G_TYPE_DOUBLE, total_power, "total-energy",
      G_TYPE_DOUBLE, total_power * seconds, NULL);
  post (reports, structure);
}
