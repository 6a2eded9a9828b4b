/* Caps, counts, timestamps, the meta and the messages of an undisturbed stream. */
#define GLIB_DISABLE_DEPRECATION_WARNINGS /* GValueArray */
#include "rig.h"

/* K at the default omega0, and a row's width as a share of its frequency when rows are octaves. */
#define K 0.2858033
#define OCTAVE G_LN2

GST_START_TEST (test_caps)
{
  static const struct {
    const gchar *properties, *downstream;
    gint channels;
    const gchar *caps;
  } cases[] = {
    { "", "ANY", 1, "video/x-raw,format=BGRx,width=1280,height=720,framerate=30/1" },
    { "", "other/tensors; video/x-raw,format={GRAY8,RGBA},width=64", 1,
        "video/x-raw,format=RGBA,width=64,height=720" },
    { "", "video/x-raw,format=I420", 1, "video/x-raw,colorimetry=bt709,chroma-site=jpeg" },
    { "", TENSORS, 2,
        TENSORS
        ",format=static,num_tensors=1,types=float32,dimensions=(string)128:1:1:1,framerate=100/1" },
    { "bands=64 quantity=complex columns-per-buffer=100 hop=441", TENSORS, 1,
        TENSORS ",dimensions=(string)2:64:100:1,framerate=16000/147" },
    { "frequencies=<50,100.5> channel-mode=separate", TENSORS, 1,
        TENSORS ",dimensions=(string)2:1:1:1" },
    { "bands=5 quantity=complex channel-mode=separate columns-per-buffer=7", TENSORS, 3,
        TENSORS ",dimensions=(string)2:5:3:7" },
  };
  Rig *rig =
      rig_new (cases[__i__].properties, cases[__i__].downstream, 48000, cases[__i__].channels);

  rig_assert_caps (rig, cases[__i__].caps);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_tensor_counts_times_and_padding)
{
  static const guint lengths[] = { 0, 1, 4410, 10001 };
  const guint length = lengths[__i__];
  Rig *rig = rig_new ("bands=3 hop=441 columns-per-buffer=10 quantity=decibels", TENSORS, 44100, 1);

  rig_segment (rig, 3 * GST_SECOND, GST_CLOCK_TIME_NONE, 1);
  rig_tone (rig, 600, 1, length / 44100.0);
  assert_equals_int (rig_finish (rig), (length + 4409) / 4410);
  assert_equals_int (rig_columns (rig), (length + 440) / 441);
  for (guint i = 0; i < rig->buffers->len; i++) {
    GstBuffer *buffer = rig_buffer (rig, (gint) i);
    const gsize real = 3 * (gsize) meta_uint (buffer, "columns");

    assert_equals_uint64 (GST_BUFFER_PTS (buffer), 3 * GST_SECOND + 100 * GST_MSECOND * i);
    assert_near (
        (gdouble) GST_BUFFER_DURATION (buffer), MIN (length - 4410 * i, 4410) / 44100.0 * 1e9, 1);
    assert_equals_int (GST_BUFFER_IS_DISCONT (buffer), i == 0);
    assert_equals_int (meta_first_column (buffer), 10 * (gsize) i);
    assert_equals_int (gst_buffer_get_size (buffer), 120);
    fail_unless (tensor_value (buffer, real - 2) > -100);
    for (gsize padding = real; padding < 30; padding++)
      assert_near (tensor_value (buffer, padding), -200, 0);
  }
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_frame_counts_and_columns)
{
  /* 320 samples make a frame. */
  static const guint cases[][2] = { { 0, 50 }, { 1, 50 }, { 6400, 50 }, { 6401, 50 },
    { 6400, 1000 }, { 6400, 3 }, { 9000, 100000 } };
  const guint length = cases[__i__][0], hop = cases[__i__][1];
  const guint frames = (length + 319) / 320;
  gchar *properties = g_strdup_printf ("hop=%u", hop);
  Rig *rig = rig_new (properties, SMALL_VIDEO, 8000, 1);
  guint shown = 0;

  rig_tone (rig, 600, 1, length / 8000.0);
  assert_equals_int (rig_finish (rig), frames);
  for (guint k = 0; k < frames; k++) {
    GstBuffer *frame = rig_buffer (rig, (gint) k);

    assert_equals_uint64 (GST_BUFFER_PTS (frame), 40 * GST_MSECOND * k);
    assert_equals_uint64 (GST_BUFFER_DURATION (frame), 40 * GST_MSECOND);
    assert_equals_int (meta_first_column (frame), shown);
    shown += meta_uint (frame, "columns");
    assert_equals_int (shown, k + 1 < frames ? (k + 1) * 320 / hop : (length + hop - 1) / hop);
    if (meta_uint (frame, "columns") == 0)
      fail_unless (meta_float (frame, "power", 20) == 0 &&
          meta_valid (frame, 20, TRUE) == meta_valid (frame, 20, FALSE));
  }
  rig_free (rig);
  g_free (properties);
}
GST_END_TEST

