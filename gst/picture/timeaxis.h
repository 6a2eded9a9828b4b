/* The time labels and the marks of breaks. They move in every frame, so the labels are put together
 * from glyphs that are drawn once. */
#pragma once

#include "history.h"
#include "palette.h"
#include "text.h"
#include "ticks.h"

typedef struct {
  const MorletLayout *layout;
  MorletGlyphs glyphs;
  const MorletStamp **stamps; /* for each pixel of the axis; NULL where the plot is blank */
  gint64 step;
  MorletTimeFormat format;
  guint32 inks[256]; /* by coverage */
  guint32 line;
} MorletTimeAxis;

/* FALSE when out of memory, or without cairo. */
gboolean morlet_time_axis_init (MorletTimeAxis *axis, const MorletLayout *layout);
void morlet_time_axis_clear (MorletTimeAxis *axis);
void morlet_time_axis_recolor (
    MorletTimeAxis *axis, const MorletEncoding *encoding, MorletTheme theme);

/* Takes the pixels' stamps from the columns `first` on, and from pixel `wrap` on from those a whole
 * axis earlier. Then it chooses the step and the format. */
void morlet_time_axis_update (MorletTimeAxis *axis, const MorletHistory *history, gint64 first,
    gint wrap, gdouble pixel_seconds);

/* Draws over the fixed axes and the plot. */
void morlet_time_axis_draw (const MorletTimeAxis *axis, const MorletImage *frame);
