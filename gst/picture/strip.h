/* The plot in the output format, as a ring of columns. A column is coloured once; a frame is then
 * two copies per line. */
#pragma once

#include "surface.h"

/* Columns that are stored together. */
#define MORLET_STRIP_BATCH 16

typedef struct {
  gint width;
  gint height;
  MorletSurface surface;
  /* I420 pairs its columns, and scrolling by one changes the pairs. `surface` has the chroma of the
   * pairs that start on even slots, this has the odd ones. */
  MorletSurface odd;
} MorletStrip;

gboolean morlet_strip_init (MorletStrip *strip, GstVideoFormat format, gint width, gint height);
void morlet_strip_clear (MorletStrip *strip);

/* Stores `count` columns from `slot` on, without wrapping. `columns` is [count + 1][height], each
 * from the bottom up; the last is the one that the frame will show to their right. */
void morlet_strip_store (const MorletStrip *strip, gint slot, gint count, const guint32 *columns);

/* Draws the ring at `x`, `y` with `slot` at the left. Its lines are filled up to `frame_width` from
 * `margins`, so that the frame is written in order; that may be NULL if they are not needed. */
void morlet_strip_draw (const MorletStrip *strip, gint slot, const MorletSurface *frame, gint x,
    gint y, const MorletSurface *margins, gint frame_width);
