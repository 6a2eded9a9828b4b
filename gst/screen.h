/* What the two writers of video share: a picture, and its way into a buffer. */
#pragma once

#include "picture/layout.h"
#include "picture/picture.h"
#include "writer.h"

typedef struct {
  MorletWriter writer;
  GstVideoInfo info;
  MorletPicture *picture;
  gfloat *values; /* of one span */
  gint64 capacity;
} MorletScreen;

MorletLayout morlet_screen_layout (
    const GstCaps *caps, const MorletSettings *settings, const McwtConfig *config);

/* Sets all of a proposal but the hop. */
void morlet_screen_propose (MorletProposal *proposal);

/* Whether `columns` of history, and the picture itself, keep the memory limit. */
gboolean morlet_screen_check (MorletProposal *proposal, gint columns, GError **error);

void morlet_screen_set_caps (MorletScreen *screen, GstCaps *caps);

/* Fits the picture to the caps and the engine. FALSE when out of memory. */
gboolean morlet_screen_shape (MorletScreen *screen, gdouble pixel_seconds);

/* Parts of a MorletWriterClass. */
GstFlowReturn morlet_screen_follow (MorletWriter *writer, GstCaps *caps);
void morlet_screen_clear (MorletWriter *writer);
GstFlowReturn morlet_screen_reserve (MorletWriter *writer, McwtSpan *span);

/* The stream time and validity of one of a span's columns. */
MorletStamp morlet_screen_stamp (const MorletScreen *screen, const McwtSpan *span, gint column);

/* Draws the picture and pushes it with the ledger's meta. */
GstFlowReturn morlet_screen_show (MorletScreen *screen, MorletTimes times);
