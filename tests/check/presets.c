/* The factory presets, and those that users save. */
#include "rig.h"

GST_START_TEST (test_presets_load_and_replace_each_other)
{
  Rig *rig = rig_new ("bands=77", TENSORS, 0, 0);
  GstPreset *preset = GST_PRESET (rig->element);
  gchar **names = gst_preset_get_preset_names (preset);
  gchar *joined = g_strjoinv (" ", names);
  gdouble support, omega0;
  gint shifts, edges;

  assert_equals_string (joined, "music paper sharp song speech transients");
  fail_if (gst_preset_load_preset (preset, "jazz"));
  fail_unless (
      gst_preset_load_preset (preset, "music") && gst_preset_load_preset (preset, "paper"));
  g_object_get (preset, "support", &support, "omega0", &omega0, "shifts-per-period", &shifts,
      "edges", &edges, NULL);
  fail_unless (support == 5.6 && omega0 == 2 * G_PI && shifts == 16 && edges == 1);
  rig_set_audio (rig, 8000, 1);
  rig_assert_caps (rig, TENSORS ",dimensions=(string)77:1:1:1");

  rig_set (rig, "bands", "0");
  for (gchar **name = names; *name; name++) {
    gchar *comment = NULL;

    fail_unless (gst_preset_load_preset (preset, *name) &&
        gst_preset_get_meta (preset, *name, "comment", &comment));
    rig_set_audio (rig, rig->rate == 44100 ? 16000 : 44100, 1);
    g_free (comment);
  }
  rig_assert_complaints (rig, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, 0, "");
  g_free (joined);
  g_strfreev (names);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_saved_preset_loads_whole)
{
  Rig *saved =
      rig_new ("frequencies=<50,100.5> omega0=11.25 colormap=viridis interval=7", TENSORS, 0, 0);
  Rig *loaded = rig_new ("", TENSORS, 0, 0);
  gchar **names = gst_preset_get_property_names (GST_PRESET (saved->element));
  gchar **texts = g_new0 (gchar *, 4), *joined;

  g_object_set (saved->element, "title", "Pump 3; \"a\\b\" = 5 %", "unit", "µV", "channel-names",
      " Fz, Cz", NULL);
  fail_unless (gst_preset_save_preset (GST_PRESET (saved->element), "mine"));
  fail_unless (gst_preset_load_preset (GST_PRESET (loaded->element), "mine"));
  fail_unless (gst_preset_delete_preset (GST_PRESET (saved->element), "mine"));
  assert_equals_int (g_strv_length (names), 41);
  g_object_get (
      loaded->element, "title", &texts[0], "unit", &texts[1], "channel-names", &texts[2], NULL);
  joined = g_strjoinv ("|", texts);
  assert_equals_string (joined, "Pump 3; \"a\\b\" = 5 %|µV| Fz, Cz");
  for (gchar **name = names; *name; name++) {
    GValue a = G_VALUE_INIT, b = G_VALUE_INIT;

    g_object_get_property (G_OBJECT (saved->element), *name, &a);
    g_object_get_property (G_OBJECT (loaded->element), *name, &b);
    fail_unless (gst_value_compare (&a, &b) == GST_VALUE_EQUAL, "%s differs", *name);
    g_value_unset (&a);
    g_value_unset (&b);
  }
  g_strfreev (names);
  g_strfreev (texts);
  g_free (joined);
  rig_free (saved);
  rig_free (loaded);
}
GST_END_TEST

GST_START_TEST (test_new_meta_does_not_hide_a_factory_preset)
{
  Rig *rig = rig_new ("", TENSORS, 0, 0);
  GstPreset *preset = GST_PRESET (rig->element);
  gchar *note = NULL, *comment = NULL;
  gdouble omega0, limit;

  fail_unless (gst_preset_set_meta (preset, "song", "note", "mine"));
  fail_unless (gst_preset_load_preset (preset, "song"));
  fail_unless (gst_preset_get_meta (preset, "song", "note", &note) &&
      gst_preset_get_meta (preset, "song", "comment", &comment));
  g_object_get (preset, "omega0", &omega0, NULL);
  fail_unless (omega0 == 80 && g_str_equal (note, "mine") && strstr (comment, "drums"));

  /* One that is saved under the name does hide it. */
  g_object_set (preset, "sigma-limit", 0.0, NULL);
  fail_unless (gst_preset_save_preset (preset, "song") && gst_preset_load_preset (preset, "song"));
  g_object_get (preset, "sigma-limit", &limit, NULL);
  fail_unless (gst_preset_delete_preset (preset, "song") && limit == 0);
  g_free (note);
  g_free (comment);
  rig_free (rig);
}
GST_END_TEST

