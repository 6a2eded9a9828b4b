/* The scalogram: takes columns of power, draws frames. */
#pragma once

#include "history.h"
#include "lib/grid.h"
#include "look.h"
#include <gst/video/video.h>

typedef struct MorletPicture MorletPicture;

typedef struct {
  const GstVideoInfo *video;
  MorletLook look;
  const McwtRows *rows;
  McwtScale scale;
  McwtQuantity quantity;
  gint panes;
  gdouble pixel_seconds;
} MorletPictureShape;

MorletPicture *morlet_picture_new (void);
void morlet_picture_free (MorletPicture *picture);

/* Keeps what has been added, redrawn to fit. FALSE when out of memory; the picture must then be
 * shaped again before use. */
gboolean morlet_picture_reshape (MorletPicture *picture, const MorletPictureShape *shape);

void morlet_picture_erase (MorletPicture *picture);

/* One entry per column of pixels: append to it to add to the picture. */
MorletHistory *morlet_picture_history (MorletPicture *picture);

/* [panes][bands] for the caller to fill: the power that the spectrum shows. NULL without one. */
gfloat *morlet_picture_spectrum (MorletPicture *picture);

/* FALSE when out of memory. */
gboolean morlet_picture_draw (
    MorletPicture *picture, const MorletColors *colors, const GstVideoFrame *frame);
