/* The time that a first caps event takes with default settings: negotiation, design and allocation.
 *
 *   startup CAPS     prints seconds */
#include "stopwatch.h"
#include <gst/gst.h>

int
main (int argc, char **argv)
{
  GstElement *pipeline, *cwt;
  GstCaps *audio;
  GstPad *pad;
  gchar *description;
  gboolean ready;
  double start;

  gst_init (&argc, &argv);
  description =
      g_strdup_printf ("morletcwt name=cwt ! %s ! fakesink", argc > 1 ? argv[1] : "video/x-raw");
  pipeline = gst_parse_launch (description, NULL);
  cwt = gst_bin_get_by_name (GST_BIN (pipeline), "cwt");
  pad = gst_element_get_static_pad (cwt, "sink");
  audio =
      gst_caps_from_string ("audio/x-raw,format=F32LE,layout=interleaved,rate=48000,channels=2");
  gst_element_set_state (pipeline, GST_STATE_PAUSED);
  gst_pad_send_event (pad, gst_event_new_stream_start ("startup"));

  start = seconds_now ();
  ready = gst_pad_send_event (pad, gst_event_new_caps (audio));
  g_print ("%f\n", seconds_now () - start);

  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_caps_unref (audio);
  gst_object_unref (pad);
  gst_object_unref (cwt);
  gst_object_unref (pipeline);
  g_free (description);
  return !ready;
}
