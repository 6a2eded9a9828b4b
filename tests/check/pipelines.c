/* The element among real ones: decoders, seeks, tee, playbin and live sources. */
#include "player.h"
#include <glib/gstdio.h>
#include <gst/base/gstbasesink.h>

#define TWO_ROWS "frequencies=<440,2000>"

/* From the video side: the event goes to our sink alone. */
static void
seek (Player *player, gdouble rate, GstSeekFlags flags, gdouble start, gdouble end)
{
  fail_unless (gst_element_seek (player->sink, rate, GST_FORMAT_TIME,
      flags | GST_SEEK_FLAG_ACCURATE, GST_SEEK_TYPE_SET, llround (start * GST_SECOND),
      GST_SEEK_TYPE_SET, llround (end * GST_SECOND)));
}

/* 440 Hz for 5 s and then 2 kHz for 5 s, at amplitude 1/2. Returns the file's name. */
static gchar *
record (const gchar *encoder, gint channels)
{
  gchar *name = NULL;
  Player player;

  g_close (g_file_open_tmp ("morletcwt-XXXXXX", &name, NULL), NULL);
  player =
      launch ("concat name=both ! identity single-segment=true ! audioconvert dithering=none ! tee "
              "name=t ! queue ! %s ! filesink location=\"%s\" t. ! queue ! " SINK " "
              "audiotestsrc freq=440 volume=0.5 samplesperbuffer=1600 num-buffers=50 ! "
              "audio/x-raw,format=F32LE,rate=16000,channels=%d,channel-mask=(bitmask)0x%x ! both. "
              "audiotestsrc freq=2000 volume=0.5 samplesperbuffer=1600 num-buffers=50 ! "
              "audio/x-raw,format=F32LE,rate=16000,channels=%d,channel-mask=(bitmask)0x%x ! both.",
          encoder, name, channels, channels > 1 ? (1 << channels) - 1 : 0, channels,
          channels > 1 ? (1 << channels) - 1 : 0);
  play_until (&player, GST_MESSAGE_EOS);
  stop (&player);
  return name;
}

static void
discard (gchar *name)
{
  g_unlink (name);
  g_free (name);
}

GST_START_TEST (test_every_container_reads_the_same_level)
{
  /* The lossy encoders themselves change the level. */
  static const struct {
    const gchar *encoder;
    gint channels;
    gdouble db;
  } cases[] = {
    { "audio/x-raw,format=U8 ! wavenc", 1, 0.1 },
    { "audio/x-raw,format=S16LE ! wavenc", 6, 0.002 },
    { "audio/x-raw,format=S24LE ! wavenc", 2, 0.002 },
    { "audio/x-raw,format=S32LE ! wavenc", 1, 0.002 },
    { "audio/x-raw,format=F64LE ! wavenc", 1, 0.002 },
    { "audio/x-raw,format=S24_32LE ! flacenc", 6, 0.002 },
    { "vorbisenc quality=1 ! oggmux", 2, 0.1 },
    { "lamemp3enc target=quality quality=0", 2, 0.1 },
  };
  gchar *file = record (cases[__i__].encoder, cases[__i__].channels);
  Player player = launch ("filesrc location=\"%s\" ! decodebin ! morletcwt " TWO_ROWS
                          " columns-per-buffer=100 ! " TENSORS " ! " SINK,
      file);

  play_until (&player, GST_MESSAGE_EOS);
  for (gint elapsed = 0; elapsed < 9; elapsed++) {
    GstBuffer *buffer = next_shown (&player);

    if (elapsed % 5 == 2)
      assert_near (
          10 * log10 (2 * meta_float (buffer, "power", elapsed > 5)), -6.0206, cases[__i__].db);
    gst_buffer_unref (buffer);
  }
  stop (&player);
  discard (file);
}
GST_END_TEST

