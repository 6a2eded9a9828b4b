/* Peaks and compared channels on their way through the element. tests/lib checks the numbers. */
#include "frames.h"

#define RATE 8000
#define ROWS "min-frequency=100 max-frequency=3000 bands=40 hop=80 "
#define PAIR_ROWS "frequencies=<500,1000> hop=80 "
#define GREY "video/x-raw,format=GRAY8,width=40,height=8,framerate=25/1"

static gdouble
cents (gdouble hz, gdouble reference)
{
  return 1200 * log2 (hz / reference);
}

/* 1/2 at 441 Hz and 1/10 at 2222 Hz in the first channel, and the other way round in the second. */
static void
push_two_tones (Rig *rig, gsize frames)
{
  gfloat *samples = g_new (gfloat, 2 * frames);

  for (gsize i = 0; i < frames; i++) {
    const gdouble turn = 2 * G_PI * (gdouble) (rig->pushed + i) / RATE;

    samples[2 * i] = (gfloat) (0.5 * sin (441 * turn) + 0.1 * sin (2222 * turn));
    samples[2 * i + 1] = (gfloat) (0.1 * sin (441 * turn) + 0.5 * sin (2222 * turn));
  }
  assert_equals_int (rig_push (rig, samples, frames), GST_FLOW_OK);
  g_free (samples);
}

static void
assert_two_tones (gdouble frequency, gdouble power, guint channel, guint peak, gdouble db)
{
  assert_near (cents (frequency, channel == peak ? 441 : 2222), 0, 0.5);
  assert_near (10 * log10 (power / (peak ? 0.005 : 0.125)), 0, db);
}

/* Whatever the quantity and the output, they come from the power. */
GST_START_TEST (test_peaks_in_the_meta)
{
  static const gchar *const cases[][2] = {
    { "columns-per-buffer=4", TENSORS },
    { "columns-per-buffer=4 quantity=decibels", TENSORS },
    { "columns-per-buffer=4 quantity=density", TENSORS },
    { "columns-per-buffer=4 quantity=complex", TENSORS },
    { "columns-per-buffer=4 quantity=amplitude hop=8 n-threads=2", TENSORS },
    { "", GREY },
    { "quantity=complex max-look-ahead=0.05", GREY },
    { "mode=overview", GREY },
  };
  gchar *properties =
      g_strconcat (ROWS "omega0=12 peaks=2 channel-mode=separate ", cases[__i__][0], NULL);
  Rig *rig = rig_new (properties, cases[__i__][1], RATE, 2);
  GstBuffer *buffer;
  gsize columns;

  push_two_tones (rig, RATE);
  buffer = rig_buffer (rig, (gint) rig_finish (rig) / 2);
  columns = meta_uint (buffer, "columns");
  assert_equals_uint64 (meta_length (buffer, "peak-frequency"), columns * 4);
  assert_equals_uint64 (meta_length (buffer, "peak-power"), columns * 4);
  for (gsize i = columns / 2 * 4; i < (columns / 2 + 2) * 4; i++)
    assert_two_tones (meta_float (buffer, "peak-frequency", i),
        meta_float (buffer, "peak-power", i), i / 2 % 2, i % 2, 0.02);
  g_free (properties);
  rig_free (rig);
}
GST_END_TEST

/* The buffers go back to the pool, so each change meets the fields of the setting before. */
GST_START_TEST (test_peaks_come_and_go)
{
  static const guint counts[] = { 0, 3, 1, 0, 16 };
  Rig *rig = rig_new (ROWS "quantity=decibels", TENSORS, RATE, 1);

  for (gsize i = 0; i < G_N_ELEMENTS (counts); i++) {
    g_object_set (rig->element, "peaks", counts[i], NULL);
    rig_tone (rig, 441, 0.5, 0.3);
    assert_equals_int (
        gst_structure_has_field (meta_of (rig_buffer (rig, -1)), "peak-power"), counts[i] > 0);
    if (counts[i] > 0) {
      assert_equals_uint64 (meta_length (rig_buffer (rig, -1), "peak-frequency"), counts[i]);
      assert_near (cents (meta_float (rig_buffer (rig, -1), "peak-frequency", 0), 441), 0, 0.5);
    }
    g_ptr_array_set_size (rig->buffers, 0);
  }
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_silence_has_no_peaks)
{
  Rig *rig = rig_new (ROWS "peaks=2 columns-per-buffer=7", TENSORS, RATE, 1);

  rig_push (rig, NULL, 400);
  assert_equals_int (rig_finish (rig), 1);
  assert_equals_uint64 (meta_length (rig_buffer (rig, 0), "peak-power"), 10);
  for (gsize i = 0; i < 10; i++)
    assert_near (meta_float (rig_buffer (rig, 0), "peak-frequency", i) +
            meta_float (rig_buffer (rig, 0), "peak-power", i),
        0, 0);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_peaks_in_both_messages)
{
  Rig *rig =
      rig_new (ROWS "omega0=12 peaks=2 channel-mode=separate post-messages=true edges=truncate",
          TENSORS, RATE, 2);
  GPtrArray *messages;

  push_two_tones (rig, RATE);
  rig_finish (rig);
  messages = rig_messages (rig, GST_MESSAGE_ELEMENT);
  assert_equals_int (messages->len, 11);
  for (guint k = 5; k <= 10; k += 5)
    for (guint i = 0; i < 4; i++)
      assert_two_tones (message_number (messages->pdata[k], "peak-frequency", i),
          message_number (messages->pdata[k], "peak-power", i), i / 2, i % 2, 0.02);
  g_ptr_array_unref (messages);
  rig_free (rig);
}
GST_END_TEST

