#include "layout.h"

#include "gst/config.h"
#include <math.h>

#define SMALLEST_FONT 9

/* I420 shares its chroma between pairs of pixels, so the parts meet on even ones. */
static gint
even (gdouble pixels)
{
  return 2 * (gint) lround (pixels / 2);
}

static gint
font_for (gint width, gint height)
{
  return (gint) MAX (
      MIN (sqrt ((gdouble) width * height) / 60, MIN (width, height) / 30.0), SMALLEST_FONT);
}

static void
make_room_for_axes (MorletLayout *layout, gint font, gboolean time_upright)
{
  const gboolean titled = layout->width >= 26 * font && layout->height >= 18 * font;
  const gboolean has_bar = layout->width >= 32 * font;
  const gdouble title = titled ? 1.6 * font : 0;
  const gint labels = even ((time_upright ? 5.4 : 4.2) * font);
  const gint left = labels + even (title);
  const gint top = even (font);
  const gint bottom = even (2.2 * font + title);
  const gint right = even (has_bar ? 5.6 * font + title : 1.4 * font);
  MorletRect *plot = &layout->plot;

  if (layout->width < 16 * font || layout->height < 10 * font)
    return;

  layout->font_size = font;
  layout->tick = MAX ((2 * font + 2) / 5, 1);
  layout->titled = titled;
  layout->label_width = labels;
  *plot = (MorletRect){ left, top, (layout->width - left - right) & ~1,
    (layout->height - top - bottom) & ~1 };
  if ((time_upright ? plot->width : plot->height) >= 2 * font * layout->panes)
    layout->pane_gap = even (0.5 * font);
  if (has_bar)
    layout->color_bar =
        (MorletRect){ left + plot->width + even (1.3 * font), top, even (font), plot->height };
}

/* Ticks stand at the left of `area`, or below it. */
static MorletAxis
axis_of (MorletRect rect, gboolean upright, gint step, MorletRect area)
{
  const gint start = upright ? rect.y : rect.x;
  const gint length = upright ? rect.height : rect.width;

  return (MorletAxis){ upright, step > 0 ? start : start + length - 1, step, length,
    upright ? area.x - 1 : area.y + area.height, upright ? -1 : 1 };
}

void
morlet_layout_init (
    MorletLayout *layout, gint width, gint height, gint channels, const MorletStyle *style)
{
  const gboolean upright =
      style->direction == MORLET_DIRECTION_UP || style->direction == MORLET_DIRECTION_DOWN;
  const gint step =
      style->direction == MORLET_DIRECTION_LEFT || style->direction == MORLET_DIRECTION_UP ? 1 : -1;
  const gdouble share = style->spectrum_width * (upright ? height : width);
  MorletRect area;
  MorletAxis whole;
  gint split, gap;

  *layout = (MorletLayout){ .width = width,
    .height = height,
    .channels = channels,
    .panes = style->panes == MORLET_PANES_BLENDED ? 1 : channels,
    .plot = { 0, 0, width, height } };
  if (MORLET_HAVE_CAIRO && style->axes != MORLET_AXES_NONE)
    make_room_for_axes (
        layout, style->font_size ? (gint) style->font_size : font_for (width, height), upright);

  area = layout->plot;
  whole = axis_of (area, upright, 1, area);
  gap = even (1.2 * layout->font_size);
  split = step > 0 ? even (whole.length - share) : even (share) - gap;
  if (share > 0 && split > 0 && split + gap < whole.length) {
    const MorletRect first = morlet_axis_slice (&whole, 0, split, area);
    const MorletRect second =
        morlet_axis_slice (&whole, split + gap, whole.length - split - gap, area);

    layout->plot = step > 0 ? first : second;
    layout->spectrum = step > 0 ? second : first;
  }

  layout->time = axis_of (layout->plot, upright, step, area);
  layout->spectrum_levels = axis_of (layout->spectrum, upright, step, area);
  layout->frequency = axis_of (layout->plot, !upright, upright ? 1 : -1, area);
  layout->bar_levels = axis_of (layout->color_bar, TRUE, -1, area);
  layout->bar_levels.edge = layout->color_bar.x + layout->color_bar.width;
  layout->bar_levels.outward = 1;
}

MorletPane
morlet_layout_pane (const MorletLayout *layout, gint pane)
{
  const MorletAxis *axis = &layout->frequency;
  const gint span = axis->length + layout->pane_gap;
  const gint start = pane * span / layout->panes;
  const gint end = (pane + 1) * span / layout->panes - layout->pane_gap;

  return (MorletPane){ axis->step > 0 ? start : axis->length - end, end - start };
}

MorletRect
morlet_axis_slice (const MorletAxis *axis, gint first, gint count, MorletRect rect)
{
  const gint start = axis->step > 0 ? axis->origin + first : axis->origin - first - count + 1;

  return axis->upright ? (MorletRect){ rect.x, start, rect.width, count }
                       : (MorletRect){ start, rect.y, count, rect.height };
}

MorletRect
morlet_axis_rect (const MorletAxis *axis, gint first, gint count, gint distance, gint depth)
{
  const gint start = axis->outward > 0 ? axis->edge + distance : axis->edge - distance - depth + 1;

  return morlet_axis_slice (axis, first, count, (MorletRect){ start, start, depth, depth });
}
