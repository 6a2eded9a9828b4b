/* Reads tensors and their meta from an appsink, and prints each half second's strongest frequency.
 *
 *   cc tensors.c -o tensors $(pkg-config --cflags --libs gstreamer-app-1.0) && ./tensors song.flac
 */
#include <gst/app/gstappsink.h>

static const gfloat *
floats_of (const GstStructure *meta, const gchar *field)
{
  return g_bytes_get_data (g_value_get_boxed (gst_structure_get_value (meta, field)), NULL);
}

static void
describe (GstBuffer *buffer)
{
  const GstStructure *meta =
      gst_custom_meta_get_structure (gst_buffer_get_custom_meta (buffer, "GstMorletCwtMeta"));
  const gfloat *power = floats_of (meta, "power");
  guint bands = 0, columns = 0, strongest = 0;
  gfloat peak = -200;
  GstMapInfo map;

  gst_structure_get (meta, "bands", G_TYPE_UINT, &bands, "columns", G_TYPE_UINT, &columns, NULL);
  for (guint row = 0; row < bands; row++)
    if (power[row] > power[strongest])
      strongest = row;

  /* The tensor is [columns][bands]; the last buffer is padded. */
  gst_buffer_map (buffer, &map, GST_MAP_READ);
  for (guint column = 0; column < columns; column++)
    peak = MAX (peak, ((const gfloat *) (gconstpointer) map.data)[column * bands + strongest]);
  gst_buffer_unmap (buffer, &map);

  g_print ("%.2f s: %.0f Hz, peaking at %.1f dB\n", (gdouble) GST_BUFFER_PTS (buffer) / GST_SECOND,
      floats_of (meta, "frequencies")[strongest], peak);
}

int
main (int argc, char **argv)
{
  GstElement *pipeline, *source, *sink;
  GstMessage *failure = NULL;
  GError *error = NULL;

  gst_init (&argc, &argv);
  pipeline = gst_parse_launch (
      "filesrc name=source ! decodebin ! morletcwt quantity=decibels columns-per-buffer=50 "
      "! other/tensors ! appsink name=sink sync=false max-buffers=4",
      &error);
  if (error || argc != 2) {
    g_printerr ("%s\n", error ? error->message : "usage: tensors AUDIO");
    return 2;
  }

  /* A file name is a property, never part of a launch string. */
  source = gst_bin_get_by_name (GST_BIN (pipeline), "source");
  sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  g_object_set (source, "location", argv[1], NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  /* An error brings no EOS, so do not wait for samples for ever. */
  do {
    GstSample *sample = gst_app_sink_try_pull_sample (GST_APP_SINK (sink), 100 * GST_MSECOND);

    if (sample) {
      describe (gst_sample_get_buffer (sample));
      gst_sample_unref (sample);
    }
    failure = gst_bus_pop_filtered (GST_ELEMENT_BUS (pipeline), GST_MESSAGE_ERROR);
  } while (!failure && !gst_app_sink_is_eos (GST_APP_SINK (sink)));

  if (failure) {
    gst_message_parse_error (failure, &error, NULL);
    g_printerr ("%s: %s\n", argv[1], error->message);
    gst_message_unref (failure);
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (source);
  gst_object_unref (sink);
  gst_object_unref (pipeline);
  return error ? 1 : 0;
}
