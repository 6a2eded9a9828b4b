/* The pixels of the picture without axes. */
#include "frames.h"
#include <gst/controller/gstdirectcontrolbinding.h>
#include <gst/controller/gstinterpolationcontrolsource.h>

/* In SMALL_VIDEO at 8 kHz: ten lines to the octave, 1000 Hz on line 10, and a second across. */
#define OCTAVES "min-frequency=250 max-frequency=2000 time-span=1 colormap=gray "

static Rig *
sized_rig (const gchar *properties, const gchar *format, gint width, gint height, gint channels)
{
  gchar *caps = g_strdup_printf ("video/x-raw,format=%s,width=%d,height=%d,framerate=%d/1", format,
      width, height, width > 2000 ? 1 : 25);
  Rig *rig = rig_new (properties, caps, 8000, channels);

  g_free (caps);
  return rig;
}

/* With every pixel checked by the sanitizer, 4K takes minutes. */
#ifdef __SANITIZE_ADDRESS__
#define LARGE_WIDTH 960
#else
#define LARGE_WIDTH 3840
#endif

/* The stream is 1.5 pictures long: quiet for one, then loud. The numbers are the levels at the left
 * and at the right. */
GST_START_TEST (test_every_mode_format_and_size)
{
  static const struct {
    const gchar *name;
    gdouble left, right;
  } modes[] = {
    { "scroll", -40, -10 },
    { "sweep", -10, -40 },
    { "page", -10, -80 },
    { "overview", -40, -10 },
  };
  static const gchar *const formats[] = { "BGRx", "RGBx", "BGRA", "RGBA", "I420", "GRAY8" };
  static const gint sizes[][2] = { { 1, 1 }, { 101, 37 }, { LARGE_WIDTH, LARGE_WIDTH * 9 / 16 } };
  const gint mode = __i__ % 4, width = sizes[__i__ / 4][0], height = sizes[__i__ / 4][1];
  gchar *properties =
      g_strdup_printf ("min-frequency=1000 max-frequency=3000 colormap=gray mode=%s time-span=0.8",
          modes[mode].name);

  for (gsize format = 0; format < G_N_ELEMENTS (formats); format++) {
    Rig *rig = sized_rig (properties, formats[format], width, height, 1);
    const gboolean padded = (format + (gsize) mode) % 2 == 1;
    const gdouble black = format == 4 ? 16 : 0, range = format == 4 ? 219 / 255.0 : 1;
    Shot shot;

    if (padded)
      rig_offer_padded_pool (rig);
    rig_tone (rig, 1000, 0.01, 0.8);
    rig_tone (rig, 1000, pow (10, -0.5), width > 1 ? 0.4 : 0.8);
    rig_finish (rig);
    shot = shot_open (rig, -1);
    if (padded)
      fail_unless (GST_VIDEO_FRAME_PLANE_STRIDE (&shot.frame, 0) >= width + 28);

    if (width == 1) {
      assert_near (
          shot_at (&shot, 0, 0, 0), black + range * GREY_OF (mode == 3 ? -13.006 : -10), 1);
    } else {
      assert_near (
          shot_at (&shot, 0, width / 4, height - 1), black + range * GREY_OF (modes[mode].left), 1);
      assert_near (shot_at (&shot, 0, width * 5 / 6, height - 1),
          black + range * GREY_OF (modes[mode].right), 1);
      /* At the top the tone is 4π/3 σ off, which is 76.2 dB. */
      assert_near (shot_at (&shot, 0, width / 4, 0), black, 0);
    }
    for (gint component = 1; component < (gint) GST_VIDEO_FRAME_N_COMPONENTS (&shot.frame);
         component++)
      assert_near (shot_at (&shot, component, width - 1, height - 1),
          component == 3    ? 255
              : format == 4 ? 128
                            : shot_at (&shot, 0, width - 1, height - 1),
          0);
    shot_close (&shot);
    rig_free (rig);
  }
  g_free (properties);
}
GST_END_TEST

