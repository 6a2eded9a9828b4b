/* A writer turns columns into output buffers. There is one for tensors, one for moving pictures and
 * one for the overview. */
#pragma once

#include "gst/common/columnclock.h"
#include "gst/common/samples.h"
#include "gst/common/spans.h"
#include "gst/settings/settings.h"
#include "meta.h"
#include "qos.h"
#include "srcpad.h"

typedef struct MorletWriter MorletWriter;

/* What an engine and a writer are to be built for. */
typedef struct {
  const MorletSettings *settings;
  GstCaps *caps; /* from morlet_caps_choose() */
  McwtConfig config;
  McwtGrid *grid;
  gboolean
      needs_replay; /* the writer must hear the samples of unread columns, so the engine is new */
} MorletProposal;

typedef enum {
  MORLET_RESET_RUN,   /* a run starts, after one that was drained */
  MORLET_RESET_HERE,  /* at the next column, without the buffer under way */
  MORLET_RESET_FLUSH, /* without any earlier column */
} MorletReset;

typedef struct {
  gsize size;
  /* Gives the proposal its rows, hop and quantity, and checks the limits. `self` is NULL unless it
   * is to carry on. */
  gboolean (*propose) (const MorletWriter *self, MorletProposal *proposal, GError **error);
  /* Fits the running engine to `caps`: OK, NOT_NEGOTIATED, or ERROR when out of memory. `changed`:
   * the engine or the settings are new, and the caps those of their proposal. */
  GstFlowReturn (*configure) (MorletWriter *self, GstCaps *caps, gboolean changed);
  void (*reset) (MorletWriter *self, MorletReset how);
  /* Shortens the span as by morlet_span_fit(). */
  void (*fit) (MorletWriter *self, McwtSpan *span, gint64 ready);
  /* Says where its values go. */
  GstFlowReturn (*place) (MorletWriter *self, McwtSpan *span);
  void (*commit) (MorletWriter *self, const McwtSpan *span);
  /* Whether a buffer is complete, or if `pressed` has met its deadline. A picture also gives the
   * time of its controlled colours. */
  gboolean (*due) (const MorletWriter *self, gboolean pressed, GstClockTime *pts);
  GstFlowReturn (*emit) (MorletWriter *self);
  void (*finalize) (MorletWriter *self);

  /* NULL unless a buffer may leave before the engine has finished its columns. The writer then
   * hears what the engine has taken, and names the sample of the run at which the next must go. */
  GstFlowReturn (*hear) (MorletWriter *self, const MorletSamples *samples);
  gint64 (*deadline) (const MorletWriter *self);
} MorletWriterClass;

struct MorletWriter {
  const MorletWriterClass *class;
  const MorletSettings *settings;
  const GstAudioInfo *audio;
  const MorletTimeline *timeline;
  const MorletColumnClock *clock;
  MorletSrcPad *src;
  MorletQos *qos;
  const McwtConfig *config; /* of the engine */
  const McwtRows *rows;
  gint64 engine_delay; /* in samples, */
  gint64 delay;        /* and those that a buffer waits for after its end */
  guint extras;        /* the MORLET_SPANS_* that it needs */
  MorletMeta meta;
  GstClockTime buffer_duration;
  gboolean outdated; /* it would propose another engine now */
  gboolean refused;  /* downstream no longer takes its buffers */
};

extern const MorletWriterClass morlet_tensor_writer;
extern const MorletWriterClass morlet_video_writer;
extern const MorletWriterClass morlet_overview_writer;

MorletWriter *morlet_writer_new (const MorletWriterClass *class, const MorletSettings *settings,
    const GstAudioInfo *audio, const MorletTimeline *timeline, const MorletColumnClock *clock,
    MorletSrcPad *src, MorletQos *qos);
void morlet_writer_free (MorletWriter *writer);

/* For a new engine or new settings. FALSE when out of memory. */
gboolean morlet_writer_configure (
    MorletWriter *writer, const McwtEngine *engine, GstCaps *caps, guint64 first_column);

/* If downstream has changed, follows it as far as the running engine allows. */
GstFlowReturn morlet_writer_follow_downstream (MorletWriter *writer);

/* Columns of the buffer under way. Without any, the engine can change. */
static inline gint64
morlet_writer_columns (const MorletWriter *writer)
{
  return writer->meta.extent.columns;
}

/* Those that the engine may take before the writer is pressed for its next buffer. */
gint64 morlet_writer_samples_to_deadline (const MorletWriter *writer);

/* For the writers themselves. */

gboolean morlet_proposal_lay_rows (MorletProposal *proposal, gint default_bands, GError **error);

/* Shortens a span to `room`, or to nothing if that many columns are not `ready` yet. */
void morlet_span_fit (McwtSpan *span, gint64 room, gint64 ready);

/* The times of the engine's columns `first` to `end`. */
MorletTimes morlet_writer_times (const MorletWriter *writer, gint64 first, gint64 end);

/* The columns that follow count from 0, and the first buffer that starts with them is flagged. */
void morlet_writer_restart_count (MorletWriter *writer, MorletReset how);

/* Pushes `buffer` with the meta of its columns. */
GstFlowReturn morlet_writer_push (MorletWriter *writer, GstBuffer *buffer, MorletTimes times);
