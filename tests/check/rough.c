/* Every sample format, bad samples, bad buffers, bad settings, and settings at the limits. */
#include "rig.h"
#include <gst/audio/audio.h>

/* A 500 Hz tone of amplitude 1/2 at 8 kHz, halved from each channel to the next. */
static GstBuffer *
packed_tone (const GstAudioInfo *info, gboolean with_meta)
{
  const gboolean planar = info->layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  const gsize frames = 4000, channels = (gsize) info->channels;
  const gsize padding = with_meta ? 3 : 0;
  const gsize sample = (gsize) GST_AUDIO_INFO_WIDTH (info) / 8;
  guint8 *data = g_malloc0 ((frames + padding) * channels * sample);
  GstBuffer *buffer = gst_buffer_new_wrapped (data, (frames + padding) * channels * sample);
  gsize offsets[64];

  for (gsize channel = 0; channel < channels; channel++) {
    /* With a meta, the planes lie apart and in reverse order. */
    offsets[channel] = (with_meta ? channels - 1 - channel : channel) * (frames + padding) * sample;
    for (gsize i = 0; i < frames; i++) {
      const gdouble real = ldexp (sin (2 * G_PI * (gdouble) i / 16), -1 - (gint) (channel % 2));
      const gint32 integer = (gint32) (lround (ldexp (real, MIN (info->finfo->depth, 32) - 1)) *
          (1L << (32 - MIN (info->finfo->depth, 32))));

      info->finfo->pack_func (info->finfo, 0,
          GST_AUDIO_INFO_IS_FLOAT (info) ? (gconstpointer) &real : &integer,
          data + (planar ? offsets[channel] + i * sample : (i * channels + channel) * sample), 1);
    }
  }
  if (with_meta)
    gst_buffer_add_audio_meta (buffer, info, frames, offsets);
  return buffer;
}

static void
assert_reads_the_tone (const GstAudioInfo *info, gboolean with_meta)
{
  Rig *rig = rig_new ("frequencies=<500> channel-mode=separate", TENSORS, 0, 0);

  gst_harness_set_src_caps (rig->harness, gst_audio_info_to_caps (info));
  assert_equals_int (gst_harness_push (rig->harness, packed_tone (info, with_meta)), GST_FLOW_OK);
  assert_equals_int (rig_finish (rig), 50);
  for (gint channel = 0; channel < info->channels; channel++)
    assert_near (sqrt (2 * tensor_value (rig_buffer (rig, 25), (gsize) channel)),
        channel % 2 ? 0.25 : 0.5, ldexp (1, -info->finfo->depth) + 2e-5);
  rig_free (rig);
}

GST_START_TEST (test_every_format_reads_the_same_level)
{
  static const gint channel_counts[] = { 1, 2, 6, 64 };
  GstElement *element = gst_element_factory_make ("morletcwt", NULL);
  GstCaps *taken = gst_pad_query_caps (element->sinkpads->data, NULL);
  const GValue *formats = gst_structure_get_value (gst_caps_get_structure (taken, 0), "format");
  const guint count = gst_value_list_get_size (formats);

  assert_equals_int (count, 30); /* all that GStreamer 1.22 has */
  for (guint i = 0; i < count; i++) {
    const gchar *name = g_value_get_string (gst_value_list_get_value (formats, i));
    GstAudioInfo info;

    gst_audio_info_set_format (&info, gst_audio_format_from_string (name), 8000,
        channel_counts[(i + (guint) __i__) % 4], NULL);
    info.layout = __i__ ? GST_AUDIO_LAYOUT_NON_INTERLEAVED : GST_AUDIO_LAYOUT_INTERLEAVED;
    assert_reads_the_tone (&info, __i__ == 2);
  }
  gst_caps_unref (taken);
  gst_object_unref (element);
}
GST_END_TEST