/* Entries 0, 128 and 255 of matplotlib's maps. */
GST_START_TEST (test_colormaps_in_every_format)
{
  static const struct {
    const gchar *name;
    guint32 colors[3];
  } maps[] = {
    { "magma", { 0x000004, 0xb73779, 0xfcfdbf } },
    { "inferno", { 0x000004, 0xbc3754, 0xfcffa4 } },
    { "viridis", { 0x440154, 0x21918c, 0xfde725 } },
  };
  static const gchar *const formats[] = { "BGRx", "RGBx", "BGRA", "RGBA", "I420",
    "I420,colorimetry=bt709", "I420,colorimetry=(string)1:4:0:0" };

  for (gsize format = 0; format < G_N_ELEMENTS (formats); format++) {
    Rig *rig = sized_rig ("frequencies=<1000> hop=80", formats[format], 120, 8, 1);
    Shot shot;

    rig_set (rig, "colormap", maps[__i__].name);
    rig_tone (rig, 1000, pow (10, (128 / 255.0 - 1) * 4), 0.4);
    rig_tone (rig, 1000, 2, 0.4);
    rig_finish (rig);
    shot = shot_open (rig, -1);
    for (gint i = 0; i < 9; i++)
      assert_near (shot_primary (&shot, i % 3, 20 + i / 3 * 40, 4),
          maps[__i__].colors[i / 3] >> (16 - i % 3 * 8) & 255, format < 4 ? 0 : 1.7);
    shot_close (&shot);
    rig_free (rig);
  }
}
GST_END_TEST

/* Scrolling by an odd number of columns changes which of them share their chroma. */
GST_START_TEST (test_i420_is_the_rgb_picture_subsampled)
{
  static const gchar *const modes[] = { "scroll", "sweep", "page" };
  static const gchar *const directions[] = { "left", "right", "up", "down" };
  const gint width = 200 + __i__ % 2, height = 100 + __i__ % 2;
  gchar *properties = g_strdup_printf ("mode=%s hop=45 %s direction=%s", modes[__i__ / 2 % 3],
      __i__ % 12 < 6 ? "" : "spectrum-width=0.2 axes=hz", directions[__i__ / 12]);
  Rig *rigs[] = { sized_rig (properties, "I420", width, height, 1),
    sized_rig (properties, "RGBx", width, height, 1) };

  for (gint i = 0; i < 2 * 30; i++)
    rig_tone (rigs[i % 2], 100 + 970 * (i / 2 % 3), 0.5, 0.05);
  assert_equals_int (rig_finish (rigs[0]), rig_finish (rigs[1]));
  for (gint k = 0; k < (gint) rigs[0]->buffers->len; k += __i__ < 12 ? 1 : 3) {
    Shot yuv = shot_open (rigs[0], k), rgb = shot_open (rigs[1], k);

    for (gint block = 0; block < (width + 1) / 2 * ((height + 1) / 2); block++) {
      const gint left = block % ((width + 1) / 2) * 2, top = block / ((width + 1) / 2) * 2;
      gdouble u = 0, v = 0;

      for (gint corner = 0; corner < 4; corner++) {
        const gint x = MIN (left + corner % 2, width - 1), y = MIN (top + corner / 2, height - 1);
        const gdouble luma = 0.299 * shot_at (&rgb, 0, x, y) + 0.587 * shot_at (&rgb, 1, x, y) +
            0.114 * shot_at (&rgb, 2, x, y);

        assert_near (shot_at (&yuv, 0, x, y), 16 + luma * 219 / 255, 0.51);
        u += (shot_at (&rgb, 2, x, y) - luma) / 1.772 / 4;
        v += (shot_at (&rgb, 0, x, y) - luma) / 1.402 / 4;
      }
      assert_near (shot_at (&yuv, 1, left, top), 128 + u * 224 / 255, 1.01);
      assert_near (shot_at (&yuv, 2, left, top), 128 + v * 224 / 255, 1.01);
    }
    shot_close (&yuv);
    shot_close (&rgb);
  }
  rig_free (rigs[0]);
  rig_free (rigs[1]);
  g_free (properties);
}
GST_END_TEST

GST_START_TEST (test_levels_of_the_quantities)
{
  /* 1000 Hz at full scale: K is 0.2858, and a row is a tenth of an octave. */
  const struct {
    const gchar *name;
    gdouble db;
  } cases[] = {
    { "amplitude", 0 },
    { "decibels", 0 },
    { "density", 10 * log10 (0.5 / 285.8) },
    { "band-power", 10 * log10 (0.05 * G_LN2 / 0.2858) },
  };
  Rig *rig = rig_new (OCTAVES "min-db=-60 max-db=20", SMALL_VIDEO, 8000, 1);

  rig_set (rig, "quantity", cases[__i__].name);
  rig_tone (rig, 1000, 1, 1);
  rig_finish (rig);
  assert_near (last_pixel (rig, 0, 50, 10), GREY_OF (cases[__i__].db - 20), 0.6);
  rig_free (rig);
}
GST_END_TEST

