#include "palette.h"

#include <float.h>
#include <math.h>

guint32
morlet_colormap_color (MorletColormap colormap, gint level)
{
  const guint32 grey =
      (guint32) (colormap == MORLET_COLORMAP_GRAY ? level : MORLET_LEVELS - 1 - level);

  return morlet_level_alpha (level) |
      (colormap < MORLET_COLORMAP_GRAY ? morlet_colormaps[colormap][level] : grey * 0x010101U);
}

guint32
morlet_hue_color (gint hue, gint level)
{
  const gint sixth = MORLET_HUES / 6;
  guint32 rgb = 0;

  for (gint primary = 0; primary < MORLET_HUES; primary += 2 * sixth) {
    const gint distance = MIN (ABS (hue - primary), MORLET_HUES - ABS (hue - primary));

    rgb =
        rgb << 8 | (guint32) ((level * CLAMP (2 * sixth - distance, 0, sixth) + sixth / 2) / sixth);
  }
  return morlet_level_alpha (level) | rgb;
}

guint8
morlet_hue_of (gfloat re, gfloat im)
{
  const gfloat x = fabsf (re);
  const gfloat y = fabsf (im);
  const gfloat slope = MIN (x, y) / (MAX (x, y) + FLT_MIN);
  /* A parabola is within a tenth of a hue of atan2f(), and several times faster. */
  gfloat turns = slope * (0.125f + 0.0435f * (1 - slope));

  turns = y > x ? 0.25f - turns : turns;
  turns = re < 0 ? 0.5f - turns : turns;
  turns = im < 0 ? 1 - turns : turns;
  return (guint8) ((gint) (turns * MORLET_HUES + 0.5f) % MORLET_HUES);
}

/* Evenly around the circle of hues, from orange on: two channels are orange and azure, which most
 * colour-blind readers tell apart too. */
void
morlet_channel_weights (gint channel, gint channels, gfloat weights[3])
{
  const gdouble hue = 2 * G_PI * (1 / 12.0 + (gdouble) channel / channels);

  for (gint i = 0; i < 3; i++)
    weights[i] = (gfloat) (channels > 1 ? 1 + cos (hue - 2 * G_PI * i / 3) : 1);
}

guint32
morlet_channel_color (gint channel, gint channels)
{
  guint32 color = 255;
  gfloat weights[3];

  morlet_channel_weights (channel, channels, weights);
  for (gint i = 0; i < 3; i++)
    color = color << 8 |
        (guint32) lroundf (255 * weights[i] / fmaxf (fmaxf (weights[0], weights[1]), weights[2]));
  return color;
}

guint32
morlet_mix_colors (guint32 from, guint32 to, guint share)
{
  /* Every second component, so that each has room for its product. */
  const guint32 mask = 0x00ff00ff;

  return (((from & mask) * (256 - share) + (to & mask) * share) >> 8 & mask) |
      (((from >> 8 & mask) * (256 - share) + (to >> 8 & mask) * share) & ~mask);
}

#define GREY(alpha, grey) ((guint32) (alpha) << 24 | (grey) *0x010101U)

const MorletThemeColors *
morlet_theme_colors (MorletTheme theme)
{
  static const MorletThemeColors themes[] = {
    [MORLET_THEME_DARK] = { GREY (0, MORLET_GREY_PAPER), GREY (128, MORLET_GREY_OUTSIDE),
        GREY (255, MORLET_GREY_LINE), GREY (255, MORLET_GREY_INK) },
    [MORLET_THEME_LIGHT] = { GREY (0, 255), GREY (128, 205), GREY (255, 40), GREY (255, 0) },
  };

  return &themes[theme];
}
