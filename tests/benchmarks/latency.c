/* The time from a tick's capture to the frame that shows it, in a sink that keeps to the clock.
 *
 *   latency PROPERTIES     prints the median and the longest, in seconds, less the source's latency
 *
 * The source is live, at 48 kHz in buffers of 1 ms. The frames are 720p at 60 a second. */
#include <gst/gst.h>
#include <stdlib.h>

#define RATE 48000
#define BUFFER 48
#define WIDTH 1280
#define TICKS 21
/* No multiple of a frame, so that the ticks fall on all parts of one. */
#define TICK_SPACING (12 * 800 + 8 * 38)
#define FIRST_TICK RATE
/* A row of the treble, and the grey of -70 dB. */
#define LINE 36
#define THRESHOLD 32

typedef struct {
  GstElement *pipeline;
  GstClockTime origin; /* the running time of sample 0 */
  gboolean lit;        /* the last frame had a tick at its edge */
  gint count;
  gdouble delays[TICKS];
} Measurement;

static GstClockTime
time_of_tick (const Measurement *measurement, gint tick)
{
  return measurement->origin +
      gst_util_uint64_scale_int (FIRST_TICK + (guint64) tick * TICK_SPACING, GST_SECOND, RATE);
}

/* Puts in the ticks, and like a sound card holds a buffer until its last sample has happened. */
static GstPadProbeReturn
capture (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info, gpointer data)
{
  Measurement *measurement = data;
  GstBuffer *buffer = gst_buffer_make_writable (GST_PAD_PROBE_INFO_BUFFER (info));
  const gint64 first = (gint64) GST_BUFFER_OFFSET (buffer);
  GstClock *clock = gst_element_get_clock (measurement->pipeline);
  GstClockID end = gst_clock_new_single_shot_id (clock,
      gst_element_get_base_time (measurement->pipeline) + GST_BUFFER_PTS (buffer) +
          GST_BUFFER_DURATION (buffer));

  if (first == 0)
    measurement->origin = GST_BUFFER_PTS (buffer);
  for (gint64 sample = MAX (first, FIRST_TICK); sample < first + BUFFER; sample++)
    if ((sample - FIRST_TICK) % TICK_SPACING == 0 && sample < FIRST_TICK + TICKS * TICK_SPACING)
      gst_buffer_fill (
          buffer, (gsize) (sample - first) * sizeof (gfloat), &(gfloat){ 1 }, sizeof (gfloat));
  GST_BUFFER_FLAG_UNSET (buffer, GST_BUFFER_FLAG_GAP);
  GST_PAD_PROBE_INFO_DATA (info) = buffer;
  gst_clock_id_wait (end, NULL);
  gst_clock_id_unref (end);
  gst_object_unref (clock);
  return GST_PAD_PROBE_OK;
}

static void
render (GstElement *sink, GstBuffer *frame, GstPad *pad G_GNUC_UNUSED, Measurement *measurement)
{
  const GstClockTime now = gst_element_get_current_running_time (sink);
  guint8 edge[8][4];
  gboolean lit = FALSE;

  gst_buffer_extract (
      frame, (LINE + 1) * sizeof (guint8[WIDTH][4]) - sizeof edge, edge, sizeof edge);
  for (gsize x = 0; x < G_N_ELEMENTS (edge); x++)
    lit |= edge[x][1] > THRESHOLD;
  if (lit && !measurement->lit && measurement->count < TICKS) {
    const GstClockTimeDiff delay =
        GST_CLOCK_DIFF (time_of_tick (measurement, measurement->count), now);

    measurement->delays[measurement->count++] =
        (gdouble) delay / GST_SECOND - (gdouble) BUFFER / RATE;
  }
  measurement->lit = lit;
}

static int
compare (const void *a, const void *b)
{
  return (*(const gdouble *) a > *(const gdouble *) b) -
      (*(const gdouble *) a < *(const gdouble *) b);
}

static gboolean
play (GstElement *pipeline)
{
  GstMessageType type = GST_MESSAGE_LATENCY;

  if (gst_element_set_state (pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE)
    return FALSE;
  while (type == GST_MESSAGE_LATENCY) {
    GstMessage *message = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
        GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_LATENCY);

    type = GST_MESSAGE_TYPE (message);
    if (type == GST_MESSAGE_LATENCY)
      gst_bin_recalculate_latency (GST_BIN (pipeline));
    gst_message_unref (message);
  }
  return type == GST_MESSAGE_EOS;
}

int
main (int argc, char **argv)
{
  Measurement measurement = { 0 };
  GstElement *source, *sink;
  gchar *description;
  gboolean played;

  gst_init (&argc, &argv);
  /* The sink allows for processing as long as every video sink does by default. */
  description = g_strdup_printf (
      "audiotestsrc name=source is-live=true wave=silence samplesperbuffer=%d num-buffers=%d ! "
      "audio/x-raw,format=%s,rate=%d,channels=1 ! queue ! morletcwt colormap=gray %s ! "
      "video/x-raw,format=BGRx,width=%d,height=720,framerate=60/1 ! queue ! "
      "fakesink name=sink sync=true processing-deadline=15000000 signal-handoffs=true",
      BUFFER, (FIRST_TICK + (TICKS + 1) * TICK_SPACING) / BUFFER,
      G_BYTE_ORDER == G_LITTLE_ENDIAN ? "F32LE" : "F32BE", RATE, argc > 1 ? argv[1] : "", WIDTH);
  measurement.pipeline =
      gst_parse_launch_full (description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);
  g_free (description);
  if (!measurement.pipeline) {
    g_printerr ("morletcwt is not found, or does not have those properties\n");
    return 1;
  }
  source = gst_bin_get_by_name (GST_BIN (measurement.pipeline), "source");
  sink = gst_bin_get_by_name (GST_BIN (measurement.pipeline), "sink");
  gst_pad_add_probe (source->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, capture, &measurement, NULL);
  g_signal_connect (sink, "handoff", G_CALLBACK (render), &measurement);

  played = play (measurement.pipeline);
  gst_element_set_state (measurement.pipeline, GST_STATE_NULL);
  gst_object_unref (source);
  gst_object_unref (sink);
  gst_object_unref (measurement.pipeline);
  if (!played || measurement.count < TICKS) {
    g_printerr ("%d of %d ticks were seen\n", measurement.count, TICKS);
    return 1;
  }
  qsort (measurement.delays, TICKS, sizeof (gdouble), compare);
  g_print ("%f %f\n", measurement.delays[TICKS / 2], measurement.delays[TICKS - 1]);
  return 0;
}
