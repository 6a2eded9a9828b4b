/* The plot in the output format, as a ring of columns. A column is coloured once; a frame is then
 * two copies per line. */
#pragma once

#include "image.h"

/* Columns that are stored together. */
#define MORLET_RING_BATCH 16

typedef struct {
  gint width;
  gint height;
  MorletImage image;
  /* I420 pairs its columns, and scrolling by one changes the pairs. `image` has the chroma of the
   * pairs that start on even slots, this has the odd ones. */
  MorletImage odd;
} MorletPixelRing;

gboolean morlet_pixel_ring_init (
    MorletPixelRing *ring, GstVideoFormat format, gint width, gint height);
void morlet_pixel_ring_clear (MorletPixelRing *ring);

/* Stores `count` columns from `slot` on, without wrapping. `columns` is [count + 1][height], each
 * from the bottom up; the last is the one that the frame will show to their right. */
void morlet_pixel_ring_store (
    const MorletPixelRing *ring, gint slot, gint count, const guint32 *columns);

/* Draws the ring at `x`, `y` with `slot` at the left. Its lines are filled up to `frame_width` from
 * `margins`, so that the frame is written in order; that may be NULL if they are not needed. */
void morlet_pixel_ring_draw (const MorletPixelRing *ring, gint slot, const MorletImage *frame,
    gint x, gint y, const MorletImage *margins, gint frame_width);
