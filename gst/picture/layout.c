#include "layout.h"

#include "captions.h"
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

/* The depth of the strip that names stacked panes: above panes that lie side by side, and else at
 * their right, where a name is turned if it is long and the pane high enough. */
static gint
make_room_for_names (MorletLayout *layout, const MorletStyle *style, gboolean time_upright)
{
  const gdouble font = layout->font_size;
  const gint given = morlet_captions_longest_name (style);
  /* The names of positions have a long form and one of at most three letters. */
  const gdouble upright = 0.68 * font * (given ? MAX (given, 2) : layout->panes > 2 ? 3 : 1);
  const gdouble turned = given ? upright : 6 * font;

  if (layout->panes == 1)
    return 0;
  if (time_upright)
    return even (1.2 * font);
  layout->names_turned = turned > 2.5 * font &&
      (gdouble) layout->plot.height / layout->panes > MIN (turned, layout->width / 6.0);
  return even (layout->names_turned ? 1.4 * font : MIN (upright + 0.3 * font, layout->width / 6.0));
}

static void
make_room_for_axes (MorletLayout *layout, const MorletStyle *style, gboolean time_upright)
{
  const gint font = layout->font_size;
  const gboolean titled = layout->width >= 26 * font && layout->height >= 18 * font;
  /* Width is scarce in a portrait frame. */
  const gboolean portrait = layout->height > layout->width;
  const gboolean bar_on_top = portrait && titled;
  const gboolean bar_beside = !portrait && layout->width >= 32 * font;
  const gdouble title = titled ? 1.6 * font : 0;
  const gint labels = even ((time_upright && !portrait ? 5.4 : 4.2) * font);
  const gint left = labels + even (title);
  const gint heading = style->title && *style->title ? even (1.8 * font) : 0;
  const gint top = heading + even ((bar_on_top ? 5.4 : 1) * font);
  const gint bottom = even (2.2 * font + title);
  const gint right = even (bar_beside ? 5.6 * font + title : 1.4 * font);
  MorletRect *plot = &layout->plot;
  gint names, bar_left;

  layout->tick = MAX ((2 * font + 2) / 5, 1);
  layout->titled = titled;
  layout->label_width = labels;
  *plot = (MorletRect){ left, top, (layout->width - left - right) & ~1,
    (layout->height - top - bottom) & ~1 };
  bar_left = left + plot->width + even (1.3 * font);

  names = make_room_for_names (layout, style, time_upright);
  if (time_upright) {
    layout->names = (MorletRect){ left, top - font / 3, plot->width, names };
    plot->y += names;
    plot->height -= names;
  } else {
    plot->width -= names;
    layout->names = (MorletRect){ left + plot->width + font / 2, top, names, plot->height };
  }
  if ((time_upright ? plot->width : plot->height) >= 2 * font * layout->panes)
    layout->pane_gap = even (0.5 * font);

  layout->heading = (MorletRect){ font / 2, font / 2, layout->width - font, heading };
  if (bar_beside)
    layout->color_bar = (MorletRect){ bar_left, plot->y, even (font), plot->height };
  if (bar_on_top)
    layout->color_bar = (MorletRect){ left, top - even (2 * font), plot->width, even (0.8 * font) };
}

/* Ticks stand at the left of `area`, or below it. */
static MorletAxis
axis_of (const MorletLayout *layout, MorletRect rect, gboolean upright, gint step, MorletRect area)
{
  const gint start = upright ? rect.y : rect.x;
  const gint length = upright ? rect.height : rect.width;

  return (MorletAxis){ upright, step > 0 ? start : start + length - 1, step, length,
    upright ? area.x - 1 : area.y + area.height, upright ? -1 : 1,
    upright ? 0.95 * layout->font_size : layout->height - 1.05 * layout->font_size };
}

/* Its ticks stand on the side that faces away from the plot. */
static MorletAxis
axis_of_color_bar (const MorletLayout *layout)
{
  const MorletRect bar = layout->color_bar;
  const gboolean upright = layout->height <= layout->width;
  MorletAxis axis = axis_of (layout, bar, upright, upright ? -1 : 1, bar);

  axis.edge = upright ? bar.x + bar.width : bar.y - 1;
  axis.outward = upright ? 1 : -1;
  axis.title = upright ? layout->width - 1.05 * layout->font_size : bar.y - 2.4 * layout->font_size;
  return axis;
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
  const gint font = style->font_size ? (gint) style->font_size : font_for (width, height);
  MorletRect area;
  MorletAxis whole;
  gint split, gap;

  *layout = (MorletLayout){ .width = width,
    .height = height,
    .channels = channels,
    .panes = style->panes == MORLET_PANES_BLENDED ? 1 : channels,
    .plot = { 0, 0, width, height } };
  if (MORLET_HAVE_CAIRO && style->axes != MORLET_AXES_NONE && width >= 16 * font &&
      height >= 10 * font) {
    layout->font_size = font;
    make_room_for_axes (layout, style, upright);
  }
  g_assert (layout->plot.width > 0 && layout->plot.height > 0);

  area = layout->plot;
  whole = axis_of (layout, area, upright, 1, area);
  gap = even (1.2 * layout->font_size);
  split = step > 0 ? even (whole.length - share) : even (share) - gap;
  if (share > 0 && split > 0 && split + gap < whole.length) {
    const MorletRect first = morlet_axis_slice (&whole, 0, split, area);
    const MorletRect second =
        morlet_axis_slice (&whole, split + gap, whole.length - split - gap, area);

    layout->plot = step > 0 ? first : second;
    layout->spectrum = step > 0 ? second : first;
  }

  layout->time = axis_of (layout, layout->plot, upright, step, area);
  layout->spectrum_levels = axis_of (layout, layout->spectrum, upright, step, area);
  layout->frequency = axis_of (layout, layout->plot, !upright, upright ? 1 : -1, area);
  layout->bar_levels = axis_of_color_bar (layout);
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
