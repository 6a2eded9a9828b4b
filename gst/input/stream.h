/* Cuts what arrives on the sink pad into runs, and feeds them to the analyser. It works under the
 * pad's stream lock. A function that fails has posted its error. */
#pragma once

#include "audioreader.h"
#include "gst/analysis/analyser.h"

typedef struct {
  MorletSrcPad *src;
  GstAudioInfo audio; /* its rate is 0 before the caps */
  MorletTimeline timeline;
  MorletAudioReader *reader;
  MorletAnalyser analyser;
} MorletStream;

void morlet_stream_init (
    MorletStream *stream, MorletProperties *properties, MorletSrcPad *src, MorletQos *qos);
void morlet_stream_clear (MorletStream *stream);

gboolean morlet_stream_set_caps (MorletStream *stream, const GstCaps *caps);
void morlet_stream_set_segment (MorletStream *stream, const GstSegment *segment);
GstFlowReturn morlet_stream_add_buffer (MorletStream *stream, GstBuffer *buffer);
gboolean morlet_stream_add_gap (MorletStream *stream, GstEvent *event);

/* An empty gap where the output of the run stands. */
gboolean morlet_stream_push_gap (MorletStream *stream);

/* Ends the run, with all of its columns. */
GstFlowReturn morlet_stream_drain (MorletStream *stream);

/* The same at the end of the stream, with the overview and the summary. */
GstFlowReturn morlet_stream_finish (MorletStream *stream);

void morlet_stream_flush (MorletStream *stream);
