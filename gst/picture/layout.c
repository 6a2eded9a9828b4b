#include "layout.h"

#include "gst/config.h"
#include <math.h>

#define SMALLEST_FONT 9

static gint
even (gdouble pixels)
{
  return 2 * (gint) lround (pixels / 2);
}

static void
make_room_for_axes (MorletLayout *layout)
{
  const gint font = MAX (MIN (layout->height / 50, layout->width / 80), SMALLEST_FONT);
  const gint left = even (4.6 * font);
  const gint top = even (2.1 * font);
  const gint bottom = even (2.2 * font);
  const gboolean has_bar = layout->width >= 32 * font;
  const gint right = even ((has_bar ? 5.8 : 1) * font);
  MorletRect *plot = &layout->plot;

  if (layout->width < 16 * font || layout->height < 10 * font)
    return;

  layout->font_size = font;
  layout->tick = (2 * font + 2) / 5;
  *plot = (MorletRect){ left, top, (layout->width - left - right) & ~1,
    (layout->height - top - bottom) & ~1 };
  if (plot->height >= 2 * font * layout->panes)
    layout->pane_gap = even (0.5 * font);
  if (has_bar)
    layout->color_bar =
        (MorletRect){ left + plot->width + even (1.1 * font), top, even (font), plot->height };
}

void
morlet_layout_init (
    MorletLayout *layout, gint width, gint height, gint panes, const MorletStyle *style)
{
  MorletRect *plot = &layout->plot;
  gint split;

  *layout = (MorletLayout){
    .width = width, .height = height, .panes = panes, .plot = { 0, 0, width, height }
  };
  if (MORLET_HAVE_CAIRO && style->axes != MORLET_AXES_NONE)
    make_room_for_axes (layout);

  split = even (plot->width - style->spectrum_width * width);
  if (style->spectrum_width > 0 && split > 0 && split + even (layout->font_size) < plot->width) {
    const gint start = split + even (layout->font_size);

    layout->spectrum = (MorletRect){ plot->x + start, plot->y, plot->width - start, plot->height };
    plot->width = split;
  }

  /* It starts under the plot's frame line, and labels may overhang the plot a little. */
  if (layout->font_size)
    layout->time_axis =
        (MorletRect){ plot->x - even (2 * layout->font_size), plot->y + plot->height,
          plot->width + even (2 * layout->font_size) + even (0.7 * layout->font_size),
          even (1.9 * layout->font_size) };
}

MorletRect
morlet_layout_pane (const MorletLayout *layout, gint pane)
{
  const gint span = layout->plot.height + layout->pane_gap;
  const gint top = pane * span / layout->panes;
  const gint bottom = (pane + 1) * span / layout->panes - layout->pane_gap;

  return (MorletRect){ layout->plot.x, layout->plot.y + top, layout->plot.width, bottom - top };
}
