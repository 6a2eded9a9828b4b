/* Labels that change with every frame, put together from characters that are drawn once. */
#pragma once

#include "layout.h"
#include "palette.h"

#define MORLET_GLYPHS 27

typedef struct {
  gint x;
  gint y;
  guint8 coverage;
} MorletGlyphPixel;

typedef struct {
  const MorletLayout *layout;
  gint height;
  gint advances[MORLET_GLYPHS];
  GArray *pixels;                  /* those that are inked, glyph by glyph */
  guint starts[MORLET_GLYPHS + 1]; /* in there */
  guint32 inks[256];               /* by coverage, on the theme's paper */
} MorletGlyphs;

/* The characters of times, and with `for_tones` those of frequencies and notes too. FALSE when out
 * of memory, or without cairo. */
gboolean morlet_glyphs_init (MorletGlyphs *glyphs, const MorletLayout *layout, gboolean for_tones);
void morlet_glyphs_clear (MorletGlyphs *glyphs);
void morlet_glyphs_recolor (
    MorletGlyphs *glyphs, const MorletEncoding *encoding, MorletTheme theme);

/* `size` is in bytes, or -1 for all of the text. */
gint morlet_glyphs_width (const MorletGlyphs *glyphs, const gchar *text, gssize size);

/* From the top left corner (x, y) on, where the frame shows paper. What would leave the frame is
 * left out, as at a font size of 1. */
void morlet_glyphs_write (const MorletGlyphs *glyphs, const gchar *text, gssize size, gint x,
    gint y, const MorletImage *frame);
