#include "glyphs.h"

#include "text.h"
#include <math.h>

static const gunichar characters[] = U"0123456789:.ABCDEFG#+-−¢ Hz";
G_STATIC_ASSERT (G_N_ELEMENTS (characters) == MORLET_GLYPHS + 1);
/* The first so many. */
#define OF_TIMES 12

#if MORLET_HAVE_CAIRO
static void
list_pixels (MorletGlyphs *glyphs, gint glyph, const guint8 *line, gssize stride)
{
  for (gint y = 0; y < glyphs->height; y++, line += stride)
    for (gint x = 0; x < glyphs->advances[glyph]; x++)
      if (line[x])
        g_array_append_vals (glyphs->pixels, &(MorletGlyphPixel){ x, y, line[x] }, 1);
  glyphs->starts[glyph + 1] = glyphs->pixels->len;
}

gboolean
morlet_glyphs_init (MorletGlyphs *glyphs, const MorletLayout *layout, gboolean for_tones)
{
  const gint font_size = layout->font_size;
  const gint count = for_tones ? MORLET_GLYPHS : OF_TIMES;
  const gint height = (gint) (1.1 * font_size);
  cairo_t *cr = morlet_text_begin (CAIRO_FORMAT_A8, font_size, count * height);
  gssize stride = 0;
  const guint8 *image;

  *glyphs = (MorletGlyphs){ layout, height,
    .pixels = g_array_new (FALSE, FALSE, sizeof (MorletGlyphPixel)) };
  for (gint i = 0; i < count; i++) {
    gchar text[8] = "";
    glong advance;

    g_unichar_to_utf8 (characters[i], text);
    advance = lround (morlet_text_length (cr, text, font_size));
    glyphs->advances[i] = (gint) CLAMP (advance, 1, font_size);
    morlet_text_write (
        cr, text, font_size, (MorletAnchor){ 0, (i + 0.5) * height, .to = font_size });
  }

  image = morlet_text_finish (cr, &stride);
  for (gint i = 0; image && i < count; i++)
    list_pixels (glyphs, i, image + stride * i * height, stride);
  cairo_destroy (cr);
  return image != NULL;
}
#else
gboolean
morlet_glyphs_init (MorletGlyphs *glyphs G_GNUC_UNUSED, const MorletLayout *layout G_GNUC_UNUSED,
    gboolean for_tones G_GNUC_UNUSED)
{
  return FALSE;
}
#endif

void
morlet_glyphs_clear (MorletGlyphs *glyphs)
{
  g_clear_pointer (&glyphs->pixels, g_array_unref);
}

void
morlet_glyphs_recolor (MorletGlyphs *glyphs, const MorletEncoding *encoding, MorletTheme theme)
{
  const MorletThemeColors *colors = morlet_theme_colors (theme);
  const guint32 ink = colors->ink & 255, paper = encoding->transparent ? ink : colors->paper & 255;

  for (guint32 coverage = 0; coverage < 256; coverage++)
    glyphs->inks[coverage] = morlet_encode (
        encoding, coverage << 24 | (coverage * ink + (255 - coverage) * paper) / 255 * 0x010101U);
}

static gint
glyph_of (const MorletGlyphs *glyphs, const gchar *text)
{
  const gunichar character = *text & 0x80 ? g_utf8_get_char (text) : (gunichar) *text;
  gint glyph = 0;

  while (glyph < MORLET_GLYPHS - 1 && characters[glyph] != character)
    glyph++;
  g_assert (characters[glyph] == character && glyphs->advances[glyph] > 0);
  return glyph;
}

gint
morlet_glyphs_width (const MorletGlyphs *glyphs, const gchar *text, gssize size)
{
  gint width = 0;

  for (const gchar *at = text; *at && at - text != size; at = g_utf8_next_char (at))
    width += glyphs->advances[glyph_of (glyphs, at)];
  return width;
}

void
morlet_glyphs_write (const MorletGlyphs *glyphs, const gchar *text, gssize size, gint x, gint y,
    const MorletImage *frame)
{
  const MorletGlyphPixel *pixels = (gconstpointer) glyphs->pixels->data;
  const MorletImage image = *frame; /* which the stores then cannot change */

  if (x < 0 || x + morlet_glyphs_width (glyphs, text, size) > glyphs->layout->width || y < 0 ||
      y + glyphs->height > glyphs->layout->height)
    return;
  for (const gchar *at = text; *at && at - text != size; at = g_utf8_next_char (at)) {
    const gint glyph = glyph_of (glyphs, at);

    for (guint i = glyphs->starts[glyph], end = glyphs->starts[glyph + 1]; i < end; i++)
      morlet_image_set_grey (
          &image, x + pixels[i].x, y + pixels[i].y, glyphs->inks[pixels[i].coverage]);
    x += glyphs->advances[glyph];
  }
}
