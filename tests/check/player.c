#include "player.h"

static void
note_buffer (
    GstElement *sink G_GNUC_UNUSED, GstBuffer *buffer, GstPad *pad G_GNUC_UNUSED, gpointer queue)
{
  g_async_queue_push (queue, gst_buffer_copy_deep (buffer));
}

Player
watch (GstElement *pipeline, GstElement *sink)
{
  const Player player = { pipeline, sink,
    g_async_queue_new_full ((GDestroyNotify) gst_buffer_unref) };

  if (g_signal_lookup ("handoff", G_OBJECT_TYPE (sink)))
    g_signal_connect (sink, "handoff", G_CALLBACK (note_buffer), player.shown);
  return player;
}

Player
launch (const gchar *format, ...)
{
  GError *error = NULL;
  GstElement *pipeline;
  gchar *description;
  va_list arguments;

  va_start (arguments, format);
  description = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  pipeline = gst_parse_launch (description, &error);
  g_assert_no_error (error);
  g_free (description);
  return watch (pipeline, gst_bin_get_by_name (GST_BIN (pipeline), "sink"));
}

void
stop (Player *player)
{
  gst_element_set_state (player->pipeline, GST_STATE_NULL);
  gst_object_unref (player->sink);
  gst_object_unref (player->pipeline);
  g_async_queue_unref (player->shown);
}

void
reach (Player *player, GstState state)
{
  gst_element_set_state (player->pipeline, state);
  assert_equals_int (
      gst_element_get_state (player->pipeline, NULL, NULL, PATIENCE), GST_STATE_CHANGE_SUCCESS);
}

void
play_until (Player *player, GstMessageType type)
{
  gst_element_set_state (player->pipeline, GST_STATE_PLAYING);
  for (GstMessageType seen = GST_MESSAGE_UNKNOWN; seen != type;) {
    GstMessage *message = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (player->pipeline), PATIENCE,
        type | GST_MESSAGE_ERROR | GST_MESSAGE_LATENCY);

    g_assert_nonnull (message);
    seen = GST_MESSAGE_TYPE (message);
    fail_if (seen == GST_MESSAGE_ERROR, "%s",
        gst_structure_to_string (gst_message_get_structure (message)));
    if (seen == GST_MESSAGE_LATENCY)
      gst_bin_recalculate_latency (GST_BIN (player->pipeline));
    gst_message_unref (message);
  }
}

GstBuffer *
next_shown (Player *player)
{
  GstBuffer *buffer = g_async_queue_timeout_pop (player->shown, PATIENCE / GST_USECOND);

  g_assert_nonnull (buffer);
  return buffer;
}

void
forget_shown (Player *player)
{
  for (GstBuffer *buffer; (buffer = g_async_queue_try_pop (player->shown));)
    gst_buffer_unref (buffer);
}

void
add_branch (Player *player, const gchar *description, GCallback handoff, gpointer data)
{
  GstElement *branch = gst_parse_bin_from_description (description, TRUE, NULL);
  GstElement *sink = gst_bin_get_by_name (GST_BIN (branch), "late");
  GstElement *tee = gst_bin_get_by_name (GST_BIN (player->pipeline), "t");

  g_signal_connect (sink, "handoff", handoff, data);
  gst_bin_add (GST_BIN (player->pipeline), branch);
  gst_element_sync_state_with_parent (branch);
  fail_unless (gst_element_link (tee, branch));
  gst_object_unref (sink);
  gst_object_unref (tee);
}
