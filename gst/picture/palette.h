/* From a level, and for coefficients a phase, to a pixel. */
#pragma once

#include "image.h"
#include "style.h"

#define MORLET_LEVELS 256
#define MORLET_HUES 120

/* 0xRRGGBB */
extern const guint32 morlet_colormaps[MORLET_COLORMAP_GRAY][MORLET_LEVELS];
guint32 morlet_colormap_rgb (MorletColormap colormap, gint level);

/* Fills [MORLET_LEVELS] pixels. */
void morlet_palette_fill (
    guint32 *palette, const MorletEncoding *encoding, MorletColormap colormap);

/* Fills [MORLET_HUES][MORLET_LEVELS] pixels: red at phase 0, green at 120°, blue at 240°. */
void morlet_palette_fill_hues (guint32 *palette, const MorletEncoding *encoding);
guint32 morlet_hue_rgb (gint hue, gint level);

guint8 morlet_hue_of (gfloat re, gfloat im);
