/* Pictures of two channels compared. */
#include "frames.h"
#include "gst/config.h"
#include "gst/picture/layout.h"

#define RATE 8000

/* A tone of 1 kHz and -20 dB, in which channel c lags by c times `lag` turns. */
static void
push_lagging (Rig *rig, gdouble lag, gint frames)
{
  gfloat *samples = g_new (gfloat, (gsize) frames * (gsize) rig->channels);

  for (gint i = 0; i < frames * rig->channels; i++) {
    const guint64 frame = rig->pushed + (guint64) (i / rig->channels);

    samples[i] =
        (gfloat) (0.1 * cos (2 * G_PI * ((gdouble) frame / 8 - lag * (i % rig->channels))));
  }
  rig_push (rig, samples, (gsize) frames);
  g_free (samples);
}

/* Two channels of white noise that share the part `shared` of their power. Their coherence is its
 * square. */
static void
push_noises (Rig *rig, GRand *random, gdouble shared, gint frames)
{
  gfloat *samples = g_new (gfloat, 2 * (gsize) frames);

  for (gssize i = 0; i < frames; i++) {
    const gdouble common = sqrt (shared) * g_rand_double_range (random, -0.1, 0.1);

    for (gint channel = 0; channel < 2; channel++)
      samples[2 * i + channel] =
          (gfloat) (common + sqrt (1 - shared) * g_rand_double_range (random, -0.1, 0.1));
  }
  rig_push (rig, samples, (gsize) frames);
  g_free (samples);
}

/* The mean grey of some columns of the last frame's first line, from 0 to 1. */
static gdouble
mean_grey (Rig *rig, gint left, gint right)
{
  Shot shot = shot_open (rig, -1);
  gdouble sum = 0;

  for (gint x = left; x < right; x++)
    sum += shot_at (&shot, 0, x, 0);
  shot_close (&shot);
  return sum / 255 / (right - left);
}

/* Whatever the settings of the scale of levels are. */
GST_START_TEST (test_coherence_is_drawn_from_0_to_1)
{
  Rig *rig = rig_new ("quantity=coherence frequencies=<3000> colormap=gray time-span=15 min-db=-9 "
                      "max-db=-3 level-scale=power tilt=6 normalize=true",
      "video/x-raw,format=GRAY8,width=60,height=4,framerate=1/1", RATE, 2);
  GRand *random = g_rand_new_with_seed (1);

  rig_set (rig, "mode", __i__ ? "overview" : "scroll");
  push_noises (rig, random, 0, 5 * RATE);
  push_noises (rig, random, 0.7, 5 * RATE);
  push_noises (rig, random, 1, 5 * RATE);
  rig_finish (rig);
  assert_near (mean_grey (rig, 1, 19), 0, 0.02);
  assert_near (mean_grey (rig, 21, 39), 0.49, 0.03);
  assert_near (mean_grey (rig, 41, 59), 1, 0.004);
  g_rand_free (random);
  rig_free (rig);
}
GST_END_TEST

/* The overview's hop doubles as the stream grows, here from 1 to 64, since messages are on. Chance
 * coherence depends on the hop, and must yet be the same all along. */
GST_START_TEST (test_an_overview_of_coherence_has_no_seams)
{
  Rig *rig = rig_new ("quantity=coherence frequencies=<3000> colormap=gray mode=overview "
                      "post-messages=true interval=10000000000",
      "video/x-raw,format=GRAY8,width=400,height=1", RATE, 2);
  GRand *random = g_rand_new_with_seed (2);

  push_noises (rig, random, 0, 12 * RATE);
  rig_finish (rig);
  assert_near (mean_grey (rig, 0, 40), mean_grey (rig, 200, 400), 0.02);
  g_rand_free (random);
  rig_free (rig);
}
GST_END_TEST

/* The second channel lags by a third of a turn, which is blue, and the third by two, which is
 * green. The first is not drawn. */
GST_START_TEST (test_the_phase_difference_is_the_hue)
{
  static const gchar *const modes[] = { "scroll", "sweep", "page", "overview" };
  Rig *rig = rig_new ("quantity=cross-power frequencies=<1000> time-span=1",
      "video/x-raw,format=RGBx,width=100,height=8,framerate=25/1", RATE, 3);

  rig_set (rig, "mode", modes[__i__]);
  push_lagging (rig, 1 / 3.0, RATE);
  rig_finish (rig);
  for (gint primary = 0; primary < 3; primary++) {
    assert_near (last_pixel (rig, primary, 50, 1), primary == 2 ? GREY_OF (-20) : 0, 0.6);
    assert_near (last_pixel (rig, primary, 50, 6), primary == 1 ? GREY_OF (-20) : 0, 0.6);
  }
  rig_free (rig);
}
GST_END_TEST

/* Opposite phases within one pixel cancel, as they would in one long column. */
GST_START_TEST (test_an_overview_averages_cross_power_with_its_phase)
{
  Rig *rig = rig_new ("quantity=cross-power frequencies=<1000> mode=overview",
      "video/x-raw,format=RGBx,width=1,height=1", RATE, 2);

  push_lagging (rig, 0, 3 * RATE);
  push_lagging (rig, 0.5, RATE);
  rig_finish (rig);
  assert_near (last_pixel (rig, 0, 0, 0), GREY_OF (-23.01), 0.6);
  assert_equals_int (last_pixel (rig, 2, 0, 0), 0);
  rig_free (rig);
}
GST_END_TEST