GST_START_TEST (test_a_seek_leaves_no_trace)
{
  const gdouble rate = __i__ / 2 ? 2.5 : 1;
  gchar *file = record (__i__ % 2 ? "flacenc" : "wavenc", 1);
  Player player =
      launch ("filesrc location=\"%s\" ! decodebin ! morletcwt " TWO_ROWS
              " colormap=gray ! video/x-raw,format=GRAY8,width=100,height=2,framerate=25/1 ! " SINK,
          file);
  gint64 time;

  reach (&player, GST_STATE_PAUSED);
  seek (&player, 1, GST_SEEK_FLAG_FLUSH, 2, 10);
  reach (&player, GST_STATE_PAUSED);
  seek (&player, rate, GST_SEEK_FLAG_FLUSH, 7, 9);
  reach (&player, GST_STATE_PAUSED);
  fail_unless (
      gst_element_query_position (player.sink, GST_FORMAT_TIME, &time) && time == 7 * GST_SECOND);
  fail_unless (
      gst_element_query_duration (player.sink, GST_FORMAT_TIME, &time) && time == 10 * GST_SECOND);
  fail_if (gst_element_query_duration (player.sink, GST_FORMAT_DEFAULT, &time));

  play_until (&player, GST_MESSAGE_EOS);
  assert_equals_int (g_async_queue_length (player.shown), 50);
  for (guint64 k = 0; k < 50; k++) {
    GstBuffer *frame = next_shown (&player);
    guint8 low_row[100];

    assert_equals_uint64 (GST_BUFFER_PTS (frame), 7 * GST_SECOND + k * 40 * GST_MSECOND);
    /* Only the clicks at the segment's ends are heard at 440 Hz, below -45 dB. */
    gst_buffer_extract (frame, 100, low_row, sizeof low_row);
    for (gsize x = 0; x < sizeof low_row; x++)
      fail_unless (low_row[x] < 112);
    gst_buffer_unref (frame);
  }
  stop (&player);
  discard (file);
}
GST_END_TEST

GST_START_TEST (test_a_loop_repeats_exactly)
{
  gchar *file = record ("wavenc", 1);
  Player player = launch ("filesrc location=\"%s\" ! wavparse ! morletcwt " TWO_ROWS
                          " columns-per-buffer=100 ! " TENSORS " ! " SINK,
      file);
  GstBuffer *laps[3];

  reach (&player, GST_STATE_PAUSED);
  for (gint lap = 0; lap < 3; lap++) {
    seek (&player, 1, GST_SEEK_FLAG_SEGMENT | (lap ? 0 : GST_SEEK_FLAG_FLUSH), 4.5, 5.5);
    play_until (&player, GST_MESSAGE_SEGMENT_DONE);
    laps[lap] = next_shown (&player);
    assert_equals_uint64 (GST_BUFFER_PTS (laps[lap]), 4500 * GST_MSECOND);
    assert_equals_int (meta_uint (laps[lap], "columns"), 100);
    fail_unless (same_bytes (laps[lap], laps[0]));
  }
  for (gint lap = 0; lap < 3; lap++)
    gst_buffer_unref (laps[lap]);
  stop (&player);
  discard (file);
}
GST_END_TEST

GST_START_TEST (test_reverse_playback)
{
  gchar *file = record ("vorbisenc ! oggmux", 1);
  Player player = launch ("filesrc location=\"%s\" ! decodebin ! morletcwt " TWO_ROWS
                          " ! " SMALL_VIDEO " ! " SINK,
      file);
  GstClockTime before = 8 * GST_SECOND;

  reach (&player, GST_STATE_PAUSED);
  seek (&player, -1, GST_SEEK_FLAG_FLUSH, 2, 8);
  play_until (&player, GST_MESSAGE_EOS);
  fail_unless (g_async_queue_length (player.shown) >= 145);
  for (GstBuffer *frame; (frame = g_async_queue_try_pop (player.shown)); gst_buffer_unref (frame)) {
    const gboolean high = GST_BUFFER_PTS (frame) >= 5 * GST_SECOND;

    fail_unless (GST_BUFFER_PTS (frame) < before);
    before = GST_BUFFER_PTS (frame);
    if (meta_uint (frame, "columns") && fabs ((gdouble) before / GST_SECOND - 5) > 0.2)
      fail_unless (meta_float (frame, "power", high) > 100 * meta_float (frame, "power", !high));
  }
  stop (&player);
  discard (file);
}
GST_END_TEST

