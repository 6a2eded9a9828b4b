/* max-look-ahead. The oracle is the element without it, on a stream that has been cut off. */
#include "frames.h"

#define RATE 8000
#define FRAME G_GINT64_CONSTANT (320) /* samples, at 25 frames per second */
#define FRAMES 30
#define LENGTH ((gsize) FRAMES * FRAME - 100)
#define SIZE "width=96,height=60,framerate=25/1"
#define GREY "video/x-raw,format=GRAY8," SIZE
#define WITH_AXES "video/x-raw,format=I420,width=240,height=160,framerate=25/1"

static gfloat sound[2 * LENGTH];

/* A glide, a low note, clicks and noise; a second channel has them 3 samples later. */
static void
make_sound (gsize channels)
{
  GRand *random = g_rand_new_with_seed (1);

  for (gsize i = 0; i < channels * LENGTH; i++) {
    const gsize n = i / channels + 3 * (1 - i % channels);
    const gdouble t = (gdouble) n / RATE;

    sound[i] =
        (gfloat) (0.2 * sin (2 * G_PI * (300 + 900 * t) * t) + 0.3 * sin (2 * G_PI * 55 * t) +
            (n % 1111 == 700 ? 0.9 : 0) + g_rand_double_range (random, -0.02, 0.02));
  }
  g_rand_free (random);
}

static void
push_sound (Rig *rig, gsize first, gsize end, gsize chunk)
{
  for (gsize at = first; at < end; at += chunk)
    assert_equals_int (
        rig_push (rig, sound + at * (gsize) rig->channels, MIN (chunk, end - at)), GST_FLOW_OK);
}

/* `ahead` in samples, or -1. */
static Rig *
live_rig (const gchar *properties, const gchar *caps, gint channels, gint ahead)
{
  gchar seconds[G_ASCII_DTOSTR_BUF_SIZE];
  gchar *all = g_strdup_printf ("colormap=gray time-span=0.5 max-look-ahead=%s %s",
      g_ascii_dtostr (seconds, sizeof seconds, ahead < 0 ? -1 : (gdouble) ahead / RATE),
      properties);
  Rig *rig = rig_new (all, caps, RATE, channels);

  make_sound ((gsize) channels);
  g_free (all);
  return rig;
}

static Rig *
play (const gchar *properties, const gchar *caps, gint channels, gint ahead, gsize length,
    gsize chunk)
{
  Rig *rig = live_rig (properties, caps, channels, ahead);

  push_sound (rig, 0, length, chunk);
  rig_finish (rig);
  return rig;
}

static gint
largest_difference (Rig *a, gint index_a, Rig *b, gint index_b)
{
  Shot one = shot_open (a, index_a), other = shot_open (b, index_b);
  gint largest = 0;

  for (gint component = 0; component < (gint) GST_VIDEO_FRAME_N_COMPONENTS (&one.frame);
       component++)
    for (gint y = 0; y < one.height; y++)
      for (gint x = 0; x < one.width; x++)
        largest = MAX (
            largest, abs (shot_at (&one, component, x, y) - shot_at (&other, component, x, y)));
  shot_close (&one);
  shot_close (&other);
  return largest;
}

/* The frames follow each other, and their metas have each column once. */
static void
assert_seamless (Rig *rig, guint frames)
{
  guint64 column = 0;

  assert_equals_int (rig_collect (rig), frames);
  for (gint k = 0; k < (gint) frames; k++) {
    assert_equals_uint64 (GST_BUFFER_PTS (rig_buffer (rig, k)), (guint64) k * 40 * GST_MSECOND);
    assert_equals_uint64 (meta_first_column (rig_buffer (rig, k)), column);
    column += meta_uint (rig_buffer (rig, k), "columns");
  }
}

