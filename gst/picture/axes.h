/* The parts of the axes that stand still. It exists only if MORLET_HAVE_CAIRO is 1. */
#pragma once

#include "captions.h"
#include "colorizer.h"
#include "ticks.h"

typedef struct {
  const MorletColorizer *colorizer; /* with the layout, the rows and the colours */
  const MorletCaptions *captions;
  McwtScale scale;
  MorletAxes axes;
  MorletTimeFormat time_format;
} MorletAxesContent;

/* FALSE when out of memory. */
gboolean morlet_axes_draw (const MorletAxesContent *content, const MorletImage *image);
