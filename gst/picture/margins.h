/* What lies around the plot. Every frame copies it, so it is packed to take little of the cache. */
#pragma once

#include "image.h"

/* Where the plot lies in one plane: in bytes along a line, and in lines. */
typedef struct {
  gssize left;
  gssize right;
  gssize end;
  gssize top;
  gssize bottom;
  gssize lines;
} MorletPlaneBounds;

MorletPlaneBounds morlet_plane_bounds (
    const MorletImage *image, gint plane, gint width, gint height, MorletRect plot);

/* A line that misses the plot has all of its bytes on the left. */
typedef struct {
  const guint8 *left;
  const guint8 *right;
} MorletMarginLine;

typedef struct {
  MorletImage image; /* to draw on; packing spoils it */
  gint width;
  gint height;
  MorletMarginLine *lines; /* [planes][height] */
} MorletMargins;

/* FALSE when out of memory. */
gboolean morlet_margins_init (
    MorletMargins *margins, GstVideoFormat format, gint width, gint height);
void morlet_margins_clear (MorletMargins *margins);

/* Makes the lines of the image. Those that repeat the one above share its bytes. */
void morlet_margins_pack (MorletMargins *margins, MorletRect plot);