/* playsink loses its references to four pads around any visualiser. */
static gboolean
excuse_pad (GstElement *element G_GNUC_UNUSED, GstPad *pad, gpointer data G_GNUC_UNUSED)
{
  static GSList *excused;

  GST_OBJECT_FLAG_SET (pad, GST_OBJECT_FLAG_MAY_BE_LEAKED);
  excused = g_slist_prepend (excused, pad);
  return TRUE;
}

static void
excuse_playsink (GstElement *playbin)
{
  GstElement *chain = gst_bin_get_by_name (GST_BIN (playbin), "visbin");

  for (GList *child = GST_BIN_CHILDREN (chain); child; child = child->next)
    gst_element_foreach_pad (child->data, excuse_pad, NULL);
  gst_object_unref (chain);
}

static Player
launch_playbin (const gchar *file, const gchar *visualiser)
{
  const Player player = watch (gst_element_factory_make ("playbin", NULL),
      gst_object_ref_sink (gst_parse_launch (SINK " sync=true", NULL)));
  gchar *uri = gst_filename_to_uri (file, NULL);

  gst_util_set_object_arg (G_OBJECT (player.pipeline), "flags", "audio+vis");
  g_object_set (player.pipeline, "uri", uri, "vis-plugin", gst_parse_launch (visualiser, NULL),
      "video-sink", player.sink, "audio-sink", gst_parse_launch ("fakesink sync=true", NULL), NULL);
  g_free (uri);
  return player;
}

static gint
count_stall_warnings (Player *player)
{
  gint count = 0;

  for (GstMessage *message; (message = gst_bus_pop_filtered (
                                 GST_ELEMENT_BUS (player->pipeline), GST_MESSAGE_WARNING));) {
    GError *error = NULL;

    gst_message_parse_warning (message, &error, NULL);
    count += strstr (error->message, "longer queue") && strstr (error->message, "sigma-limit") &&
        strstr (error->message, "max-look-ahead");
    g_error_free (error);
    gst_message_unref (message);
  }
  return count;
}

static GstPadProbeReturn
pause_once (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info, gpointer data G_GNUC_UNUSED)
{
  if (GST_BUFFER_OFFSET (GST_PAD_PROBE_INFO_BUFFER (info)) != 2048)
    return GST_PAD_PROBE_OK;
  g_usleep (700 * G_TIME_SPAN_MILLISECOND);
  return GST_PAD_PROBE_REMOVE;
}

/* Input that merely pauses gives a frame to preroll on, as does a long enough queue. Short queues
 * give a gap and a warning even at the default look-ahead. */
GST_START_TEST (test_only_a_blocked_branch_prerolls_without_a_frame)
{
  static const gchar *const cases[][2] = {
    { "", "mode=overview" },
    { "", "min-frequency=2" },
    { "tee name=t ! queue ! fakesink t. ! queue !", "" },
    { "tee name=t ! queue max-size-time=4000000000 ! fakesink t. ! queue !", "min-frequency=2" },
    { "tee name=t ! queue max-size-buffers=4 ! fakesink t. ! queue !", "" },
  };
  Player player = launch (
      "audiotestsrc name=in num-buffers=200 ! %s morletcwt bands=8 hop=100 %s ! " SMALL_VIDEO
      " ! " SINK,
      cases[__i__][0], cases[__i__][1]);
  GstElement *source = gst_bin_get_by_name (GST_BIN (player.pipeline), "in");
  GstSample *shown;

  gst_pad_add_probe (source->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, pause_once, NULL, NULL);
  reach (&player, GST_STATE_PAUSED);
  shown = gst_base_sink_get_last_sample (GST_BASE_SINK (player.sink));
  assert_equals_int (shown != NULL, __i__ < 4);
  assert_equals_int (count_stall_warnings (&player), __i__ == 4);
  g_clear_pointer (&shown, gst_sample_unref);
  gst_object_unref (source);
  stop (&player);
}
GST_END_TEST

