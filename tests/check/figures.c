/* What a figure says: its tilt, its texts and the labels of its peaks. */
#include "frames.h"
#include "gst/config.h"
#include "gst/picture/captions.h"
#include "gst/picture/labels.h"
#include "gst/picture/layout.h"

/* In SMALL_VIDEO at 8 kHz: ten lines to the octave, 250 Hz on line 30, and a second across. */
#define OCTAVES "min-frequency=250 max-frequency=2000 time-span=1 colormap=gray "

/* A tone of -20 dB, two octaves below 1 kHz. What was drawn before the change is recoloured. */
GST_START_TEST (test_tilt_moves_the_picture_and_no_number)
{
  const struct {
    const gchar *properties;
    gdouble share;
  } cases[] = {
    { "tilt=3", 54 / 80.0 },
    { "tilt=-4.5", 69 / 80.0 },
    { "tilt=-6.0206 level-scale=amplitude", 0.4 },
    { "tilt=-6.0206 level-scale=power", 0.16 },
    { "tilt=12 min-db=-400 max-db=0", 356 / 400.0 },
  };
  Rig *rig = rig_new (OCTAVES "spectrum-width=0.4", SMALL_VIDEO, 8000, 1);
  gint reach = 0;
  Shot shot;

  rig_tone (rig, 250, 0.1, 0.7);
  rig_set_all (rig->element, cases[__i__].properties);
  rig_tone (rig, 250, 0.1, 0.3);
  rig_finish (rig);
  shot = shot_open (rig, -4);
  assert_near (shot_at (&shot, 0, 25, 30), 255 * cases[__i__].share, 0.6);
  for (gint x = 60; x < 100; x++)
    if (shot_at (&shot, 0, x, 30) > 0)
      reach = x - 60;
  assert_near (reach, 39 * cases[__i__].share, 1);
  assert_near (meta_float (rig_buffer (rig, -4), "power", 0), 0.005, 1e-5);
  shot_close (&shot);
  rig_free (rig);
}
GST_END_TEST

/* At 0.01 Hz this tilt is 199 dB, which must not lift the floor of the decibels into view. */
GST_START_TEST (test_tilted_silence_stays_dark)
{
  Rig *rig =
      rig_new ("frequencies=<0.01,0.1> tilt=-12 colormap=gray mode=overview", SMALL_VIDEO, 1, 1);

  g_object_set (rig->element, "normalize", __i__, NULL);
  rig_push (rig, NULL, 100);
  rig_finish (rig);
  assert_equals_int (last_pixel (rig, 0, 50, 30), 0);
  rig_free (rig);
}
GST_END_TEST