GST_START_TEST (test_meta_of_a_tone)
{
  Rig *rig = rig_new ("frequencies=<250,500,1000> hop=80 columns-per-buffer=4 quantity=amplitude "
                      "channel-mode=separate",
      __i__ ? SMALL_VIDEO : TENSORS, 8000, 2);
  GstBuffer *buffer;

  rig_tone (rig, 500, 0.5, 1);
  rig_finish (rig);
  buffer = rig_buffer (rig, 10);
  assert_equals_string (gst_structure_get_string (meta_of (buffer), "quantity"), "amplitude");
  fail_unless (meta_uint (buffer, "columns") == 4 && meta_uint (buffer, "bands") == 3 &&
      meta_uint (buffer, "channels") == 2);
  fail_unless (meta_uint (buffer, "rate") == 8000 && meta_uint (buffer, "hop") == 80);
  fail_unless (meta_length (buffer, "power") == 6 && meta_length (buffer, "column-power") == 8 &&
      meta_length (buffer, "valid") == 6);
  assert_near (meta_float (buffer, "frequencies", 1), 500, 0);
  assert_near (meta_float (buffer, "power", 1), 0.125, 1e-5);
  assert_near (meta_float (buffer, "power", 4), 0.125 / 4, 1e-5);
  assert_near (meta_float (buffer, "band-power", 1), 0.125 * OCTAVE / K, 1e-5);
  assert_near (meta_float (buffer, "column-power", 7),
      0.125 / 4 * (1 + exp (-G_PI * G_PI)) * OCTAVE / K, 1e-5);

  /* The rows reach 144, 72 and 36 samples. */
  for (guint row = 0; row < 3; row++) {
    fail_unless (meta_valid (buffer, row, FALSE) == 0 && meta_valid (buffer, row, TRUE) == 4);
    assert_equals_int (meta_valid (rig_buffer (rig, 0), row, FALSE), row ? 1 : 2);
    assert_equals_int (meta_valid (rig_buffer (rig, -1), row, TRUE), row ? 3 : 2);
  }
  rig_free (rig);
}
GST_END_TEST

/* A buffer returns to the pool with its meta, and with whatever downstream has made of that. */
GST_START_TEST (test_a_reused_meta_is_put_right)
{
  Rig *rig = rig_new ("frequencies=<250,500> hop=80", TENSORS, 8000, 1);

  for (gint round = 0; round < 6; round++) {
    rig_tone (rig, 500, 0.5, 0.25);
    fail_unless (rig_collect (rig) > 10);
    for (guint i = 0; i < rig->buffers->len; i++) {
      GstBuffer *buffer = rig_buffer (rig, (gint) i);
      GstStructure *meta = (GstStructure *) meta_of (buffer);

      assert_equals_int (gst_structure_n_fields (meta), 12);
      assert_equals_string (gst_structure_get_string (meta, "quantity"), "power");
      fail_unless (meta_uint (buffer, "bands") == 2 && meta_uint (buffer, "rate") == 8000);
      assert_near (meta_float (buffer, "frequencies", 1), 500, 0);
      if (round == 0)
        gst_structure_set (meta, "quantity", G_TYPE_STRING, "other", "bands", G_TYPE_UINT, 9, NULL);
      if (round == 1)
        gst_structure_set (
            meta, "rate", G_TYPE_INT, 8000, "frequencies", G_TYPE_STRING, "none", NULL);
      if (round == 2 || round == 4)
        gst_structure_remove_field (meta, round == 2 ? "valid" : "bands");
      if (round >= 3)
        gst_structure_set (meta, "label", G_TYPE_STRING, "tone", NULL);
    }
    g_ptr_array_set_size (rig->buffers, 0);
  }
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_truncated_columns_are_left_out_of_the_mean)
{
  Rig *rig =
      rig_new ("frequencies=<20> hop=80 columns-per-buffer=300 edges=truncate", TENSORS, 8000, 1);

  rig_tone (rig, 20, 1, 2);
  rig_finish (rig);
  assert_near (tensor_value (rig_buffer (rig, 0), 22), 0, 0);
  assert_near (tensor_value (rig_buffer (rig, 0), 23), 0.5, 1e-4);
  assert_near (meta_float (rig_buffer (rig, 0), "power", 0), 0.5, 1e-4);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_meta_survives_conversion)
{
  GstHarness *harness = gst_harness_new_parse ("videoconvert ! videoscale");
  Rig *rig = rig_new ("frequencies=<500> hop=80", SMALL_VIDEO, 8000, 1);
  GstBuffer *buffer;

  rig_tone (rig, 500, 0.5, 1);
  gst_harness_set_caps_str (harness, SMALL_VIDEO,
      "video/x-raw,format=NV12,width=64,height=48,framerate=25/1,pixel-aspect-ratio=1/1");
  buffer = gst_harness_push_and_pull (harness, gst_buffer_ref (rig_buffer (rig, 5)));
  assert_equals_int (gst_buffer_get_size (buffer), 64 * 48 * 3 / 2);
  assert_near (meta_float (buffer, "power", 0), 0.125, 1e-4);
  gst_buffer_unref (buffer);
  gst_harness_teardown (harness);
  rig_free (rig);
}
GST_END_TEST

