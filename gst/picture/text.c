#include "text.h"

#include "gst/picture/config.h"
#include "lib/mcwt.h"
#include <math.h>
#if MORLET_HAVE_FRIBIDI
#include <fribidi.h>
#endif

#define ELLIPSIS 0x2026
#define LEAST_SHRUNK 0.8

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

/* The first `count` characters, in the order in which they stand from left to right, with Arabic
 * letters joined and without the marks that only steer this. */
static gchar *
as_drawn (const gchar *text, glong count)
{
  glong length;
  gunichar *typed = g_utf8_to_ucs4_fast (text, -1, &length);
  gunichar *drawn;
  GString *line = g_string_new (NULL);

  if (count < length) {
    typed[count] = ELLIPSIS;
    length = count + 1;
  }
  drawn = g_memdup2 (typed, (gsize) (length + 1) * sizeof *typed);
#if MORLET_HAVE_FRIBIDI
  if (!fribidi_log2vis (typed, (FriBidiStrIndex) length, &(FriBidiParType){ FRIBIDI_PAR_ON }, drawn,
          NULL, NULL, NULL))
    length = 0;
#endif
  for (glong i = 0; i < length; i++)
    if (g_unichar_type (drawn[i]) != G_UNICODE_FORMAT)
      g_string_append_unichar (line, drawn[i]);
  g_free (typed);
  g_free (drawn);
  return g_string_free (line, FALSE);
}

static gboolean
fits (cairo_t *cr, const gchar *text, glong count, gdouble size, gdouble room)
{
  gchar *line = as_drawn (text, count);
  const gdouble length = morlet_text_length (cr, line, size);

  g_free (line);
  return length <= room;
}

void
morlet_text_write_shortened (cairo_t *cr, const gchar *text, gdouble size, MorletAnchor at)
{
  glong kept = g_utf8_strlen (text, -1);
  gchar *line;

  /* A little too long is better shrunk than cut. */
  if (!fits (cr, text, kept, LEAST_SHRUNK * size, at.to - at.from)) {
    glong too_many = kept;

    for (kept = 1; too_many - kept > 1;) {
      const glong middle = (kept + too_many) / 2;

      if (fits (cr, text, middle, size, at.to - at.from))
        kept = middle;
      else
        too_many = middle;
    }
  }
  line = as_drawn (text, kept);
  morlet_text_write (cr, line, size, at);
  g_free (line);
}
