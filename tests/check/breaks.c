/* Holes, overlaps and wrong timestamps, under each value of `breaks`. */
#include "rig.h"

#define ROWS "frequencies=<440,2000> hop=80 columns-per-buffer=10"
#define PACKET 160 /* 20 ms */
#define PACKETS 200

static gfloat sound[PACKETS * PACKET];

static void
make_sound (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (sound); i++)
    sound[i] = (gfloat) sin (1e-5 * (gdouble) (i * i));
}

static void
push_packet (Rig *rig, gint packet, gint milliseconds, gboolean flagged)
{
  rig_jump (rig, (guint64) milliseconds * GST_MSECOND);
  rig->next_flags = flagged ? GST_BUFFER_FLAG_DISCONT : 0;
  assert_equals_int (rig_push (rig, sound + (gssize) packet * PACKET, PACKET), GST_FLOW_OK);
}

/* Frees `rig`, whose output must be that of `sound` in one piece. */
static void
assert_as_if_unbroken (Rig *rig, gboolean warns)
{
  Rig *whole = rig_new (ROWS, TENSORS, 8000, 1);

  rig_push (whole, sound, G_N_ELEMENTS (sound));
  assert_equals_int (rig_finish (rig), rig_finish (whole));
  rig_assert_same_buffers (rig, whole);
  for (gint i = 0; i < (gint) whole->buffers->len; i++)
    assert_equals_uint64 (
        GST_BUFFER_PTS (rig_buffer (rig, i)), GST_BUFFER_PTS (rig_buffer (whole, i)));
  rig_assert_complaints (rig, GST_MESSAGE_WARNING, (guint) warns, "breaks=ignore");
  rig_free (whole);
  rig_free (rig);
}

GST_START_TEST (test_a_repeated_timestamp_is_none)
{
  static const gchar *const policies[] = { "restart", "fill", "ignore" };
  Rig *rig = rig_new (ROWS, TENSORS, 8000, 1);

  make_sound ();
  rig_set (rig, "breaks", policies[__i__]);
  for (gint packet = 0; packet < PACKETS; packet++)
    push_packet (rig, packet, 0, packet == 0);
  assert_as_if_unbroken (rig, FALSE);
}
GST_END_TEST

/* Flagged holes of one packet, or unflagged ones of six. */
GST_START_TEST (test_holes_are_filled_with_silence)
{
  Rig *rig = rig_new (ROWS " breaks=fill", TENSORS, 8000, 1);

  make_sound ();
  for (gint packet = 0; packet < PACKETS; packet++) {
    if (packet % 17 >= (__i__ ? 11 : 16) && packet < 190)
      memset (sound + (gssize) packet * PACKET, 0, sizeof (gfloat[PACKET]));
    else
      push_packet (rig, packet, 20 * packet, !__i__ && packet % 17 == 0);
  }
  assert_as_if_unbroken (rig, TRUE);
}
GST_END_TEST

/* Packets come again: seven unflagged, or two of which only the first is flagged. */
GST_START_TEST (test_overlaps_are_dropped)
{
  Rig *rig = rig_new (ROWS " breaks=fill", TENSORS, 8000, 1);
  const gint again = __i__ ? 7 : 2;

  make_sound ();
  for (gint packet = 0; packet < PACKETS; packet++) {
    for (gint back = again; packet % 30 == 29 && back > 0; back--)
      push_packet (rig, 0, 20 * (packet - back), !__i__ && back == again);
    push_packet (rig, packet, 20 * packet, FALSE);
  }
  assert_as_if_unbroken (rig, FALSE);
}
GST_END_TEST

GST_START_TEST (test_holes_are_filled_in_reverse)
{
  Rig *rig = rig_new (ROWS " breaks=fill", TENSORS, 8000, 1);

  rig_segment (rig, 0, 2 * GST_SECOND, -1);
  for (gint packet = 99; packet >= 0; packet -= packet == 60 ? 31 : 1)
    push_packet (rig, packet, 20 * packet, TRUE);
  assert_equals_int (rig_finish (rig), 20);
  assert_equals_int (meta_first_column (rig_buffer (rig, -1)), 190);
  assert_equals_uint64 (GST_BUFFER_PTS (rig_buffer (rig, -1)), 0);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_ignored_timestamps_and_flags)
{
  Rig *rig = rig_new (ROWS " breaks=ignore", TENSORS, 8000, 1);

  make_sound ();
  for (gint packet = 0; packet < PACKETS; packet++)
    push_packet (rig, packet, packet * 7919 % 50000, packet % 3 == 0);
  assert_as_if_unbroken (rig, FALSE);
}
GST_END_TEST

