/* A writer turns columns into output buffers. There is one for tensors, one for moving pictures and
 * one for the overview. */
#pragma once

#include "ledger.h"
#include "lib/engine.h"
#include "output.h"
#include "settings.h"

typedef enum {
  MORLET_PHASE_RUNNING,
  MORLET_PHASE_DRAINING, /* the run has ended */
  MORLET_PHASE_ENDED,    /* and so has the stream, and all is read */
} MorletPhase;

/* Where the stream stands. Writers only read it. */
typedef struct {
  MorletSettings settings;
  MorletTimeline timeline;
  McwtEngine *engine;
  guint64 offset; /* samples of the run before the engine's column 0 */
  gint64 written; /* of the engine's columns */
  MorletPhase phase;
} MorletProgress;

/* Samples of the run that the engine has been given. */
static inline guint64
morlet_progress_heard (const MorletProgress *progress)
{
  return progress->offset + (guint64) MAX (mcwt_engine_length (progress->engine), 0);
}

/* Where one of the engine's columns starts in the run, or if that is sooner where the run ends. */
static inline guint64
morlet_progress_sample (const MorletProgress *progress, gint64 column)
{
  const guint64 start =
      progress->offset + (guint64) (column * mcwt_engine_config (progress->engine)->hop);

  return MIN (start, morlet_progress_heard (progress));
}

/* The times of the engine's columns `first` to `end`. */
static inline MorletTimes
morlet_progress_times (const MorletProgress *progress, gint64 first, gint64 end)
{
  return morlet_timeline_stamp_samples (&progress->timeline,
      morlet_progress_sample (progress, first), morlet_progress_sample (progress, end));
}

static inline gboolean
morlet_progress_drained (const MorletProgress *progress)
{
  return progress->phase != MORLET_PHASE_RUNNING &&
      morlet_progress_sample (progress, progress->written) == morlet_progress_heard (progress);
}

typedef struct MorletWriter MorletWriter;

/* What a writer is to be set up for. */
typedef struct {
  const MorletSettings *settings;
  GstCaps *caps; /* from morlet_caps_choose() */
  McwtConfig config;
  gint default_bands;
} MorletProposal;

typedef struct {
  gsize size;
  gboolean spans_runs; /* one buffer holds the columns of several runs and engines */
  gboolean one_span;   /* a span must be committed before the next is reserved */

  /* Sets the proposal's hop, default_bands and quantity. `self` is NULL unless it is to carry on.
   */
  void (*propose) (const MorletWriter *self, MorletProposal *proposal);
  /* Whether the finished proposal keeps the limits. It may narrow the caps. */
  gboolean (*check) (MorletProposal *proposal, GError **error);
  /* Follows the progress's new settings or engine. FALSE when out of memory. */
  gboolean (*configure) (MorletWriter *self, GstCaps *caps);
  /* Follows downstream to `caps` without a change of engine: OK, NOT_NEGOTIATED or ERROR. */
  GstFlowReturn (*follow) (MorletWriter *self, GstCaps *caps);
  void (*clear) (MorletWriter *self);

  /* Starts at the next column. `flushed`: all earlier columns are forgotten too. */
  void (*start) (MorletWriter *self, gboolean flushed);
  /* How many columns can go into the next span; 0 if none can yet. */
  gint64 (*room) (const MorletWriter *self);
  /* Sets the span's `values`. */
  GstFlowReturn (*reserve) (MorletWriter *self, McwtSpan *span);
  void (*commit) (MorletWriter *self, const McwtSpan *span);
  /* Whether a buffer is complete. */
  gboolean (*due) (const MorletWriter *self);
  /* Its timestamp, at which the controlled colours are taken. NULL if nothing is drawn. */
  GstClockTime (*frame_time) (const MorletWriter *self);
  GstFlowReturn (*emit) (MorletWriter *self);
  /* Whether the engine can change now. */
  gboolean (*between_buffers) (const MorletWriter *self);
  /* The time that one buffer covers. */
  GstClockTime (*latency) (const MorletWriter *self);
} MorletWriterClass;

struct MorletWriter {
  const MorletWriterClass *class;
  const MorletProgress *progress;
  MorletOutput *output;
  MorletLedger ledger;
  gboolean wants_setup;
};

extern const MorletWriterClass morlet_tensor_writer;
extern const MorletWriterClass morlet_video_writer;
extern const MorletWriterClass morlet_overview_writer;
