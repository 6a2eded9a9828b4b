/* The element does its neighbours no harm: not with its frames' layout, and not while it rests. */
#include "player.h"
#include <unistd.h>

#define SOURCE "audiotestsrc wave=pink-noise num-buffers=30 ! morletcwt min-frequency=200 ! "
#define FRAMES "video/x-raw,format=BGRx,width=64,height=48"

static GstPadProbeReturn
take_strides (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info, gpointer data G_GNUC_UNUSED)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (info);

  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

static gboolean
is_view (GstBuffer *frame)
{
  return gst_buffer_get_size (frame) != sizeof (guint32[48][64]);
}

static Player
launch_towards_strides (const gchar *route)
{
  const Player player = launch (SOURCE FRAMES " ! %s", route);

  gst_pad_add_probe (player.sink->sinkpads->data,
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH, take_strides, NULL, NULL);
  return player;
}

/* Copies say their layout too, for a sink that remembers the last stride. */
GST_START_TEST (test_views_go_only_straight_to_a_sink)
{
  static const gchar *const routes[] = { SINK, "identity ! " SINK, "( identity ) ! ( " SINK " )",
    "queue ! " SINK, "tee ! " SINK, "identity ! output-selector ! " SINK };
  Player player = launch_towards_strides (routes[__i__]);
  GstBuffer *frame;

  play_until (&player, GST_MESSAGE_EOS);
  frame = next_shown (&player);
  assert_equals_int (is_view (frame), __i__ < 3);
  fail_unless (gst_buffer_get_video_meta (frame));
  gst_buffer_unref (frame);
  stop (&player);
}
GST_END_TEST

static void
count_frame (
    GstElement *sink G_GNUC_UNUSED, GstBuffer *frame, GstPad *pad G_GNUC_UNUSED, gint *counts)
{
  counts[is_view (frame)]++;
}

/* The queue is full of frames that were made before the branch was there. */
GST_START_TEST (test_a_late_branch_gets_plain_frames)
{
  Player player = launch_towards_strides ("queue min-threshold-buffers=8 ! tee name=t ! " SINK);
  gint counts[2] = { 0 };

  reach (&player, GST_STATE_PAUSED);
  add_branch (&player, "queue ! fakesink name=late async=false signal-handoffs=true",
      G_CALLBACK (count_frame), counts);
  play_until (&player, GST_MESSAGE_EOS);
  stop (&player);
  fail_unless (counts[FALSE] >= 19);
  assert_equals_int (counts[TRUE], 0);
}
GST_END_TEST

/* ThreadSanitizer has a thread with a timer of its own. */
#if defined(__linux__) && !defined(__SANITIZE_THREAD__)
#define CAN_SURVEY_THREADS

/* The process's threads, and how often those but the caller have gone to sleep. */
static guint
survey_threads (guint64 *sleeps)
{
  GDir *tasks = g_dir_open ("/proc/self/task", 0, NULL);
  gchar *own = g_strdup_printf ("%d", getpid ());
  guint count = 0;

  *sleeps = 0;
  for (const gchar *task; (task = g_dir_read_name (tasks)); count++) {
    gchar *path = g_build_filename ("/proc/self/task", task, "status", NULL);
    gchar *status = NULL;

    if (!g_str_equal (task, own) && g_file_get_contents (path, &status, NULL, NULL))
      *sleeps += g_ascii_strtoull (
          strchr (strstr (status, "\nvoluntary_ctxt_switches"), ':') + 1, NULL, 10);
    g_free (status);
    g_free (path);
  }
  g_free (own);
  g_dir_close (tasks);
  return count;
}

/* A timer of 100 ms would stir in every one of these waits. */
static void
assert_comes_to_rest (void)
{
  guint64 before = 0, after = 1;

  for (gint tries = 0; tries < 20 && before != after; tries++) {
    survey_threads (&before);
    g_usleep (300 * G_TIME_SPAN_MILLISECOND);
    survey_threads (&after);
  }
  assert_equals_uint64 (after, before);
}

/* Paused after playing; waiting for its first input; and live, with too little for an output. */
GST_START_TEST (test_an_idle_element_sleeps)
{
  static const gchar *const sources[] = { "audiotestsrc", "appsrc", "audiotestsrc is-live=true" };
  Player player = launch ("%s ! morletcwt bands=8 %s ! " SMALL_VIDEO " ! " SINK " sync=true",
      sources[__i__], __i__ == 2 ? "min-frequency=1" : "");

  gst_element_set_state (player.pipeline, GST_STATE_PLAYING);
  if (__i__ == 0)
    gst_buffer_unref (next_shown (&player));
  g_usleep (100 * G_TIME_SPAN_MILLISECOND);
  gst_element_set_state (player.pipeline, GST_STATE_PAUSED);
  assert_comes_to_rest ();
  stop (&player);
}
GST_END_TEST

/* The clock jumps by decades while a preroll is being watched. */
GST_START_TEST (test_a_step_of_the_system_clock_starts_no_threads)
{
  Player player =
      launch ("appsrc name=in format=time caps=audio/x-raw,format=S8,layout=interleaved,"
              "rate=8000,channels=1 ! morletcwt ! " SMALL_VIDEO " ! " SINK);
  GstElement *source = gst_bin_get_by_name (GST_BIN (player.pipeline), "in");
  GstBuffer *little = gst_buffer_new_memdup ((gint8[8]){ 1 }, 8);
  GstClock *clock = gst_system_clock_obtain ();
  GstFlowReturn flow;
  guint64 sleeps;
  guint threads;

  gst_element_set_state (player.pipeline, GST_STATE_PAUSED);
  g_signal_emit_by_name (source, "push-buffer", little, &flow);
  threads = survey_threads (&sleeps);
  g_object_set (clock, "clock-type", GST_CLOCK_TYPE_REALTIME, NULL);
  for (gint i = 0; i < 30; i++) {
    g_usleep (10 * G_TIME_SPAN_MILLISECOND);
    fail_unless (survey_threads (&sleeps) <= threads + 1);
  }
  g_object_set (clock, "clock-type", GST_CLOCK_TYPE_MONOTONIC, NULL);
  gst_object_unref (clock);
  gst_buffer_unref (little);
  gst_object_unref (source);
  stop (&player);
}
GST_END_TEST
#endif

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_views_go_only_straight_to_a_sink, 0, 6);
  tcase_add_test (tests, test_a_late_branch_gets_plain_frames);
#ifdef CAN_SURVEY_THREADS
  tcase_add_loop_test (tests, test_an_idle_element_sleeps, 0, 3);
  tcase_add_test (tests, test_a_step_of_the_system_clock_starts_no_threads);
#endif
}