/* Beyond max-fill either way, and a new segment under fill and ignore. */
GST_START_TEST (test_what_is_a_break_all_the_same)
{
  static const GstClockTime restarts[] = { 2501 * GST_MSECOND, 1499 * GST_MSECOND, 2 * GST_SECOND,
    2 * GST_SECOND };
  Rig *rig = rig_new (ROWS " breaks=fill max-fill=500000000", TENSORS, 8000, 1);

  rig_set (rig, "breaks", __i__ == 3 ? "ignore" : "fill");
  rig_tone (rig, 440, 1, 2);
  if (__i__ >= 2)
    rig_segment (rig, restarts[__i__], GST_CLOCK_TIME_NONE, 1);
  rig_jump (rig, restarts[__i__]);
  rig_tone (rig, 440, 1, 1);
  assert_equals_int (rig_finish (rig), 30);
  fail_unless (GST_BUFFER_IS_DISCONT (rig_buffer (rig, 20)) &&
      meta_first_column (rig_buffer (rig, 20)) == 0);
  assert_equals_uint64 (GST_BUFFER_PTS (rig_buffer (rig, 20)), restarts[__i__]);
  rig_free (rig);
}
GST_END_TEST

/* Several runs fall into one frame, the last run ends in the frame before's, and one hole swallows
 * the frames 10 and 11. */
GST_START_TEST (test_frames_keep_their_grid_through_breaks)
{
  Rig *rig =
      rig_new ("hop=80", "video/x-raw,format=GRAY8,width=16,height=8,framerate=5/1", 8000, 1);
  const gint period = __i__ ? 3 : 13;
  guint packets = 0;

  for (gint packet = 0; packet < PACKETS; packet++) {
    if (packet % period != period - 1 && (packet < 97 || packet > 122)) {
      push_packet (rig, packet, 20 * packet, packet % period == 0);
      packets++;
    }
  }
  assert_equals_int (rig_finish (rig), 18);
  assert_equals_int (rig_columns (rig), 2 * (guint64) packets);
  for (gint k = 0; k < 18; k++) {
    assert_equals_uint64 (
        GST_BUFFER_PTS (rig_buffer (rig, k)), (guint64) (k < 10 ? k : k + 2) * 200 * GST_MSECOND);
    assert_equals_uint64 (GST_BUFFER_DURATION (rig_buffer (rig, k)), 200 * GST_MSECOND);
  }
  rig_assert_complaints (rig, GST_MESSAGE_WARNING, 1, "breaks=fill");
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_frames_keep_their_grid_through_a_new_rate)
{
  Rig *rig = rig_new ("", SMALL_VIDEO, 8000, 1);

  rig_tone (rig, 440, 1, 0.51);
  rig_set_audio (rig, 16000, 2);
  rig_tone (rig, 440, 1, 0.49);
  assert_equals_int (rig_finish (rig), 25);
  for (gint k = 0; k < 25; k++)
    assert_equals_uint64 (GST_BUFFER_PTS (rig_buffer (rig, k)), (guint64) k * 40 * GST_MSECOND);
  rig_free (rig);
}
GST_END_TEST

/* Ten breaks span nine runs. */
GST_START_TEST (test_only_frequent_breaks_warn)
{
  Rig *rig = rig_new (ROWS, TENSORS, 8000, 1);

  for (gint run = 0; run < 25; run++) {
    rig->next_flags = GST_BUFFER_FLAG_DISCONT;
    rig_push (rig, NULL, __i__ ? 8800 : 9000);
  }
  rig_assert_complaints (rig, GST_MESSAGE_WARNING, (guint) __i__, "breaks=");
  rig_free (rig);
}
GST_END_TEST

/* Ten holes or overlaps within ten seconds; a flag alone is neither. */
GST_START_TEST (test_only_frequent_repairs_warn)
{
  static const struct {
    gint every, jump; /* ms */
    guint warnings;
  } cases[] = { { 1000, 100, 1 }, { 1000, -100, 1 }, { 1020, 100, 0 }, { 100, 0, 0 } };
  Rig *rig = rig_new (ROWS " breaks=fill", TENSORS, 8000, 1);

  for (gint i = 0; i < 25; i++) {
    rig_push (rig, NULL, 8 * (gsize) cases[__i__].every);
    rig_jump (rig, rig_now (rig) + (guint64) (cases[__i__].jump * GST_MSECOND));
    rig->next_flags = GST_BUFFER_FLAG_DISCONT;
  }
  rig_assert_complaints (rig, GST_MESSAGE_WARNING, cases[__i__].warnings, "breaks=ignore");
  rig_free (rig);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_a_repeated_timestamp_is_none, 0, 3);
  tcase_add_loop_test (tests, test_holes_are_filled_with_silence, 0, 2);
  tcase_add_loop_test (tests, test_overlaps_are_dropped, 0, 2);
  tcase_add_test (tests, test_holes_are_filled_in_reverse);
  tcase_add_test (tests, test_ignored_timestamps_and_flags);
  tcase_add_loop_test (tests, test_what_is_a_break_all_the_same, 0, 4);
  tcase_add_loop_test (tests, test_frames_keep_their_grid_through_breaks, 0, 2);
  tcase_add_test (tests, test_frames_keep_their_grid_through_a_new_rate);
  tcase_add_loop_test (tests, test_only_frequent_breaks_warn, 0, 2);
  tcase_add_loop_test (tests, test_only_frequent_repairs_warn, 0, 4);
}
