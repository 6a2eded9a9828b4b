#include "palette.h"

#include <float.h>
#include <math.h>

guint32
morlet_colormap_rgb (MorletColormap colormap, gint level)
{
  return colormap == MORLET_COLORMAP_GRAY ? (guint32) level * 0x010101U
                                          : morlet_colormaps[colormap][level];
}

void
morlet_palette_fill (guint32 *palette, const MorletEncoding *encoding, MorletColormap colormap)
{
  for (gint level = 0; level < MORLET_LEVELS; level++)
    palette[level] = morlet_encode (encoding, morlet_colormap_rgb (colormap, level));
}

guint32
morlet_hue_rgb (gint hue, gint level)
{
  const gint sixth = MORLET_HUES / 6;
  guint32 rgb = 0;

  for (gint primary = 0; primary < MORLET_HUES; primary += 2 * sixth) {
    const gint distance = MIN (ABS (hue - primary), MORLET_HUES - ABS (hue - primary));

    rgb =
        rgb << 8 | (guint32) ((level * CLAMP (2 * sixth - distance, 0, sixth) + sixth / 2) / sixth);
  }
  return rgb;
}

void
morlet_palette_fill_hues (guint32 *palette, const MorletEncoding *encoding)
{
  for (gint i = 0; i < MORLET_HUES * MORLET_LEVELS; i++)
    palette[i] = morlet_encode (encoding, morlet_hue_rgb (i / MORLET_LEVELS, i % MORLET_LEVELS));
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
