/* Where the parts of a frame lie. Parts that do not fit are empty. */
#pragma once

#include "image.h"
#include "style.h"

typedef struct {
  gint width;
  gint height;
  gint font_size; /* 0: no axes */
  gint tick;      /* length of a labelled tick */
  gint panes;
  gint pane_gap;
  MorletRect plot; /* all panes */
  MorletRect spectrum;
  MorletRect color_bar;
  MorletRect time_axis;
} MorletLayout;

void morlet_layout_init (
    MorletLayout *layout, gint width, gint height, gint panes, const MorletStyle *style);

/* Pane 0 is at the top. */
MorletRect morlet_layout_pane (const MorletLayout *layout, gint pane);
