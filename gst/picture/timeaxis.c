#include "timeaxis.h"

#include <string.h>

gboolean
morlet_time_axis_init (MorletTimeAxis *axis, const MorletLayout *layout)
{
  *axis = (MorletTimeAxis){ layout, .stamps = g_new (const MorletStamp *, layout->time.length) };
#if MORLET_HAVE_CAIRO
  return morlet_glyphs_draw (&axis->glyphs, layout->font_size);
#else
  return FALSE;
#endif
}

void
morlet_time_axis_clear (MorletTimeAxis *axis)
{
  g_clear_pointer (&axis->glyphs.pixels, g_array_unref);
  g_free (axis->stamps);
  *axis = (MorletTimeAxis){ 0 };
}

void
morlet_time_axis_recolor (MorletTimeAxis *axis, const MorletEncoding *encoding, MorletTheme theme)
{
  const MorletThemeColors *colors = morlet_theme_colors (theme);
  const guint32 ink = colors->ink & 255, paper = encoding->transparent ? ink : colors->paper & 255;

  for (guint32 coverage = 0; coverage < 256; coverage++)
    axis->inks[coverage] = morlet_encode (
        encoding, coverage << 24 | (coverage * ink + (255 - coverage) * paper) / 255 * 0x010101U);
  axis->line = morlet_encode (encoding, colors->line);
}

static gssize
glyph_of (gchar character)
{
  static const gchar glyphs[] = MORLET_GLYPHS;

  return strchr (glyphs, character) - glyphs;
}

static gint
label_width (const MorletTimeAxis *axis, const gchar *label)
{
  gint width = 0;

  for (; *label; label++)
    width += axis->glyphs.advances[glyph_of (*label)];
  return width;
}

/* Between the ticks and the title, beside an upright axis. */
static gint
widest_label (const MorletLayout *layout)
{
  return layout->label_width - 2 - 8 * layout->tick / 5;
}

void
morlet_time_axis_update (MorletTimeAxis *axis, const MorletHistory *history, gint64 first,
    gint wrap, gdouble pixel_seconds)
{
  const MorletLayout *layout = axis->layout;
  const gint length = layout->time.length;
  const gdouble pixel = pixel_seconds * GST_SECOND;
  gchar label[MORLET_LABEL_SIZE];
  gint64 latest = 0;

  morlet_history_list_stamps (history, first, wrap, axis->stamps);
  morlet_history_list_stamps (history, first + wrap - length, length - wrap, axis->stamps + wrap);
  for (gint i = 0; i < length; i++)
    if (axis->stamps[i])
      latest = MAX (latest, axis->stamps[i]->end - 1);

  /* The finest step at which the longest label in view has room. */
  axis->step = morlet_time_step (4.5 * layout->font_size * pixel);
  for (;;) {
    gint width;

    axis->format = morlet_time_format (latest, axis->step);
    morlet_time_label (label, latest, axis->step, axis->format);
    width = label_width (axis, label);
    if (layout->time.upright
            ? width <= widest_label (layout) || axis->step >= GST_SECOND
            : morlet_time_step ((width + 1.5 * layout->font_size) * pixel) <= axis->step)
      return;
    axis->step = morlet_time_step (1.01 * (gdouble) axis->step);
  }
}

/* All is grey, so the chroma of I420 stays as it is. */
static void
set_pixel (const MorletImage *frame, gssize x, gssize y, guint32 pixel)
{
  guint8 *line = frame->planes[0] + y * frame->strides[0];

  if (morlet_image_depth (frame) == 1)
    line[x] = (guint8) pixel;
  else
    memcpy (line + 4 * x, &pixel, 4);
}

static void
set_pixels (const MorletImage *frame, MorletRect rect, guint32 pixel)
{
  for (gint y = rect.y; y < rect.y + rect.height; y++)
    for (gint x = rect.x; x < rect.x + rect.width; x++)
      set_pixel (frame, x, y, pixel);
}