static gdouble
number_of (Rig *rig, const gchar *property)
{
  gdouble value;

  g_object_get (rig->element, property, &value, NULL);
  return value;
}

static void
note_name (GString *names, GParamSpec *spec)
{
  g_string_append_printf (names, "<%s>", spec->name);
}

/* A value counts as set even if it is the default. */
GST_START_TEST (test_the_preset_property_yields_to_the_application)
{
  Rig *rig = rig_new (__i__ ? "preset=sharp min-frequency=200 sigma-limit=0"
                            : "min-frequency=200 sigma-limit=0 preset=sharp",
      TENSORS, 0, 0);
  GString *changed = g_string_new (NULL);

  fail_unless (number_of (rig, "min-frequency") == 200 && number_of (rig, "sigma-limit") == 0 &&
      number_of (rig, "omega0") == 80);
  g_signal_connect_swapped (rig->element, "notify", G_CALLBACK (note_name), changed);
  rig_set (rig, "preset", "paper");
  fail_unless (number_of (rig, "min-frequency") == 200 && number_of (rig, "omega0") == 2 * G_PI &&
      number_of (rig, "support") == 5.6);
  fail_unless (strstr (changed->str, "<omega0>") && strstr (changed->str, "<support>") &&
      !strstr (changed->str, "<min-frequency>"));
  rig_set (rig, "preset", "none");
  fail_unless (number_of (rig, "support") == 4.5 && number_of (rig, "min-frequency") == 200);
  rig_free (rig);
  g_string_free (changed, TRUE);
}
GST_END_TEST

/* All its values change at one column, so no half of a preset is ever tried and refused. */
GST_START_TEST (test_each_preset_is_the_same_both_ways_while_playing)
{
  static const gchar *const names[] = { "transients", "sharp", "paper", "music", "speech", "song" };
  Rig *by_property = rig_new ("", TENSORS, 16000, 1), *by_loading = rig_new ("", TENSORS, 16000, 1);

  for (gsize i = 0; i < G_N_ELEMENTS (names); i++) {
    rig_tone (by_property, 440, 0.5, 0.9);
    rig_tone (by_loading, 440, 0.5, 0.9);
    rig_set (by_property, "preset", names[i]);
    fail_unless (gst_preset_load_preset (GST_PRESET (by_loading->element), names[i]));
  }
  rig_finish (by_property);
  rig_finish (by_loading);
  rig_assert_same_buffers (by_property, by_loading);
  assert_near (meta_float (rig_buffer (by_property, 0), "frequencies", 0), 20, 0);
  assert_near (meta_float (rig_buffer (by_property, 345), "frequencies", 0), 65.406, 1e-3);
  rig_assert_complaints (by_property, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, 0, "");
  rig_free (by_property);
  rig_free (by_loading);
}
GST_END_TEST

GST_START_TEST (test_an_undone_preset_leaves_the_preset_property_its_turn)
{
  Rig *rig = rig_new ("preset=song", TENSORS, 0, 0);

  gst_preset_load_preset (GST_PRESET (rig->element), "speech");
  fail_unless (number_of (rig, "omega0") == 20 && number_of (rig, "sigma-limit") == 0.04);
  gst_preset_load_preset (GST_PRESET (rig->element), "paper");
  fail_unless (number_of (rig, "omega0") == 80);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_loading_over_the_applications_values_warns_once)
{
  static const struct {
    const gchar *properties, *words;
  } cases[] = { { "min-frequency=200 omega0=9",
                    "min-frequency, omega0; use the property preset=song" },
    { "min-frequency=30 bands=8", NULL }, { "preset=speech", NULL } };
  Rig *rig = rig_new (cases[__i__].properties, TENSORS, 0, 0);

  gst_preset_load_preset (GST_PRESET (rig->element), "song");
  fail_unless (number_of (rig, "min-frequency") == 30);
  rig_set_audio (rig, 8000, 1);
  rig_segment (rig, 0, GST_CLOCK_TIME_NONE, 1);
  rig_tone (rig, 440, 1, 0.3);
  /* While playing, it is what the user asked for. */
  rig_set (rig, "omega0", "33");
  gst_preset_load_preset (GST_PRESET (rig->element), "speech");
  rig_tone (rig, 440, 1, 0.3);
  rig_finish (rig);
  rig_assert_complaints (rig, GST_MESSAGE_WARNING, cases[__i__].words != NULL, cases[__i__].words);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_value_that_is_set_again_after_loading_does_not_warn)
{
  Rig *rig = rig_new ("omega0=9", TENSORS, 0, 0);

  gst_preset_load_preset (GST_PRESET (rig->element), "song");
  rig_set (rig, "omega0", "9");
  rig_set_audio (rig, 8000, 1);
  rig_segment (rig, 0, GST_CLOCK_TIME_NONE, 1);
  rig_tone (rig, 440, 1, 0.1);
  rig_assert_complaints (rig, GST_MESSAGE_WARNING, 0, "");
  rig_free (rig);
}
GST_END_TEST

