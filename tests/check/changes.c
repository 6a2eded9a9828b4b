/* Caps, properties and states that change, also from other threads. */
#include "rig.h"

static void
assert_contiguous (Rig *rig)
{
  for (gint i = 1; i < (gint) rig_collect (rig); i++)
    assert_equals_uint64 (GST_BUFFER_PTS (rig_buffer (rig, i)),
        GST_BUFFER_PTS (rig_buffer (rig, i - 1)) + GST_BUFFER_DURATION (rig_buffer (rig, i - 1)));
}

GST_START_TEST (test_rate_and_channels_change)
{
  static const gint formats[][2] = { { 96000, 1 }, { 44100, 3 }, { 8000, 2 } };
  Rig *rig = rig_new ("min-frequency=250 bands-per-octave=12 channel-mode=separate "
                      "columns-per-buffer=4 post-messages=true",
      __i__ ? SMALL_VIDEO : TENSORS, 96000, 1);
  const GstStructure *summary;
  GPtrArray *messages;

  for (gint i = 0; i < 3; i++) {
    rig_set_audio (rig, formats[i][0], formats[i][1]);
    rig_tone (rig, 1000, 1, 1);
  }
  assert_equals_int (rig_finish (rig), 75);
  assert_contiguous (rig);
  if (__i__ == 0) {
    assert_equals_int (rig_columns (rig), 300);
    rig_assert_caps (rig, TENSORS ",dimensions=(string)47:2:4:1");
  }
  for (gint i = 0; i < 3; i++) {
    GstBuffer *buffer =
        rig_buffer (rig, 25 * i + (meta_uint (rig_buffer (rig, 25 * i + 12), "columns") ? 12 : 13));

    assert_equals_int (meta_uint (buffer, "rate"), formats[i][0]);
    assert_equals_int (meta_uint (buffer, "channels"), formats[i][1]);
    assert_near (meta_float (buffer, "power", 24), 0.5, 1e-4);
  }

  /* Mean squares of 1/2, 7/32 and 5/16, averaged over the channels. */
  messages = rig_messages (rig, GST_MESSAGE_ELEMENT);
  summary = gst_message_get_structure (messages->pdata[messages->len - 1]);
  assert_near (g_value_get_double (gst_structure_get_value (summary, "total-energy")),
      0.5 + 7 / 32.0 + 5 / 16.0, 3e-3);
  g_ptr_array_unref (messages);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_new_sample_format_is_no_break)
{
  Rig *rig = rig_new ("frequencies=<2000> columns-per-buffer=100", TENSORS, 8000, 1);
  GstCaps *caps =
      gst_caps_from_string ("audio/x-raw,format=S8,layout=interleaved,rate=8000,channels=1");
  gint8 bytes[4000];

  for (gsize i = 0; i < sizeof bytes; i++)
    bytes[i] = (gint8) (i % 2 ? 0 : i % 4 ? -64 : 64);
  rig_tone (rig, 2000, 0.5, 0.5);
  gst_harness_push_event (rig->harness, gst_event_new_caps (caps));
  gst_harness_push (rig->harness, gst_buffer_new_memdup (bytes, sizeof bytes));
  assert_equals_int (rig_finish (rig), 1);
  for (gsize column = 45; column < 55; column++)
    assert_near (tensor_value (rig_buffer (rig, 0), column), 0.125, 1e-5);
  gst_caps_unref (caps);
  rig_free (rig);
}
GST_END_TEST