static gdouble
item (const GstStructure *structure, const gchar *field, guint index)
{
  GValueArray *array = g_value_get_boxed (gst_structure_get_value (structure, field));

  return g_value_get_double (g_value_array_get_nth (array, index));
}

static guint64
time_field (const GstStructure *structure, const gchar *field)
{
  return g_value_get_uint64 (gst_structure_get_value (structure, field));
}

GST_START_TEST (test_interval_messages)
{
  static const gchar *const variants[] = { "hop=80 columns-per-buffer=7", "hop=80 mode=overview",
    "hop=8 n-threads=2 columns-per-buffer=9" };
  gchar *properties = g_strconcat (
      "frequencies=<250,500> channel-mode=separate post-messages=true interval=100400000 ",
      variants[__i__], NULL);
  Rig *rig = rig_new (properties, __i__ == 1 ? SMALL_VIDEO : TENSORS, 8000, 2);
  const GstStructure *fifth;
  GPtrArray *messages;

  rig_segment (rig, GST_SECOND, GST_CLOCK_TIME_NONE, 2);
  rig_tone (rig, 500, 1, 1.0505);
  rig_finish (rig);
  messages = rig_messages (rig, GST_MESSAGE_ELEMENT);
  assert_equals_int (messages->len, 12);
  for (guint i = 0; i < 11; i++) {
    const GstStructure *structure = gst_message_get_structure (messages->pdata[i]);

    fail_unless (gst_structure_has_name (structure, "morletcwt"));
    assert_equals_uint64 (time_field (structure, "timestamp"), GST_SECOND + 100 * GST_MSECOND * i);
    assert_equals_uint64 (
        time_field (structure, "stream-time"), GST_SECOND + 100 * GST_MSECOND * i);
    assert_equals_uint64 (time_field (structure, "running-time"), 50 * GST_MSECOND * i);
    assert_equals_uint64 (time_field (structure, "duration"), i < 10 ? 100000000 : 50500000);
  }
  fifth = gst_message_get_structure (messages->pdata[4]);
  assert_equals_int (g_value_get_uint (gst_structure_get_value (fifth, "channels")), 2);
  assert_near (item (fifth, "frequencies", 1), 500, 0);
  assert_near (item (fifth, "power", 1), 0.5, 1e-4);
  assert_near (item (fifth, "band-power", 1), 0.5 * OCTAVE / K, 1e-4);
  assert_near (item (fifth, "magnitude", 3), -6.0206, 1e-3);
  g_ptr_array_unref (messages);
  rig_free (rig);
  g_free (properties);
}
GST_END_TEST