/* Power must not be read as coherence, nor the reverse. */
GST_START_TEST (test_another_meaning_blanks_what_was_drawn)
{
  Rig *rig = rig_new ("frequencies=<1000> colormap=gray time-span=1", SMALL_VIDEO, RATE, 2);

  rig_set (rig, "mode", __i__ / 2 ? "overview" : "scroll");
  rig_set (rig, "quantity", __i__ % 2 ? "coherence" : "power");
  rig_set (rig, "post-messages", "true");
  rig_tone (rig, 1000, 1, 0.5);
  rig_set (rig, "quantity", __i__ % 2 ? "power" : "coherence");
  rig_tone (rig, 1000, 1, 0.5);
  rig_finish (rig);
  /* An overview keeps the compared channel's power, which is half as loud. */
  assert_near (last_pixel (rig, 0, 15, 10), __i__ == 3 ? GREY_OF (-6.02) : 0, 0.6);
  assert_near (last_pixel (rig, 0, 85, 10), __i__ % 2 ? GREY_OF (10 * log10 (0.625)) : 255, 0.6);
  rig_free (rig);
}
GST_END_TEST

#if MORLET_HAVE_CAIRO

GST_START_TEST (test_the_bar_and_the_spectrum_show_coherence)
{
  Rig *rig = rig_new ("quantity=coherence frequencies=<3000> colormap=gray mode=overview axes=hz "
                      "spectrum-width=0.3",
      "video/x-raw,format=GRAY8,width=640,height=360", RATE, 2);
  GRand *random = g_rand_new_with_seed (3);
  gint ticks = 0, tip = 0;
  MorletLayout layout;
  MorletRect bar;
  Shot shot;

  morlet_layout_init (
      &layout, 640, 360, 1, &(MorletStyle){ .axes = MORLET_AXES_HZ, .spectrum_width = 0.3 });
  bar = layout.color_bar;
  push_noises (rig, random, 0.7, 8 * RATE);
  rig_finish (rig);
  shot = shot_open (rig, -1);
  for (gint y = bar.y; y < bar.y + bar.height; y++)
    if (shot_at (&shot, 0, bar.x + bar.width + 2, y) == MORLET_GREY_LINE)
      assert_near (shot_at (&shot, 0, bar.x + 3, y), 255 * (1 - 0.2 * ticks++), 1);
  assert_equals_int (ticks, 6);
  for (gint x = 0; x < layout.spectrum.width; x++)
    if (shot_at (&shot, 0, layout.spectrum.x + x, 100) > 100)
      tip = x;
  assert_near (tip / (layout.spectrum.width - 1.0), 0.49, 0.03);
  shot_close (&shot);
  g_rand_free (random);
  rig_free (rig);
}
GST_END_TEST

/* In the lowest line, from cyan at -180° through red in the middle back to cyan. */
GST_START_TEST (test_cross_power_has_a_key_to_its_hues)
{
  Rig *rig = rig_new ("quantity=cross-power frequencies=<1000> mode=overview axes=hz",
      __i__ ? "video/x-raw,format=RGBx,width=240,height=420"
            : "video/x-raw,format=RGBx,width=640,height=360",
      RATE, 2);
  gint left = -1, right = -1, y;
  Shot shot;

  rig_push (rig, NULL, 100);
  rig_finish (rig);
  shot = shot_open (rig, -1);
  y = shot.height - 10;
  for (gint x = 0; x < shot.width; x++) {
    if (shot_at (&shot, 0, x, y) != shot_at (&shot, 1, x, y) ||
        shot_at (&shot, 0, x, y) != shot_at (&shot, 2, x, y)) {
      left = left < 0 ? x : left;
      right = x;
    }
  }
  assert_equals_int (right + 1 - left, 36);
  for (gint primary = 0; primary < 3; primary++) {
    assert_equals_int (shot_at (&shot, primary, left, y), primary ? 255 : 0);
    assert_equals_int (shot_at (&shot, primary, left + 6, y), primary == 2 ? 255 : 0);
    assert_equals_int (shot_at (&shot, primary, left + 18, y), primary ? 0 : 255);
  }
  shot_close (&shot);
  rig_free (rig);
}
GST_END_TEST

#endif

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_coherence_is_drawn_from_0_to_1, 0, 2);
  tcase_add_test (tests, test_an_overview_of_coherence_has_no_seams);
  tcase_add_loop_test (tests, test_the_phase_difference_is_the_hue, 0, 4);
  tcase_add_test (tests, test_an_overview_averages_cross_power_with_its_phase);
  tcase_add_loop_test (tests, test_another_meaning_blanks_what_was_drawn, 0, 4);
#if MORLET_HAVE_CAIRO
  tcase_add_test (tests, test_the_bar_and_the_spectrum_show_coherence);
  tcase_add_loop_test (tests, test_cross_power_has_a_key_to_its_hues, 0, 2);
#endif
}
