/* GValueArray is deprecated, but unlike GstValueArray every binding can read it. */
#define GLIB_DISABLE_DEPRECATION_WARNINGS

#include "messages.h"

#include <math.h>

void
morlet_messages_init (MorletMessages *messages, GstElement *element, const MorletTimeline *timeline,
    const MorletColumnClock *clock, const MorletSettings *settings)
{
  *messages = (MorletMessages){
    .element = element, .timeline = timeline, .clock = clock, .settings = settings
  };
}

void
morlet_messages_clear (MorletMessages *messages)
{
  mcwt_totals_clear (&messages->recent);
  mcwt_totals_clear (&messages->summary);
}

void
morlet_messages_forget (MorletMessages *messages)
{
  mcwt_totals_reset (&messages->recent);
  mcwt_totals_reset (&messages->summary);
  messages->recent_start = messages->recent_end = messages->earlier_runs = 0;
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

static void
set_floats (GstStructure *structure, const gchar *field, const gfloat *numbers, gssize count)
{
  GValueArray *array = g_value_array_new ((guint) count);

  for (gssize i = 0; i < count; i++)
    append_double (array, numbers[i]);
  take_array (structure, field, array);
}

/* Those of the mean spectrum. */
static void
set_peaks (GstStructure *structure, const McwtTotals *totals, gint peaks)
{
  const gssize bands = totals->rows->count, count = (gssize) totals->channels * peaks;
  gfloat *means = g_new (gfloat, (gsize) (totals->channels * bands + 2 * count));
  gfloat *frequencies = means + totals->channels * bands, *power = frequencies + count;

  mcwt_totals_mean (totals, NULL, means);
  for (gssize channel = 0; channel < totals->channels; channel++)
    mcwt_rows_peaks (totals->rows, means + channel * bands, peaks, frequencies + channel * peaks,
        power + channel * peaks);
  set_floats (structure, "peak-frequency", frequencies, count);
  set_floats (structure, "peak-power", power, count);
  g_free (means);
}

/* The fields that both messages have. */
static GstStructure *
describe (const MorletMessages *messages, const gchar *name, const McwtTotals *totals,
    GstClockTime duration, gdouble *total_power)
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
  if (messages->settings->peaks > 0)
    set_peaks (structure, totals, (gint) messages->settings->peaks);
  return structure;
}

static void
post (const MorletMessages *messages, GstStructure *structure)
{
  gst_element_post_message (
      messages->element, gst_message_new_element (GST_OBJECT (messages->element), structure));
}

static void
post_recent (MorletMessages *messages)
{
  const GstSegment *segment = &messages->timeline->segment;

  if (messages->settings->live.post_messages && messages->recent.weight > 0) {
    const MorletTimes times = morlet_timeline_stamp_samples (
        messages->timeline, messages->recent_start, messages->recent_end);
    const GstClockTime heard = times.pts + (segment->rate < 0 ? times.duration : 0);
    gdouble total_power;
    GstStructure *structure =
        describe (messages, "morletcwt", &messages->recent, times.duration, &total_power);

    gst_structure_set (structure, "timestamp", G_TYPE_UINT64, times.pts, "stream-time",
        G_TYPE_UINT64, gst_segment_to_stream_time (segment, GST_FORMAT_TIME, times.pts),
        "running-time", G_TYPE_UINT64,
        gst_segment_to_running_time (segment, GST_FORMAT_TIME, heard), NULL);
    set_means (structure, "magnitude", &messages->recent, NULL, as_decibels, 2);
    post (messages, structure);
  }
  if (messages->recent.weight > 0)
    mcwt_totals_reset (&messages->recent);
  messages->recent_start = messages->recent_end;
}

gboolean
morlet_messages_configure (MorletMessages *messages, const McwtConfig *config, const McwtRows *rows)
{
  const gint channels = mcwt_config_outputs (config);

  if (messages->recent.rows &&
      (messages->recent.channels != channels || !mcwt_rows_equal (messages->recent.rows, rows)))
    post_recent (messages);
  messages->config = config;
  return mcwt_totals_adapt (&messages->recent, rows, channels) &&
      mcwt_totals_adapt (&messages->summary, rows, channels);
}

static gint64
columns_to_message (const MorletMessages *messages, gint64 column)
{
  const MorletColumnClock *clock = messages->clock;
  const gdouble interval =
      (gdouble) messages->settings->live.interval * messages->config->rate / GST_SECOND;
  const gdouble whole = CLAMP (round (morlet_clock_columns_in (clock, interval)), 1, 1e15);
  const guint64 start = morlet_clock_sample (clock, column);
  const gdouble done =
      round (morlet_clock_columns_in (clock, (gdouble) (start - messages->recent_start)));

  /* Several spans are cut before the first is added, so `column` may be messages ahead. */
  return (gint64) (whole - fmod (done, whole));
}

gint64
morlet_messages_room (const MorletMessages *messages, gint64 column)
{
  return messages->settings->live.post_messages ? columns_to_message (messages, column)
                                                : G_MAXINT64;
}

void
morlet_messages_add (MorletMessages *messages, const McwtSpan *span)
{
  mcwt_totals_add_seconds (&messages->summary, span, messages->config);
  messages->recent_end = morlet_clock_sample (messages->clock, span->first_column + span->columns);
  if (messages->settings->live.post_messages)
    mcwt_totals_add_seconds (&messages->recent, span, messages->config);
  if (!messages->settings->live.post_messages ||
      span->columns >= columns_to_message (messages, span->first_column))
    post_recent (messages);
}

void
morlet_messages_end_run (MorletMessages *messages)
{
  post_recent (messages);
  messages->recent_start = messages->recent_end = 0;
  messages->earlier_runs += morlet_timeline_duration (messages->timeline);
}

static void
set_comparison (GstStructure *structure, const McwtTotals *totals)
{
  const gssize count = (gssize) totals->channels * totals->rows->count;
  gfloat *coherence = g_new (gfloat, 2 * (gsize) count), *phase = coherence + count;

  if (mcwt_totals_coherence (totals, coherence, phase)) {
    set_floats (structure, "coherence", coherence, count);
    set_floats (structure, "phase", phase, count);
  }
  g_free (coherence);
}

void
morlet_messages_post_summary (MorletMessages *messages)
{
  const McwtTotals *totals = &messages->summary;
  const gdouble seconds = (gdouble) messages->earlier_runs / GST_SECOND;
  GstStructure *structure;
  gdouble total_power;

  if (!messages->settings->live.post_messages || !totals->rows)
    return;
  structure =
      describe (messages, "morletcwt-summary", totals, messages->earlier_runs, &total_power);
  set_means (structure, "energy-density", totals, totals->rows->to_density, as_is, seconds);
  gst_structure_set (structure, "total-power", G_TYPE_DOUBLE, total_power, "total-energy",
      G_TYPE_DOUBLE, total_power * seconds, NULL);
  set_comparison (structure, totals);
  post (messages, structure);
}
