/* Ticks and labels: where they are computed to be, and where they are in the frame. */
#include "frames.h"
#include "gst/config.h"
#include "gst/picture/ticks.h"

#define HD "video/x-raw,format=GRAY8,width=1280,height=720,framerate=5/1"

static gdouble
on_scale (McwtScale scale, gdouble f)
{
  const gdouble values[] = { log (f), f, log10 (1 + f / 700), log10 (1 + 0.00437 * f),
    26.81 * f / (1960 + f) };

  return values[scale];
}

/* What a reader takes a label to mean. */
static gdouble
read_label (const gchar *label)
{
  static const gchar names[] = "C D EF G A B";
  const gchar *name = g_ascii_isalpha (*label) ? strchr (names, *label) : NULL;
  const gboolean sharp = label[1] == '#';
  gchar *unit;
  const gdouble number = g_ascii_strtod (name ? label + 1 + sharp : label, &unit);
  const gdouble cents = name && *unit ? g_ascii_strtod (g_utf8_next_char (unit), NULL) : 0;

  if (name)
    return 440 *
        exp2 (number - 4 + (gdouble) (name - names + sharp - 9) / 12 +
            (*unit == '+' ? cents : -cents) / 1200);
  return number * (*unit == 'k' ? 1e3 : *unit == 'M' ? 1e6 : 1);
}

static guint
check_ticks (GArray *ticks, const MorletFrequencyAxis *axis, gdouble low, gdouble high)
{
  const gdouble from = on_scale (axis->scale, low), to = on_scale (axis->scale, high);
  guint labels = 0;

  for (guint i = 0; i < ticks->len; i++) {
    const MorletTick *tick = &g_array_index (ticks, MorletTick, i);

    if (!*tick->label)
      continue;
    labels++;
    assert_near (tick->pixel,
        (on_scale (axis->scale, read_label (tick->label)) - from) / (to - from) *
            (axis->ruler.length - 1),
        0.501);
    for (const MorletTick *other = &g_array_index (ticks, MorletTick, 0); other < tick; other++)
      if (*other->label &&
          fabs (other->middle - tick->middle) < axis->ruler.font_size *
                  (axis->ruler.side_by_side ? 0.3 *
                              (gdouble) (g_utf8_strlen (tick->label, -1) +
                                  g_utf8_strlen (other->label, -1))
                                            : 1))
        ck_abort_msg ("%s and %s overlap", tick->label, other->label);
  }
  g_array_unref (ticks);
  return labels;
}

GST_START_TEST (test_frequency_labels_tell_the_truth)
{
  static const gdouble ranges[][2] = { { 20, 20000 }, { 0.45, 45 }, { 430, 470 }, { 60, 4e6 },
    { 300, 1300 }, { 445, 455 }, { 1000, 1000.01 }, { 110, 490 } };
  static const gint heights[] = { 40, 300, 2100 };
  static const gint bands[] = { 2, 12, 128, 2000 };
  static McwtGrid grid;

  for (gint i = 0; i < 8 * 4 * 3 * 2; i++) {
    const gdouble *range = ranges[i % 8];
    const McwtGridRequest request = { range[0], range[1], bands[i / 8 % 4],
      .scale = (McwtScale) __i__ };
    McwtConfig config = { .rate = 10000000,
      .frequencies = grid.frequencies,
      .bands = request.bands,
      .omega0 = 6,
      .support = 4 };
    McwtError error;
    McwtRows *rows =
        mcwt_grid_build (&grid, &request, config.rate, &error) ? mcwt_rows_new (&config) : NULL;
    const gboolean side_by_side = i >= 96;
    const gint length = heights[i / 32 % 3] * (side_by_side ? 4 : 1);
    const MorletFrequencyAxis axis = { rows, request.scale,
      { length, 12, side_by_side, 0, length + 12 } };

    fail_unless (check_ticks (morlet_ticks_for_hz (&axis), &axis, range[0], range[1]) >=
            (length > 200 && request.bands > 2 ? 3 : 2),
        "case %d", i);
    fail_unless (
        check_ticks (morlet_ticks_for_notes (&axis), &axis, range[0], range[1]) >= 2, "case %d", i);
    free (rows);
  }
}
GST_END_TEST