/* Every channel has 1 kHz. Channel c has it c samples later, which is c·45°, and 2^-c as loud. */
static void
push_delayed (Rig *rig, gsize frames)
{
  const gsize channels = (gsize) rig->channels;
  gfloat *samples = g_new (gfloat, channels * frames);

  for (gsize i = 0; i < frames; i++)
    for (gsize c = 0; c < channels; c++)
      samples[i * channels + c] =
          (gfloat) ldexp (cos (G_PI / 4 * ((gdouble) (rig->pushed + i) - (gdouble) c)), -(gint) c);
  assert_equals_int (rig_push (rig, samples, frames), GST_FLOW_OK);
  g_free (samples);
}

GST_START_TEST (test_the_caps_of_comparisons)
{
  static const struct {
    const gchar *properties;
    gint channels;
    const gchar *caps;
  } cases[] = {
    { "quantity=coherence", 2, TENSORS ",dimensions=(string)5:1:7:1" },
    { "quantity=coherence channel-mode=separate", 4, TENSORS ",dimensions=(string)5:3:7:1" },
    { "quantity=cross-power", 2, TENSORS ",dimensions=(string)2:5:1:7" },
    { "quantity=cross-power", 3, TENSORS ",dimensions=(string)2:5:2:7" },
  };
  gchar *properties = g_strconcat ("bands=5 columns-per-buffer=7 ", cases[__i__].properties, NULL);
  Rig *rig = rig_new (properties, TENSORS, RATE, cases[__i__].channels);

  rig_assert_caps (rig, cases[__i__].caps);
  g_free (properties);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_cross_power_and_its_meta)
{
  Rig *rig = rig_new (PAIR_ROWS "quantity=cross-power", TENSORS, RATE, 3);
  GstBuffer *buffer;

  push_delayed (rig, RATE);
  assert_equals_int (rig_finish (rig), 100);
  buffer = rig_buffer (rig, 50);
  assert_equals_int (meta_uint (buffer, "channels"), 2);
  assert_equals_string (gst_structure_get_string (meta_of (buffer), "quantity"), "cross-power");
  for (gsize c = 1; c <= 2; c++) {
    const gdouble gain = ldexp (1, -(gint) c);

    assert_near (tensor_value (buffer, 4 * c - 2), gain / 2 * cos (G_PI / 4 * (gdouble) c), 1e-3);
    assert_near (tensor_value (buffer, 4 * c - 1), -gain / 2 * sin (G_PI / 4 * (gdouble) c), 1e-3);
    assert_near (meta_float (buffer, "power", 2 * c - 1), gain * gain / 2, 1e-3);
  }
  rig_free (rig);
}
GST_END_TEST

/* The second channel is the first, a sample later, and noise as strong: the coherence is a half. */
static void
push_half_alike (Rig *rig, gsize frames)
{
  GRand *random = g_rand_new_with_seed (2);
  gfloat *samples = g_new (gfloat, 2 * frames);

  for (gsize i = 0; i < frames; i++) {
    samples[2 * i] = (gfloat) g_rand_double_range (random, -0.5, 0.5);
    samples[2 * i + 1] =
        (i ? samples[2 * i - 2] : 0) + (gfloat) g_rand_double_range (random, -0.5, 0.5);
  }
  assert_equals_int (rig_push (rig, samples, frames), GST_FLOW_OK);
  g_free (samples);
  g_rand_free (random);
}