/* At 100 Hz there are fewer samples than pixels. */
GST_START_TEST (test_time_span_holds_at_low_rates)
{
  Rig *rig = rig_new ("frequencies=<25> colormap=gray time-span=4",
      "video/x-raw,format=GRAY8,width=1000,height=1,framerate=1/1", 100, 1);

  rig_push (rig, NULL, 300);
  rig_tone (rig, 25, 1, 3);
  rig_finish (rig);
  assert_near (last_pixel (rig, 0, 200, 0), 0, 0);
  /* At the onset: half of the wavelet, and with σ = 4 samples a tenth more for its centre. */
  assert_near (last_pixel (rig, 0, 250, 0), GREY_OF (20 * log10 (0.6)), 0.6);
  assert_near (last_pixel (rig, 0, 300, 0), 255, 0);
  rig_free (rig);
}
GST_END_TEST

/* A click in the middle of every page shows any drift. */
GST_START_TEST (test_a_frame_per_page_shows_it_full)
{
  static const gint sizes[][2] = { { 8000, 281 }, { 8000, 100 }, { 44100, 1124 }, { 100, 333 },
    { 8001, 77 } };
  const gint rate = sizes[__i__][0], width = sizes[__i__][1];
  gchar *caps = g_strdup_printf ("video/x-raw,format=GRAY8,width=%d,height=1,framerate=2/3", width);
  Rig *rig = rig_new ("mode=page time-span=1.5 colormap=gray bands=1", caps, rate, 1);
  const gint length = 30 * rate + rate / 2;
  gfloat *samples = g_new (gfloat, length);

  g_object_set (rig->element, "min-frequency", rate / 4.0, NULL);
  for (gint i = 0; i < length; i++)
    samples[i] = (gfloat) (0.001 * cos (G_PI * i / 2) + (2 * i % (3 * rate) / 2 == 3 * rate / 4));
  rig_push (rig, samples, (gsize) length - (gsize) (__i__ % 2 * rate / 2));
  assert_equals_int (rig_finish (rig), 21 - __i__ % 2);
  for (gint k = 0; k < 20; k++) {
    Shot shot = shot_open (rig, k);
    gint click = 0;

    for (gint x = 0; x < width; x++) {
      assert_near (shot_at (&shot, 0, x, 0) > 0, TRUE, 0);
      click = shot_at (&shot, 0, x, 0) > shot_at (&shot, 0, click, 0) ? x : click;
    }
    assert_near (click, width / 2.0, 2.5);
    shot_close (&shot);
  }
  g_free (samples);
  g_free (caps);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_levels_far_below_the_tensors_floor)
{
  static const struct {
    const gchar *scale;
    gdouble amplitude, grey;
  } cases[] = {
    { "min-db=-300 max-db=-200", 1e-13, 102 },
    { "min-db=-300 max-db=-200", 0, 0 },
    { "min-db=-400 max-db=-390", 0, 0 },
    { "min-db=-400 max-db=-390 quantity=density", 0, 0 },
  };
  Rig *rig = rig_new (OCTAVES, SMALL_VIDEO, 8000, 1);

  rig_set_all (rig->element, cases[__i__].scale);
  rig_tone (rig, 1000, cases[__i__].amplitude, 1);
  rig_finish (rig);
  assert_near (last_pixel (rig, 0, 50, 10), cases[__i__].grey, 0.6);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_thin_line_never_fades)
{
  static const gint heights[] = { 1, 7, 100, 450, 1000 };
  Rig *rig = sized_rig (OCTAVES "bands=301 omega0=200", "GRAY8", 10, heights[__i__], 1);
  Shot shot;
  gdouble line;

  rig_tone (rig, 1000, 0.1, 1);
  rig_finish (rig);
  shot = shot_open (rig, -1);
  line = shot_brightest_line (&shot, 5, 0, shot.height);
  assert_near (line, (shot.height - 1) / 3.0, 0.5);
  assert_near (shot_at (&shot, 0, 5, (gint) line), GREY_OF (-20), 0.6);
  shot_close (&shot);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_few_rows_are_enlarged_smoothly)
{
  Rig *rig = rig_new ("frequencies=<1000,2000> time-span=1 colormap=gray", SMALL_VIDEO, 8000, 1);

  rig_tone (rig, 1000, 1, 1);
  rig_finish (rig);
  for (gint y = 0; y <= 30; y++)
    assert_near (
        last_pixel (rig, 0, 50, y), GREY_OF (-10 * G_PI * G_PI / G_LN10 * (30 - y) / 30), 0.6);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_pane_for_each_channel)
{
  Rig *rig = sized_rig (OCTAVES "channel-mode=separate", "GRAY8", 100, 93, 3);

  rig_tone (rig, 1000, 1, 1);
  rig_finish (rig);
  for (gint pane = 0; pane < 3; pane++)
    assert_near (last_pixel (rig, 0, 50, 31 * pane + 10), GREY_OF (-6.0206 * pane), 0.6);
  rig_free (rig);
}
GST_END_TEST

