/* Breaks, gaps, segments, latency and lateness. */
#include "rig.h"

/* At 8 kHz: buffers of 100 ms, and a lowest row that reaches 82 samples, into a second column. */
#define TWO_ROWS "frequencies=<440,2000> hop=80 columns-per-buffer=10"

static guint
count_disconts (Rig *rig)
{
  guint count = 0;

  for (gint i = 0; i < (gint) rig_collect (rig); i++)
    count += GST_BUFFER_IS_DISCONT (rig_buffer (rig, i)) ? 1 : 0;
  return count;
}

GST_START_TEST (test_a_break_drains_and_restarts)
{
  static const GstClockTime restarts[] = { 1050 * GST_MSECOND, 5 * GST_SECOND, 1150 * GST_MSECOND,
    200 * GST_MSECOND };
  Rig *rig = rig_new (TWO_ROWS, TENSORS, 8000, 1);
  GstBuffer *last, *opening;

  rig_tone (rig, 440, 1, 1.05);
  rig->next_flags = __i__ == 0 ? GST_BUFFER_FLAG_DISCONT : 0;
  rig_jump (rig, restarts[__i__]);
  rig_tone (rig, 2000, 1, 1);
  assert_equals_int (rig_finish (rig), 21);
  assert_equals_int (rig_columns (rig), 205);

  last = rig_buffer (rig, 10);
  opening = rig_buffer (rig, 11);
  fail_unless (meta_uint (last, "columns") == 5 && meta_valid (last, 0, TRUE) == 3);
  fail_unless (meta_first_column (opening) == 0 && meta_valid (opening, 0, FALSE) == 2 &&
      GST_BUFFER_IS_DISCONT (opening));
  assert_equals_uint64 (GST_BUFFER_PTS (opening), restarts[__i__]);
  assert_equals_int (count_disconts (rig), 2);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_jitter_is_no_break)
{
  Rig *rig = rig_new (TWO_ROWS, TENSORS, 8000, 1);
  GRand *random = g_rand_new_with_seed (1);

  for (guint64 i = 0; i < 500; i++) {
    rig_jump (rig,
        GST_SECOND + i * 20 * GST_MSECOND +
            (guint64) (i ? g_rand_int_range (random, -60, 60) * GST_MSECOND : 0));
    rig_push (rig, NULL, 160);
  }
  assert_equals_int (rig_finish (rig), 100);
  assert_equals_int (count_disconts (rig), 1);
  assert_equals_uint64 (GST_BUFFER_PTS (rig_buffer (rig, -1)), 10900 * GST_MSECOND);
  g_rand_free (random);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_lasting_offset_is_followed)
{
  Rig *rig = rig_new (TWO_ROWS, TENSORS, 8000, 1);
  GstBuffer *last;

  rig_tone (rig, 440, 1, 1);
  rig_jump (rig, 1050 * GST_MSECOND);
  rig_tone (rig, 440, 1, 3);
  rig_finish (rig);
  last = rig_buffer (rig, -1);
  assert_equals_int (count_disconts (rig), 2);
  assert_equals_uint64 (GST_BUFFER_PTS (last) + GST_BUFFER_DURATION (last), 4050 * GST_MSECOND);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_gaps_are_silence)
{
  Rig *rig = rig_new (TWO_ROWS, TENSORS, 8000, 1);

  rig_tone (rig, 440, 1, 1);
  for (gint i = 0; i < 8; i++) {
    if (__i__ == 0) {
      rig->next_flags = GST_BUFFER_FLAG_GAP;
      rig_tone (rig, 440, 1, 0.125);
    } else {
      const GstClockTime start = rig_now (rig);

      rig->pushed += 1000;
      gst_harness_push_event (rig->harness,
          __i__ == 1 ? gst_event_new_gap (start, 125 * GST_MSECOND)
                     : gst_event_new_gap (rig_now (rig), GST_CLOCK_TIME_NONE));
    }
  }
  fail_unless (rig_collect (rig) >= 19, "time does not move on during the gap");
  rig_tone (rig, 440, 1, 1);
  assert_equals_int (rig_finish (rig), 30);
  assert_equals_int (count_disconts (rig), 1);
  assert_near (meta_float (rig_buffer (rig, 15), "power", 0), 0, 0);
  assert_near (meta_float (rig_buffer (rig, 25), "power", 0), 0.5, 1e-4);
  assert_equals_uint64 (GST_BUFFER_PTS (rig_buffer (rig, 25)), 2500 * GST_MSECOND);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_missing_timestamps_count_from_the_segment)
{
  Rig *rig = rig_new (TWO_ROWS, TENSORS, 8000, 1);
  GstSegment bytes;

  gst_segment_init (&bytes, GST_FORMAT_BYTES);
  rig_segment (rig, 7 * GST_SECOND, GST_CLOCK_TIME_NONE, 1);
  if (__i__)
    gst_harness_push_event (rig->harness, gst_event_new_segment (&bytes));
  rig_jump (rig, GST_CLOCK_TIME_NONE);
  rig_tone (rig, 440, 1, 2);
  assert_equals_int (rig_finish (rig), 20);
  assert_equals_uint64 (GST_BUFFER_PTS (rig_buffer (rig, -1)), (__i__ ? 1900 : 8900) * GST_MSECOND);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_audio_is_clipped_to_the_segment)
{
  Rig *rig = rig_new (TWO_ROWS, TENSORS, 8000, 1);

  rig_segment (rig, 310 * GST_MSECOND, 810 * GST_MSECOND, 1);
  rig_jump (rig, 0);
  rig_tone (rig, 440, 1, 2);
  assert_equals_int (rig_finish (rig), 5);
  assert_equals_int (rig_columns (rig), 50);
  assert_equals_uint64 (GST_BUFFER_PTS (rig_buffer (rig, 0)), 310 * GST_MSECOND);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_segment_ends_with_all_its_columns)
{
  Rig *rig = rig_new (TWO_ROWS, TENSORS, 8000, 1);

  rig_tone (rig, 440, 1, 1);
  if (__i__)
    rig_segment (rig, GST_SECOND, GST_CLOCK_TIME_NONE, 1);
  else
    gst_harness_push_event (rig->harness, gst_event_new_segment_done (GST_FORMAT_TIME, GST_SECOND));
  assert_equals_int (rig_columns (rig), 100);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_flush_forgets_everything)
{
  Rig *fresh = rig_new (__i__ == 2 ? "mode=overview" : "", __i__ ? SMALL_VIDEO : TENSORS, 8000, 1);
  Rig *used = rig_new (__i__ == 2 ? "mode=overview" : "", __i__ ? SMALL_VIDEO : TENSORS, 8000, 1);

  rig_tone (used, 440, 1, 2.013);
  rig_flush (used, 7 * GST_SECOND);
  rig_tone (used, 2000, 1, 0.5);
  rig_segment (fresh, 7 * GST_SECOND, GST_CLOCK_TIME_NONE, 1);
  rig_tone (fresh, 2000, 1, 0.5);
  assert_equals_int (rig_finish (used), rig_finish (fresh));
  assert_equals_uint64 (GST_BUFFER_PTS (rig_buffer (used, 0)), 7 * GST_SECOND);
  rig_assert_same_buffers (used, fresh);
  rig_free (fresh);
  rig_free (used);
}
GST_END_TEST

