/* Time. A run is audio without a break; within it, every timestamp comes from a sample count. In
 * reverse playback a run is the audio as it is heard, and counts back from its origin. */
#pragma once

#include <gst/audio/audio.h>

/* So many breaks within as many seconds of audio deserve a warning. */
#define MORLET_MANY_BREAKS 10

typedef struct {
  GstClockTime times[MORLET_MANY_BREAKS]; /* the audio heard before each of the latest */
  guint count;
} MorletBreakLog;

gboolean morlet_breaks_are_frequent (const MorletBreakLog *log);

typedef enum {
  MORLET_BREAKS_RESTART,
  MORLET_BREAKS_FILL,
  MORLET_BREAKS_IGNORE,
} MorletBreaks;

typedef struct {
  MorletBreaks policy;
  GstClockTime max_fill;
} MorletBreakRules;

typedef struct {
  GstSegment segment;
  gint rate;
  gboolean running;
  GstClockTime origin;
  guint64 length;        /* samples */
  guint64 overlap;       /* samples that are still to be dropped */
  GstClockTime last_pts; /* of the buffer before */
  GstAudioStreamAlign *align;

  /* Runs that follow each other forwards make a sequence, which has one grid of frames. */
  GstClockTime sequence_origin; /* NONE before the segment's first run */
  gboolean resumed;             /* the run is not the sequence's first */
  GstClockTimeDiff offset;      /* how far into the sequence the run starts, */
  GstClockTimeDiff next_offset; /* and the next one; G_MAXINT64 while that is not known */

  GstClockTime heard; /* in the segment's earlier runs */
  MorletBreakLog restarts;
  MorletBreakLog repairs; /* holes that were filled, and overlaps that were dropped */
} MorletTimeline;

typedef struct {
  GstClockTime pts;
  GstClockTime duration;
} MorletTimes;

void morlet_timeline_init (MorletTimeline *timeline);
void morlet_timeline_clear (MorletTimeline *timeline);

/* These end the run. */
void morlet_timeline_stop (MorletTimeline *timeline);
void morlet_timeline_set_segment (MorletTimeline *timeline, const GstSegment *segment);
void morlet_timeline_set_rate (MorletTimeline *timeline, gint rate);

static inline gboolean
morlet_timeline_is_reverse (const MorletTimeline *timeline)
{
  return timeline->segment.rate < 0;
}

/* A stretch of input: frames `first` to `end` of a buffer. */
typedef struct {
  GstClockTime pts; /* of frame `first` */
  guint64 first;
  guint64 end;
  gboolean discont;
} MorletPiece;

/* The silence that a GAP event stands for. Without a duration, that is the time up to it. */
MorletPiece morlet_timeline_gap (
    const MorletTimeline *timeline, GstClockTime pts, GstClockTime duration);

/* The frames of a buffer. */
MorletPiece morlet_timeline_buffer (
    MorletTimeline *timeline, const GstBuffer *buffer, guint64 frames);

/* Fills in a missing timestamp and clips to the segment, which may leave nothing. Returns whether
 * the piece carries on the run, after `hole` samples of silence. If not, drain, and start the next
 * run with what is left of it. */
gboolean morlet_timeline_join (
    MorletTimeline *timeline, const MorletBreakRules *rules, MorletPiece *piece, guint64 *hole);
void morlet_timeline_start (MorletTimeline *timeline, const MorletPiece *piece);
void morlet_timeline_advance (MorletTimeline *timeline, guint64 samples);

GstClockTime morlet_timeline_to_time (const MorletTimeline *timeline, guint64 samples);

/* Of the run so far. */
GstClockTime morlet_timeline_duration (const MorletTimeline *timeline);

/* The times of what lies `from` to `to` into the run: in ns, and in samples. */
MorletTimes morlet_timeline_stamp (
    const MorletTimeline *timeline, GstClockTime from, GstClockTime to);
MorletTimes morlet_timeline_stamp_samples (
    const MorletTimeline *timeline, guint64 from, guint64 to);

/* The same for what lies `from` to `to` into the sequence. */
MorletTimes morlet_timeline_stamp_sequence (
    const MorletTimeline *timeline, GstClockTime from, GstClockTime to);