/* Column j is taken at sample 4 j + 2, where a cosine of period 24 is at 60 j + 30 degrees. */
GST_START_TEST (test_phase_is_hue)
{
  static const guint32 hues[] = { 0xff8000, 0x80ff00, 0x00ff80, 0x0080ff, 0x8000ff, 0xff0080 };
  Rig *rig =
      sized_rig ("frequencies=<333.33333333> quantity=complex hop=4 mode=page", "RGBx", 200, 1, 1);

  rig_tone (rig, 8000 / 24.0, 0.01, 0.1);
  rig_finish (rig);
  for (gint i = 0; i < 18; i++)
    assert_near (
        last_pixel (rig, i % 3, 60 + i / 3, 0), (hues[i / 3] >> (16 - i % 3 * 8) & 255) / 2.0, 1);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_truncation_shows_the_cone)
{
  Rig *rig =
      rig_new ("min-frequency=25 max-frequency=200 hop=80 colormap=gray min-db=-200 edges=truncate",
          SMALL_VIDEO, 8000, 1);

  rig_tone (rig, 25, 1, 1);
  rig_finish (rig);
  for (gint y = 10; y <= 30; y += 10) {
    const gint columns = (gint) ceil (4.5 * 100 / (200 >> y / 10));

    fail_unless (last_pixel (rig, 0, columns - 1, y) == 0 && last_pixel (rig, 0, columns, y) > 0);
    fail_unless (
        last_pixel (rig, 0, 100 - columns, y) == 0 && last_pixel (rig, 0, 99 - columns, y) > 0);
  }
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_the_spectrum_reaches_the_level)
{
  Rig *rig = sized_rig (OCTAVES "spectrum-width=0.4", "GRAY8", 200, 31, 1);
  Shot shot;

  rig_set (rig, "mode", __i__ ? "overview" : "scroll");
  rig_tone (rig, 1000, 0.1, 2);
  rig_finish (rig);
  shot = shot_open (rig, __i__ ? 0 : 30);
  assert_near (shot_brightest_line (&shot, 110, 0, 31), 10, 0);
  /* -20 dB is three quarters along the 80 pixels. */
  fail_unless (shot_at (&shot, 0, 120 + 59, 10) == 255 && shot_at (&shot, 0, 120 + 60, 10) == 0);
  fail_unless (shot_at (&shot, 0, 120 + 59, 7) == 0 && shot_at (&shot, 0, 120 + 59, 13) == 0);
  shot_close (&shot);
  rig_free (rig);
}
GST_END_TEST

/* From 10 ms to ten hours: quiet for three quarters, then loud. */
GST_START_TEST (test_the_overview_fills_the_width)
{
  static const struct {
    gint rate;
    gdouble seconds;
  } cases[] = { { 48000, 0.01 }, { 8000, 3.7 }, { 200, 36000 } };
  const gint rate = cases[__i__].rate;
  Rig *rig = rig_new ("mode=overview colormap=gray bands=1",
      "video/x-raw,format=GRAY8,width=640,height=1", rate, 1);
  GstBuffer *frame;

  g_object_set (rig->element, "min-frequency", rate / 4.0, NULL);
  rig_tone (rig, rate / 4.0, 0.01, 0.75 * cases[__i__].seconds);
  rig_tone (rig, rate / 4.0, 1, 0.25 * cases[__i__].seconds);
  assert_equals_int (rig_collect (rig), 0);
  assert_equals_int (rig_finish (rig), 1);
  frame = rig_buffer (rig, 0);
  assert_near ((gdouble) GST_BUFFER_DURATION (frame), cases[__i__].seconds * 1e9, 1);
  assert_near (meta_float (frame, "power", 0), 0.125, 0.006);
  assert_near (meta_uint (frame, "columns"),
      ceil (rate * cases[__i__].seconds / meta_uint (frame, "hop")), 0);
  fail_unless (meta_uint (frame, "columns") <= 4 * 640);

  for (gint x = 0; x < 640; x++)
    if (MIN (MIN (x, 639 - x), ABS (x - 480)) > (__i__ ? 1 : 25))
      assert_near (last_pixel (rig, 0, x, 0), x < 480 ? GREY_OF (-40) : 255, 0.6);
  fail_unless (last_pixel (rig, 0, 0, 0) > 100 && last_pixel (rig, 0, 639, 0) > 230);
  rig_free (rig);
}
GST_END_TEST

