/* Time. A run is audio without a break; within it, every timestamp comes from a sample count. In
 * reverse playback a run is the audio as it is heard, and counts back from its origin. */
#pragma once

#include <gst/audio/audio.h>

typedef struct {
  GstSegment segment;
  gint rate;
  gboolean running;
  GstClockTime origin;
  guint64 length; /* samples */
  GstAudioStreamAlign *align;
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

/* Fills in a missing timestamp and clips to the segment. FALSE if nothing is left. */
gboolean morlet_timeline_clip (const MorletTimeline *timeline, MorletPiece *piece);

/* Whether `piece` carries on the run. If not, drain, and start the next run with it. */
gboolean morlet_timeline_continues (MorletTimeline *timeline, const MorletPiece *piece);
void morlet_timeline_start (MorletTimeline *timeline, const MorletPiece *piece);
void morlet_timeline_advance (MorletTimeline *timeline, guint64 samples);

GstClockTime morlet_timeline_to_time (const MorletTimeline *timeline, guint64 samples);

/* The times of what lies `from` to `to` into the run: in ns, and in samples. */
MorletTimes morlet_timeline_stamp (
    const MorletTimeline *timeline, GstClockTime from, GstClockTime to);
MorletTimes morlet_timeline_stamp_samples (
    const MorletTimeline *timeline, guint64 from, guint64 to);
