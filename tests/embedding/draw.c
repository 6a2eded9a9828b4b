/* Draws a file with a statically linked morletcwt.
 *
 *   draw AUDIO PICTURE.png */
#include <gst/gst.h>

GST_PLUGIN_STATIC_DECLARE (morletcwt);

static void
set_location (GstElement *pipeline, const gchar *name, const gchar *location)
{
  GstElement *element = gst_bin_get_by_name (GST_BIN (pipeline), name);

  g_object_set (element, "location", location, NULL);
  gst_object_unref (element);
}

int
main (int argc, char **argv)
{
  GstElement *pipeline;
  GstMessage *message;
  gboolean drawn;

  gst_init (&argc, &argv);
  if (argc != 3)
    return 2;
  GST_PLUGIN_STATIC_REGISTER (morletcwt);

  pipeline = gst_parse_launch (
      "filesrc name=in ! decodebin ! morletcwt preset=music mode=overview axes=notes "
      "! videoconvert ! pngenc ! filesink name=out",
      NULL);
  set_location (pipeline, "in", argv[1]);
  set_location (pipeline, "out", argv[2]);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  message = gst_bus_timed_pop_filtered (
      GST_ELEMENT_BUS (pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  drawn = GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS;

  gst_message_unref (message);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
  return !drawn;
}
