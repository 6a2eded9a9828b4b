/* The time labels. They move in every frame, so they are put together from glyphs drawn once. */
#pragma once

#include "axes.h"
#include "history.h"

typedef struct {
  const MorletLayout *layout;
  MorletGlyphs glyphs; /* filled by the owner */
  guint32 inks[256];   /* by coverage */
  guint32 line;
} MorletTimeAxis;

void morlet_time_axis_init (
    MorletTimeAxis *axis, const MorletLayout *layout, const MorletEncoding *encoding);
void morlet_time_axis_clear (MorletTimeAxis *axis);

/* Draws over the fixed axes. `stamps` has one entry for each column of the plot, NULL where that is
 * blank. */
void morlet_time_axis_draw (MorletTimeAxis *axis, const MorletStamp *const *stamps,
    gdouble pixel_seconds, const MorletImage *frame);