GST_START_TEST (test_time_labels)
{
  static const struct {
    gdouble shortest, time;
    const gchar *label;
  } cases[] = {
    { 0.0007, 0.004, "0.004" },
    { 0.3, 12.5, "12.5" },
    { 0.3, 61.5, "1:01.5" },
    { 4, 55, "55" },
    { 20, 30, "0:30" },
    { 2000, 36000, "10:00:00" },
  };
  gchar label[MORLET_LABEL_SIZE];

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    const gint64 time = llround (cases[i].time * 1e9),
                 step = morlet_time_step (cases[i].shortest * 1e9);

    morlet_time_label (label, time, step, morlet_time_format (time, step));
    assert_equals_string (label, cases[i].label);
  }
}
GST_END_TEST

GST_START_TEST (test_a_range_between_two_notes_has_labels)
{
  const gdouble frequencies[] = { 445, 450, 455 };
  const McwtConfig config = { .rate = 8000, .frequencies = frequencies, .bands = 3, .omega0 = 6 };
  McwtRows *rows = mcwt_rows_new (&config);
  GArray *ticks = morlet_ticks_for_notes (
      &(MorletFrequencyAxis){ rows, MCWT_SCALE_LOG, { 101, 12, FALSE, 0, 101 } });

  /* The rows are 19.56 and 58.04 cents above A4. */
  assert_equals_string (g_array_index (ticks, MorletTick, 0).label, "A4+20¢");
  assert_equals_string (g_array_index (ticks, MorletTick, 1).label, "A#4−42¢");
  assert_equals_int (g_array_index (ticks, MorletTick, 0).pixel, 1);
  g_array_unref (ticks);
  free (rows);
}
GST_END_TEST

#if MORLET_HAVE_CAIRO

GST_START_TEST (test_levels_have_a_few_true_labels)
{
  static const gint sizes[][2] = { { 640, 360 }, { 1920, 1080 }, { 1080, 1920 }, { 3840, 2160 } };
  const MorletLevelRange range = { -80, 0, 0 };
  const MorletStyle style = {
    .direction = (MorletDirection) (__i__ / 4), .axes = MORLET_AXES_HZ, .spectrum_width = 0.15
  };
  MorletLayout layout;

  morlet_layout_init (&layout, sizes[__i__ % 4][0], sizes[__i__ % 4][1], 1, &style);
  for (gint bar = 0; bar < 2; bar++) {
    GArray *ticks =
        (bar ? morlet_ticks_for_color_bar : morlet_ticks_for_spectrum) (&range, &layout);
    const gint length = bar ? layout.bar_levels.length : layout.spectrum_levels.length;

    fail_unless (ticks->len >= 3 && ticks->len <= 10, "%u labels", ticks->len);
    for (guint i = 0; i < ticks->len; i++) {
      const MorletTick *tick = &g_array_index (ticks, MorletTick, i);

      assert_near (tick->pixel,
          (1 - g_ascii_strtod (strpbrk (tick->label, "0123456789"), NULL) / 80) * (length - 1),
          0.51);
    }
    g_array_unref (ticks);
  }
}
GST_END_TEST

GST_START_TEST (test_short_and_narrow_scales_keep_two_labels)
{
  static const MorletLevelRange ranges[] = { { -80, 0, 0 }, { -63, -17, 0 }, { 0, 1, 0 },
    { -399.99, -399.98, 0 }, { 0.31, 0.48, 0 }, { -400, 400, 0 } };
  const MorletStyle style = {
    .direction = (MorletDirection) __i__, .axes = MORLET_AXES_HZ, .spectrum_width = 0.3
  };
  MorletLayout layout;

  morlet_layout_init (&layout, 290, 100, 1, &style);
  for (gsize i = 0; i < 2 * G_N_ELEMENTS (ranges); i++) {
    GArray *ticks =
        (i % 2 ? morlet_ticks_for_color_bar : morlet_ticks_for_spectrum) (&ranges[i / 2], &layout);

    fail_unless (ticks->len >= 2, "case %d has %u labels", (gint) i, ticks->len);
    g_array_unref (ticks);
  }
}
GST_END_TEST

