/* What the two writers of video share: a painter, and its picture's way into a buffer. */
#pragma once

#include "gst/picture/layout.h"
#include "gst/picture/painter.h"
#include "writer.h"

typedef struct {
  MorletWriter writer;
  GstVideoInfo info;
  MorletLayout layout;
  MorletPainter *painter;
  gfloat *values; /* of one span */
  gint64 capacity;
} MorletFrameWriter;

/* Gives a proposal all but its hop, and says how long the plot is. The writer keeps
 * `columns_per_pixel` columns for each pixel of that. */
gboolean morlet_frame_writer_propose (
    MorletProposal *proposal, gint columns_per_pixel, gint *pixels, GError **error);

/* Takes `caps` as a writer's `configure` does. CUSTOM_SUCCESS if there is nothing to do. */
GstFlowReturn morlet_frame_writer_set_caps (
    MorletFrameWriter *self, GstCaps *caps, gboolean changed, gint columns_per_pixel);

/* Fits the painter to the caps and the engine. `provisional` if later frames draw columns again.
 * FALSE when out of memory. */
gboolean morlet_frame_writer_shape (
    MorletFrameWriter *self, gdouble pixel_seconds, gboolean provisional);

void morlet_frame_writer_finalize (MorletWriter *writer);

/* It holds one span at a time. */
void morlet_frame_writer_fit (
    const MorletWriter *writer, McwtSpan *span, gint64 room, gint64 ready);
GstFlowReturn morlet_frame_writer_place (MorletWriter *writer, McwtSpan *span);

/* The stream time and validity of one of a span's columns. */
MorletStamp morlet_frame_writer_stamp (
    const MorletWriter *writer, const McwtSpan *span, gint column);

/* Draws the picture and pushes it. */
GstFlowReturn morlet_frame_writer_show (MorletFrameWriter *self, MorletTimes times);
