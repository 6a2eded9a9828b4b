/* The element before a real GL sink. Meson runs this under a virtual X server of its own. */
#include "player.h"

static void
count_frame (
    GstElement *sink G_GNUC_UNUSED, GstBuffer *frame, GstPad *pad G_GNUC_UNUSED, gint *count)
{
  assert_equals_uint64 (gst_buffer_get_size (frame), sizeof (guint32[120][160]));
  ++*count;
}

/* As a player's record button does. The sink must get frames from after the change, too. */
GST_START_TEST (test_a_branch_joins_beside_a_gl_sink)
{
  Player player = launch ("audiotestsrc wave=pink-noise samplesperbuffer=1470 num-buffers=40 ! "
                          "morletcwt min-frequency=200 ! "
                          "video/x-raw,format=RGBA,width=160,height=120 ! %s tee name=t ! "
                          "queue max-size-buffers=2 ! glimagesink name=sink sync=false",
      __i__ ? "queue max-size-buffers=4 !" : "");
  gint count = 0;

  reach (&player, GST_STATE_PAUSED);
  add_branch (&player, "queue ! fakesink name=late async=false signal-handoffs=true",
      G_CALLBACK (count_frame), &count);
  play_until (&player, GST_MESSAGE_EOS);
  stop (&player);
  fail_unless (count >= 30);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_a_branch_joins_beside_a_gl_sink, 0, 2);
}