/* Its two rows hold a tone's power in every column, whichever of the engines made it. */
GST_START_TEST (test_reassignment_changes_without_a_seam)
{
  static const gchar *const changes[][2] = { { "reassign", "time-frequency" },
    { "sigma-limit", "0.02" }, { "hop", "7" }, { "reassign", "frequency" } };
  Rig *rig = rig_new ("min-frequency=100 max-frequency=1600 bands=41 omega0=30 reassign=frequency",
      TENSORS, 8000, 1);

  rig_tone (rig, 410, 1, 1.003);
  for (gsize i = 0; i < G_N_ELEMENTS (changes); i++) {
    rig_set (rig, changes[i][0], changes[i][1]);
    rig_tone (rig, 410, 1, 0.7);
  }
  assert_equals_int (meta_uint (rig_buffer (rig, -1), "hop"), 7);
  for (gint i = 20; i < (gint) rig_collect (rig); i++) {
    assert_near (
        tensor_value (rig_buffer (rig, i), 20) + tensor_value (rig_buffer (rig, i), 21), 0.5, 1e-3);
    assert_near (meta_float (rig_buffer (rig, i), "column-power", 0), 0.5, 1e-3);
  }
  assert_contiguous (rig);
  rig_free (rig);
}
GST_END_TEST

/* A steady tone must read the same in every column, before, at and after the change. */
GST_START_TEST (test_a_property_change_leaves_no_seam)
{
  static const gchar *const changes[][3] = {
    { "omega0", "20", "2:3:1:1" },
    { "hop", "5", "2:3:1:1" },
    { "hop", "3000", "2:3:1:1" },
    { "frequencies", "<100,200,400>", "3:3:1:1" },
    { "columns-per-buffer", "8", "2:8:1:1" },
    { "channel-mode", "separate", "2:1:3:1" },
    { "n-threads", "2", "2:3:1:1" },
    { "pooling", "max", "2:3:1:1" },
  };
  Rig *rig =
      rig_new ("frequencies=<100,1000> columns-per-buffer=3 edges=truncate", TENSORS, 8000, 1);
  gchar *caps = g_strconcat (TENSORS ",dimensions=(string)", changes[__i__][2], NULL);

  rig_tone (rig, 100, 1, 1.003);
  rig_set (rig, changes[__i__][0], changes[__i__][1]);
  rig_tone (rig, 100, 1, 2.997);
  rig_assert_caps (rig, caps);
  for (gint i = 2; i < (gint) rig_collect (rig); i++) {
    GstBuffer *buffer = rig_buffer (rig, i), *before = rig_buffer (rig, i - 1);

    fail_if (GST_BUFFER_IS_DISCONT (buffer));
    if (meta_uint (buffer, "hop") == meta_uint (before, "hop"))
      assert_equals_int (
          meta_first_column (buffer), meta_first_column (before) + meta_uint (before, "columns"));
    for (gsize column = 0; column < meta_uint (buffer, "columns"); column++)
      assert_near (tensor_value (buffer, column * meta_uint (buffer, "bands")), 0.5, 1e-4);
  }
  rig_finish (rig);
  assert_contiguous (rig);
  assert_equals_uint64 (
      GST_BUFFER_PTS (rig_buffer (rig, -1)) + GST_BUFFER_DURATION (rig_buffer (rig, -1)),
      4 * GST_SECOND);
  rig_free (rig);
  g_free (caps);
}
GST_END_TEST

GST_START_TEST (test_a_new_latency_is_announced)
{
  Rig *rig = rig_new ("min-frequency=200", TENSORS, 8000, 1);
  GPtrArray *messages;

  rig_tone (rig, 440, 1, 0.5);
  g_ptr_array_unref (rig_messages (rig, GST_MESSAGE_LATENCY));
  rig_set (rig, "min-frequency", "10");
  rig_tone (rig, 440, 1, 0.5);
  messages = rig_messages (rig, GST_MESSAGE_LATENCY);
  assert_equals_int (messages->len, 1);
  fail_unless (rig_latency (rig) > 450 * GST_MSECOND);
  g_ptr_array_unref (messages);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_bad_change_is_refused_and_play_goes_on)
{
  static const gchar *const changes[][3] = {
    { "min-frequency", "5000", "min-frequency=5000" },
    { "min-db", "10", "min-db=10" },
    { "bands", "9", "bands=9" },
  };
  Rig *rig = rig_new ("bands=8", TENSORS ",dimensions=(string)8:1:1:1", 8000, 1);

  rig_tone (rig, 440, 1, 1);
  rig_set (rig, changes[__i__][0], changes[__i__][1]);
  rig_tone (rig, 440, 1, 1);
  assert_equals_int (rig_finish (rig), 200);
  rig_assert_complaints (rig, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, 1, changes[__i__][2]);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_downstream_changes_its_kind)
{
  Rig *rig = rig_new ("hop=80 bands=8", TENSORS, 8000, 1);

  rig_tone (rig, 440, 1, 1);
  gst_harness_set_sink_caps_str (rig->harness, SMALL_VIDEO);
  rig_tone (rig, 440, 1, 1);
  rig_assert_caps (rig, SMALL_VIDEO);
  gst_harness_set_sink_caps_str (rig->harness, "video/x-raw,width=8,height=8,framerate=50/1");
  rig_tone (rig, 440, 1, 1);
  assert_equals_uint64 (GST_BUFFER_DURATION (rig_buffer (rig, -1)), 20 * GST_MSECOND);
  gst_harness_set_sink_caps_str (rig->harness, TENSORS);
  rig_tone (rig, 440, 1, 1);
  rig_finish (rig);
  rig_assert_caps (rig, TENSORS);
  assert_equals_int (rig_columns (rig), 400);
  assert_contiguous (rig);
  rig_free (rig);
}
GST_END_TEST