/* Cells double when there would be more than four per pixel. Streams skip the shortest cells, in
 * whatever buffers they come, unless messages are due meanwhile. */
GST_START_TEST (test_the_overview_has_the_shortest_cells_that_fit)
{
  static const guint cases[][2] = { { 400, 1 }, { 401, 2 }, { 1600, 4 }, { 1601, 8 }, { 3201, 16 },
    { 20000, 64 }, { 204800, 512 }, { 204801, 1024 }, { 409601, 2048 } };
  const guint length = cases[__i__][0], hop = cases[__i__][1];
  gfloat *samples = g_new0 (gfloat, length);
  Rig *rigs[4];

  samples[length / 2] = 1;
  for (gint i = 0; i < 4; i++) {
    const guint piece = i % 2 ? 7 + length / 4000 : length;
    const gboolean messages = i >= 2;

    rigs[i] = rig_new ("mode=overview min-db=-90", SMALL_VIDEO, 8000, 1);
    g_object_set (rigs[i]->element, "post-messages", messages, NULL);
    for (guint done = 0; done < length; done += piece)
      rig_push (rigs[i], samples + done, MIN (piece, length - done));
    if (messages && length >= 20000) {
      GstMessage *message = gst_bus_pop_filtered (rigs[i]->bus, GST_MESSAGE_ELEMENT);

      fail_unless (message != NULL);
      gst_message_unref (message);
    }
    assert_equals_int (rig_finish (rigs[i]), 1);
    assert_equals_int (meta_uint (rig_buffer (rigs[i], 0), "hop"), hop);
    assert_equals_int (meta_uint (rig_buffer (rigs[i], 0), "columns"), (length + hop - 1) / hop);
    fail_unless (
        meta_float (rig_buffer (rigs[i], 0), "column-power", length / 2 / hop) > 0.1 / hop);
  }
  for (gint i = 0; i < 4; i += 2) {
    fail_unless (same_bytes (rig_buffer (rigs[i], 0), rig_buffer (rigs[i + 1], 0)));
    rig_free (rigs[i]);
    rig_free (rigs[i + 1]);
  }
  g_free (samples);
}
GST_END_TEST

/* The start of a stream is stored for a while, but keeps the settings that it came under. */
GST_START_TEST (test_a_change_does_not_reach_back_into_an_overview)
{
  Rig *rig = rig_new ("mode=overview colormap=gray frequencies=<1000> omega0=6",
      "video/x-raw,format=GRAY8,width=100,height=1", 8000, 1);

  /* One bandwidth off the row, and then two. */
  rig_tone (rig, 1000 * (1 + 1 / 6.0), 1, 5);
  g_object_set (rig->element, "omega0", 12.0, NULL);
  rig_tone (rig, 1000 * (1 + 1 / 6.0), 1, __i__ ? 5 : 0);
  assert_equals_int (rig_finish (rig), 1);
  assert_near (last_pixel (rig, 0, 35, 0), GREY_OF (10 * log10 (exp (-1))), 0.6);
  assert_near (last_pixel (rig, 0, 65, 0), GREY_OF (10 * log10 (exp (__i__ ? -4 : -1))), 0.6);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_new_colors_recolor_the_history)
{
  Rig *changed = rig_new (OCTAVES, SMALL_VIDEO, 8000, 1);
  Rig *reference = rig_new (OCTAVES "colormap=viridis min-db=-30 max-db=-5", SMALL_VIDEO, 8000, 1);

  rig_tone (changed, 1000, 0.1, 1);
  g_object_set (changed->element, "colormap", 2, "min-db", -30.0, "max-db", -5.0, NULL);
  rig_tone (reference, 1000, 0.1, 1);
  rig_finish (changed);
  rig_finish (reference);
  fail_if (same_bytes (rig_buffer (changed, 10), rig_buffer (reference, 10)));
  fail_unless (same_bytes (rig_buffer (changed, -1), rig_buffer (reference, -1)));
  rig_free (changed);
  rig_free (reference);
}
GST_END_TEST