/* The second tone is 6 dB quieter, and 12 dB louder once tilted. */
GST_START_TEST (test_normalize_counts_the_tilt)
{
  Rig *rig =
      rig_new (OCTAVES "mode=overview normalize=true tilt=6 omega0=20", SMALL_VIDEO, 8000, 1);

  rig_tone (rig, 250, 0.02, 0.5);
  rig_tone (rig, 2000, 0.01, 0.5);
  rig_finish (rig);
  assert_near (last_pixel (rig, 0, 75, 0), 255, 0.6);
  assert_near (last_pixel (rig, 0, 25, 30), GREY_OF (-11.98), 0.6);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_the_scale_is_titled_with_its_unit)
{
  static const struct {
    const gchar *unit;
    McwtQuantity quantity;
    MorletColors colors;
    const gchar *title;
  } cases[] = {
    { "", MCWT_QUANTITY_POWER, { 0 }, "Level (dBFS)" },
    { "µV", MCWT_QUANTITY_DECIBELS, { 0 }, "dB re 1 µV" },
    { " 20 µPa\n", MCWT_QUANTITY_POWER, { 0 }, "dB re 20 µPa" },
    { "dB SPL", MCWT_QUANTITY_POWER, { 0 }, "dB SPL" },
    { "µV", MCWT_QUANTITY_DENSITY, { 0 }, "dB re 1 µV²/Hz" },
    { "µV", MCWT_QUANTITY_POWER, { .level_scale = MORLET_LEVELS_AMPLITUDE }, "Amplitude (µV)" },
    { "µV", MCWT_QUANTITY_POWER, { .level_scale = MORLET_LEVELS_POWER }, "Power (µV²)" },
    { "m/s", MCWT_QUANTITY_POWER, { .level_scale = MORLET_LEVELS_POWER, .max_db = -40 },
        "Power (×10⁻⁶ (m/s)²)" },
    { "", MCWT_QUANTITY_BAND_POWER, { .level_scale = MORLET_LEVELS_POWER }, "Power per band" },
    { "%s", MCWT_QUANTITY_POWER, { .tilt = -4.5 }, "dB re 1 %s, tilted −4.5 dB/oct" },
    { "V", MCWT_QUANTITY_CROSS_POWER, { 0 }, "Cross-power of Cz with Fz (dB re 1 V)" },
    { "V", MCWT_QUANTITY_COHERENCE, { .tilt = 3 }, "Coherence of Cz with Fz" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    const MorletStyle style = { .unit = (gchar *) cases[i].unit,
      .channel_names = (gchar *) "Fz,Cz" };
    MorletCaptions captions;
    MorletCaption title;

    morlet_captions_init (&captions, &style, cases[i].quantity, 1, NULL);
    title = morlet_captions_of_levels (&captions, &cases[i].colors);
    assert_equals_string (title.full, cases[i].title);
    morlet_caption_clear (&title);
    morlet_captions_clear (&captions);
  }
}
GST_END_TEST

GST_START_TEST (test_channels_go_by_name_then_position_then_number)
{
  const GstAudioChannelPosition positions[] = { GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT,
    GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT, GST_AUDIO_CHANNEL_POSITION_LFE1,
    GST_AUDIO_CHANNEL_POSITION_NONE };
  const MorletStyle style = { .title = (gchar *) "Cafe\xcc\x81\tnoir\n",
    .channel_names = (gchar *) " Voice , ,Sub" };
  MorletCaptions captions;

  morlet_captions_init (&captions, &style, MCWT_QUANTITY_POWER, 4, positions);
  assert_equals_string (captions.title, "Café noir");
  assert_equals_string (captions.names[0].full, "Voice");
  assert_equals_string (captions.names[1].full, "Right");
  assert_equals_string (captions.names[1].brief, "R");
  assert_equals_string (captions.names[2].brief, "Sub");
  assert_equals_string (captions.names[3].brief, "4");
  morlet_captions_clear (&captions);
}
GST_END_TEST

GST_START_TEST (test_notes_are_named_with_their_cents)
{
  static const struct {
    gdouble hz;
    const gchar *label;
  } cases[] = { { 440, "A4+0¢" }, { 439.9, "A4+0¢" }, { 442, "A4+8¢" }, { 258, "C4−24¢" },
    { 138.59, "C#3+0¢" }, { 7.7, "B-2−4¢" } };
  gchar label[MORLET_LABEL_SIZE];

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    morlet_note_label (label, morlet_note_of (cases[i].hz), 0);
    assert_equals_string (label, cases[i].label);
  }
}
GST_END_TEST

GST_START_TEST (test_settings_that_cannot_work_are_named)
{
  static const gchar *const cases[][2] = { { "peaks=1 bands=2", "peaks=1" },
    { "max-look-ahead=-0.5", "max-look-ahead=-0.5" },
    { "quantity=coherence channel-mode=mix", "channel-mode" },
    { "quantity=cross-power pooling=max", "pooling" },
    { "quantity=coherence preset=sharp", "reassign" } };
  GstElement *element = gst_element_factory_make ("morletcwt", NULL);
  GstBus *bus = gst_bus_new ();
  GError *error = NULL;
  GstMessage *message;

  gst_element_set_bus (element, bus);
  rig_set_all (element, cases[__i__][0]);
  assert_equals_int (gst_element_set_state (element, GST_STATE_PAUSED), GST_STATE_CHANGE_FAILURE);
  message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  gst_message_parse_error (message, &error, NULL);
  fail_unless (strstr (error->message, cases[__i__][1]), "%s", error->message);
  g_error_free (error);
  gst_message_unref (message);
  gst_element_set_state (element, GST_STATE_NULL);
  gst_bus_set_flushing (bus, TRUE);
  gst_object_unref (bus);
  gst_object_unref (element);
}
GST_END_TEST

#if MORLET_HAVE_CAIRO

#define FIGURE "video/x-raw,format=GRAY8,width=480,height=300"

