/* Plays a file with morletcwt as playbin's visualiser.
 *
 *   cc player.c -o player $(pkg-config --cflags --libs gstreamer-1.0) && ./player song.flac */
#include <gst/gst.h>

int
main (int argc, char **argv)
{
  GstElement *playbin, *cwt;
  GstMessage *message;
  GError *error = NULL;
  gchar *uri;

  gst_init (&argc, &argv);
  cwt = argc == 2 ? gst_element_factory_make ("morletcwt", NULL) : NULL;
  if (!cwt) {
    g_printerr (argc == 2 ? "morletcwt is not installed\n" : "usage: player AUDIO\n");
    return 2;
  }
  gst_util_set_object_arg (G_OBJECT (cwt), "axes", "hz");

  playbin = gst_element_factory_make ("playbin", NULL);
  uri = gst_filename_to_uri (argv[1], NULL);
  g_object_set (playbin, "uri", uri, "vis-plugin", cwt, NULL);
  gst_util_set_object_arg (G_OBJECT (playbin), "flags", "audio+vis");
  gst_element_set_state (playbin, GST_STATE_PLAYING);

  message = gst_bus_timed_pop_filtered (
      GST_ELEMENT_BUS (playbin), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, NULL);
    g_printerr ("%s: %s\n", argv[1], error->message);
  }

  gst_element_set_state (playbin, GST_STATE_NULL);
  gst_message_unref (message);
  gst_object_unref (playbin);
  g_free (uri);
  return error ? 1 : 0;
}