GST_START_TEST (test_levels_follow_a_controller)
{
  Rig *rig = rig_new (OCTAVES, SMALL_VIDEO, 8000, 1);
  GstControlSource *source = gst_interpolation_control_source_new ();

  g_object_set (source, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (source), 0, 0);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (source), GST_SECOND, 100);
  gst_object_add_control_binding (GST_OBJECT (rig->element),
      gst_direct_control_binding_new_absolute (GST_OBJECT (rig->element), "max-db", source));
  rig_tone (rig, 1000, 1, 1);
  for (gint k = (gint) rig_finish (rig) - 1; k >= 5; k--) {
    Shot shot = shot_open (rig, k);

    assert_near (shot_at (&shot, 0, 90, 10), 255 * 80.0 / (80 + 4 * k), 0.6);
    shot_close (&shot);
  }
  gst_object_unref (source);
  rig_free (rig);
}
GST_END_TEST

/* The tone lies half a second back when the size changes, and must stay in its place. */
GST_START_TEST (test_a_resize_keeps_the_picture)
{
  const gint width = __i__ ? 40 : 250, height = __i__ ? 16 : 91;
  gchar *caps =
      g_strdup_printf ("video/x-raw,format=GRAY8,width=%d,height=%d,framerate=25/1", width, height);
  Rig *rig = rig_new (OCTAVES, SMALL_VIDEO, 8000, 1);
  guint resized;

  rig_push (rig, NULL, 4000);
  rig_tone (rig, 1000, 0.1, 0.2);
  rig_push (rig, NULL, 2400);
  resized = rig_collect (rig);
  gst_harness_set_sink_caps_str (rig->harness, caps);
  rig_push (rig, NULL, 2400);
  assert_equals_int (rig_finish (rig), 33);
  assert_equals_int (meta_uint (rig_buffer (rig, -1), "bands"), height);

  for (guint k = resized; k < 32; k++) {
    Shot shot = shot_open (rig, (gint) k);
    const gdouble middle = 1 + 0.6 - 0.04 * (k + 1);

    assert_near (shot_at (&shot, 0, (gint) (width * middle), (height - 1) / 3), GREY_OF (-20), 0.6);
    assert_near (shot_at (&shot, 0, (gint) (width * (middle - 0.17)), (height - 1) / 3), 0, 0);
    assert_near (shot_at (&shot, 0, (gint) (width * (middle + 0.17)), (height - 1) / 3), 0, 0);
    shot_close (&shot);
  }
  rig_free (rig);
  g_free (caps);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_every_mode_format_and_size, 0, 12);
  tcase_add_loop_test (tests, test_colormaps_in_every_format, 0, 3);
  tcase_add_loop_test (tests, test_i420_is_the_rgb_picture_subsampled, 0, 48);
  tcase_add_loop_test (tests, test_levels_of_the_quantities, 0, 4);
  tcase_add_test (tests, test_time_span_holds_at_low_rates);
  tcase_add_loop_test (tests, test_a_frame_per_page_shows_it_full, 0, 5);
  tcase_add_loop_test (tests, test_levels_far_below_the_tensors_floor, 0, 4);
  tcase_add_loop_test (tests, test_a_thin_line_never_fades, 0, 5);
  tcase_add_test (tests, test_few_rows_are_enlarged_smoothly);
  tcase_add_test (tests, test_a_pane_for_each_channel);
  tcase_add_test (tests, test_phase_is_hue);
  tcase_add_test (tests, test_truncation_shows_the_cone);
  tcase_add_loop_test (tests, test_the_spectrum_reaches_the_level, 0, 2);
  tcase_add_loop_test (tests, test_the_overview_fills_the_width, 0, 3);
  tcase_add_loop_test (tests, test_the_overview_has_the_shortest_cells_that_fit, 0, 9);
  tcase_add_loop_test (tests, test_a_change_does_not_reach_back_into_an_overview, 0, 2);
  tcase_add_test (tests, test_new_colors_recolor_the_history);
  tcase_add_test (tests, test_levels_follow_a_controller);
  tcase_add_loop_test (tests, test_a_resize_keeps_the_picture, 0, 2);
}