static const struct {
  const gchar *properties, *caps;
  gint channels, ahead;
} cases[] = {
  { "", GREY, 1, 0 },
  { "", GREY, 2, 1 },
  { "hop=32 channel-mode=mix", GREY, 2, 500 },
  { "", GREY, 1, 1850 }, /* more than the wavelets reach, and less than the engine's delay */
  { "mode=sweep edges=reflect", GREY, 1, 0 },
  { "mode=page", GREY, 1, 0 },
  { "mode=page time-span=0.16 direction=down", GREY, 1, 90 },
  { "mode=page time-span=0.01", GREY, 1, 90 },
  { "time-span=0.012 min-frequency=100", GREY, 1, 0 },
  { "hop=700 edges=reflect min-frequency=300", GREY, 1, 0 },
  { "hop=700", GREY, 1, 100 },
  { "edges=truncate axes=hz spectrum-width=0.2", WITH_AXES, 1, 160 },
  { "mode=sweep axes=notes direction=right hop=40", WITH_AXES, 1, 0 },
  { "direction=up channel-mode=separate", "video/x-raw,format=I420," SIZE, 2, 0 },
  { "direction=right pooling=none transparent=true", "video/x-raw,format=RGBA," SIZE, 1, 0 },
  { "preset=song", GREY, 1, 0 },
  { "preset=sharp", GREY, 1, 0 },
  { "preset=sharp channel-mode=separate n-threads=2", GREY, 2, 160 },
  { "reassign=frequency quantity=density", GREY, 1, 0 },
  { "preset=music max-frequency=1000 bands-per-octave=24", GREY, 1, 400 },
  { "preset=speech", GREY, 1, 0 },
  { "preset=transients", GREY, 1, 0 },
  { "preset=paper", GREY, 1, 0 },
  { "quantity=complex", GREY, 1, 0 },
  { "quantity=coherence min-frequency=100", GREY, 2, 0 },
  { "quantity=coherence preset=song coherence-window=2 edges=reflect", GREY, 2, 200 },
  { "quantity=cross-power min-frequency=100", GREY, 2, 0 },
};

GST_START_TEST (test_frames_are_those_of_a_cut_stream)
{
  static const gint compared[] = { 0, 3, 12, 13, 23 };
  const gchar *properties = cases[__i__].properties, *caps = cases[__i__].caps;
  const gint channels = cases[__i__].channels, ahead = cases[__i__].ahead;
  Rig *live = play (properties, caps, channels, ahead, LENGTH, 777);

  assert_seamless (live, FRAMES);
  for (gsize i = 0; i <= G_N_ELEMENTS (compared); i++) {
    const gint k = i < G_N_ELEMENTS (compared) ? compared[i] : FRAMES - 1;
    Rig *cut = play (
        properties, caps, channels, -1, MIN ((gsize) ((k + 1) * FRAME + ahead), LENGTH), 4096);
    const gint difference = largest_difference (live, k, cut, k);

    fail_unless (difference <= 2, "%s: frame %d is %d levels off", properties, k, difference);
    rig_free (cut);
  }
  rig_assert_complaints (live, GST_MESSAGE_WARNING, 0, "");
  rig_free (live);
}
GST_END_TEST

/* Downstream takes views here, and keeps every frame until the end. */
GST_START_TEST (test_frames_depend_on_neither_buffers_nor_what_follows)
{
  const gchar *properties = __i__ == 2 ? "preset=sharp" : "";
  const gint ahead = __i__ == 1 ? 1850 : 0;
  Rig *whole = play (properties, GREY, 1, ahead, LENGTH, LENGTH);
  Rig *pieces = live_rig (properties, GREY, 1, ahead);

  gst_harness_add_propose_allocation_meta (pieces->harness, GST_VIDEO_META_API_TYPE, NULL);
  push_sound (pieces, 0, LENGTH, 13);
  assert_equals_int (rig_finish (pieces), FRAMES);
  for (gint k = 0; k < FRAMES; k++) {
    assert_equals_int (largest_difference (whole, k, pieces, k), 0);
    fail_unless (
        gst_structure_is_equal (meta_of (rig_buffer (whole, k)), meta_of (rig_buffer (pieces, k))));
  }
  rig_free (whole);
  rig_free (pieces);
}
GST_END_TEST