/* Of two channels, with a tone of 1 kHz. */
static Rig *
draw_figure (const gchar *properties, const gchar *property, const gchar *text)
{
  Rig *rig = rig_new ("axes=hz mode=overview min-frequency=200 colormap=gray", FIGURE, 0, 0);

  rig_set_all (rig->element, properties);
  g_object_set (rig->element, property, text, NULL);
  rig_set_audio (rig, 8000, 2);
  rig_segment (rig, 0, GST_CLOCK_TIME_NONE, 1);
  rig_tone (rig, 1000, 0.03, 0.2);
  assert_equals_int (rig_finish (rig), 1);
  rig_assert_complaints (rig, GST_MESSAGE_WARNING | GST_MESSAGE_ERROR, 0, "");
  return rig;
}

/* The smallest rectangle around the pixels in which two figures differ. Frees both. */
static MorletRect
difference (Rig *a, Rig *b)
{
  Shot first = shot_open (a, 0), second = shot_open (b, 0);
  gint left = G_MAXINT, right = -1, top = G_MAXINT, bottom = -1;

  for (gint y = 0; y < first.height; y++) {
    for (gint x = 0; x < first.width; x++) {
      if (shot_at (&first, 0, x, y) != shot_at (&second, 0, x, y)) {
        left = MIN (left, x);
        right = MAX (right, x);
        top = MIN (top, y);
        bottom = y;
      }
    }
  }
  shot_close (&first);
  shot_close (&second);
  rig_free (a);
  rig_free (b);
  return right < 0 ? (MorletRect){ 0 }
                   : (MorletRect){ left, top, right + 1 - left, bottom + 1 - top };
}

static gboolean
lies_within (MorletRect inner, MorletRect outer)
{
  return inner.width > 0 && inner.x >= outer.x && inner.y >= outer.y &&
      inner.x + inner.width <= outer.x + outer.width &&
      inner.y + inner.height <= outer.y + outer.height;
}

/* Each text against a plain one: it changes its own part of the figure and no other. Some of them
 * would leave cairo in a state of error, and the rest of the figure undrawn. */
GST_START_TEST (test_any_text_stays_in_its_place)
{
  static const gchar *const properties[] = { "title", "unit", "channel-names" };
  static const gchar *const pieces[] = { "<b>50 %s%n</b> \\", "a\xff\xc3",
    "\xef\xbf\xbf\xef\xb7\x90", "one\ntwo\x01", "שלום مرحبا 音 \u200f", "W" };
  const gint which = __i__ % 3;
  const gchar *plain = "Some words that are quite as long as any";
  const MorletStyle style = { .axes = MORLET_AXES_HZ,
    .title = which == 0 ? (gchar *) plain : NULL,
    .channel_names = which == 2 ? (gchar *) plain : NULL };
  GString *text = g_string_new (NULL);
  MorletLayout layout;
  MorletRect places[3];

  morlet_layout_init (&layout, 480, 300, 2, &style);
  places[0] = (MorletRect){ 1, 0, 478, layout.plot.y - 1 };
  places[1] = (MorletRect){ 480 - 2 * layout.font_size, 0, 2 * layout.font_size, 300 };
  places[2] = (MorletRect){ layout.plot.x + layout.plot.width + 1, 0,
    layout.color_bar.x - layout.plot.x - layout.plot.width - 2, 150 };
  while (text->len < (__i__ / 3 == 5 ? 100000 : 120))
    g_string_append (text, pieces[__i__ / 3]);
  fail_unless (
      lies_within (difference (draw_figure ("channel-mode=separate", properties[which], plain),
                       draw_figure ("channel-mode=separate", properties[which], text->str)),
          places[which]));
  g_string_free (text, TRUE);
}
GST_END_TEST

/* Shrinking a long title instead would leave it a thin, unreadable line. */
GST_START_TEST (test_a_long_title_is_cut_at_its_size)
{
  gchar *wide = g_strnfill (5000, 'H'), *narrow = g_strnfill (5000, 'I');
  const MorletRect ink =
      difference (draw_figure ("", "title", wide), draw_figure ("", "title", narrow));

  fail_unless (ink.width > 440 && ink.height >= 7, "%d by %d", ink.width, ink.height);
  g_free (wide);
  g_free (narrow);
}
GST_END_TEST

GST_START_TEST (test_texts_need_axes)
{
  assert_equals_int (difference (draw_figure ("axes=none", "title", "Pump"),
                         draw_figure ("axes=none", "title", NULL))
                         .width,
      0);
}
GST_END_TEST

