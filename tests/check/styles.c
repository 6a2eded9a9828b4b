/* Directions, transparency, level scales and blended channels; and frames that are views. */
#include "frames.h"
#include "gst/picture/composer.h"

/* In SMALL_VIDEO at 8 kHz: ten lines to the octave, 1000 Hz on line 10, and a second across. */
#define OCTAVES "min-frequency=250 max-frequency=2000 time-span=1 "

static void
play_a_tune (Rig *rig)
{
  for (gint i = 0; i < 14; i++)
    rig_tone (rig, 300 + 530 * (i % 4), 0.5, 0.05);
  rig_finish (rig);
}

/* The other directions are `left` mirrored or turned, with the spectrum at the newest edge. */
GST_START_TEST (test_directions_turn_the_picture)
{
  static const gchar *const modes[] = { "scroll", "sweep", "page", "overview" };
  static const gchar *const directions[] = { "right", "up", "down" };
  const gint direction = __i__ / 4;
  gchar *properties = g_strdup_printf ("mode=%s hop=37 spectrum-width=0.2 reassign=%s",
      modes[__i__ % 4], __i__ % 3 ? "none" : "time-frequency");
  Rig *left = rig_new (properties, "video/x-raw,format=RGBx,width=60,height=25", 8000, 1);
  Rig *other = rig_new (properties,
      direction ? "video/x-raw,format=RGBx,width=25,height=60"
                : "video/x-raw,format=RGBx,width=60,height=25",
      0, 0);

  rig_set (other, "direction", directions[direction]);
  rig_set_audio (other, 8000, 1);
  rig_segment (other, 0, GST_CLOCK_TIME_NONE, 1);
  play_a_tune (left);
  play_a_tune (other);
  assert_equals_int (other->buffers->len, left->buffers->len);
  for (gint k = 0; k < (gint) left->buffers->len; k++) {
    Shot want = shot_open (left, k), got = shot_open (other, k);

    for (gint i = 0; i < 60 * 25; i++) {
      const gint x = i % 60, y = i / 60;

      assert_near (direction ? shot_at (&got, i % 3, 24 - y, direction == 1 ? x : 59 - x)
                             : shot_at (&got, i % 3, 59 - x, y),
          shot_at (&want, i % 3, x, y), 0);
    }
    shot_close (&want);
    shot_close (&got);
  }
  rig_free (left);
  rig_free (other);
  g_free (properties);
}
GST_END_TEST

/* A tone half a second back keeps its time and its frequency when the picture turns. */
GST_START_TEST (test_a_new_direction_keeps_the_history)
{
  Rig *rig = rig_new (OCTAVES "colormap=gray",
      "video/x-raw,format=GRAY8,width=100,height=40,framerate=25/1", 8000, 1);

  rig_push (rig, NULL, 4000);
  rig_tone (rig, 1000, 0.1, 0.2);
  rig_push (rig, NULL, 2400);
  rig_set (rig, "direction", "down");
  rig_push (rig, NULL, 2400);
  rig_finish (rig);
  assert_near (last_pixel (rig, 0, 66, 28), GREY_OF (-20), 0.6);
  assert_near (last_pixel (rig, 0, 66, 12), 0, 0);
  rig_free (rig);
}
GST_END_TEST

/* Silence, a quarter of the scale and past its middle. The colours stay as they are. */
GST_START_TEST (test_transparency_follows_the_level)
{
  static const gchar *const variants[] = { "colormap=gray", "channel-mode=separate panes=blended" };
  Rig *rig = rig_new (OCTAVES, "video/x-raw,width=100,height=31", 8000, 1);

  rig_set_all (rig->element, variants[__i__]);
  rig_push (rig, NULL, 2400);
  rig_assert_caps (rig, "video/x-raw,format=BGRx");
  rig_set (rig, "transparent", "true");
  rig_tone (rig, 1000, 0.001, 0.35);
  rig_tone (rig, 1000, 0.011, 0.35);
  rig_finish (rig);
  rig_assert_caps (rig, "video/x-raw,format=BGRA");
  assert_equals_int (last_pixel (rig, 3, 15, 10), 0);
  assert_near (last_pixel (rig, 3, 50, 10), 127.5, 1.5);
  assert_near (last_pixel (rig, 0, 50, 10), GREY_OF (-60), 0.6);
  assert_equals_int (last_pixel (rig, 3, 85, 10), 255);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_level_scales)
{
  /* For a tone of amplitude 1/2. */
  const struct {
    const gchar *properties;
    gdouble share;
  } cases[] = {
    { "level-scale=amplitude", (0.5 - 1e-4) / (1 - 1e-4) },
    { "level-scale=power", 0.25 },
    { "level-scale=amplitude min-db=-20", 0.4 / 0.9 },
    { "level-scale=power min-db=-10 max-db=-3.0103", 0.15 / 0.4 },
    { "level-scale=power quantity=density max-db=-30", 0.125 / 285.8 / 1e-3 },
    { "level-scale=power max-db=400", 0 },
    { "level-scale=amplitude min-db=-400 max-db=-399", 1 },
    { "colormap=inverse-gray", 6.0206 / 80 },
  };
  Rig *rig = rig_new (OCTAVES "colormap=gray", SMALL_VIDEO, 8000, 1);

  rig_tone (rig, 1000, 0.5, 0.7);
  rig_set_all (rig->element, cases[__i__].properties);
  rig_tone (rig, 1000, 0.5, 0.3);
  rig_finish (rig);
  assert_near (last_pixel (rig, 0, 30, 10), 255 * cases[__i__].share, 0.6);
  rig_free (rig);
}
GST_END_TEST