GST_START_TEST (test_a_frame_leaves_with_its_last_sample)
{
  const gsize ahead = 250 * (gsize) __i__;
  Rig *rig = live_rig ("preset=music max-frequency=500", GREY, 1, (gint) ahead);

  for (gsize k = 1, pushed = 0; k <= 10; pushed = k++ * FRAME + ahead) {
    push_sound (rig, pushed, k * FRAME + ahead - 1, LENGTH);
    assert_equals_int (rig_collect (rig), k - 1);
    push_sound (rig, k * FRAME + ahead - 1, k * FRAME + ahead, 1);
    assert_equals_int (rig_collect (rig), k);
  }
  assert_equals_uint64 (rig_latency (rig), (ahead + FRAME) * GST_SECOND / RATE);
  rig_free (rig);
}
GST_END_TEST

/* The stream ends with a frame, and then with frames that are shorter than a sample. */
GST_START_TEST (test_the_count_of_frames_is_as_ever)
{
  Rig *rig = rig_new ("max-look-ahead=0", GREY, __i__ ? 10 : RATE, 1);

  rig_push (rig, NULL, 2 * (gsize) rig->rate);
  rig_finish (rig);
  assert_seamless (rig, 50);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_long_look_ahead_changes_nothing)
{
  Rig *limited = play ("", GREY, 1, RATE, LENGTH, 777),
      *plain = play ("", GREY, 1, -1, LENGTH, 777);

  rig_assert_same_buffers (limited, plain);
  assert_equals_uint64 (rig_latency (limited), rig_latency (plain));
  rig_free (limited);
  rig_free (plain);
}
GST_END_TEST

/* With 80 samples ahead, a row is final in the first of a frame's four columns if it reaches 320,
 * and in all of them if it reaches 80. These rows reach 360, 180 and 36. */
GST_START_TEST (test_the_meta_describes_the_columns_as_drawn)
{
  const gchar *properties = "frequencies=<100,200,1000> hop=80 peaks=1";
  Rig *live = play (properties, GREY, 1, 80, LENGTH, 777);
  Rig *cut = play (properties, GREY, 1, -1, 11 * FRAME + 80, 777);
  GstBuffer *frame = rig_buffer (live, 10), *want = rig_buffer (cut, 10);

  assert_equals_int (meta_uint (frame, "columns"), 4);
  for (guint row = 0; row < 3; row++) {
    assert_equals_int (meta_valid (frame, row, FALSE), 0);
    assert_equals_int (meta_valid (frame, row, TRUE), 2 * row);
    assert_near (meta_float (frame, "power", row) / meta_float (want, "power", row), 1, 1e-3);
  }
  for (gsize column = 0; column < 4; column++) {
    assert_near (
        meta_float (frame, "column-power", column) / meta_float (want, "column-power", column), 1,
        1e-3);
    assert_near (meta_float (frame, "peak-frequency", column),
        meta_float (want, "peak-frequency", column), 0.1);
  }
  rig_free (live);
  rig_free (cut);
}
GST_END_TEST

GST_START_TEST (test_messages_come_from_final_columns)
{
  Rig *live = play ("post-messages=true bands=6", GREY, 1, 0, LENGTH, 777);
  Rig *plain = play ("post-messages=true bands=6", GREY, 1, -1, LENGTH, 777);
  GPtrArray *got = rig_messages (live, GST_MESSAGE_ELEMENT),
            *want = rig_messages (plain, GST_MESSAGE_ELEMENT);

  fail_unless (got->len == want->len && got->len > 10);
  for (guint i = 0; i < got->len; i++)
    for (guint row = 0; row < 6; row++)
      assert_near (message_number (got->pdata[i], "power", row) /
              message_number (want->pdata[i], "power", row),
          1, 1e-5);
  g_ptr_array_unref (got);
  g_ptr_array_unref (want);
  rig_free (live);
  rig_free (plain);
}
GST_END_TEST