/* Two neighbouring semitones at once: each on a row, with a clear dip between them. */
GST_START_TEST (test_the_music_preset_separates_semitones)
{
  Rig *rig = rig_new ("columns-per-buffer=100", TENSORS, 16000, 1);
  gfloat *samples = g_new (gfloat, 48000);
  GstBuffer *buffer;
  gsize a4 = 0, step = 0;

  gst_preset_load_preset (GST_PRESET (rig->element), "music");
  for (gint i = 0; i < 48000; i++)
    samples[i] =
        (gfloat) (cos (2 * G_PI * 440 * i / 16000) + cos (2 * G_PI * 466.1638 * i / 16000));
  rig_push (rig, samples, 48000);
  fail_unless (rig_latency (rig) - GST_SECOND < 900 * GST_MSECOND);
  rig_finish (rig);

  buffer = rig_buffer (rig, 1);
  while (meta_float (buffer, "frequencies", a4) < 439.99)
    a4++;
  while (meta_float (buffer, "frequencies", a4 + step) < 466.15)
    step++;
  assert_near (meta_float (buffer, "frequencies", a4), 440, 1e-3);
  assert_near (meta_float (buffer, "frequencies", a4 + step), 466.1638, 1e-3);
  assert_near (meta_float (buffer, "power", a4), 0.5, 1e-3);
  fail_unless (meta_float (buffer, "power", a4 + step / 2) < 0.05);
  g_free (samples);
  rig_free (rig);
}
GST_END_TEST

/* A5 and the semitone above it, over two kicks of 60 Hz that are 150 ms apart. */
GST_START_TEST (test_song_and_sharp_part_notes_and_kicks)
{
  Rig *rig = rig_new (
      "frequencies=<45,60,75,855,880,905.786,932.328,960> columns-per-buffer=1", TENSORS, 48000, 1);
  gfloat *samples = g_new (gfloat, 96000);
  gdouble kick = 0, between = 0;

  gst_preset_load_preset (GST_PRESET (rig->element), __i__ ? "sharp" : "song");
  for (gint i = 0; i < 96000; i++) {
    const gdouble t = i / 48000.0;

    samples[i] = (gfloat) (cos (2 * G_PI * 880 * t) + cos (2 * G_PI * 932.328 * t) +
        cos (2 * G_PI * 60 * t) *
            (exp (-pow ((t - 0.905) / 0.015, 2)) + exp (-pow ((t - 1.055) / 0.015, 2))));
  }
  rig_push (rig, samples, 96000);
  for (gint column = 88; column < 93; column++) {
    kick += tensor_value (rig_buffer (rig, column), 1);
    between += tensor_value (rig_buffer (rig, column + 7), 1);
  }
  fail_unless (between < kick / 4);
  /* Half-way they are 1.7 bandwidths off, where each leaves 0.055 of a note's power. */
  for (gsize row = 4; row <= 6; row += 2)
    fail_unless (
        tensor_value (rig_buffer (rig, 50), row) > 4 * tensor_value (rig_buffer (rig, 50), 5));
  rig_free (rig);

  rig = rig_new ("", "video/x-raw", 0, 0);
  gst_preset_load_preset (GST_PRESET (rig->element), __i__ ? "sharp" : "song");
  rig_set_audio (rig, 44100, 2);
  fail_unless (rig_latency (rig) < (__i__ ? 500 : 350) * GST_MSECOND);
  g_free (samples);
  rig_free (rig);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_test (tests, test_presets_load_and_replace_each_other);
  tcase_add_test (tests, test_a_saved_preset_loads_whole);
  tcase_add_test (tests, test_new_meta_does_not_hide_a_factory_preset);
  tcase_add_loop_test (tests, test_the_preset_property_yields_to_the_application, 0, 2);
  tcase_add_test (tests, test_each_preset_is_the_same_both_ways_while_playing);
  tcase_add_test (tests, test_an_undone_preset_leaves_the_preset_property_its_turn);
  tcase_add_loop_test (tests, test_loading_over_the_applications_values_warns_once, 0, 3);
  tcase_add_test (tests, test_a_value_that_is_set_again_after_loading_does_not_warn);
  tcase_add_test (tests, test_the_music_preset_separates_semitones);
  tcase_add_loop_test (tests, test_song_and_sharp_part_notes_and_kicks, 0, 2);
}