/* -70 dB and then -50 dB, on a span of 40 dB. Only the overview slides its scale. */
GST_START_TEST (test_normalize_slides_the_scale)
{
  Rig *rig = rig_new (OCTAVES "colormap=gray normalize=true min-db=-40", SMALL_VIDEO, 8000, 1);

  rig_set (rig, "mode", __i__ == 2 ? "scroll" : "overview");
  rig_tone (rig, 1000, __i__ == 1 ? 0 : pow (10, -3.5), 0.5);
  rig_tone (rig, 1000, __i__ == 1 ? 0 : pow (10, -2.5), 0.5);
  rig_finish (rig);
  assert_near (last_pixel (rig, 0, 25, 10), __i__ ? 0 : 127.5, 0.6);
  assert_near (last_pixel (rig, 0, 75, 10), __i__ ? 0 : 255, 0);
  rig_free (rig);
}
GST_END_TEST

/* All channels alike, then the first alone, then the last alone, each at -20 dB. */
GST_START_TEST (test_blended_channels_have_hues_that_add_up_to_grey)
{
  static const gchar *const formats[] = { "RGBx", "BGRA", "I420" };
  const gint channels = 2 + __i__;
  gchar *caps = g_strdup_printf ("video/x-raw,format=%s,width=90,height=4", formats[__i__]);
  Rig *rig = rig_new (
      "frequencies=<1000> hop=80 channel-mode=separate panes=blended", caps, 8000, channels);
  gfloat *samples = g_new (gfloat, 7200 * (gsize) channels);
  gdouble colors[3][3];
  Shot shot;

  for (gint i = 0; i < 7200 * channels; i++) {
    const gint n = i / channels, part = n / 2400;

    samples[i] = part == 0 || i % channels == (part == 1 ? 0 : channels - 1)
        ? (gfloat) (0.1 * cos (G_PI * n / 4))
        : 0;
  }
  rig_push (rig, samples, 7200);
  rig_finish (rig);
  shot = shot_open (rig, -1);
  for (gint i = 0; i < 9; i++)
    colors[i / 3][i % 3] = shot_primary (&shot, i % 3, 14 + i / 3 * 30, 2);
  for (gint i = 0; i < 3; i++) {
    assert_near (colors[0][i], GREY_OF (-20), 2);
    assert_near (MAX (MAX (colors[i][0], colors[i][1]), colors[i][2]), GREY_OF (-20), 2);
  }
  fail_unless (
      colors[1][0] > 150 && colors[1][2] < 30 && colors[2][2] > 150, "not orange and blue");
  assert_equals_int (meta_uint (rig_buffer (rig, -1), "channels"), channels);
  shot_close (&shot);
  rig_free (rig);
  g_free (samples);
  g_free (caps);
}
GST_END_TEST

static GstPadProbeReturn
scribble (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info, gpointer data G_GNUC_UNUSED)
{
  GstBuffer *copy = gst_buffer_copy (GST_PAD_PROBE_INFO_BUFFER (info));

  gst_buffer_memset (copy, 0, 0x55, gst_buffer_get_size (copy));
  gst_buffer_unref (copy);
  return GST_PAD_PROBE_OK;
}

/* Every frame is held to the end, through many moves of the window and a change of colours, and a
 * copy of each is written on. The last four go to a sink that drops them at once. */
