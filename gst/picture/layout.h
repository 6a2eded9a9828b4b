/* Where the parts of a frame lie. Parts that do not fit are empty.
 *
 * This is the one place that knows the direction. The rest of the painter draws along axes. */
#pragma once

#include "image.h"
#include "style.h"

typedef struct {
  gboolean upright; /* it runs along y */
  gint origin;      /* the coordinate of its pixel 0: the oldest, or the lowest */
  gint step;        /* 1 or -1 */
  gint length;
  gint edge;     /* the other coordinate of the line that its ticks stand on */
  gint outward;  /* 1 or -1 */
  gdouble title; /* the other coordinate of its title's middle */
} MorletAxis;

typedef struct {
  gint width;
  gint height;
  gint font_size; /* 0: no axes */
  gint tick;      /* length of a labelled tick */
  gboolean titled;
  gint label_width; /* the room for labels left of the plot */
  gint channels;
  gint panes;
  gint pane_gap;
  MorletRect plot; /* all panes */
  MorletRect spectrum;
  MorletRect color_bar; /* upright at the right, or in a portrait frame across the top */
  MorletRect heading;   /* for the figure's title */
  MorletRect names;     /* for those of stacked panes */
  gboolean names_turned;
  MorletAxis time;
  MorletAxis frequency;
  MorletAxis spectrum_levels;
  MorletAxis bar_levels;
} MorletLayout;

void morlet_layout_init (
    MorletLayout *layout, gint width, gint height, gint channels, const MorletStyle *style);

/* Pixels of the frequency axis. */
typedef struct {
  gint first;
  gint length;
} MorletPane;

/* Pane 0 is at the top, or at the left. */
MorletPane morlet_layout_pane (const MorletLayout *layout, gint pane);

/* `count` pixels of an axis from `first` on, and `depth` pixels outwards from `distance` off its
 * edge. */
MorletRect morlet_axis_rect (
    const MorletAxis *axis, gint first, gint count, gint distance, gint depth);

/* The same pixels, right across `rect`. */
MorletRect morlet_axis_slice (const MorletAxis *axis, gint first, gint count, MorletRect rect);

/* The thickness of ticks and borders. */
static inline gint
morlet_layout_line (const MorletLayout *layout)
{
  return 1 + layout->font_size / 30;
}

/* The height of the labels under or over an axis. */
static inline gdouble
morlet_layout_label_middle (const MorletLayout *layout, const MorletAxis *axis)
{
  return axis->edge + 0.5 + axis->outward * (0.5 + layout->tick + 0.7 * layout->font_size);
}
