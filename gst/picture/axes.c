#include "axes.h"

#include "text.h"
#include <math.h>

typedef struct {
  cairo_t *cr;
  const MorletLayout *layout;
  const MorletThemeColors *theme;
  gboolean transparent;
  gdouble font;
} Canvas;

static void
set_color (const Canvas *canvas, guint32 color)
{
  cairo_set_source_rgba (canvas->cr, (color >> 16 & 255) / 255.0, (color >> 8 & 255) / 255.0,
      (color & 255) / 255.0, canvas->transparent ? (color >> 24) / 255.0 : 1);
}

static void
fill (const Canvas *canvas, MorletRect rect, guint32 color)
{
  set_color (canvas, color);
  cairo_set_operator (canvas->cr, CAIRO_OPERATOR_SOURCE);
  cairo_rectangle (canvas->cr, rect.x, rect.y, rect.width, rect.height);
  cairo_fill (canvas->cr);
}

static void
write_text (const Canvas *canvas, const gchar *text, gdouble size, MorletAnchor at)
{
  set_color (canvas, canvas->theme->ink);
  cairo_set_operator (canvas->cr, CAIRO_OPERATOR_OVER);
  morlet_text_write (canvas->cr, text, size, at);
}

/* What is drawn later covers all of it but the border. */
static void
frame (const Canvas *canvas, MorletRect rect)
{
  const gint line = morlet_layout_line (canvas->layout);

  fill (canvas,
      (MorletRect){ rect.x - line, rect.y - line, rect.width + 2 * line, rect.height + 2 * line },
      canvas->theme->line);
}

/* Frees the ticks. They count from pixel `first` of the axis, and their labels keep within the
 * pixels `from` to `to` of it. */
static void
draw_ticks (const Canvas *canvas, const MorletAxis *axis, GArray *ticks, gint first, gdouble size,
    gdouble from, gdouble to)
{
  const MorletLayout *layout = canvas->layout;
  const gint line = morlet_layout_line (layout);
  const gdouble ends[] = { axis->origin + 0.5 + axis->step * from,
    axis->origin + 0.5 + axis->step * to };
  const gdouble low = MIN (ends[0], ends[1]), high = MAX (ends[0], ends[1]);
  const gdouble beside = axis->edge + 0.5 + axis->outward * (1.6 * layout->tick + 0.5);

  for (guint i = 0; i < ticks->len; i++) {
    const MorletTick *tick = &g_array_index (ticks, MorletTick, i);
    const gdouble at = axis->origin + 0.5 + axis->step * (first + tick->pixel);
    const gdouble margin = MORLET_CAP_HEIGHT * size / 2;
    const gdouble height = CLAMP (at, low + margin, high - margin);

    fill (canvas,
        morlet_axis_rect (axis, first + tick->pixel - (line - 1) / 2, line, 1,
            *tick->label ? layout->tick : layout->tick / 2),
        canvas->theme->line);
    if (!*tick->label)
      continue;
    if (!axis->upright)
      write_text (canvas, tick->label, size,
          (MorletAnchor){ at, morlet_layout_label_middle (layout, axis), 0.5, low, high, FALSE });
    else if (axis->outward < 0)
      write_text (canvas, tick->label, size,
          (MorletAnchor){ beside, height, 1, axis->edge + 2 - layout->label_width, beside, FALSE });
    else
      write_text (canvas, tick->label, size,
          (MorletAnchor){ beside, height, 0, beside, beside + 2.7 * canvas->font, FALSE });
  }
  g_array_unref (ticks);
}

/* At the frame's edge, with `fallback` where the title is too long. */
static void
draw_title (const Canvas *canvas, const MorletAxis *axis, const gchar *title, const gchar *fallback)
{
  const MorletLayout *layout = canvas->layout;
  const gdouble middle = axis->origin + axis->step * axis->length / 2.0;
  const gdouble room = axis->length / 2.0 + 0.5 * canvas->font;
  const gdouble far = (axis->upright ? layout->width : layout->height) - 1.05 * canvas->font;

  if (fallback && morlet_text_length (canvas->cr, title, canvas->font) > 2 * room)
    title = fallback;
  if (layout->titled && room > 1.5 * canvas->font)
    write_text (canvas, title, canvas->font,
        (MorletAnchor){ middle, axis->outward < 0 ? 0.95 * canvas->font : far, 0.5, middle - room,
            middle + room, axis->upright });
}

static void
draw_frequency_axis (const Canvas *canvas, const MorletAxesContent *content)
{
  const MorletLayout *layout = canvas->layout;
  const MorletAxis *axis = &layout->frequency;
  const gboolean notes = content->axes == MORLET_AXES_NOTES;

  for (gint i = 0; i < layout->panes; i++) {
    const MorletPane pane = morlet_layout_pane (layout, i);
    /* Side by side, labels need their width. */
    const MorletFrequencyAxis scale = { content->colorizer->rows, content->scale, pane.length,
      (gint) ((axis->upright ? 1 : 2.3) * canvas->font) };
    /* They keep clear of the next pane and of the other axis. */
    const gdouble overhang = pane.first + pane.length == axis->length ? canvas->font : -1;

    if (pane.length >= scale.font_size)
      draw_ticks (canvas, axis,
          notes ? morlet_ticks_for_notes (&scale) : morlet_ticks_for_hz (&scale), pane.first,
          canvas->font, pane.first - (axis->upright ? -1 : 0.2 * canvas->font),
          pane.first + pane.length + overhang);
  }
  draw_title (canvas, axis, notes ? "Note" : "Frequency (Hz)", notes ? NULL : "Hz");
}

