/* Runs a pipeline from NULL to EOS. Starting the process and loading plugins are not timed.
 *
 *   pipeline ELEMENT ! ...     prints seconds, and the peak memory in MB */
#include "stopwatch.h"
#include <gst/gst.h>
#include <string.h>

/* getrusage() would count the parent's memory from before exec. */
static double
peak_megabytes (void)
{
  gchar *status = NULL;
  const gchar *line = g_file_get_contents ("/proc/self/status", &status, NULL, NULL)
      ? strstr (status, "VmHWM:")
      : NULL;
  const double kibibytes = line ? g_ascii_strtod (line + strlen ("VmHWM:"), NULL) : 0;

  g_free (status);
  return kibibytes * 1024 / 1e6;
}

int
main (int argc, char **argv)
{
  GError *error = NULL;
  GstElement *pipeline;
  GstMessage *message;
  double start;

  gst_init (&argc, &argv);
  pipeline = gst_parse_launchv ((const gchar **) argv + 1, &error);
  if (!error) {
    start = seconds_now ();
    gst_element_set_state (pipeline, GST_STATE_PLAYING);
    message = gst_bus_timed_pop_filtered (
        GST_ELEMENT_BUS (pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
    g_print ("%f ", seconds_now () - start);
    g_print ("%f\n", peak_megabytes ());
    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
      gst_message_parse_error (message, &error, NULL);
    gst_message_unref (message);
    gst_element_set_state (pipeline, GST_STATE_NULL);
    gst_object_unref (pipeline);
  }
  if (error)
    g_printerr ("%s\n", error->message);
  return error != NULL;
}