/* On, longer, off and on again, and a new engine in between. The hop divides a frame. */
GST_START_TEST (test_changes_leave_no_seam)
{
  static const gchar *const steps[] = { "max-look-ahead=0", "max-look-ahead=0.07", "n-threads=2",
    "max-look-ahead=-1", "max-look-ahead=0" };
  const gchar *properties = "hop=80 min-frequency=100 shifts-per-period=16";
  Rig *rig = live_rig (properties, GREY, 1, -1);
  Rig *cut = play (properties, GREY, 1, -1, 29 * FRAME, 777);

  push_sound (rig, 0, 1500, 100);
  for (gsize i = 0; i < G_N_ELEMENTS (steps); i++) {
    rig_set_all (rig->element, steps[i]);
    push_sound (rig, 1500 * (i + 1), 1500 * (i + 2), 100);
  }
  push_sound (rig, 9000, 29 * FRAME, 100);
  assert_seamless (rig, 29);
  assert_equals_uint64 (rig_latency (rig), 40 * GST_MSECOND);
  fail_unless (largest_difference (rig, 28, cut, 28) <= 2);
  rig_free (rig);
  rig_free (cut);
}
GST_END_TEST

/* New rows, a new hop or a new size: no frame is late or missing, and a tone keeps its level. */
GST_START_TEST (test_frames_stay_prompt_through_a_change)
{
  Rig *rig = rig_new ("max-look-ahead=0 colormap=gray min-frequency=50 time-span=1", GREY, RATE, 1);
  gint row;

  for (guint k = 1; k <= 40; k++) {
    if (k == 15 && __i__ < 2)
      rig_set_all (rig->element, __i__ ? "time-span=0.7" : "omega0=9");
    if (k == 15 && __i__ == 2)
      gst_harness_set_sink_caps_str (
          rig->harness, "video/x-raw,format=GRAY8,width=120,height=70,framerate=25/1");
    rig_tone (rig, 1000, 0.1, 0.04);
    assert_equals_int (rig_collect (rig), k);
  }
  Shot shot = shot_open (rig, -1);

  row = (gint) shot_brightest_line (&shot, shot.width / 2, 0, shot.height);
  for (gint x = 0; x < shot.width - 1; x++)
    assert_near (shot_at (&shot, 0, x, row), GREY_OF (-20), 3);
  shot_close (&shot);
  rig_free (rig);
}
GST_END_TEST

/* A hole within a frame, a hole of several frames, and a seek. */
GST_START_TEST (test_a_break_is_an_end_and_a_start)
{
  const gint64 resumes = __i__ == 0 ? 10 * FRAME + 200 : 14 * FRAME;
  Rig *rigs[] = { live_rig ("", GREY, 1, 0), live_rig ("", GREY, 1, -1) };

  for (gint i = 0; i < 2; i++) {
    push_sound (rigs[i], 0, 10 * FRAME + 100, 777);
    if (__i__ == 2)
      rig_flush (rigs[i], 0);
    rig_jump (rigs[i], (guint64) resumes * GST_SECOND / RATE);
    rigs[i]->next_flags = GST_BUFFER_FLAG_DISCONT;
    push_sound (rigs[i], (gsize) resumes, 17 * FRAME, 777);
  }
  assert_equals_int (rig_collect (rigs[0]), rig_finish (rigs[1]));
  for (gint k = 0; k < (gint) rigs[0]->buffers->len; k++) {
    assert_equals_uint64 (
        GST_BUFFER_PTS (rig_buffer (rigs[0], k)), GST_BUFFER_PTS (rig_buffer (rigs[1], k)));
    assert_equals_int (GST_BUFFER_IS_DISCONT (rig_buffer (rigs[0], k)),
        GST_BUFFER_IS_DISCONT (rig_buffer (rigs[1], k)));
  }
  assert_equals_uint64 (rig_columns (rigs[0]), rig_columns (rigs[1]));
  fail_unless (largest_difference (rigs[0], -1, rigs[1], -1) <= 2);
  rig_free (rigs[0]);
  rig_free (rigs[1]);
}
GST_END_TEST