GST_START_TEST (test_views_show_what_copies_show)
{
  static const gchar *const directions[] = { "left", "right", "up", "down" };
  const gchar *caps = __i__ / 4 == 1 ? "video/x-raw,format=BGRx,width=23,height=17"
                                     : "video/x-raw,format=I420,width=24,height=18";
  gchar *properties = g_strdup_printf ("hop=50 direction=%s", directions[__i__ % 4]);
  Rig *rigs[] = { rig_new (properties, caps, 8000, 1), rig_new (properties, caps, 8000, 1) };

  gst_harness_add_propose_allocation_meta (rigs[0]->harness, GST_VIDEO_META_API_TYPE, NULL);
  gst_pad_add_probe (rigs[0]->harness->sinkpad, GST_PAD_PROBE_TYPE_BUFFER, scribble, NULL, NULL);
  for (gint i = 0; i < 2; i++) {
    for (gint k = 0; k < 30; k++) {
      rig_tone (rigs[i], 300 + 530 * (k % 5), 0.5, 0.03);
      if (k == 17)
        rig_set (rigs[i], "colormap", "viridis");
      if (__i__ >= 8 && rig_collect (rigs[i]))
        g_ptr_array_set_size (rigs[i]->buffers, 0);
    }
    rig_finish (rigs[i]);
  }
  fail_unless (GST_MEMORY_IS_READONLY (gst_buffer_peek_memory (rig_buffer (rigs[0], 0), 0)));
  fail_if (GST_MEMORY_IS_READONLY (gst_buffer_peek_memory (rig_buffer (rigs[1], 0), 0)));
  for (gint k = 0; k < (gint) rigs[1]->buffers->len; k++) {
    Shot view = shot_open (rigs[0], k), copy = shot_open (rigs[1], k);

    for (gint i = 0; i < 3 * copy.width * copy.height; i++)
      assert_near (shot_at (&view, i % 3, i / 3 % copy.width, i / 3 / copy.width),
          shot_at (&copy, i % 3, i / 3 % copy.width, i / 3 / copy.width), 0);
    shot_close (&view);
    shot_close (&copy);
  }
  rig_free (rigs[0]);
  rig_free (rigs[1]);
  g_free (properties);
}
GST_END_TEST

/* In both ways, at every alignment and length. */
GST_START_TEST (test_composing_copies_each_byte_to_its_place)
{
  enum {
    STRIDE = 451,
    HEIGHT = 9,
    SIZE = STRIDE * HEIGHT + 64
  };
  static guint8 plot[SIZE], margins[SIZE], got[SIZE], want[SIZE];
  const MorletImage inside = { GST_VIDEO_FORMAT_GRAY8, { plot }, { STRIDE } };
  const MorletImage around = { GST_VIDEO_FORMAT_GRAY8, { margins }, { STRIDE } };

  for (gint i = 0; i < SIZE; i++) {
    plot[i] = (guint8) (1 + i % 127);
    margins[i] = (guint8) (128 + i % 113);
  }
  for (gint length = 1; length < 250; length++) {
    const MorletRect rect = { length * 7 % 101, length % 3, length, 4 + length % 4 };
    const gint shift = length % 64, width = rect.x + length + length % 71;
    const MorletImage frame = { GST_VIDEO_FORMAT_GRAY8, { got + shift }, { STRIDE } };

    memset (want, 0, SIZE);
    for (gssize y = 0; y < HEIGHT; y++)
      memcpy (want + shift + y * STRIDE, margins + y * STRIDE, (gsize) width);
    for (gssize y = 0; y < rect.height; y++)
      memcpy (want + shift + (rect.y + y) * STRIDE + rect.x, plot + y * STRIDE, (gsize) length);
    memset (got, 0, SIZE);
    morlet_compose (__i__, &frame, width, HEIGHT, &inside, rect, &around);
    fail_if (memcmp (got, want, SIZE), "the frame differs at a length of %d", length);
  }
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_directions_turn_the_picture, 0, 12);
  tcase_add_test (tests, test_a_new_direction_keeps_the_history);
  tcase_add_loop_test (tests, test_transparency_follows_the_level, 0, 2);
  tcase_add_loop_test (tests, test_level_scales, 0, 8);
  tcase_add_loop_test (tests, test_normalize_slides_the_scale, 0, 3);
  tcase_add_loop_test (tests, test_blended_channels_have_hues_that_add_up_to_grey, 0, 3);
  tcase_add_loop_test (tests, test_views_show_what_copies_show, 0, 12);
  tcase_add_loop_test (tests, test_composing_copies_each_byte_to_its_place, 0, MORLET_COPYING_WAYS);
}
