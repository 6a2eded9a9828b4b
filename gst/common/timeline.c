#include "timeline.h"

/* Timestamps this far off the sample count are jitter, unless they stay off for DRIFT_WAIT. Twice
 * as far is a jump at once. */
#define TOLERANCE (40 * GST_MSECOND)
#define DRIFT_WAIT GST_SECOND

void
morlet_timeline_init (MorletTimeline *timeline)
{
  GstSegment segment;

  *timeline =
      (MorletTimeline){ .rate = 1, .align = gst_audio_stream_align_new (1, TOLERANCE, DRIFT_WAIT) };
  gst_segment_init (&segment, GST_FORMAT_TIME);
  morlet_timeline_set_segment (timeline, &segment);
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
  timeline->length = timeline->overlap = 0;
  timeline->restarts.count = timeline->repairs.count = 0;
  timeline->last_pts = timeline->sequence_origin = GST_CLOCK_TIME_NONE;
}

GstClockTime
morlet_timeline_to_time (const MorletTimeline *timeline, guint64 samples)
{
  return gst_util_uint64_scale_int (samples, GST_SECOND, timeline->rate);
}

GstClockTime
morlet_timeline_duration (const MorletTimeline *timeline)
{
  return morlet_timeline_to_time (timeline, timeline->length);
}

static guint64
to_samples (const MorletTimeline *timeline, GstClockTime time)
{
  return gst_util_uint64_scale_int_round (time, timeline->rate, GST_SECOND);
}

static MorletTimes
stamp_from (const MorletTimeline *timeline, GstClockTime origin, GstClockTime from, GstClockTime to)
{
  if (!morlet_timeline_is_reverse (timeline))
    return (MorletTimes){ origin + from, to - from };
  return (MorletTimes){ origin - MIN (to, origin), MIN (to, origin) - MIN (from, origin) };
}

MorletTimes
morlet_timeline_stamp (const MorletTimeline *timeline, GstClockTime from, GstClockTime to)
{
  return stamp_from (timeline, timeline->origin, from, to);
}

MorletTimes
morlet_timeline_stamp_sequence (const MorletTimeline *timeline, GstClockTime from, GstClockTime to)
{
  return stamp_from (timeline, timeline->sequence_origin, from, to);
}

MorletTimes
morlet_timeline_stamp_samples (const MorletTimeline *timeline, guint64 from, guint64 to)
{
  return morlet_timeline_stamp (
      timeline, morlet_timeline_to_time (timeline, from), morlet_timeline_to_time (timeline, to));
}

static GstClockTime
end_of_run (const MorletTimeline *timeline)
{
  return morlet_timeline_stamp_samples (timeline, timeline->length, timeline->length).pts;
}

void
morlet_timeline_set_rate (MorletTimeline *timeline, gint rate)
{
  timeline->origin = end_of_run (timeline);
  timeline->heard += morlet_timeline_duration (timeline);
  timeline->length = timeline->overlap = 0;
  timeline->running = FALSE;
  timeline->rate = rate;
}

static GstClockTime
expected_pts (const MorletTimeline *timeline, const MorletPiece *piece)
{
  const GstClockTime pts = morlet_timeline_stamp_samples (
      timeline, timeline->length, timeline->length + piece->end - piece->first)
                               .pts;
  const GstClockTime overlap = morlet_timeline_to_time (timeline, timeline->overlap);

  return morlet_timeline_is_reverse (timeline) ? pts + overlap : pts - MIN (overlap, pts);
}

/* The timestamp at which a piece is first heard. */
static GstClockTime
start_of (const MorletTimeline *timeline, const MorletPiece *piece)
{
  return piece->pts +
      (morlet_timeline_is_reverse (timeline)
              ? morlet_timeline_to_time (timeline, piece->end - piece->first)
              : 0);
}

/* In the direction of play. */
static GstClockTimeDiff
time_between (const MorletTimeline *timeline, GstClockTime from, GstClockTime to)
{
  return morlet_timeline_is_reverse (timeline) ? GST_CLOCK_DIFF (to, from)
                                               : GST_CLOCK_DIFF (from, to);
}

/* How long after the run's end a piece starts. */
static GstClockTimeDiff
distance_to (const MorletTimeline *timeline, const MorletPiece *piece)
{
  return time_between (timeline, end_of_run (timeline), start_of (timeline, piece));
}

MorletPiece
morlet_timeline_gap (const MorletTimeline *timeline, GstClockTime pts, GstClockTime duration)
{
  const GstClockTime now = end_of_run (timeline);
  const gboolean has_duration = GST_CLOCK_TIME_IS_VALID (duration);
  const GstClockTime end = has_duration ? pts + duration : pts;

  /* Measured from where the run stands, so that many short gaps add no rounding error. */
  if (timeline->running && !morlet_timeline_is_reverse (timeline) &&
      (!has_duration || (guint64) ABS (GST_CLOCK_DIFF (now, pts)) < TOLERANCE))
    pts = MIN (now, end);
  return (MorletPiece){ pts, 0, to_samples (timeline, end - pts), FALSE };
}

