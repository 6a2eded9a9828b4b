/* Text, drawn by cairo. All but the types exist only if MORLET_HAVE_CAIRO is 1. */
#pragma once

#include <glib.h>

/* Digits are about this share of the font size high. */
#define MORLET_CAP_HEIGHT 0.73
#define MORLET_GLYPHS "0123456789:."

typedef struct {
  gint x;
  gint y;
  guint8 coverage;
} MorletGlyphPixel;

typedef struct {
  gint height;
  gint advances[sizeof MORLET_GLYPHS - 1];
  GArray *pixels;                     /* those that are inked, glyph by glyph */
  guint starts[sizeof MORLET_GLYPHS]; /* in there */
} MorletGlyphs;

/* For labels that move. FALSE when out of memory. */
gboolean morlet_glyphs_draw (MorletGlyphs *glyphs, gint font_size);

/* Where a line of text goes: `align` of its length lies before `along`, and its middle at `across`.
 * Text that would leave `from` to `to` shrinks if it is too long, and moves. Turned text reads
 * upwards, and `along` is then a height. */
typedef struct {
  gdouble along;
  gdouble across;
  gdouble align;
  gdouble from;
  gdouble to;
  gboolean turned;
} MorletAnchor;

#include "gst/config.h"
#if MORLET_HAVE_CAIRO
#include <cairo.h>

cairo_t *morlet_text_begin (cairo_format_t format, gint width, gint height);

/* The pixels, or NULL if drawing failed. */
guint8 *morlet_text_finish (cairo_t *cr, gssize *stride);

gdouble morlet_text_length (cairo_t *cr, const gchar *text, gdouble size);

/* In the colour that is set. */
void morlet_text_write (cairo_t *cr, const gchar *text, gdouble size, MorletAnchor at);
#endif