/* In each direction and both notations, the one label lies on the spectrum, at the tone. */
GST_START_TEST (test_a_peak_is_labelled_beside_its_tip)
{
  static const gchar *const directions[] = { "left", "right", "up", "down" };
  const MorletStyle style = {
    .direction = (MorletDirection) (__i__ % 4), .axes = MORLET_AXES_HZ, .spectrum_width = 0.3
  };
  gchar *properties = g_strdup_printf ("direction=%s axes=%s spectrum-width=0.3 min-db=-50",
      directions[__i__ % 4], __i__ / 4 ? "notes" : "hz");
  gchar *with_peaks = g_strconcat (properties, " peaks=3", NULL);
  const MorletRect label =
      difference (draw_figure (properties, "unit", ""), draw_figure (with_peaks, "unit", ""));
  MorletLayout layout;
  gdouble tone;

  morlet_layout_init (&layout, 480, 300, 1, &style);
  tone = layout.frequency.origin +
      layout.frequency.step * (layout.frequency.length - 1) * log (1000 / 200.0) /
          log (3600 / 200.0);
  fail_unless (lies_within (label, layout.spectrum));
  assert_near (
      layout.frequency.upright ? label.y + label.height / 2.0 : label.x + label.width / 2.0, tone,
      2.5);
  fail_unless (label.width > 3 * layout.font_size && label.height <= 1.2 * layout.font_size);
  g_free (with_peaks);
  g_free (properties);
}
GST_END_TEST

/* At the smallest sizes that have axes, for the sanitizers and the assertions. */
GST_START_TEST (test_all_parts_fit_any_frame)
{
  GRand *random = g_rand_new_with_seed ((guint32) __i__);

  for (gint round = 0; round < 25; round++) {
    const gint font = g_rand_int_range (random, 1, 14), channels = g_rand_int_range (random, 1, 9);
    gchar *caps = g_strdup_printf ("video/x-raw,format=%s,width=%d,height=%d",
        round % 2 ? "I420" : "RGBA", 16 * font + g_rand_int_range (random, 0, 1 + round * font),
        10 * font + g_rand_int_range (random, 0, 1 + 2 * round * font));
    Rig *rig = rig_new ("axes=hz title=Title unit=V channel-mode=separate peaks=16 bands=40 "
                        "min-frequency=200 min-db=-200 time-span=0.05",
        caps, 0, 0);
    Shot shot;

    g_object_set (rig->element, "font-size", font, "direction", g_rand_int_range (random, 0, 4),
        "mode", g_rand_int_range (random, 0, 4), "panes", round % 5 == 0, "spectrum-width",
        g_rand_double_range (random, 0, 0.5), "channel-names",
        round % 3 ? "" : "A rather long name", NULL);
    rig_set_audio (rig, 8000, channels == 8 ? 64 : channels);
    rig_segment (rig, g_rand_int (random) * GST_MSECOND, GST_CLOCK_TIME_NONE, 1);
    rig_tone (rig, g_rand_double_range (random, 200, 3600), 1, 0.07);
    rig_finish (rig);
    shot = shot_open (rig, -1);
    assert_equals_int (shot_at (&shot, 0, 0, shot.height - 1), round % 2 ? 31 : MORLET_GREY_PAPER);
    shot_close (&shot);
    rig_free (rig);
    g_free (caps);
  }
  g_rand_free (random);
}
GST_END_TEST

#endif

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_tilt_moves_the_picture_and_no_number, 0, 5);
  tcase_add_loop_test (tests, test_tilted_silence_stays_dark, 0, 2);
  tcase_add_test (tests, test_normalize_counts_the_tilt);
  tcase_add_test (tests, test_the_scale_is_titled_with_its_unit);
  tcase_add_test (tests, test_channels_go_by_name_then_position_then_number);
  tcase_add_test (tests, test_notes_are_named_with_their_cents);
  tcase_add_loop_test (tests, test_settings_that_cannot_work_are_named, 0, 5);
#if MORLET_HAVE_CAIRO
  tcase_add_loop_test (tests, test_any_text_stays_in_its_place, 0, 18);
  tcase_add_test (tests, test_a_long_title_is_cut_at_its_size);
  tcase_add_test (tests, test_texts_need_axes);
  tcase_add_loop_test (tests, test_a_peak_is_labelled_beside_its_tip, 0, 8);
  tcase_add_loop_test (tests, test_all_parts_fit_any_frame, 0, 4);
#endif
}