MorletPiece
morlet_timeline_buffer (MorletTimeline *timeline, const GstBuffer *buffer, guint64 frames)
{
  MorletPiece piece = { GST_BUFFER_PTS (buffer), 0, frames, GST_BUFFER_IS_DISCONT (buffer) };

  /* FLAC with variable block sizes, for one, comes with every timestamp 0. */
  if (!piece.discont && piece.pts == timeline->last_pts)
    piece.pts = GST_CLOCK_TIME_NONE;
  if (frames > 0)
    timeline->last_pts = GST_BUFFER_PTS (buffer);
  return piece;
}

static void
clip (const MorletTimeline *timeline, MorletPiece *piece)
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
  piece->first = MIN (piece->first, piece->end);
}

/* At very low rates, rounding to a sample must not look like a jump. */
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

static gboolean
continues (MorletTimeline *timeline, const MorletPiece *piece)
{
  const GstClockTimeDiff error = GST_CLOCK_DIFF (expected_pts (timeline, piece), piece->pts);
  /* In reverse, upstream flags each step back, though the sound goes on unbroken. */
  const gboolean flagged = piece->discont && !morlet_timeline_is_reverse (timeline);

  return !flagged && (guint64) ABS (error) < 2 * tolerance (timeline) &&
      !track (timeline, piece, FALSE);
}

/* A step back that could be jitter does not end the sequence. */
static gboolean
resumes (const MorletTimeline *timeline, const MorletPiece *piece)
{
  return GST_CLOCK_TIME_IS_VALID (timeline->sequence_origin) &&
      distance_to (timeline, piece) > -2 * (GstClockTimeDiff) tolerance (timeline);
}

static void
log_break (const MorletTimeline *timeline, MorletBreakLog *log)
{
  log->times[log->count++ % MORLET_MANY_BREAKS] =
      timeline->heard + morlet_timeline_duration (timeline);
}

static void
note_restart (MorletTimeline *timeline, const MorletPiece *piece)
{
  log_break (timeline, &timeline->restarts);
  if (piece->first < piece->end && resumes (timeline, piece))
    timeline->next_offset =
        time_between (timeline, timeline->sequence_origin, start_of (timeline, piece));
}

gboolean
morlet_breaks_are_frequent (const MorletBreakLog *log)
{
  const guint count = log->count;

  return count >= MORLET_MANY_BREAKS &&
      log->times[(count - 1) % MORLET_MANY_BREAKS] - log->times[count % MORLET_MANY_BREAKS] <=
      MORLET_MANY_BREAKS * GST_SECOND;
}

gboolean
morlet_timeline_join (
    MorletTimeline *timeline, const MorletBreakRules *rules, MorletPiece *piece, guint64 *hole)
{
  guint64 dropped;

  *hole = 0;
  if (timeline->running && rules->policy == MORLET_BREAKS_IGNORE) {
    piece->pts = GST_CLOCK_TIME_NONE;
    piece->discont = FALSE;
  }
  clip (timeline, piece);
  if (!timeline->running)
    return FALSE;

  if (piece->first == piece->end ? piece->discont && rules->policy == MORLET_BREAKS_RESTART
                                 : !continues (timeline, piece)) {
    const GstClockTimeDiff distance = distance_to (timeline, piece);
    const guint64 samples = to_samples (timeline, (guint64) ABS (distance));

    if (rules->policy != MORLET_BREAKS_FILL || (guint64) ABS (distance) > rules->max_fill) {
      note_restart (timeline, piece);
      return FALSE;
    }
    if (samples > 0)
      log_break (timeline, &timeline->repairs);
    *hole = distance > 0 ? samples : 0;
    timeline->overlap = distance > 0 ? 0 : samples;
    track (timeline, piece, TRUE);
  }

  dropped = MIN (timeline->overlap, piece->end - piece->first);
  timeline->overlap -= dropped;
  if (morlet_timeline_is_reverse (timeline))
    piece->end -= dropped;
  else
    piece->first += dropped;
  return TRUE;
}

void
morlet_timeline_start (MorletTimeline *timeline, const MorletPiece *piece)
{
  g_assert (!timeline->running && piece->first < piece->end);
  timeline->resumed = resumes (timeline, piece);
  timeline->heard += morlet_timeline_duration (timeline);
  timeline->running = TRUE;
  timeline->origin = start_of (timeline, piece);
  timeline->length = timeline->overlap = 0;
  if (!timeline->resumed)
    timeline->sequence_origin = timeline->origin;
  timeline->offset = time_between (timeline, timeline->sequence_origin, timeline->origin);
  timeline->next_offset = G_MAXINT64;
  gst_audio_stream_align_set_rate (
      timeline->align, morlet_timeline_is_reverse (timeline) ? -timeline->rate : timeline->rate);
  gst_audio_stream_align_set_alignment_threshold (timeline->align, tolerance (timeline));
  track (timeline, piece, TRUE);
}

void
morlet_timeline_advance (MorletTimeline *timeline, guint64 samples)
{
  g_assert (timeline->running);
  timeline->length += samples;
}