/* Parseval: the energy is that of the samples, also when the last column is mostly padding. */
GST_START_TEST (test_summary)
{
  Rig *rig = rig_new (__i__ ? "bands-per-octave=12 min-frequency=125 hop=7000"
                            : "bands-per-octave=12 min-frequency=125",
      TENSORS, 8000, 2);
  const gdouble mean_square = (0.5 + 0.125) / 2;
  const GstStructure *summary;
  GPtrArray *messages;

  rig_tone (rig, 200, 1, 1);
  rig_flush (rig, 0);
  rig_tone (rig, 1000, 1, 2);
  assert_equals_int (gst_bus_pop_filtered (rig->bus, GST_MESSAGE_ELEMENT) == NULL, TRUE);
  rig_set (rig, "post-messages", "true");
  rig_finish (rig);

  messages = rig_messages (rig, GST_MESSAGE_ELEMENT);
  summary = gst_message_get_structure (messages->pdata[messages->len - 1]);
  fail_unless (gst_structure_has_name (summary, "morletcwt-summary"));
  assert_equals_uint64 (time_field (summary, "duration"), 2 * GST_SECOND);
  assert_near (
      g_value_get_double (gst_structure_get_value (summary, "total-power")), mean_square, 1e-3);
  assert_near (g_value_get_double (gst_structure_get_value (summary, "total-energy")),
      2 * mean_square, 2e-3);
  assert_near (item (summary, "power", 36), mean_square, 1e-3);
  assert_near (item (summary, "band-power", 36), mean_square * OCTAVE / 12 / K, 2e-4);
  assert_near (item (summary, "energy-density", 36), 2 * mean_square / (K * 1000), 1e-5);
  assert_near (item (summary, "power", 8), 0, 1e-4);
  g_ptr_array_unref (messages);
  rig_free (rig);
}
GST_END_TEST

static Rig *
run_noise (const gchar *properties, const gchar *downstream, guint threads, gsize piece)
{
  static gfloat noise[2 * 30000];
  Rig *rig = rig_new (properties, downstream, 16000, 2);
  GRand *random = g_rand_new_with_seed (1);

  for (gsize i = 0; i < G_N_ELEMENTS (noise); i++)
    noise[i] = (gfloat) g_rand_double_range (random, -1, 1);
  g_object_set (rig->element, "n-threads", threads, NULL);
  for (gsize done = 0; done < 30000; done += piece)
    rig_push (rig, noise + 2 * done, MIN (piece, 30000 - done));
  rig_finish (rig);
  g_rand_free (random);
  return rig;
}

GST_START_TEST (test_same_bits_for_any_buffers_and_threads)
{
  static const gchar *const cases[][2] = {
    { "bands=9 hop=1 columns-per-buffer=700 quantity=complex channel-mode=mix post-messages=true",
        TENSORS },
    { "bands=40 hop=12 min-frequency=60", TENSORS },
    { "bands=150 hop=3 columns-per-buffer=200 pooling=max channel-mode=separate", TENSORS },
    { "bands=300 columns-per-buffer=3 edges=truncate", TENSORS },
    { "time-span=1", SMALL_VIDEO },
    { "mode=overview", SMALL_VIDEO },
  };
  Rig *one = run_noise (cases[__i__][0], cases[__i__][1], 1, 37);

  for (guint threads = 0; threads < 4; threads += 3) {
    Rig *other = run_noise (cases[__i__][0], cases[__i__][1], threads, threads ? 30000 : 1001);

    assert_equals_int (other->buffers->len, one->buffers->len);
    for (gint i = 0; i < (gint) one->buffers->len; i++) {
      GstBuffer *a = rig_buffer (one, i), *b = rig_buffer (other, i);

      fail_unless (same_bytes (a, b), "buffer %d differs", i);
      for (gsize row = 0; row < meta_length (a, "power"); row++)
        assert_near (meta_float (a, "power", row), meta_float (b, "power", row), 0);
    }
    rig_free (other);
  }
  rig_free (one);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_caps, 0, 7);
  tcase_add_loop_test (tests, test_tensor_counts_times_and_padding, 0, 4);
  tcase_add_loop_test (tests, test_frame_counts_and_columns, 0, 7);
  tcase_add_loop_test (tests, test_meta_of_a_tone, 0, 2);
  tcase_add_test (tests, test_a_reused_meta_is_put_right);
  tcase_add_test (tests, test_truncated_columns_are_left_out_of_the_mean);
  tcase_add_test (tests, test_meta_survives_conversion);
  tcase_add_loop_test (tests, test_interval_messages, 0, 3);
  tcase_add_loop_test (tests, test_summary, 0, 2);
  tcase_add_loop_test (tests, test_same_bits_for_any_buffers_and_threads, 0, 6);
}
