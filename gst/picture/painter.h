/* The scalogram: takes columns of power, draws frames. */
#pragma once

#include "history.h"
#include "style.h"
#include <gst/audio/audio.h>
#include <gst/video/video.h>

typedef struct MorletPainter MorletPainter;

typedef struct {
  const GstVideoInfo *video;
  MorletStyle style;
  const McwtRows *rows;
  McwtScale scale;
  McwtQuantity quantity;
  gint channels;                            /* that are drawn */
  const GstAudioChannelPosition *positions; /* of the input's channels, or NULL */
  gboolean blended;
  gdouble pixel_seconds;
  gint peaks;           /* to label on the spectrum */
  gboolean provisional; /* columns that have been shown may be replaced */
} MorletPainterShape;

MorletPainter *morlet_painter_new (void);
void morlet_painter_free (MorletPainter *painter);

/* Keeps what has been added, redrawn to fit. FALSE when out of memory; the picture must then be
 * shaped again before use. */
gboolean morlet_painter_reshape (MorletPainter *painter, const MorletPainterShape *shape);

void morlet_painter_erase (MorletPainter *painter);

/* One entry per column of pixels: append to it to add to the picture. With `provisional`, truncate
 * it first to replace its newest columns. */
MorletHistory *morlet_painter_history (MorletPainter *painter);

/* [channels][bands] for the caller to fill: the power, or the coherence, that the spectrum shows.
 * NULL without one. */
gfloat *morlet_painter_spectrum (MorletPainter *painter);

/* FALSE when out of memory. */
gboolean morlet_painter_draw (
    MorletPainter *painter, const MorletColors *colors, const GstVideoFrame *frame);

/* Whether a frame can be a view of the painter's own pixels, which saves copying them. */
gboolean morlet_painter_can_share (const MorletPainter *painter);

/* That frame, read-only and with a GstVideoMeta. NULL when out of memory. */
GstBuffer *morlet_painter_share (MorletPainter *painter, const MorletColors *colors);
