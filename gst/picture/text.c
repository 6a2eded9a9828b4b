#include "text.h"

#include "lib/mcwt.h"
#include <math.h>

/* NULL when out of memory, which the context then reports. */
static cairo_surface_t *
new_image (cairo_format_t format, gint width, gint height)
{
  static const cairo_user_data_key_t key;
  const gint stride = cairo_format_stride_for_width (format, width);
  guint8 *pixels = stride < 0 ? NULL : mcwt_memory_new ((guint64) stride * (guint64) height);
  cairo_surface_t *image =
      pixels ? cairo_image_surface_create_for_data (pixels, format, width, height, stride) : NULL;

  if (image &&
      cairo_surface_set_user_data (image, &key, pixels, mcwt_memory_free) == CAIRO_STATUS_SUCCESS)
    return image;
  cairo_surface_destroy (image);
  mcwt_memory_free (pixels);
  return NULL;
}

cairo_t *
morlet_text_begin (cairo_format_t format, gint width, gint height)
{
  cairo_surface_t *image = new_image (format, width, height);
  cairo_font_options_t *options = cairo_font_options_create ();
  cairo_t *cr = cairo_create (image);

  /* Subpixel rendering would put colour fringes into the video. */
  cairo_font_options_set_antialias (options, CAIRO_ANTIALIAS_GRAY);
  cairo_set_font_options (cr, options);
  cairo_font_options_destroy (options);
  cairo_select_font_face (cr, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  cairo_surface_destroy (image);
  return cr;
}

guint8 *
morlet_text_finish (cairo_t *cr, gssize *stride)
{
  cairo_surface_t *image = cairo_get_target (cr);

  if (cairo_status (cr) != CAIRO_STATUS_SUCCESS)
    return NULL;
  cairo_surface_flush (image);
  *stride = cairo_image_surface_get_stride (image);
  return cairo_image_surface_get_data (image);
}

gdouble
morlet_text_length (cairo_t *cr, const gchar *text, gdouble size)
{
  cairo_text_extents_t extents;

  cairo_set_font_size (cr, size);
  cairo_text_extents (cr, text, &extents);
  return extents.x_advance;
}

void
morlet_text_write (cairo_t *cr, const gchar *text, gdouble size, MorletAnchor at)
{
  gdouble length = morlet_text_length (cr, text, size);
  gdouble start, baseline;

  if (length > at.to - at.from) {
    size *= (at.to - at.from) / length;
    if (size < 1)
      return;
    length = morlet_text_length (cr, text, size);
  }
  start = round (fmax (fmin (at.along - at.align * length, at.to - length), at.from));
  baseline = round (at.across + MORLET_CAP_HEIGHT * size / 2);

  cairo_save (cr);
  if (at.turned)
    cairo_rotate (cr, -G_PI / 2);
  cairo_move_to (cr, at.turned ? -start - round (length) : start, baseline);
  cairo_show_text (cr, text);
  cairo_restore (cr);
}

static void
list_pixels (MorletGlyphs *glyphs, gint glyph, const guint8 *cell, gssize stride)
{
  for (gint y = 0; y < glyphs->height; y++, cell += stride)
    for (gint x = 0; x < glyphs->advances[glyph]; x++)
      if (cell[x])
        g_array_append_vals (glyphs->pixels, &(MorletGlyphPixel){ x, y, cell[x] }, 1);
  glyphs->starts[glyph + 1] = glyphs->pixels->len;
}

gboolean
morlet_glyphs_draw (MorletGlyphs *glyphs, gint font_size)
{
  const gint count = (gint) G_N_ELEMENTS (glyphs->advances);
  const gint height = (gint) (1.1 * font_size);
  cairo_t *cr = morlet_text_begin (CAIRO_FORMAT_A8, font_size, count * height);
  gssize stride = 0;
  const guint8 *image;

  for (gint i = 0; i < count; i++) {
    const gchar text[] = { MORLET_GLYPHS[i], '\0' };
    const glong advance = lround (morlet_text_length (cr, text, font_size));

    glyphs->advances[i] = (gint) CLAMP (advance, 1, font_size);
    morlet_text_write (
        cr, text, font_size, (MorletAnchor){ 0, (i + 0.5) * height, .to = font_size });
  }

  image = morlet_text_finish (cr, &stride);
  glyphs->height = height;
  glyphs->pixels = g_array_new (FALSE, FALSE, sizeof (MorletGlyphPixel));
  for (gint i = 0; image && i < count; i++)
    list_pixels (glyphs, i, image + stride * i * height, stride);
  cairo_destroy (cr);
  return image != NULL;
}