GST_START_TEST (test_a_portrait_frame_keeps_its_width_for_the_plot)
{
  const MorletStyle style = { .direction = (MorletDirection) __i__, .axes = MORLET_AXES_HZ };
  const gdouble frequencies[] = { 20, 40, 80, 160, 320, 640, 1280, 2560, 5120, 10240, 20480 };
  McwtRows *rows = mcwt_rows_new (
      &(McwtConfig){ .rate = 48000, .frequencies = frequencies, .bands = 11, .omega0 = 6 });
  MorletFrequencyAxis axis = { rows, MCWT_SCALE_LOG, { 0 } };
  MorletLayout layout;

  morlet_layout_init (&layout, 1080, 1920, 1, &style);
  fail_unless (layout.plot.width > 0.82 * 1080 && layout.bar_levels.length > 800);
  axis.ruler = morlet_ruler_for_pane (&layout, morlet_layout_pane (&layout, 0));
  fail_unless (check_ticks (morlet_ticks_for_hz (&axis), &axis, 20, 20480) >= 7);
  free (rows);
}
GST_END_TEST

/* The stretches along an axis that have ink beside it, beyond the ticks. Ink less than `gap` apart
 * is one stretch. */
static gint
count_labels (const Shot *shot, const MorletLayout *layout, const MorletAxis *axis, gint first,
    gint end, gint gap)
{
  const gint depth = axis->upright ? 2 * layout->font_size : layout->font_size;
  gint labels = 0, last = G_MININT / 2;

  for (gint pixel = first; pixel < end; pixel++) {
    const MorletRect r = morlet_axis_rect (axis, pixel, 1, layout->tick + 2, depth);

    for (gint i = 0; i < depth; i++) {
      if (shot_at (shot, 0, r.x + i % r.width, r.y + i / r.width) > 80) {
        labels += pixel - last > gap;
        last = pixel;
      }
    }
  }
  return labels;
}

/* From 30 µs to ten minutes across, at the start of a stream and up to a year into it. */
GST_START_TEST (test_time_has_two_labels_at_any_offset_and_span)
{
  static const gint sizes[][2] = { { 160, 100 }, { 320, 180 }, { 270, 480 } };
  static const gdouble offsets[] = { 0.0371, 3599.99, 3600.12, 31536000.77 };
  static const gint rates[] = { 10000000, 6000, 77, 1 };
  const gint *size = sizes[__i__ / 4];
  const MorletStyle style = { .direction = (MorletDirection) (__i__ % 4), .axes = MORLET_AXES_HZ };
  gchar *caps = g_strdup_printf (
      "video/x-raw,format=GRAY8,width=%d,height=%d,framerate=1/600", size[0], size[1]);
  MorletLayout layout;

  morlet_layout_init (&layout, size[0], size[1], 1, &style);
  for (gint i = 0; i < 32; i++) {
    const gint rate = rates[i % 4];
    gchar *properties = g_strdup_printf (
        "axes=hz frequencies=<0.3e%d> %s", (gint) log10 (rate), i < 16 ? "mode=overview" : "hop=1");
    Rig *rig = rig_new (properties, caps, 0, 0);
    Shot shot;

    g_object_set (rig->element, "direction", style.direction, NULL);
    rig_set_audio (rig, rate, 1);
    rig_segment (rig, (GstClockTime) (offsets[i / 4 % 4] * 1e9), GST_CLOCK_TIME_NONE, 1);
    rig_push (rig, NULL, 500);
    rig_finish (rig);
    shot = shot_open (rig, -1);
    fail_unless (count_labels (&shot, &layout, &layout.time, -layout.font_size,
                     layout.time.length + layout.font_size, layout.time.upright ? 6 : 5) >= 2,
        "case %d", i);
    shot_close (&shot);
    rig_free (rig);
    g_free (properties);
  }
  g_free (caps);
}
GST_END_TEST