static void
draw_label (const MorletTimeAxis *axis, const gchar *label, MorletRect rect, MorletImage frame)
{
  const MorletGlyphs *glyphs = &axis->glyphs;
  const MorletGlyphPixel *pixels = (gconstpointer) glyphs->pixels->data;

  for (; *label; label++) {
    const gssize glyph = glyph_of (*label);

    for (guint i = glyphs->starts[glyph], end = glyphs->starts[glyph + 1]; i < end; i++)
      set_pixel (
          &frame, rect.x + pixels[i].x, rect.y + pixels[i].y, axis->inks[pixels[i].coverage]);
    rect.x += glyphs->advances[glyph];
  }
}

/* Draws a tick and its label, unless the label would start before `*free_from`. */
static void
draw_time (
    const MorletTimeAxis *axis, gint pixel, gint64 time, gint *free_from, const MorletImage *frame)
{
  const MorletLayout *layout = axis->layout;
  const MorletAxis *along = &layout->time;
  const gint line = morlet_layout_line (layout);
  const gint height = axis->glyphs.height;
  /* The spectrum's labels, or the frame's edge, lie beyond. */
  const gint end =
      along->length + (layout->spectrum_levels.length ? -layout->font_size / 3 : layout->font_size);
  gchar label[MORLET_LABEL_SIZE];
  gint width, extent, start;

  morlet_time_label (label, time, axis->step, axis->format);
  width = label_width (axis, label);
  extent = along->upright ? height : width;
  start = MAX (pixel - extent / 2, -layout->font_size);
  if (start < *free_from)
    return;
  set_pixels (frame,
      morlet_axis_rect (along, MAX (pixel - (line - 1) / 2, 0), line, 1, layout->tick), axis->line);
  *free_from = start + extent + layout->font_size / 2;

  if (along->upright && start + extent <= end && width <= widest_label (layout))
    draw_label (axis, label,
        morlet_axis_rect (along, start, extent, 1 + 8 * layout->tick / 5, width), *frame);
  else if (!along->upright && start + extent <= end)
    draw_label (axis, label,
        morlet_axis_rect (along, start, extent,
            (gint) (morlet_layout_label_middle (layout, along) - height / 2.0 + 0.5) - along->edge,
            height),
        *frame);
}

/* A wedge at the axis, and if `dashed` a line through the plot. */
static void
mark_break (const MorletTimeAxis *axis, gint pixel, gboolean dashed, const MorletImage *frame)
{
  const MorletLayout *layout = axis->layout;
  const gint dash = layout->tick;
  const MorletRect line = morlet_axis_slice (&layout->time, pixel, 1, layout->plot);

  for (gint i = 0; i < layout->tick; i++)
    set_pixels (frame,
        morlet_axis_rect (&layout->time, pixel - (i + 1) / 2, (i + 1) / 2 * 2 + 1, 1 + i, 1),
        axis->inks[255]);
  /* Both greys, so that it shows on any colour. */
  for (gint i = 0; dashed && i < layout->frequency.length; i += dash)
    set_pixels (frame,
        morlet_axis_slice (&layout->frequency, i, MIN (dash, layout->frequency.length - i), line),
        axis->inks[i / dash % 2 ? 0 : 255]);
}

void
morlet_time_axis_draw (const MorletTimeAxis *axis, const MorletImage *frame)
{
  const MorletLayout *layout = axis->layout;
  const gint64 step = axis->step;
  gint64 time = -step; /* the first round one from the last column's start on */
  gint free_from = G_MININT, breaks = 0;

  for (gint pixel = 0; pixel < layout->time.length; pixel++) {
    const MorletStamp *stamp = axis->stamps[pixel];

    if (!stamp)
      continue;
    breaks += stamp->after_break;
    if (time < stamp->start || time - step >= stamp->start)
      time = (stamp->start / step + (stamp->start % step > 0)) * step;
    if (time < stamp->end && time >= 0)
      draw_time (axis, pixel, time, &free_from, frame);
  }

  /* Many lines would hide the picture. */
  for (gint pixel = 0; breaks && pixel < layout->time.length; pixel++)
    if (axis->stamps[pixel] && axis->stamps[pixel]->after_break)
      mark_break (axis, pixel, 4 * layout->font_size * breaks < layout->time.length, frame);
}
