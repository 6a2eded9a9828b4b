/* What is wanted of a file: a stretch of time, to the nearest frame, and one channel or all. */
#pragma once

#include "reader.h"

typedef struct {
  GstClockTime start;
  GstClockTime end; /* or none */
  guint channel;    /* from 1; 0: all */
} MorletPart;

GstClockTime morlet_part_first_time (const MorletPart *part, gint rate);

/* Takes the buffer that `reader` has just given, and returns what lies in the part, or NULL. */
GstBuffer *morlet_part_cut (
    const MorletPart *part, const MorletReader *reader, GstBuffer *buffer, gboolean *is_last);

/* Takes a buffer of all channels, and returns one of the part's. */
GstBuffer *morlet_part_pick_channel (
    const MorletPart *part, const GstAudioInfo *info, GstBuffer *all);