/* Every pane has two labels, and the border between two panes is clear of them. */
GST_START_TEST (test_stacked_panes_keep_their_labels_apart)
{
  static const gint counts[] = { 2, 6, 19 };
  const gint channels = counts[__i__ % 3];
  const MorletStyle style = {
    .direction = __i__ / 3 ? MORLET_DIRECTION_DOWN : MORLET_DIRECTION_LEFT, .axes = MORLET_AXES_HZ
  };
  Rig *rig = rig_new ("axes=hz min-frequency=200 channel-mode=separate mode=overview", HD, 0, 0);
  MorletLayout layout;
  Shot shot;

  morlet_layout_init (&layout, 1280, 720, channels, &style);
  g_object_set (rig->element, "direction", style.direction, NULL);
  rig_set_audio (rig, 48000, channels);
  rig_segment (rig, 0, GST_CLOCK_TIME_NONE, 1);
  rig_push (rig, NULL, 10);
  rig_finish (rig);
  shot = shot_open (rig, -1);
  for (gint i = 0; i < channels; i++) {
    const MorletPane pane = morlet_layout_pane (&layout, i);
    const gint end = pane.first + pane.length;

    fail_unless (count_labels (&shot, &layout, &layout.frequency, pane.first, end, 3) >= 2);
    if (end < layout.frequency.length)
      assert_equals_int (
          count_labels (&shot, &layout, &layout.frequency, end, end + layout.pane_gap, 3), 0);
  }
  shot_close (&shot);
  rig_free (rig);
}
GST_END_TEST

static gboolean
is_line (const Shot *shot, gint x, gint y)
{
  return shot_at (shot, 0, x, y) == MORLET_GREY_LINE;
}

static MorletLayout
hd_layout (void)
{
  MorletLayout layout;

  morlet_layout_init (&layout, 1280, 720, 1, &(MorletStyle){ .axes = MORLET_AXES_HZ });
  return layout;
}

GST_START_TEST (test_a_tone_lies_on_its_tick)
{
  static const gchar *const scales[] = { "log", "linear", "mel", "erb", "bark" };
  const MorletLayout layout = hd_layout ();
  Rig *rig = rig_new (
      "omega0=100 min-frequency=100 colormap=gray min-db=-3 max-db=0.1 mode=overview", HD, 8000, 1);
  gdouble line;
  Shot shot;

  rig_set (rig, "frequency-scale", scales[__i__ % 5]);
  rig_set (rig, "axes", __i__ < 5 ? "hz" : "notes");
  rig_tone (rig, __i__ < 5 ? 1000 : 1046.502, 1, 0.5);
  rig_finish (rig);
  shot = shot_open (rig, 0);
  line = shot_brightest_line (&shot, 600, layout.plot.y, layout.plot.y + layout.plot.height);
  fail_unless (is_line (&shot, layout.plot.x - 1 - layout.tick, (gint) floor (line)) ||
      is_line (&shot, layout.plot.x - 1 - layout.tick, (gint) ceil (line)));
  shot_close (&shot);
  rig_free (rig);
}
GST_END_TEST