static GstPadProbeReturn
answer_nothing_once (GstPad *pad, GstPadProbeInfo *info, gpointer data G_GNUC_UNUSED)
{
  if (GST_QUERY_TYPE (GST_PAD_PROBE_INFO_QUERY (info)) != GST_QUERY_CAPS)
    return GST_PAD_PROBE_OK;
  gst_query_set_caps_result (GST_PAD_PROBE_INFO_QUERY (info), GST_CAPS_NONE);
  gst_pad_remove_probe (pad, GST_PAD_PROBE_INFO_ID (info));
  return GST_PAD_PROBE_HANDLED;
}

/* As a capsfilter does whose caps are set in the middle of the query. */
GST_START_TEST (test_one_empty_answer_is_no_refusal)
{
  Rig *rig = rig_new ("", SMALL_VIDEO, 0, 0);

  gst_pad_add_probe (rig->harness->sinkpad,
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH, answer_nothing_once, NULL,
      NULL);
  rig_set_audio (rig, 8000, 1);
  rig_assert_complaints (rig, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, 0, "");
  rig_assert_caps (rig, SMALL_VIDEO);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_analysis_goes_on_while_unlinked)
{
  Rig *rig = rig_new ("bands=8", TENSORS, 8000, 1);
  GstPad *pad = gst_element_get_static_pad (rig->element, "src");

  rig_tone (rig, 440, 1, 1);
  gst_pad_unlink (pad, rig->harness->sinkpad);
  assert_equals_int (rig_push (rig, NULL, 8000), GST_FLOW_NOT_LINKED);
  gst_pad_link (pad, rig->harness->sinkpad);
  rig_tone (rig, 440, 1, 1);
  rig_finish (rig);
  assert_equals_int (meta_first_column (rig_buffer (rig, -1)), 299);
  gst_object_unref (pad);
  rig_free (rig);
}
GST_END_TEST

static gint meddling;

static gpointer
meddle (gpointer element)
{
  static const gchar *const changes[][2] = {
    { "omega0", "9" },
    { "frequencies", "<100,200>" },
    { "colormap", "gray" },
    { "hop", "7" },
    { "min-db", "5" },
    { "mode", "sweep" },
    { "frequencies", "<>" },
    { "n-threads", "2" },
    { "post-messages", "true" },
    { "omega0", "6" },
    { "hop", "90" },
    { "min-db", "-50" },
    { "n-threads", "1" },
  };

  for (gsize i = 0; g_atomic_int_get (&meddling); i = (i + 1) % G_N_ELEMENTS (changes)) {
    GValue value = G_VALUE_INIT;

    gst_util_set_object_arg (element, changes[i][0], changes[i][1]);
    g_object_get_property (element, changes[i][0], &value);
    g_value_unset (&value);
    g_usleep (100);
  }
  return NULL;
}