GST_START_TEST (test_reverse_play_and_gaps_are_previewed_as_heard)
{
  Rig *rig = live_rig ("", GREY, 1, 0), *plain = live_rig ("", GREY, 1, 0);
  const GstClockTime duration = LENGTH * GST_SECOND / RATE;
  gfloat *backwards = g_new (gfloat, LENGTH);

  for (gsize i = 0; i < LENGTH; i++)
    backwards[i] = sound[LENGTH - 1 - i];
  if (__i__) {
    rig_segment (rig, 0, GST_SECOND + duration, -1);
    rig_jump (rig, GST_SECOND);
  }
  rig_push (rig, __i__ ? backwards : sound, LENGTH);
  rig_push (plain, sound, LENGTH);
  if (!__i__) {
    gst_harness_push_event (rig->harness, gst_event_new_gap (duration, GST_SECOND / 10));
    rig_push (plain, NULL, RATE / 10);
  }
  rig_assert_same_buffers (rig, plain);
  assert_equals_int (rig_collect (rig), __i__ ? FRAMES - 1 : FRAMES + 2);
  g_free (backwards);
  rig_free (rig);
  rig_free (plain);
}
GST_END_TEST

/* Few frames are late, or more than the engine's delay. */
GST_START_TEST (test_late_frames_leave_their_columns_to_the_next)
{
  const guint late = __i__ ? 12 : 2;
  Rig *rig = live_rig ("", GREY, 1, 0), *punctual = play ("", GREY, 1, 0, 25 * FRAME, 777);

  push_sound (rig, 0, 5 * FRAME, 777);
  gst_harness_push_upstream_event (rig->harness,
      gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 1, 0, (guint64) (5 + late) * 40 * GST_MSECOND));
  push_sound (rig, 5 * FRAME, 25 * FRAME, 777);
  assert_equals_int (rig_finish (rig), 25 - late);
  fail_unless (GST_BUFFER_IS_DISCONT (rig_buffer (rig, 5)));
  assert_equals_uint64 (rig_columns (rig), rig_columns (punctual));
  fail_unless (largest_difference (rig, 5, punctual, 5 + (gint) late) <= 1);
  rig_free (rig);
  rig_free (punctual);
}
GST_END_TEST

GST_START_TEST (test_tensors_and_overviews_stay_as_they_are)
{
  const gchar *caps = __i__ ? TENSORS : GREY;
  Rig *limited = play ("mode=overview", caps, 1, 0, LENGTH, 777),
      *plain = play ("mode=overview", caps, 1, -1, LENGTH, 777);

  rig_assert_same_buffers (limited, plain);
  assert_equals_uint64 (rig_latency (limited), rig_latency (plain));
  rig_assert_complaints (limited, GST_MESSAGE_WARNING, (guint) __i__, "max-look-ahead");
  rig_free (limited);
  rig_free (plain);
}
GST_END_TEST

GST_START_TEST (test_a_column_too_long_to_store_is_refused)
{
  Rig *rig = rig_new ("max-look-ahead=0 time-span=1e6", GREY, RATE, 1);

  rig_assert_complaints (rig, GST_MESSAGE_ERROR, 1, "lower time-span, or use max-look-ahead=-1");
  rig_free (rig);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_frames_are_those_of_a_cut_stream, 0, G_N_ELEMENTS (cases));
  tcase_add_loop_test (tests, test_frames_depend_on_neither_buffers_nor_what_follows, 0, 3);
  tcase_add_loop_test (tests, test_a_frame_leaves_with_its_last_sample, 0, 3);
  tcase_add_loop_test (tests, test_the_count_of_frames_is_as_ever, 0, 2);
  tcase_add_test (tests, test_a_long_look_ahead_changes_nothing);
  tcase_add_test (tests, test_the_meta_describes_the_columns_as_drawn);
  tcase_add_test (tests, test_messages_come_from_final_columns);
  tcase_add_test (tests, test_changes_leave_no_seam);
  tcase_add_loop_test (tests, test_frames_stay_prompt_through_a_change, 0, 3);
  tcase_add_loop_test (tests, test_a_break_is_an_end_and_a_start, 0, 3);
  tcase_add_loop_test (tests, test_reverse_play_and_gaps_are_previewed_as_heard, 0, 2);
  tcase_add_loop_test (tests, test_late_frames_leave_their_columns_to_the_next, 0, 2);
  tcase_add_loop_test (tests, test_tensors_and_overviews_stay_as_they_are, 0, 2);
  tcase_add_test (tests, test_a_column_too_long_to_store_is_refused);
}
