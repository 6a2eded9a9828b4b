#include "timeline.h"

/* Timestamps this far off the sample count are jitter, unless they stay off for DRIFT_WAIT. Twice
 * as far is a jump at once. */
#define TOLERANCE (40 * GST_MSECOND)
#define DRIFT_WAIT GST_SECOND

void
morlet_timeline_init (MorletTimeline *timeline)
{
  *timeline =
      (MorletTimeline){ .rate = 1, .align = gst_audio_stream_align_new (1, TOLERANCE, DRIFT_WAIT) };
  gst_segment_init (&timeline->segment, GST_FORMAT_TIME);
}

void
morlet_timeline_clear (MorletTimeline *timeline)
{
  gst_audio_stream_align_free (timeline->align);
}

void
morlet_timeline_stop (MorletTimeline *timeline)
{
  timeline->running = FALSE;
}

void
morlet_timeline_set_segment (MorletTimeline *timeline, const GstSegment *segment)
{
  timeline->segment = *segment;
  timeline->running = FALSE;
  timeline->origin =
      morlet_timeline_is_reverse (timeline) && GST_CLOCK_TIME_IS_VALID (segment->stop)
      ? segment->stop
      : segment->start;
  timeline->length = 0;
}

GstClockTime
morlet_timeline_to_time (const MorletTimeline *timeline, guint64 samples)
{
  return gst_util_uint64_scale_int (samples, GST_SECOND, timeline->rate);
}

static guint64
to_samples (const MorletTimeline *timeline, GstClockTime time)
{
  return gst_util_uint64_scale_int_round (time, timeline->rate, GST_SECOND);
}

MorletTimes
morlet_timeline_stamp (const MorletTimeline *timeline, GstClockTime from, GstClockTime to)
{
  const GstClockTime origin = timeline->origin;

  if (!morlet_timeline_is_reverse (timeline))
    return (MorletTimes){ origin + from, to - from };
  return (MorletTimes){ origin - MIN (to, origin), MIN (to, origin) - MIN (from, origin) };
}

MorletTimes
morlet_timeline_stamp_samples (const MorletTimeline *timeline, guint64 from, guint64 to)
{
  return morlet_timeline_stamp (
      timeline, morlet_timeline_to_time (timeline, from), morlet_timeline_to_time (timeline, to));
}

void
morlet_timeline_set_rate (MorletTimeline *timeline, gint rate)
{
  timeline->origin =
      morlet_timeline_stamp_samples (timeline, timeline->length, timeline->length).pts;
  timeline->length = 0;
  timeline->running = FALSE;
  timeline->rate = rate;
}

static GstClockTime
expected_pts (const MorletTimeline *timeline, const MorletPiece *piece)
{
  return morlet_timeline_stamp_samples (
      timeline, timeline->length, timeline->length + piece->end - piece->first)
      .pts;
}

MorletPiece
morlet_timeline_gap (const MorletTimeline *timeline, GstClockTime pts, GstClockTime duration)
{
  const GstClockTime now =
      morlet_timeline_stamp_samples (timeline, timeline->length, timeline->length).pts;
  const gboolean has_duration = GST_CLOCK_TIME_IS_VALID (duration);
  const GstClockTime end = has_duration ? pts + duration : pts;

  /* Measured from where the run stands, so that many short gaps add no rounding error. */
  if (timeline->running && !morlet_timeline_is_reverse (timeline) &&
      (!has_duration || (guint64) ABS (GST_CLOCK_DIFF (now, pts)) < TOLERANCE))
    pts = MIN (now, end);
  return (MorletPiece){ pts, 0, to_samples (timeline, end - pts), FALSE };
}

gboolean
morlet_timeline_clip (const MorletTimeline *timeline, MorletPiece *piece)
{
  const GstSegment *segment = &timeline->segment;

  if (!GST_CLOCK_TIME_IS_VALID (piece->pts))
    piece->pts = expected_pts (timeline, piece);
  if (GST_CLOCK_TIME_IS_VALID (segment->stop)) {
    const guint64 inside = to_samples (timeline, segment->stop - MIN (piece->pts, segment->stop));

    piece->end = piece->first + MIN (piece->end - piece->first, inside);
  }
  if (piece->pts < segment->start) {
    piece->first += to_samples (timeline, segment->start - piece->pts);
    piece->pts = segment->start;
  }
  return piece->first < piece->end;
}

/* At very low rates, rounding to a sample must not style like a jump. */
static GstClockTime
tolerance (const MorletTimeline *timeline)
{
  return MAX (TOLERANCE, morlet_timeline_to_time (timeline, 2) + 1);
}

static gboolean
track (MorletTimeline *timeline, const MorletPiece *piece, gboolean discont)
{
  return gst_audio_stream_align_process (
      timeline->align, discont, piece->pts, (guint) (piece->end - piece->first), NULL, NULL, NULL);
}

gboolean
morlet_timeline_continues (MorletTimeline *timeline, const MorletPiece *piece)
{
  const GstClockTimeDiff error = GST_CLOCK_DIFF (expected_pts (timeline, piece), piece->pts);
  /* In reverse, upstream flags each step back, though the sound goes on unbroken. */
  const gboolean flagged = piece->discont && !morlet_timeline_is_reverse (timeline);

  return timeline->running && !flagged && (guint64) ABS (error) < 2 * tolerance (timeline) &&
      !track (timeline, piece, FALSE);
}

void
morlet_timeline_start (MorletTimeline *timeline, const MorletPiece *piece)
{
  const gboolean reverse = morlet_timeline_is_reverse (timeline);

  timeline->running = TRUE;
  timeline->origin =
      piece->pts + (reverse ? morlet_timeline_to_time (timeline, piece->end - piece->first) : 0);
  timeline->length = 0;
  gst_audio_stream_align_set_rate (timeline->align, reverse ? -timeline->rate : timeline->rate);
  gst_audio_stream_align_set_alignment_threshold (timeline->align, tolerance (timeline));
  track (timeline, piece, TRUE);
}

void
morlet_timeline_advance (MorletTimeline *timeline, guint64 samples)
{
  timeline->length += samples;
}
