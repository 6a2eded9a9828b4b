/* From a level, and for coefficients a phase, to a colour: 0xAARRGGBB, with straight alpha. */
#pragma once

#include "image.h"
#include "style.h"

#define MORLET_LEVELS 256
#define MORLET_HUES 120

/* Without alpha. */
extern const guint32 morlet_colormaps[MORLET_COLORMAP_GRAY][MORLET_LEVELS];

/* Alpha rises to full by the middle of the scale. The encoding drops it unless it is wanted. */
static inline guint32
morlet_level_alpha (gint level)
{
  return (guint32) MIN (2 * level + (level > 0), 255) << 24;
}

guint32 morlet_colormap_color (MorletColormap colormap, gint level);

/* Red at phase 0, green at 120°, blue at 240°. */
guint32 morlet_hue_color (gint hue, gint level);
guint8 morlet_hue_of (gfloat re, gfloat im);

/* A blended channel's red, green and blue. Over all channels each adds up to the same. */
void morlet_channel_weights (gint channel, gint channels, gfloat weights[3]);
guint32 morlet_channel_color (gint channel, gint channels);

/* `share` 256ths of the way from one colour to another. */
guint32 morlet_mix_colors (guint32 from, guint32 to, guint share);

/* Everything that is not data. */
typedef struct {
  guint32 paper;
  guint32 outside; /* the cone of influence */
  guint32 line;
  guint32 ink;
} MorletThemeColors;

const MorletThemeColors *morlet_theme_colors (MorletTheme theme);