/* A click at the stream time of 106 s. */
GST_START_TEST (test_a_click_lies_on_its_tick)
{
  static const gchar *const modes[] = { "scroll", "sweep", "page", "overview" };
  const MorletLayout layout = hd_layout ();
  const gint bottom = layout.plot.y + layout.plot.height;
  Rig *rig = rig_new ("axes=hz min-frequency=500 colormap=gray", HD, 8000, 1);
  gint click = layout.plot.x, ink = 0;
  Shot shot;

  rig_set (rig, "mode", modes[__i__]);
  rig_segment (rig, 99300 * GST_MSECOND, GST_CLOCK_TIME_NONE, 1);
  rig_push (rig, NULL, 53600);
  rig_push (rig, (gfloat[]){ 1 }, 1);
  rig_push (rig, NULL, 12345);
  rig_finish (rig);
  shot = shot_open (rig, -1);
  for (gint x = layout.plot.x; x < layout.plot.x + layout.plot.width; x++)
    if (shot_at (&shot, 0, x, 100) > shot_at (&shot, 0, click, 100) &&
        shot_at (&shot, 0, x, 100) != MORLET_GREY_INK)
      click = x;
  fail_unless (click > layout.plot.x);
  assert_equals_int (is_line (&shot, click - 1, bottom + 2) + is_line (&shot, click, bottom + 2) +
          is_line (&shot, click + 1, bottom + 2),
      1);
  for (gint i = 0; i < 200; i++)
    ink += shot_at (&shot, 0, click - 10 + i % 20, bottom + layout.tick + 5 + i / 20) > 128;
  fail_unless (ink > 20, "the tick has no label");
  shot_close (&shot);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_the_color_bar_shows_the_levels_of_its_ticks)
{
  const MorletLayout layout = hd_layout ();
  const MorletRect bar = layout.color_bar;
  Rig *rig = rig_new ("axes=hz colormap=gray edges=truncate", HD, 8000, 1);
  gint ticks = 0;
  Shot shot;

  rig_tone (rig, 100, 1, 0.2);
  rig_finish (rig);
  shot = shot_open (rig, 0);
  for (gint y = bar.y; y < bar.y + bar.height; y++)
    if (is_line (&shot, bar.x + bar.width + 2, y))
      assert_near (shot_at (&shot, 0, bar.x + 3, y), GREY_OF (-10 * ticks++), 1);
  assert_equals_int (ticks, 9);
  assert_equals_int (shot_at (&shot, 0, layout.plot.x + layout.plot.width - 1,
                         layout.plot.y + layout.plot.height - 1),
      MORLET_GREY_OUTSIDE);
  shot_close (&shot);
  rig_free (rig);
}
GST_END_TEST

/* The click of 106 s again, in each direction, and after a hole of a minute that is marked. */
GST_START_TEST (test_time_is_true_in_every_direction_and_after_a_break)
{
  const MorletStyle style = { .mode = __i__ / 4 ? MORLET_MODE_OVERVIEW : MORLET_MODE_SCROLL,
    .direction = (MorletDirection) (__i__ % 4),
    .axes = MORLET_AXES_HZ };
  Rig *rig = rig_new ("axes=hz min-frequency=500 colormap=gray time-span=4", HD, 8000, 1);
  gint ticks = 0, clicks = 0, wedges = 0;
  MorletLayout layout;
  Shot shot;

  morlet_layout_init (&layout, 1280, 720, 1, &style);
  g_object_set (rig->element, "mode", style.mode, "direction", style.direction, NULL);
  rig_jump (rig, 40100 * GST_MSECOND);
  rig_push (rig, NULL, 6400);
  rig_jump (rig, 103300 * GST_MSECOND);
  rig_push (rig, NULL, 21600);
  rig_push (rig, (gfloat[]){ 1 }, 1);
  rig_push (rig, NULL, 3999);
  rig_finish (rig);
  shot = shot_open (rig, -1);
  for (gint pixel = 0; pixel < layout.time.length; pixel++) {
    const MorletRect at = morlet_axis_rect (&layout.time, pixel, 1, 1, 1);
    const gdouble seconds = 4.0 * (pixel + 0.5) / layout.time.length;
    const gdouble time = seconds < 0.8 ? 40.1 + seconds : 102.5 + seconds;

    if (is_line (&shot, at.x, at.y)) {
      ticks++;
      clicks += fabs (time - 106) < 0.05;
      assert_near (remainder (time, 0.5), 0, 0.04);
    } else if (shot_at (&shot, 0, at.x, at.y) == MORLET_GREY_INK) {
      wedges++;
      assert_near (seconds, 0.8, 0.04);
    }
  }
  fail_unless (ticks >= 3 && clicks == 1 && wedges == 1, "%d ticks, %d, %d", ticks, clicks, wedges);
  shot_close (&shot);
  rig_free (rig);
}
GST_END_TEST

