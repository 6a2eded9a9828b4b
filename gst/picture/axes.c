#include "axes.h"

#include "palette.h"
#include <cairo.h>
#include <math.h>

/* Digits are about this share of the font size high. */
#define CAP_HEIGHT 0.73

static cairo_t *
begin (cairo_format_t format, gint width, gint height, gint font_size)
{
  cairo_surface_t *image = cairo_image_surface_create (format, width, height);
  cairo_font_options_t *options = cairo_font_options_create ();
  cairo_t *cr = cairo_create (image);

  /* Subpixel rendering would put colour fringes into the video. */
  cairo_font_options_set_antialias (options, CAIRO_ANTIALIAS_GRAY);
  cairo_set_font_options (cr, options);
  cairo_font_options_destroy (options);
  cairo_select_font_face (cr, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size (cr, font_size);
  cairo_surface_destroy (image);
  return cr;
}

/* NULL if drawing failed. */
static guint8 *
finish (cairo_t *cr, gssize *stride)
{
  cairo_surface_t *image = cairo_get_target (cr);

  if (cairo_status (cr) != CAIRO_STATUS_SUCCESS)
    return NULL;
  cairo_surface_flush (image);
  *stride = cairo_image_surface_get_stride (image);
  return cairo_image_surface_get_data (image);
}

static void
set_color (cairo_t *cr, guint32 rgb)
{
  cairo_set_source_rgb (
      cr, (rgb >> 16 & 255) / 255.0, (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0);
}

static void
fill (cairo_t *cr, MorletRect rect, guint32 rgb)
{
  set_color (cr, rgb);
  cairo_rectangle (cr, rect.x, rect.y, rect.width, rect.height);
  cairo_fill (cr);
}

static void
fill_line (cairo_t *cr, MorletRect rect)
{
  fill (cr, rect, MORLET_GREY_LINE * 0x010101U);
}

/* What is drawn later covers all of it but the border. */
static void
frame (cairo_t *cr, MorletRect rect)
{
  fill_line (cr, (MorletRect){ rect.x - 1, rect.y - 1, rect.width + 2, rect.height + 2 });
}

/* Text with its middle at height y, and `align` of its width left of x. Text that would leave
 * `left` to `right` shrinks if it is too wide, and moves. */
typedef struct {
  gdouble x;
  gdouble y;
  gdouble align;
  gdouble left;
  gdouble right;
} Anchor;

static void
write_text (cairo_t *cr, const gchar *text, gint font_size, Anchor at)
{
  cairo_text_extents_t extents;
  gdouble size = font_size;

  cairo_set_font_size (cr, size);
  cairo_text_extents (cr, text, &extents);
  if (extents.x_advance > at.right - at.left) {
    size *= (at.right - at.left) / extents.x_advance;
    cairo_set_font_size (cr, size);
    cairo_text_extents (cr, text, &extents);
  }
  set_color (cr, MORLET_GREY_INK * 0x010101U);
  cairo_move_to (cr,
      round (
          fmax (fmin (at.x - at.align * extents.x_advance, at.right - extents.x_advance), at.left)),
      round (at.y + CAP_HEIGHT * size / 2));
  cairo_show_text (cr, text);
}

static void
write_heading (cairo_t *cr, const MorletLayout *layout, const gchar *text, Anchor at)
{
  at.y = layout->plot.y - 1.3 * layout->font_size;
  write_text (cr, text, layout->font_size, at);
}

static void
draw_frequency_axis (cairo_t *cr, const MorletAxesContent *content, gint index)
{
  const MorletLayout *layout = content->layout;
  const MorletRect pane = morlet_layout_pane (layout, index);
  const MorletFrequencyAxis axis = { content->rows, content->scale, pane.height,
    layout->font_size };
  const gdouble right = pane.x - 1.6 * layout->tick - 1;
  /* Labels keep clear of the next pane and of the time axis. */
  const gdouble margin = CAP_HEIGHT * layout->font_size / 2 + 1;
  const gdouble highest = index > 0 ? pane.y + margin : 0;
  const gdouble lowest = pane.y + pane.height - margin;
  GArray *ticks;

  if (pane.height < layout->font_size)
    return;
  ticks = content->axes == MORLET_AXES_NOTES ? morlet_ticks_for_notes (&axis)
                                             : morlet_ticks_for_hz (&axis);
  for (guint i = 0; i < ticks->len; i++) {
    const MorletTick *tick = &g_array_index (ticks, MorletTick, i);
    const gint y = pane.y + pane.height - 1 - tick->pixel;
    const gint length = *tick->label ? layout->tick : layout->tick / 2;

    fill_line (cr, (MorletRect){ pane.x - 1 - length, y, length, 1 });
    if (*tick->label)
      write_text (cr, tick->label, layout->font_size,
          (Anchor){ right, CLAMP (y + 0.5, highest, lowest), 1, 1, right });
  }
  g_array_unref (ticks);
}

static const gchar *
level_unit (McwtQuantity quantity)
{
  return quantity == MCWT_QUANTITY_DENSITY   ? "dB/Hz"
      : quantity == MCWT_QUANTITY_BAND_POWER ? "dB/band"
                                             : "dBFS";
}

static void
draw_color_bar (cairo_t *cr, const MorletAxesContent *content)
{
  const MorletLayout *layout = content->layout;
  const MorletRect bar = layout->color_bar;
  const gint edge = bar.x + bar.width + 1;
  const gdouble left = edge + 1.6 * layout->tick;
  const MorletColormap colormap =
      content->quantity == MCWT_QUANTITY_COMPLEX ? MORLET_COLORMAP_GRAY : content->colors.colormap;
  GArray *ticks = morlet_ticks_for_color_bar (&content->colors, layout);

  frame (cr, bar);
  for (gint y = 0; y < bar.height; y++) {
    const gint level = (gint) lround ((MORLET_LEVELS - 1.0) * y / (bar.height - 1));

    fill (cr, (MorletRect){ bar.x, bar.y + bar.height - 1 - y, bar.width, 1 },
        morlet_colormap_rgb (colormap, level));
  }
  for (guint i = 0; i < ticks->len; i++) {
    const MorletTick *tick = &g_array_index (ticks, MorletTick, i);
    const gint y = bar.y + bar.height - 1 - tick->pixel;

    fill_line (cr, (MorletRect){ edge, y, layout->tick, 1 });
    write_text (
        cr, tick->label, layout->font_size, (Anchor){ left, y + 0.5, 0, left, layout->width - 1 });
  }
  write_heading (cr, layout, level_unit (content->quantity),
      (Anchor){ bar.x, 0, 0, bar.x, layout->width - 1 });
  g_array_unref (ticks);
}

static void
draw_phase_key (cairo_t *cr, const MorletLayout *layout)
{
  const gint font = layout->font_size;
  const gint right = layout->plot.x + layout->plot.width;
  const MorletRect key = { right - 11 * font, layout->plot.y - 17 * font / 10, 8 * font,
    4 * font / 5 };

  if (layout->plot.width < 17 * font)
    return;
  for (gint x = 0; x < key.width; x++)
    fill (cr, (MorletRect){ key.x + x, key.y, 1, key.height },
        morlet_hue_rgb (x * MORLET_HUES / key.width, MORLET_LEVELS - 1));
  write_heading (
      cr, layout, "phase 0°", (Anchor){ key.x - layout->tick, 0, 1, layout->plot.x, key.x });
  write_heading (cr, layout, "360°",
      (Anchor){ key.x + key.width + layout->tick, 0, 0, key.x + key.width, right });
}

static void
draw_spectrum_axis (cairo_t *cr, const MorletAxesContent *content)
{
  const MorletLayout *layout = content->layout;
  const MorletRect rect = layout->spectrum;
  const gint font = layout->font_size;
  const gint bottom = rect.y + rect.height + 1;
  GArray *ticks = morlet_ticks_for_spectrum (&content->colors, layout);

  frame (cr, rect);
  for (guint i = 0; i < ticks->len; i++) {
    const MorletTick *tick = &g_array_index (ticks, MorletTick, i);
    const gint x = rect.x + tick->pixel;

    fill_line (cr, (MorletRect){ x, bottom, 1, layout->tick });
    /* Further left is the time axis. */
    if (tick->pixel >= 1.2 * font)
      write_text (cr, tick->label, font,
          (Anchor){ x + 0.5, bottom + layout->tick + 0.65 * font, 0.5, x - 1.3 * font,
              MIN (x + 1.3 * font, layout->width) });
  }
  if (rect.width >= 4 * font)
    write_heading (cr, layout, level_unit (content->quantity),
        (Anchor){ rect.x + rect.width / 2.0, 0, 0.5, rect.x, rect.x + rect.width });
  g_array_unref (ticks);
}

static void
draw_all (cairo_t *cr, const MorletAxesContent *content)
{
  const MorletLayout *layout = content->layout;
  const gdouble right = layout->plot.x - 1.6 * layout->tick - 1;

  fill (cr, (MorletRect){ 0, 0, layout->width, layout->height }, MORLET_GREY_PAPER * 0x010101U);
  frame (cr, layout->plot);
  for (gint pane = 0; pane < layout->panes; pane++)
    draw_frequency_axis (cr, content, pane);
  write_heading (cr, layout, content->axes == MORLET_AXES_NOTES ? "note" : "Hz",
      (Anchor){ right, 0, 1, 1, right });
  write_text (cr, "s", layout->font_size,
      (Anchor){ layout->font_size,
          layout->time_axis.y + 1 + layout->tick + 0.65 * layout->font_size, 0, 0,
          layout->time_axis.x });

  if (layout->color_bar.width > 0)
    draw_color_bar (cr, content);
  if (layout->spectrum.width > 0)
    draw_spectrum_axis (cr, content);
  if (content->quantity == MCWT_QUANTITY_COMPLEX)
    draw_phase_key (cr, layout);
}

gboolean
morlet_axes_draw (const MorletAxesContent *content, const MorletImage *image)
{
  const MorletLayout *layout = content->layout;
  cairo_t *cr = begin (CAIRO_FORMAT_RGB24, layout->width, layout->height, layout->font_size);
  guint32 rgb = 0;
  guint32 encoded = morlet_encode (content->encoding, rgb);
  gssize stride = 0;
  guint32 *pixels;

  draw_all (cr, content);
  pixels = (gpointer) finish (cr, &stride);
  stride /= (gssize) sizeof *pixels;
  for (gssize i = 0; pixels && i < stride * layout->height; i++) {
    if ((pixels[i] & 0xffffff) != rgb) {
      rgb = pixels[i] & 0xffffff;
      encoded = morlet_encode (content->encoding, rgb);
    }
    pixels[i] = encoded;
  }
  if (pixels)
    morlet_image_put (image, (MorletRect){ 0, 0, layout->width, layout->height }, pixels, stride);
  cairo_destroy (cr);
  return pixels != NULL;
}

gboolean
morlet_glyphs_draw (MorletGlyphs *glyphs, gint font_size)
{
  const gint count = (gint) G_N_ELEMENTS (glyphs->advances);
  const gint height = (gint) (1.3 * font_size);
  cairo_t *cr = begin (CAIRO_FORMAT_A8, font_size, count * height, font_size);
  gssize stride = 0;
  const guint8 *image;

  for (gint i = 0; i < count; i++) {
    const gchar text[] = { MORLET_GLYPHS[i], '\0' };
    cairo_text_extents_t extents;

    cairo_text_extents (cr, text, &extents);
    glyphs->advances[i] = (gint) CLAMP (lround (extents.x_advance), 1, font_size);
    write_text (cr, text, font_size, (Anchor){ 0, i * height + 0.65 * font_size, 0, 0, font_size });
  }

  image = finish (cr, &stride);
  glyphs->width = (gint) stride;
  glyphs->height = height;
  glyphs->coverage = image ? g_memdup2 (image, (gsize) (stride * count * height)) : NULL;
  cairo_destroy (cr);
  return image != NULL;
}
