/* From the samples of a run to buffers and messages, through any change of the settings or of
 * downstream. A function that fails has posted its error; call morlet_analyser_abort() then. */
#pragma once

#include "gst/output/messages.h"
#include "setup.h"
#include "transform.h"

typedef struct {
  const GstAudioInfo *audio;
  const MorletTimeline *timeline;
  MorletSrcPad *src;
  MorletQos *qos;
  MorletSetup setup;
  MorletTransform transform;
  MorletWriter *writer; /* NULL, like the engine, while nothing is set up */
  MorletMessages messages;
  gboolean heard; /* any audio since the start or a flush */
  gint replaying; /* engines whose backlog is being fed to their successor */
} MorletAnalyser;

void morlet_analyser_init (MorletAnalyser *analyser, MorletProperties *properties,
    const GstAudioInfo *audio, const MorletTimeline *timeline, MorletSrcPad *src, MorletQos *qos);
void morlet_analyser_clear (MorletAnalyser *analyser);

/* For a new rate or channel count, between runs. */
GstFlowReturn morlet_analyser_set_up (MorletAnalyser *analyser);

/* The same channels now have other positions, which name their panes. */
void morlet_analyser_relabel (MorletAnalyser *analyser);

/* The settings that act at once, as they are now. */
const MorletLiveSettings *morlet_analyser_poll (MorletAnalyser *analyser);

/* Follows what has changed. Call it before the samples of each input buffer. */
GstFlowReturn morlet_analyser_prepare (MorletAnalyser *analyser);

/* After the timeline has started it. */
void morlet_analyser_start_run (MorletAnalyser *analyser);

GstFlowReturn morlet_analyser_feed (MorletAnalyser *analyser, MorletSamples *samples);

/* Ends the run, with all of its columns. */
GstFlowReturn morlet_analyser_drain (MorletAnalyser *analyser);

/* After the last drain, which returned `flow`: the overview and the summary. */
GstFlowReturn morlet_analyser_finish (MorletAnalyser *analyser, GstFlowReturn flow);

/* Columns that a failed push has left behind are not picked up again. */
void morlet_analyser_abort (MorletAnalyser *analyser, GstFlowReturn flow);
void morlet_analyser_flush (MorletAnalyser *analyser);