/* Margins and ink, as grey and alpha; and the text follows font-size. */
GST_START_TEST (test_themes_and_font_sizes)
{
  const gboolean light = __i__ % 2, transparent = __i__ / 2;
  gint inked[2] = { 0, 0 };

  for (gint large = 0; large < 2; large++) {
    Rig *rig = rig_new ("axes=hz", "video/x-raw,format=RGBA,width=800,height=450", 8000, 1);
    Shot shot;

    g_object_set (rig->element, "theme", light, "transparent", transparent, "font-size",
        large ? 24 : 12, NULL);
    rig_push (rig, NULL, 100);
    rig_finish (rig);
    shot = shot_open (rig, -1);
    assert_equals_int (shot_at (&shot, 0, 0, 0), light ? 255 : MORLET_GREY_PAPER);
    assert_equals_int (shot_at (&shot, 3, 0, 0), transparent ? 0 : 255);
    /* The frequency axis's title. Straight alpha leaves the ink's own grey at its edges. */
    for (gint i = 0; i < 450 * (large ? 40 : 20); i++) {
      const gint grey = shot_at (&shot, 0, i / 450, i % 450),
                 alpha = shot_at (&shot, 3, i / 450, i % 450);

      inked[large] += transparent ? alpha > 127 : (grey > 127) != light;
      if (transparent && alpha > 60)
        assert_near (grey, light ? 0 : MORLET_GREY_INK, 3);
    }
    shot_close (&shot);
    rig_free (rig);
  }
  assert_near ((gdouble) inked[1] / inked[0], 4, 1.6);
}
GST_END_TEST

/* Padding shows any write outside the frame, and the sanitizers any outside the memory. */
GST_START_TEST (test_axes_fit_or_vanish_at_every_size)
{
  static const gint sizes[][2] = { { 1, 1 }, { 143, 300 }, { 300, 89 }, { 144, 90 }, { 289, 91 },
    { 3840, 2160 } };
  gchar *caps = g_strdup_printf (
      "video/x-raw,format=I420,width=%d,height=%d", sizes[__i__][0], sizes[__i__][1]);
  Rig *rig =
      rig_new ("axes=notes spectrum-width=0.5 channel-mode=separate quantity=complex hop=100", caps,
          8000, 5);
  Shot shot;

  rig_offer_padded_pool (rig);
  rig_push (rig, NULL, 300);
  rig_finish (rig);
  shot = shot_open (rig, -1);
  assert_near (
      shot_at (&shot, 0, 0, 0), 16 + (__i__ < 3 ? 0 : MORLET_GREY_PAPER * 219 / 255.0), 0.5);
  shot_close (&shot);
  rig_free (rig);
  g_free (caps);
}
GST_END_TEST

#else

GST_START_TEST (test_axes_without_cairo_warn)
{
  Rig *rig = rig_new ("axes=hz", HD, 8000, 1);

  rig_tone (rig, 100, 1, 0.4);
  assert_equals_int (rig_finish (rig), 2);
  assert_equals_int (meta_uint (rig_buffer (rig, 0), "bands"), 720);
  rig_assert_complaints (rig, GST_MESSAGE_WARNING, 1, "without cairo");
  rig_free (rig);
}
GST_END_TEST

#endif

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_frequency_labels_tell_the_truth, 0, 5);
  tcase_add_test (tests, test_time_labels);
  tcase_add_test (tests, test_a_range_between_two_notes_has_labels);
#if MORLET_HAVE_CAIRO
  tcase_add_loop_test (tests, test_levels_have_a_few_true_labels, 0, 16);
  tcase_add_loop_test (tests, test_short_and_narrow_scales_keep_two_labels, 0, 2);
  tcase_add_loop_test (tests, test_a_portrait_frame_keeps_its_width_for_the_plot, 0, 4);
  tcase_add_loop_test (tests, test_time_has_two_labels_at_any_offset_and_span, 0, 12);
  tcase_add_loop_test (tests, test_stacked_panes_keep_their_labels_apart, 0, 6);
  tcase_add_loop_test (tests, test_time_is_true_in_every_direction_and_after_a_break, 0, 8);
  tcase_add_loop_test (tests, test_themes_and_font_sizes, 0, 4);
  tcase_add_loop_test (tests, test_a_tone_lies_on_its_tick, 0, 10);
  tcase_add_loop_test (tests, test_a_click_lies_on_its_tick, 0, 4);
  tcase_add_test (tests, test_the_color_bar_shows_the_levels_of_its_ticks);
  tcase_add_loop_test (tests, test_axes_fit_or_vanish_at_every_size, 0, 6);
#else
  tcase_add_test (tests, test_axes_without_cairo_warn);
#endif
}
