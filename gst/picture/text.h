/* Text, drawn by cairo. All but the types exist only if MORLET_HAVE_CAIRO is 1. */
#pragma once

#include <glib.h>

/* Digits are about this share of the font size high. */
#define MORLET_CAP_HEIGHT 0.73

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

/* The same for text of any length and script: what is too long is cut, and ends in an ellipsis. */
void morlet_text_write_shortened (cairo_t *cr, const gchar *text, gdouble size, MorletAnchor at);
#endif