GST_START_TEST (test_properties_from_another_thread)
{
  Rig *rig = rig_new ("bands=12", __i__ ? SMALL_VIDEO : TENSORS, 8000, 1);
  GThread *thread;

  rig_tone (rig, 440, 1, 0.5);
  g_atomic_int_set (&meddling, TRUE);
  thread = g_thread_new ("meddler", meddle, rig->element);
  rig_tone (rig, 440, 1, 29.5);
  g_atomic_int_set (&meddling, FALSE);
  g_thread_join (thread);
  rig_finish (rig);
  assert_contiguous (rig);
  assert_equals_uint64 (
      GST_BUFFER_PTS (rig_buffer (rig, -1)) + GST_BUFFER_DURATION (rig_buffer (rig, -1)),
      30 * GST_SECOND);
  rig_assert_complaints (rig, GST_MESSAGE_ERROR, 0, "");
  rig_free (rig);
}
GST_END_TEST

static gpointer
run_instance (gpointer data)
{
  Rig *rig = data;

  rig_set_audio (rig, 48000, 2);
  rig_segment (rig, 0, GST_CLOCK_TIME_NONE, 1);
  rig_tone (rig, 15000, 1, 0.5);
  rig_finish (rig);
  return NULL;
}

GST_START_TEST (test_sixteen_instances_agree)
{
  Rig *rigs[16];
  GThread *threads[16];

  for (gint i = 0; i < 16; i++)
    rigs[i] = rig_new (
        i % 2 ? "columns-per-buffer=50" : "columns-per-buffer=50 n-threads=2", TENSORS, 0, 0);
  for (gint i = 0; i < 16; i++)
    threads[i] = g_thread_new ("instance", run_instance, rigs[i]);
  for (gint i = 0; i < 16; i++)
    g_thread_join (threads[i]);
  for (gint i = 15; i >= 0; i--) {
    fail_unless (same_bytes (rig_buffer (rigs[i], 0), rig_buffer (rigs[0], 0)));
    rig_free (rigs[i]);
  }
}
GST_END_TEST

/* Leaks show under the sanitizers and the leak tracer. */
GST_START_TEST (test_a_hundred_state_cycles)
{
  Rig *rig = rig_new ("n-threads=2 hop=50 post-messages=true spectrum-width=0.2",
      __i__ ? SMALL_VIDEO : TENSORS, 8000, 1);
  GstBuffer *original = NULL;

  for (gint cycle = 0; cycle < 100; cycle++) {
    rig_tone (rig, 440, 1, 0.5);
    original = original ? original : gst_buffer_ref (rig_buffer (rig, 1));
    fail_unless (same_bytes (original, rig_buffer (rig, 1)));
    g_ptr_array_set_size (rig->buffers, 0);

    gst_element_set_state (rig->element, cycle % 2 ? GST_STATE_NULL : GST_STATE_READY);
    gst_element_set_state (rig->element, GST_STATE_PLAYING);
    gst_harness_push_event (rig->harness, gst_event_new_stream_start ("again"));
    rig_set_audio (rig, 8000, 1);
    rig_segment (rig, 0, GST_CLOCK_TIME_NONE, 1);
  }
  gst_buffer_unref (original);
  rig_free (rig);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_rate_and_channels_change, 0, 2);
  tcase_add_test (tests, test_a_new_sample_format_is_no_break);
  tcase_add_loop_test (tests, test_a_property_change_leaves_no_seam, 0, 8);
  tcase_add_test (tests, test_reassignment_changes_without_a_seam);
  tcase_add_test (tests, test_a_new_latency_is_announced);
  tcase_add_loop_test (tests, test_a_bad_change_is_refused_and_play_goes_on, 0, 3);
  tcase_add_test (tests, test_downstream_changes_its_kind);
  tcase_add_test (tests, test_one_empty_answer_is_no_refusal);
  tcase_add_test (tests, test_analysis_goes_on_while_unlinked);
  tcase_add_loop_test (tests, test_properties_from_another_thread, 0, 2);
  tcase_add_test (tests, test_sixteen_instances_agree);
  tcase_add_loop_test (tests, test_a_hundred_state_cycles, 0, 2);
}