GST_START_TEST (test_unsigned_silence_is_zero)
{
  Rig *rig = rig_new ("bands=4", TENSORS, 0, 0);
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, 800, NULL);

  gst_buffer_memset (buffer, 0, 128, 800);
  gst_harness_set_src_caps_str (
      rig->harness, "audio/x-raw,format=U8,layout=interleaved,rate=8000,channels=1");
  gst_harness_push (rig->harness, buffer);
  rig_finish (rig);
  assert_near (meta_float (rig_buffer (rig, 0), "column-power", 0), 0, 0);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_bad_samples_warn_once_and_pass)
{
  const gfloat bad[][2] = { { NAN, -INFINITY }, { 1e30f, -G_MAXFLOAT } };
  Rig *clean = rig_new ("min-frequency=100 bands=20 quantity=band-power", TENSORS, 8000, 1);
  Rig *spoilt = rig_new ("min-frequency=100 bands=20 quantity=band-power", TENSORS, 8000, 1);

  for (gint i = 0; i < 2; i++) {
    rig_push (clean, NULL, 2);
    rig_push (spoilt, bad[__i__], 2);
    rig_tone (clean, 440, 1, 0.5);
    rig_tone (spoilt, 440, 1, 0.5);
  }
  assert_equals_int (rig_finish (spoilt), rig_finish (clean));
  for (gint i = 0; i < 100; i++) {
    /* The rows reach 4.5 columns, and the filters before them less than 7 more. */
    if (__i__ == 0 || (i % 50 >= 12 && i % 50 < 38))
      fail_unless (
          same_bytes (rig_buffer (spoilt, i), rig_buffer (clean, i)), "column %d differs", i);
    for (gsize row = 0; row < 20; row++)
      fail_unless (isfinite (tensor_value (rig_buffer (spoilt, i), row) +
          meta_float (rig_buffer (spoilt, i), "column-power", 0)));
  }
  rig_assert_complaints (spoilt, GST_MESSAGE_WARNING, 1, __i__ ? "clipped" : "NaN");
  rig_free (clean);
  rig_free (spoilt);
}
GST_END_TEST

GST_START_TEST (test_a_partial_frame_is_an_error)
{
  Rig *rig = rig_new ("", TENSORS, 8000, 2);

  rig_tone (rig, 440, 1, 0.1);
  assert_equals_int (
      gst_harness_push (rig->harness, gst_buffer_new_allocate (NULL, 12, NULL)), GST_FLOW_ERROR);
  rig_assert_complaints (
      rig, GST_MESSAGE_ERROR, 1, "12 bytes is not a whole number of 8-byte frames");
  assert_equals_int (rig_columns (rig), 10);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_streams_of_nothing_and_of_one_sample)
{
  static const gchar *const downstreams[] = { TENSORS, SMALL_VIDEO, SMALL_VIDEO };

  for (gint length = -1; length <= 1; length++) {
    Rig *rig = rig_new (__i__ == 2 ? "mode=overview post-messages=true" : "post-messages=true",
        downstreams[__i__], length < 0 ? 0 : 8000, 1);

    if (length >= 0)
      assert_equals_int (rig_push (rig, (gfloat[]){ 1 }, (gsize) length), GST_FLOW_OK);
    assert_equals_int (rig_finish (rig), length == 1);
    assert_equals_int (rig_columns (rig), length == 1);
    fail_unless (GST_PAD_IS_EOS (rig->harness->sinkpad));
    rig_assert_complaints (rig, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, __i__ == 2 && length < 1,
        "mode=overview has no picture");
    rig_free (rig);
  }
}
GST_END_TEST

GST_START_TEST (test_bad_settings_name_the_cause)
{
  static const struct {
    const gchar *properties, *downstream;
    gint channels;
    const gchar *words;
  } cases[] = {
    { "min-frequency=0.000001", TENSORS, 1, "min-frequency" },
    { "min-frequency=900 max-frequency=100", TENSORS, 1, "min-frequency=900" },
    { "frequencies=<100,50>", SMALL_VIDEO, 1, "frequencies has 50 after 100" },
    { "frequencies=<-5>", TENSORS, 1, "frequencies holds -5" },
    { "bands-per-octave=5000", TENSORS, 1, "bands-per-octave=5000" },
    { "min-db=-3 max-db=-3", SMALL_VIDEO, 1, "min-db=-3" },
    { "quantity=complex", TENSORS, 2, "channel-mode=mix or channel-mode=separate" },
    { "reassign=frequency quantity=complex", TENSORS, 1,
        "reassign=frequency moves power, which has no phase for quantity=complex" },
    { "reassign=time-frequency pooling=max", SMALL_VIDEO, 1, "use pooling=mean, or reassign=none" },
    { "reassign=frequency bands=1", TENSORS, 1,
        "give bands or frequencies more, or use reassign=none" },
    { "bands=8192 columns-per-buffer=32769", TENSORS, 1, "use at most 32768" },
    { "min-frequency=0.02", TENSORS, 64, "the limit is 2048 MiB" },
    { "bands=8192 channel-mode=separate", "video/x-raw,width=8192", 16, "bands=8192" },
    { "", "video/x-raw,width=8193", 1, "up to 8192" },
    { "", "video/x-raw,format=NV12", 1, "videoconvert" },
    { "bands=64", TENSORS ",dimensions=(string)128:1:1:1", 1, "bands=64" },
  };
  Rig *rig = rig_new ("", cases[__i__].downstream, 0, 0);
  GstSegment segment;

  /* After the start, which some of them would fail. */
  rig_set_all (rig->element, cases[__i__].properties);
  rig_set_audio (rig, 48000, cases[__i__].channels);
  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (rig->harness, gst_event_new_segment (&segment));
  /* The refused caps come again with the buffer, but the error does not. */
  fail_unless (rig_push (rig, NULL, 10) < GST_FLOW_EOS);
  rig_assert_complaints (rig, GST_MESSAGE_ERROR, 1, cases[__i__].words);
  rig_free (rig);
}
GST_END_TEST