/* Buffers come last to first, as decoders send them. */
GST_START_TEST (test_reverse_is_one_run_backwards)
{
  Rig *rig = rig_new (TWO_ROWS, TENSORS, 8000, 1);

  rig_segment (rig, 0, 2 * GST_SECOND, -1);
  for (gint eighth = 15; eighth >= 0; eighth--) {
    rig_jump (rig, (guint64) eighth * 125 * GST_MSECOND);
    rig->next_flags = GST_BUFFER_FLAG_DISCONT;
    rig_tone (rig, eighth < 8 ? 440 : 2000, 1, 0.125);
  }
  assert_equals_int (rig_finish (rig), 20);
  assert_equals_int (count_disconts (rig), 1);
  for (gint i = 1; i < 19; i++) {
    assert_equals_uint64 (
        GST_BUFFER_PTS (rig_buffer (rig, i)), (guint64) (19 - i) * 100 * GST_MSECOND);
    if (i != 9 && i != 10)
      assert_near (meta_float (rig_buffer (rig, i), "power", i < 10 ? 1 : 0), 0.5, 1e-4);
  }
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_an_hour_does_not_drift)
{
  Rig *rig = rig_new ("frequencies=<100> hop=441 columns-per-buffer=7",
      __i__ ? "video/x-raw,width=2,height=1,framerate=30000/1001" : TENSORS, 44100, 1);
  GstClockTime last = 0;
  guint count = 0;

  for (gint elapsed = 0; elapsed <= 3600; elapsed++) {
    if (elapsed < 3600)
      rig_push (rig, NULL, 44100);
    count += elapsed < 3600 ? rig_collect (rig) : rig_finish (rig);
    last = GST_BUFFER_PTS (rig_buffer (rig, -1));
    g_ptr_array_set_size (rig->buffers, 0);
  }
  assert_equals_int (count, __i__ ? 107893 : 51429);
  assert_near ((gdouble) last, (count - 1) * (__i__ ? 1001e9 / 30000 : 7e7), 1);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_latency_is_true_and_bounded)
{
  static const struct {
    const gchar *properties, *downstream;
    gint rate;
    gdouble bound;
  } cases[] = {
    { "", TENSORS, 48000, 1.25 * 4.5 / 20 + 0.05 + 0.01 },
    { "min-frequency=1000 columns-per-buffer=3", TENSORS, 8000, 1.25 * 4.5 / 1000 + 0.05 + 0.03 },
    { "min-frequency=100 hop=1 n-threads=2 columns-per-buffer=50", TENSORS, 1000,
        1.25 * 4.5 / 100 + 0.4 + 0.05 },
    { "min-frequency=50", SMALL_VIDEO, 44100, 1.25 * 4.5 / 50 + 0.05 + 0.04 },
  };
  Rig *rig = rig_new (cases[__i__].properties, cases[__i__].downstream, cases[__i__].rate, 1);
  const GstClockTime latency = rig_latency (rig);
  GstClockTime longest = 0;

  fail_unless ((gdouble) latency / GST_SECOND <= cases[__i__].bound);
  while (rig_now (rig) < 3 * GST_SECOND) {
    const GstClockTime next = rig_collect (rig)
        ? GST_BUFFER_PTS (rig_buffer (rig, -1)) + GST_BUFFER_DURATION (rig_buffer (rig, -1))
        : 0;

    longest = MAX (longest, rig_now (rig) - next);
    rig_push (rig, NULL, 7);
  }
  fail_unless (longest <= latency && longest > latency / 4 * 3,
      "waited %" G_GUINT64_FORMAT " of %" G_GUINT64_FORMAT, longest, latency);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_qos_skips_only_painting)
{
  Rig *calm = rig_new ("hop=80 mode=sweep", SMALL_VIDEO, 8000, 1);
  Rig *late = rig_new ("hop=80 mode=sweep", SMALL_VIDEO, 8000, 1);
  GPtrArray *messages;

  gst_harness_push_upstream_event (late->harness,
      gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 2, 300 * GST_MSECOND, 400 * GST_MSECOND));
  for (gint i = 0; i < 4; i++)
    rig_tone (i % 2 ? late : calm, i < 2 ? 440 : 2000, 1, 0.7);
  assert_equals_int (rig_finish (calm), 35);
  assert_equals_int (rig_finish (late), 10);
  assert_equals_int (meta_first_column (rig_buffer (late, 0)), 0);
  assert_equals_int (meta_length (rig_buffer (late, 0), "column-power"), 104);
  assert_equals_int (rig_columns (late), 140);
  fail_unless (same_bytes (rig_buffer (late, 0), rig_buffer (calm, 25)));
  messages = rig_messages (late, GST_MESSAGE_QOS);
  assert_equals_int (messages->len, 25);
  g_ptr_array_unref (messages);
  rig_free (calm);
  rig_free (late);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_a_break_drains_and_restarts, 0, 4);
  tcase_add_test (tests, test_jitter_is_no_break);
  tcase_add_test (tests, test_a_lasting_offset_is_followed);
  tcase_add_loop_test (tests, test_gaps_are_silence, 0, 3);
  tcase_add_loop_test (tests, test_missing_timestamps_count_from_the_segment, 0, 2);
  tcase_add_test (tests, test_audio_is_clipped_to_the_segment);
  tcase_add_loop_test (tests, test_a_segment_ends_with_all_its_columns, 0, 2);
  tcase_add_loop_test (tests, test_a_flush_forgets_everything, 0, 3);
  tcase_add_test (tests, test_reverse_is_one_run_backwards);
  tcase_add_loop_test (tests, test_an_hour_does_not_drift, 0, 2);
  tcase_add_loop_test (tests, test_latency_is_true_and_bounded, 0, 4);
  tcase_add_test (tests, test_qos_skips_only_painting);
}
