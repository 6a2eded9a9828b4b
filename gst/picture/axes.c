#include "axes.h"

#include "legend.h"
#include <math.h>

/* On a part of the axis, which may be a pixel longer than the ruler. */
static void
draw_ticks (const MorletCanvas *canvas, const MorletAxis *axis, const GArray *ticks,
    MorletPane part, const MorletRuler *ruler)
{
  const MorletLayout *layout = canvas->layout;
  const gint line = morlet_layout_line (layout);
  const gdouble stretch = (part.length - 1.0) / MAX (ruler->length - 1, 1);
  const gdouble beside = axis->edge + 0.5 + axis->outward * (1.6 * layout->tick + 0.5);

  for (guint i = 0; i < ticks->len; i++) {
    const MorletTick tick = morlet_tick_stretch (g_array_index (ticks, MorletTick, i), stretch);
    const gdouble at = axis->origin + 0.5 + axis->step * (part.first + tick.middle);
    MorletAnchor anchor = { beside, at, 0, beside, beside + 2.7 * canvas->font, FALSE };

    morlet_canvas_fill (canvas,
        morlet_axis_rect (axis, part.first + tick.pixel - (line - 1) / 2, line, 1,
            *tick.label ? layout->tick : layout->tick / 2),
        canvas->theme->line);
    if (!axis->upright)
      anchor = (MorletAnchor){ at, morlet_layout_label_middle (layout, axis), 0.5, 0, layout->width,
        FALSE };
    else if (axis->outward < 0)
      anchor = (MorletAnchor){ beside, at, 1, axis->edge + 2 - layout->label_width, beside, FALSE };
    if (*tick.label)
      morlet_canvas_write (canvas, tick.label, ruler->font_size, anchor);
  }
}

/* With `brief` where the title is too long. */
static void
draw_title (
    const MorletCanvas *canvas, const MorletAxis *axis, const gchar *title, const gchar *brief)
{
  const gdouble middle = axis->origin + axis->step * axis->length / 2.0;
  const gdouble room = axis->length / 2.0 + 0.5 * canvas->font;
  const gboolean beside_key = !axis->upright && axis->outward > 0;
  const gdouble from = MAX (middle - room, beside_key ? canvas->key_end : 0);

  if (canvas->layout->titled && middle + room - from > 3 * canvas->font)
    morlet_canvas_write_caption (canvas, title, brief, canvas->font,
        (MorletAnchor){ middle, axis->title, 0.5, from, middle + room, axis->upright });
}

/* Where the panes are too small for two labels, the title gives their range. */
static gchar *
range_of_panes (const McwtRows *rows, gboolean notes)
{
  gchar ends[2][MORLET_LABEL_SIZE];

  for (gint end = 0; end < 2; end++) {
    const gdouble hz = rows->frequencies[end ? rows->count - 1 : 0];

    if (notes)
      morlet_note_label (ends[end], morlet_note_of (hz), -1);
    else
      g_ascii_formatd (ends[end], MORLET_LABEL_SIZE, hz < 1000 ? "%.4g" : "%.0f", hz);
  }
  return g_strdup_printf ("%s to %s%s", ends[0], ends[1], notes ? "" : " Hz");
}

static void
draw_frequency_axis (const MorletCanvas *canvas, const MorletAxesContent *content)
{
  const MorletLayout *layout = canvas->layout;
  const McwtRows *rows = content->colorizer->rows;
  const gboolean notes = content->axes == MORLET_AXES_NOTES;
  /* All panes have the labels of the first, and none is shorter. */
  const MorletFrequencyAxis scale = { rows, content->scale,
    morlet_ruler_for_pane (layout, morlet_layout_pane (layout, 0)) };
  guint labels = 0;

  if (scale.ruler.length >= scale.ruler.font_size) {
    GArray *ticks = notes ? morlet_ticks_for_notes (&scale) : morlet_ticks_for_hz (&scale);

    for (gint i = 0; i < layout->panes; i++)
      draw_ticks (canvas, &layout->frequency, ticks, morlet_layout_pane (layout, i), &scale.ruler);
    labels = morlet_ticks_count_labels (ticks);
    g_array_unref (ticks);
  }
  if (labels >= (guint) MIN (rows->count, 2)) {
    draw_title (
        canvas, &layout->frequency, notes ? "Note" : "Frequency (Hz)", notes ? "Note" : "Hz");
  } else {
    gchar *range = range_of_panes (rows, notes),
          *title = g_strconcat (range, " in each pane", NULL);

    draw_title (canvas, &layout->frequency, title, range);
    g_free (title);
    g_free (range);
  }
}

static void
draw_color_bar (const MorletCanvas *canvas, const MorletLevelRange *range, MorletColormap colormap)
{
  const MorletLayout *layout = canvas->layout;
  const MorletAxis *axis = &layout->bar_levels;
  const MorletRuler ruler = morlet_ruler_for_color_bar (layout);
  GArray *ticks = morlet_ticks_for_color_bar (range, layout);

  morlet_canvas_frame (canvas, layout->color_bar);
  for (gint i = 0; i < axis->length; i++)
    morlet_canvas_fill (canvas, morlet_axis_slice (axis, i, 1, layout->color_bar),
        morlet_colormap_color (
            colormap, (gint) lround ((MORLET_LEVELS - 1.0) * i / (axis->length - 1))));
  draw_ticks (canvas, axis, ticks, (MorletPane){ 0, axis->length }, &ruler);
  g_array_unref (ticks);
}

static void
draw_levels (const MorletCanvas *canvas, const MorletAxesContent *content)
{
  const MorletColorizer *colorizer = content->colorizer;
  const MorletLayout *layout = canvas->layout;
  const MorletLevelRange range = morlet_levels_range (&colorizer->colors, colorizer->quantity);
  MorletCaption title = morlet_captions_of_levels (content->captions, &colorizer->colors);

  if (layout->bar_levels.length > 0) {
    draw_color_bar (canvas, &range, colorizer->colormap);
    draw_title (canvas, &layout->bar_levels, title.full, title.brief);
  }
  if (layout->spectrum_levels.length > 0) {
    const MorletRuler ruler = morlet_ruler_for_spectrum (layout);
    GArray *ticks = morlet_ticks_for_spectrum (&range, layout);

    morlet_canvas_frame (canvas, layout->spectrum);
    draw_ticks (canvas, &layout->spectrum_levels, ticks, (MorletPane){ 0, ruler.length }, &ruler);
    g_array_unref (ticks);
    draw_title (canvas, &layout->spectrum_levels, title.full, title.brief);
  }
  morlet_caption_clear (&title);
}

static void
draw_all (MorletCanvas *canvas, const MorletAxesContent *content)
{
  static const gchar *const time_titles[] = { "Time (s)", "Time (min:s)", "Time (h:min:s)" };
  const MorletLayout *layout = canvas->layout;

  morlet_canvas_fill (
      canvas, (MorletRect){ 0, 0, layout->width, layout->height }, canvas->theme->paper);
  morlet_canvas_frame (canvas, layout->plot);
  canvas->key_end = morlet_legend_draw (canvas, content->captions, content->colorizer);
  draw_frequency_axis (canvas, content);
  draw_title (canvas, &layout->time, time_titles[content->time_format], "Time");
  draw_levels (canvas, content);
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
  MorletCanvas canvas = { morlet_text_begin (CAIRO_FORMAT_ARGB32, layout->width, layout->height),
    layout, morlet_theme_colors (colorizer->colors.theme), colorizer->encoding->transparent,
    layout->font_size, 0 };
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