/* The first ones cannot work at any rate. The rest only fail at 48 kHz, or for two channels. */
GST_START_TEST (test_impossible_settings_fail_the_start)
{
  static const gchar *const cases[] = { "min-frequency=900 max-frequency=100",
    "min-frequency=25000", "frequencies=<100,50>", "frequencies=<0>", "min-frequency=1e-9",
    "min-db=3", "reassign=frequency pooling=none", "reassign=frequency frequencies=<5>",
    "min-frequency=7 max-frequency=7 bands=2", "edges=reflect hop=20000000", "min-frequency=1e-6",
    "frequencies=<30000>", "min-frequency=30000 max-frequency=40000",
    "min-frequency=20 bands-per-octave=5000", "quantity=complex" };
  Rig *rig = rig_new ("", TENSORS, 0, 0);
  GError *late = NULL;
  GstMessage *message;

  rig_set_all (rig->element, cases[__i__]);
  rig_set_audio (rig, 48000, 2);
  message = gst_bus_pop_filtered (rig->bus, GST_MESSAGE_ERROR);
  gst_message_parse_error (message, &late, NULL);
  gst_element_set_state (rig->element, GST_STATE_READY);
  assert_equals_int (gst_element_set_state (rig->element, GST_STATE_PAUSED),
      __i__ < 10 ? GST_STATE_CHANGE_FAILURE : GST_STATE_CHANGE_SUCCESS);
  rig_assert_complaints (rig, GST_MESSAGE_ERROR, __i__ < 10, late->message);

  rig_set_all (
      rig->element, "min-frequency=0 max-frequency=0 frequencies=<> min-db=-1 reassign=none hop=0");
  assert_equals_int (
      gst_element_set_state (rig->element, GST_STATE_PLAYING), GST_STATE_CHANGE_SUCCESS);
  g_error_free (late);
  gst_message_unref (message);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_doubtful_settings_warn_once)
{
  static const gchar *const cases[][2] = {
    { "max-frequency=3700", "keep max-frequency to 3680 Hz" },
    { "frequencies=<100,3900>", "keep frequencies to 3680 Hz" },
    { "bands=5 bands-per-octave=1", "bands=5 has no effect, because bands-per-octave" },
    { "bands=5 frequencies=<100>", "bands=5 has no effect, because frequencies" },
    { "max-frequency=3680 bands=5", NULL },
  };
  Rig *rig = rig_new (cases[__i__][0], TENSORS, 8000, 1);

  rig_tone (rig, 440, 1, 0.5);
  rig_set (rig, "omega0", "9");
  rig_tone (rig, 440, 1, 0.5);
  rig_assert_complaints (rig, GST_MESSAGE_WARNING, cases[__i__][1] != NULL, cases[__i__][1]);
  rig_free (rig);
}
GST_END_TEST

/* The rest of the buffer is room that upstream did not fill. */
GST_START_TEST (test_the_audio_meta_says_how_many_samples_there_are)
{
  Rig *rig = rig_new ("", TENSORS, 8000, 2);
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, 8003, NULL);
  GstAudioInfo info;

  gst_audio_info_set_format (&info, GST_AUDIO_FORMAT_F32, 8000, 2, NULL);
  gst_buffer_memset (buffer, 0, 0x3f, 8003);
  gst_buffer_add_audio_meta (buffer, &info, 400, NULL)->samples = __i__ ? 1001 : 400;
  assert_equals_int (gst_harness_push (rig->harness, buffer), __i__ ? GST_FLOW_ERROR : GST_FLOW_OK);
  rig_assert_complaints (rig, GST_MESSAGE_ERROR, (guint) __i__, "GstAudioMeta has 1001 samples");
  assert_equals_int (rig_finish (rig), __i__ ? 0 : 5);
  rig_free (rig);
}
GST_END_TEST