static void
draw_color_bar (const Canvas *canvas, const MorletLevelRange *range, MorletColormap colormap)
{
  const MorletLayout *layout = canvas->layout;
  const MorletAxis *axis = &layout->bar_levels;

  frame (canvas, layout->color_bar);
  for (gint i = 0; i < axis->length; i++)
    fill (canvas, morlet_axis_slice (axis, i, 1, layout->color_bar),
        morlet_colormap_color (
            colormap, (gint) lround ((MORLET_LEVELS - 1.0) * i / (axis->length - 1))));
  draw_ticks (canvas, axis, morlet_ticks_for_color_bar (range, layout), 0, canvas->font,
      -canvas->font, axis->length + canvas->font);
}

static void
draw_spectrum_axis (const Canvas *canvas, const MorletLevelRange *range)
{
  const MorletLayout *layout = canvas->layout;
  const MorletAxis *axis = &layout->spectrum_levels;

  frame (canvas, layout->spectrum);
  /* Beyond its low end lies the time axis. */
  draw_ticks (canvas, axis, morlet_ticks_for_spectrum (range, layout), 0,
      (axis->upright ? 1 : 0.85) * canvas->font, -1.2 * canvas->font,
      axis->length + 1.1 * canvas->font);
}

/* What the hues mean, left of the lower title. */
static void
draw_hue_key (const Canvas *canvas, gboolean of_channels)
{
  const MorletLayout *layout = canvas->layout;
  const gint font = layout->font_size;
  const gint steps = of_channels ? layout->channels : MORLET_HUES;
  const gdouble middle = layout->height - 1.05 * font;
  const MorletRect key = { 6 * font, (gint) (middle - 0.4 * font), 4 * font, 4 * font / 5 };
  gchar last[8] = "360°";

  if (!layout->titled || layout->plot.x + layout->plot.width / 2 < 17 * font)
    return;
  for (gint x = 0; x < key.width; x++)
    fill (canvas, (MorletRect){ key.x + x, key.y, 1, key.height },
        of_channels ? morlet_channel_color (x * steps / key.width, steps)
                    : morlet_hue_color (x * steps / key.width, MORLET_LEVELS - 1));
  if (of_channels)
    g_snprintf (last, sizeof last, "%d", steps);
  write_text (canvas, of_channels ? "Channel 1" : "Phase 0°", font,
      (MorletAnchor){ key.x - layout->tick, middle, 1, 1, key.x - layout->tick, FALSE });
  write_text (canvas, last, font,
      (MorletAnchor){ key.x + key.width + layout->tick, middle, 0, 0, layout->width, FALSE });
}

static void
draw_all (const Canvas *canvas, const MorletAxesContent *content)
{
  static const gchar *const time_titles[] = { "Time (s)", "Time (min:s)", "Time (h:min:s)" };
  const MorletColorizer *colorizer = content->colorizer;
  const MorletLayout *layout = canvas->layout;
  const MorletLevelRange range = morlet_levels_range (&colorizer->colors, colorizer->quantity);
  MorletCaption levels = morlet_captions_of_levels (content->captions, &colorizer->colors);

  fill (canvas, (MorletRect){ 0, 0, layout->width, layout->height }, canvas->theme->paper);
  frame (canvas, layout->plot);
  draw_frequency_axis (canvas, content);
  draw_title (canvas, &layout->time, time_titles[content->time_format], "Time");
  if (layout->color_bar.width > 0)
    draw_color_bar (canvas, &range, colorizer->colormap);
  if (layout->spectrum_levels.length > 0)
    draw_spectrum_axis (canvas, &range);
  draw_title (canvas, &layout->bar_levels, levels.full, levels.brief);
  draw_title (canvas, &layout->spectrum_levels, levels.full, levels.brief);
  morlet_caption_clear (&levels);
  if (colorizer->blended ? layout->channels > 1 : colorizer->hue_palette != NULL)
    draw_hue_key (canvas, colorizer->blended);
}

/* Cairo's colours are multiplied by their alpha. */
static guint32
straighten (guint32 color)
{
  const guint32 alpha = color >> 24;
  guint32 straight = alpha << 24;

  for (gint shift = 0; alpha && shift < 24; shift += 8)
    straight |= MIN (((color >> shift & 255) * 255 + alpha / 2) / alpha, 255) << shift;
  return straight;
}

gboolean
morlet_axes_draw (const MorletAxesContent *content, const MorletImage *image)
{
  const MorletColorizer *colorizer = content->colorizer;
  const MorletLayout *layout = colorizer->layout;
  const Canvas canvas = { morlet_text_begin (CAIRO_FORMAT_ARGB32, layout->width, layout->height),
    layout, morlet_theme_colors (colorizer->colors.theme), colorizer->encoding->transparent,
    layout->font_size };
  guint32 color = 0;
  guint32 encoded = colorizer->paper;
  gssize stride = 0;
  guint32 *pixels;

  draw_all (&canvas, content);
  pixels = (gpointer) morlet_text_finish (canvas.cr, &stride);
  stride /= (gssize) sizeof *pixels;
  for (gssize i = 0; pixels && i < stride * layout->height; i++) {
    if (pixels[i] != color) {
      color = pixels[i];
      encoded = color ? morlet_encode (colorizer->encoding, straighten (color)) : colorizer->paper;
    }
    pixels[i] = encoded;
  }
  if (pixels)
    morlet_image_put (image, (MorletRect){ 0, 0, layout->width, layout->height }, pixels, stride);
  cairo_destroy (canvas.cr);
  return pixels != NULL;
}