/* As streamsynchronizer sends one where a film's sound has ended. The last gives no column yet. */
GST_START_TEST (test_any_gap_prerolls)
{
  static const GstClockTime durations[] = { GST_CLOCK_TIME_NONE, 0, 20 * GST_MSECOND };
  Player player = launch ("queue name=in ! morletcwt ! " SMALL_VIDEO " ! " SINK);
  GstElement *queue = gst_bin_get_by_name (GST_BIN (player.pipeline), "in");
  GstCaps *caps =
      gst_caps_from_string ("audio/x-raw,format=S8,layout=interleaved,rate=8000,channels=1");
  GstSegment segment;

  gst_element_set_state (player.pipeline, GST_STATE_PAUSED);
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_send_event (queue->sinkpads->data, gst_event_new_stream_start ("sound"));
  gst_pad_send_event (queue->sinkpads->data, gst_event_new_caps (caps));
  gst_pad_send_event (queue->sinkpads->data, gst_event_new_segment (&segment));
  if (__i__ >= 3)
    gst_pad_chain (queue->sinkpads->data, gst_buffer_new_memdup ((gint8[8]){ 1 }, 8));
  gst_pad_send_event (queue->sinkpads->data, gst_event_new_gap (GST_MSECOND, durations[__i__ % 3]));
  reach (&player, GST_STATE_PAUSED);
  assert_equals_int (count_stall_warnings (&player), 0);
  gst_caps_unref (caps);
  gst_object_unref (queue);
  stop (&player);
}
GST_END_TEST

/* With min-frequency=2 the look-ahead is 2.25 s, and the queues hold 1 s. */
GST_START_TEST (test_beside_an_audio_sink)
{
  const gchar *element =
      __i__ % 2 ? "morletcwt bands=8 hop=100 min-frequency=2" : "morletcwt bands=8";
  gchar *file = record ("wavenc", 1);
  Player player;
  GstBuffer *frame;

  if (__i__ < 2) {
    player = launch ("filesrc location=\"%s\" ! wavparse ! tee name=t ! queue ! fakesink sync=true "
                     "t. ! queue ! %s ! " SMALL_VIDEO " ! " SINK " sync=true",
        file, element);
  } else {
    player = launch_playbin (file, element);
  }

  reach (&player, GST_STATE_PAUSED);
  reach (&player, GST_STATE_PLAYING);
  frame = next_shown (&player);
  assert_equals_uint64 (GST_BUFFER_PTS (frame), 0);
  gst_buffer_unref (frame);

  reach (&player, GST_STATE_PAUSED);
  fail_unless (gst_element_seek_simple (
      player.pipeline, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, 7 * GST_SECOND));
  reach (&player, GST_STATE_PAUSED);
  forget_shown (&player);
  reach (&player, GST_STATE_PLAYING);
  frame = next_shown (&player);
  assert_equals_uint64 (GST_BUFFER_PTS (frame), 7 * GST_SECOND);
  gst_buffer_unref (frame);
  /* playbin does not wait for a visualiser. */
  assert_equals_int (count_stall_warnings (&player), __i__ == 1);
  if (__i__ >= 2)
    excuse_playsink (player.pipeline);
  stop (&player);
  discard (file);
}
GST_END_TEST

/* The wavelets reach 1.5 s, and the audio's queue holds 1 s. Held in PAUSED, the audio never moves
 * on, so a frame can only come from what that queue has let through. */