/* 10 µV at 10 Hz, on an electrode's offset. */
GST_START_TEST (test_a_reflected_offset_makes_no_edge)
{
  Rig *rig = rig_new ("min-frequency=1 max-frequency=60 edges=reflect hop=100", TENSORS, 250, 1);
  gfloat samples[2001];
  gdouble sum = 0;

  for (gint i = 0; i < 2001; i++)
    samples[i] = (gfloat) (4200 + 10 * cos (2 * G_PI * i / 25));
  rig_push (rig, samples, 2001);
  for (gint i = (gint) rig_finish (rig) - 1; i >= 0; i--)
    sum += meta_float (rig_buffer (rig, i), "column-power", 0);
  assert_near (sum / 21, 50, 0.25);
  fail_unless (meta_valid (rig_buffer (rig, 0), 0, TRUE) == 0 &&
      meta_valid (rig_buffer (rig, 1), 127, TRUE) == 1);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_max_frequency_is_lowered_with_a_warning)
{
  Rig *rig = rig_new ("max-frequency=20000 bands=2", TENSORS, 8000, 1);

  rig_tone (rig, 440, 1, 0.1);
  rig_finish (rig);
  assert_near (meta_float (rig_buffer (rig, 0), "frequencies", 1), 4000, 0);
  rig_assert_complaints (rig, GST_MESSAGE_WARNING, 1, "max-frequency=20000");
  rig_free (rig);
}
GST_END_TEST

/* Whatever the settings, a tone's energy is its mean square times its length. */
GST_START_TEST (test_extreme_settings_work)
{
  static const struct {
    const gchar *properties;
    gint rate;
    gdouble hz, samples;
  } cases[] = {
    { "hop=2147483647", 48000, 1000, 48000 },
    { "hop=2147483647 reassign=time-frequency bands=8", 8000, 1000, 80000 },
    { "bands=8192 reassign=frequency min-frequency=300", 8000, 1000, 4000 },
    { "bands=8192", 48000, 1000, 48000 },
    { "", 1, 0.1, 4000 },
    { "", 10000000, 10000, 1e6 },
    { "omega0=200 support=8.49 bands=400 min-frequency=500 max-frequency=2000", 8000, 1000, 80000 },
    { "shifts-per-period=64 support=3 omega0=5", 8000, 500, 8000 },
    { "min-frequency=0.013 bands=300 n-threads=99", 48000, 1000, 48000 },
  };
  Rig *rig = rig_new (cases[__i__].properties, TENSORS, cases[__i__].rate, 1);
  gdouble energy = 0;

  rig_tone (rig, cases[__i__].hz, 1, cases[__i__].samples / cases[__i__].rate);
  for (gint i = (gint) rig_finish (rig) - 1; i >= 0; i--)
    energy += meta_float (rig_buffer (rig, i), "column-power", 0) *
        meta_uint (rig_buffer (rig, i), "hop");
  assert_near (energy / cases[__i__].samples, 0.5, 0.005);
  rig_free (rig);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_every_format_reads_the_same_level, 0, 3);
  tcase_add_test (tests, test_unsigned_silence_is_zero);
  tcase_add_loop_test (tests, test_bad_samples_warn_once_and_pass, 0, 2);
  tcase_add_test (tests, test_a_partial_frame_is_an_error);
  tcase_add_loop_test (tests, test_streams_of_nothing_and_of_one_sample, 0, 3);
  tcase_add_loop_test (tests, test_bad_settings_name_the_cause, 0, 16);
  tcase_add_loop_test (tests, test_impossible_settings_fail_the_start, 0, 15);
  tcase_add_loop_test (tests, test_doubtful_settings_warn_once, 0, 5);
  tcase_add_loop_test (tests, test_the_audio_meta_says_how_many_samples_there_are, 0, 2);
  tcase_add_test (tests, test_a_reflected_offset_makes_no_edge);
  tcase_add_test (tests, test_max_frequency_is_lowered_with_a_warning);
  tcase_add_loop_test (tests, test_extreme_settings_work, 0, 9);
}
