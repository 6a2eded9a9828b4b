/* The streaming thread's work: runs of audio, and the change from one setup to the next. A function
 * that fails has posted its error. */
#pragma once

#include "input.h"
#include "pump.h"

typedef struct {
  MorletPump pump;
  GstAudioInfo audio; /* its rate is 0 before the caps */
  gint replaying;     /* engines whose backlog is being fed to their successor */
  guint warned;       /* MCWT_INPUT_*, and more of the kind */
} MorletStream;

void morlet_stream_init (MorletStream *stream, MorletOutput *output, MorletProperties *properties);
void morlet_stream_clear (MorletStream *stream);

gboolean morlet_stream_set_audio (MorletStream *stream, const GstAudioInfo *audio);

/* Call before the samples of a piece. It drains and restarts where the time jumps. */
GstFlowReturn morlet_stream_begin_piece (MorletStream *stream, const MorletPiece *piece);

/* A NULL `planes[0]` is silence. */
GstFlowReturn morlet_stream_feed (MorletStream *stream, MorletSamples *samples);

/* Ends the run, with all of its columns. */
GstFlowReturn morlet_stream_drain (MorletStream *stream);

/* The same at the end of the stream, with the overview and the summary. */
GstFlowReturn morlet_stream_finish (MorletStream *stream);

void morlet_stream_flush (MorletStream *stream);