GST_START_TEST (test_the_summary_compares_the_whole_stream)
{
  static const gchar *const cases[][2] = {
    { "quantity=coherence", TENSORS },
    { "quantity=cross-power edges=truncate", TENSORS },
    { "quantity=coherence max-look-ahead=0", GREY },
    { "quantity=coherence mode=overview hop=0", GREY },
  };
  gchar *properties =
      g_strconcat (PAIR_ROWS "post-messages=true interval=100000000000 ", cases[__i__][0], NULL);
  Rig *rig = rig_new (properties, cases[__i__][1], RATE, 2);
  GPtrArray *messages;

  push_half_alike (rig, 20 * (gsize) RATE);
  rig_finish (rig);
  messages = rig_messages (rig, GST_MESSAGE_ELEMENT);
  assert_equals_int (messages->len, 2);
  for (guint row = 0; row < 2; row++) {
    assert_near (message_number (messages->pdata[1], "coherence", row), 0.5, 0.03);
    assert_near (message_number (messages->pdata[1], "phase", row),
        -2 * G_PI * 500 * (row + 1) / RATE, 0.05);
  }
  g_ptr_array_unref (messages);
  g_free (properties);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_other_summaries_compare_nothing)
{
  Rig *rig = rig_new (PAIR_ROWS "post-messages=true channel-mode=separate", TENSORS, RATE, 2);
  GPtrArray *messages;

  push_delayed (rig, 800);
  rig_finish (rig);
  messages = rig_messages (rig, GST_MESSAGE_ELEMENT);
  fail_if (gst_structure_has_field (
      gst_message_get_structure (messages->pdata[messages->len - 1]), "coherence"));
  g_ptr_array_unref (messages);
  rig_free (rig);
}
GST_END_TEST

/* A pixel of the overview spans 0.5 s, in which chance adds about 0.005. */
GST_START_TEST (test_an_overview_shows_the_coherence)
{
  Rig *rig =
      rig_new ("frequencies=<1000> quantity=coherence mode=overview colormap=gray", GREY, RATE, 2);
  gdouble sum = 0;

  push_half_alike (rig, 20 * (gsize) RATE);
  assert_equals_int (rig_finish (rig), 1);
  for (gint x = 0; x < 40; x++)
    sum += last_pixel (rig, 0, x, 4);
  assert_near (sum / 40 / 255, 0.5, 0.03);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_comparisons_change_without_a_seam)
{
  static const gchar *const steps[] = { "quantity=coherence", "coherence-window=9", "omega0=9",
    "coherence-window=1" };
  Rig *rig = rig_new ("frequencies=<1000> hop=80", TENSORS, RATE, 2);
  guint compared = 0;

  push_delayed (rig, 2000);
  for (gsize i = 0; i < G_N_ELEMENTS (steps); i++) {
    rig_set_all (rig->element, steps[i]);
    push_delayed (rig, 2000);
  }
  assert_equals_int (rig_finish (rig), 125);
  for (gint k = 5; k < 120; k++) {
    GstBuffer *buffer = rig_buffer (rig, k);
    const gboolean compares =
        g_str_equal (gst_structure_get_string (meta_of (buffer), "quantity"), "coherence");

    assert_equals_uint64 (meta_first_column (buffer), (guint64) k);
    assert_near (tensor_value (buffer, 0), compares ? 1 : 0.3125, 1e-3);
    compared += (guint) compares;
  }
  fail_unless (compared >= 90);
  rig_assert_complaints (rig, GST_MESSAGE_WARNING, 0, "");
  rig_free (rig);
}
GST_END_TEST

/* Each run is smoothed on its own: the silent one takes nothing from the one before. */
GST_START_TEST (test_smoothing_stops_at_a_break)
{
  Rig *rig = rig_new (PAIR_ROWS "quantity=cross-power coherence-window=64", TENSORS, RATE, 2);

  push_delayed (rig, 800);
  rig->next_flags = GST_BUFFER_FLAG_DISCONT;
  rig_push (rig, NULL, 800);
  assert_equals_int (rig_finish (rig), 20);
  assert_near (tensor_value (rig_buffer (rig, 9), 2), 0.25 * cos (G_PI / 4), 0.005);
  assert_near (tensor_value (rig_buffer (rig, 10), 2), 0, 0);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_one_channel_cannot_be_compared)
{
  Rig *rig =
      rig_new (__i__ == 2 ? "quantity=coherence mode=overview axes=hz" : "quantity=coherence",
          __i__ ? GREY : TENSORS, RATE, 1);

  rig_assert_complaints (rig, GST_MESSAGE_ERROR, 1, "quantity=coherence");
  rig_free (rig);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_peaks_in_the_meta, 0, 8);
  tcase_add_test (tests, test_peaks_come_and_go);
  tcase_add_test (tests, test_silence_has_no_peaks);
  tcase_add_test (tests, test_peaks_in_both_messages);
  tcase_add_loop_test (tests, test_the_caps_of_comparisons, 0, 4);
  tcase_add_test (tests, test_cross_power_and_its_meta);
  tcase_add_loop_test (tests, test_the_summary_compares_the_whole_stream, 0, 4);
  tcase_add_test (tests, test_other_summaries_compare_nothing);
  tcase_add_test (tests, test_an_overview_shows_the_coherence);
  tcase_add_test (tests, test_comparisons_change_without_a_seam);
  tcase_add_test (tests, test_smoothing_stops_at_a_break);
  tcase_add_loop_test (tests, test_one_channel_cannot_be_compared, 0, 3);
}