GST_START_TEST (test_max_look_ahead_fits_into_the_audio_queue)
{
  const gchar *element =
      "morletcwt preset=music min-frequency=27.5 bands-per-octave=6 max-look-ahead=0.5";
  gchar *file = record ("wavenc", 1);
  Player player = __i__ ? launch_playbin (file, element)
                        : launch ("filesrc location=\"%s\" ! wavparse ! tee name=t ! queue ! "
                                  "fakesink t. ! queue ! %s ! " SMALL_VIDEO " ! " SINK,
                              file, element);
  GstSample *shown = NULL;

  reach (&player, GST_STATE_PAUSED);
  /* playbin does not wait for a visualiser. */
  for (gint tries = 0; !shown && tries < 3000; tries++) {
    g_usleep (10 * G_TIME_SPAN_MILLISECOND);
    shown = gst_base_sink_get_last_sample (GST_BASE_SINK (player.sink));
  }
  g_assert_nonnull (shown);
  assert_equals_int (count_stall_warnings (&player), 0);
  gst_sample_unref (shown);
  if (__i__)
    excuse_playsink (player.pipeline);
  stop (&player);
  discard (file);
}
GST_END_TEST

typedef struct {
  GstClockTime heard;
  GstClockTime longest_wait;
} Lateness;

static GstPadProbeReturn
track_lateness (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (info);
  Lateness *lateness = data;

  if (GST_PAD_IS_SINK (pad))
    lateness->heard = GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer);
  else
    lateness->longest_wait =
        MAX (lateness->longest_wait, lateness->heard - GST_BUFFER_PTS (buffer));
  return GST_PAD_PROBE_OK;
}

/* A frame is on time if the audio that releases it is captured before the sink's deadline. That is
 * measured in timestamps, so that a busy machine cannot fail the test. */
GST_START_TEST (test_nothing_is_late_when_live)
{
  Player player =
      launch ("audiotestsrc is-live=true num-buffers=60 ! morletcwt name=cwt %s ! %s ! " SINK
              " sync=true processing-deadline=0",
          __i__ == 2 ? "max-look-ahead=0" : "", __i__ == 1 ? TENSORS : SMALL_VIDEO);
  GstElement *cwt = gst_bin_get_by_name (GST_BIN (player.pipeline), "cwt");
  Lateness lateness = { 0 };
  GstClockTime allowed;

  gst_pad_add_probe (
      cwt->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER, track_lateness, &lateness, NULL);
  gst_pad_add_probe (
      cwt->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, track_lateness, &lateness, NULL);
  play_until (&player, GST_MESSAGE_EOS);
  allowed = gst_base_sink_get_latency (GST_BASE_SINK (player.sink));
  fail_unless (lateness.longest_wait > (__i__ == 2 ? 40 : 225) * GST_MSECOND &&
      lateness.longest_wait <= allowed && allowed < (__i__ == 2 ? 65 : 400) * GST_MSECOND);
  assert_equals_int (g_async_queue_length (player.shown), __i__ == 1 ? 140 : 35);
  gst_object_unref (cwt);
  stop (&player);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_every_container_reads_the_same_level, 0, 8);
  tcase_add_loop_test (tests, test_a_seek_leaves_no_trace, 0, 4);
  tcase_add_test (tests, test_a_loop_repeats_exactly);
  tcase_add_test (tests, test_reverse_playback);
  tcase_add_loop_test (tests, test_only_a_blocked_branch_prerolls_without_a_frame, 0, 5);
  tcase_add_loop_test (tests, test_any_gap_prerolls, 0, 6);
  tcase_add_loop_test (tests, test_beside_an_audio_sink, 0, 4);
  tcase_add_loop_test (tests, test_max_look_ahead_fits_into_the_audio_queue, 0, 2);
  tcase_add_loop_test (tests, test_nothing_is_late_when_live, 0, 3);
}
