#include "stream.h"

#include "gst/common/debug.h"
#include <string.h>

void
morlet_stream_init (
    MorletStream *stream, MorletProperties *properties, MorletSrcPad *src, MorletQos *qos)
{
  *stream = (MorletStream){ .src = src, .reader = g_new (MorletAudioReader, 1) };
  morlet_timeline_init (&stream->timeline);
  morlet_analyser_init (&stream->analyser, properties, &stream->audio, &stream->timeline, src, qos);
}

void
morlet_stream_clear (MorletStream *stream)
{
  morlet_analyser_clear (&stream->analyser);
  morlet_timeline_clear (&stream->timeline);
  g_free (stream->reader);
}

/* Any failure ends the run. */
static GstFlowReturn
check_flow (MorletStream *stream, GstFlowReturn flow)
{
  if (flow != GST_FLOW_OK) {
    GST_DEBUG_OBJECT (stream->src->element, "giving up the run: %s", gst_flow_get_name (flow));
    morlet_analyser_abort (&stream->analyser, flow);
    morlet_timeline_stop (&stream->timeline);
  }
  return flow;
}

GstFlowReturn
morlet_stream_drain (MorletStream *stream)
{
  GstFlowReturn flow = GST_FLOW_OK;

  if (stream->timeline.running) {
    GST_DEBUG_OBJECT (stream->src->element, "the run ends after %" G_GUINT64_FORMAT " samples",
        stream->timeline.length);
    flow = check_flow (stream, morlet_analyser_drain (&stream->analyser));
  }
  morlet_timeline_stop (&stream->timeline);
  return flow;
}

GstFlowReturn
morlet_stream_finish (MorletStream *stream)
{
  return check_flow (
      stream, morlet_analyser_finish (&stream->analyser, morlet_stream_drain (stream)));
}

void
morlet_stream_flush (MorletStream *stream)
{
  GstSegment segment;

  GST_DEBUG_OBJECT (stream->src->element, "flushing");
  morlet_analyser_flush (&stream->analyser);
  gst_segment_init (&segment, GST_FORMAT_TIME);
  morlet_timeline_set_segment (&stream->timeline, &segment);
}

gboolean
morlet_stream_set_caps (MorletStream *stream, const GstCaps *caps)
{
  GstAudioInfo audio;

  GST_INFO_OBJECT (stream->src->element, "input is %" GST_PTR_FORMAT, caps);
  if (!morlet_audio_reader_parse_caps (&audio, caps))
    return FALSE;
  /* The engine sees only floats, so another sample format or layout is no break. */
  if (stream->analyser.writer && audio.rate == stream->audio.rate &&
      audio.channels == stream->audio.channels) {
    if (memcmp (audio.position, stream->audio.position, sizeof audio.position) != 0)
      morlet_analyser_relabel (&stream->analyser);
    stream->audio = audio;
    return TRUE;
  }
  morlet_stream_drain (stream);
  stream->audio = audio;
  morlet_timeline_set_rate (&stream->timeline, audio.rate);
  return check_flow (stream, morlet_analyser_set_up (&stream->analyser)) == GST_FLOW_OK;
}

void
morlet_stream_set_segment (MorletStream *stream, const GstSegment *segment)
{
  if (!gst_segment_is_equal (segment, &stream->timeline.segment)) {
    GST_DEBUG_OBJECT (stream->src->element, "new %" GST_SEGMENT_FORMAT, segment);
    morlet_stream_drain (stream);
    morlet_timeline_set_segment (&stream->timeline, segment);
  }
}

static GstFlowReturn
feed (MorletStream *stream, MorletSamples *samples)
{
  morlet_timeline_advance (&stream->timeline, (guint64) samples->frames);
  return check_flow (stream, morlet_analyser_feed (&stream->analyser, samples));
}

/* A gap can be days long, and need not push anything that would notice a flush. */
static GstFlowReturn
feed_silence (MorletStream *stream, guint64 frames)
{
  GstPad *pad = stream->src->pad;
  GstFlowReturn flow = GST_FLOW_OK;

  while (frames > 0 && flow == GST_FLOW_OK) {
    MorletSamples samples = { .frames = (gint64) MIN (frames, MORLET_READER_FRAMES) };

    frames -= (guint64) samples.frames;
    GST_OBJECT_LOCK (pad);
    flow = GST_PAD_IS_FLUSHING (pad) ? GST_FLOW_FLUSHING : GST_FLOW_OK;
    GST_OBJECT_UNLOCK (pad);
    if (flow == GST_FLOW_OK)
      flow = feed (stream, &samples);
  }
  return flow;
}

static GstFlowReturn
restart (MorletStream *stream, const MorletPiece *piece)
{
  GstFlowReturn flow;

  GST_DEBUG_OBJECT (stream->src->element, "a break before the%s audio at %" GST_TIME_FORMAT,
      piece->discont ? " discontinuous" : "", GST_TIME_ARGS (piece->pts));
  flow = morlet_stream_drain (stream);
  if (morlet_breaks_are_frequent (&stream->timeline.restarts))
    morlet_errors_warn (stream->src->errors, MORLET_WARNING_BREAKS,
        "The audio breaks off again and again, and each time the analysis starts anew; "
        "breaks=fill keeps time through holes up to max-fill, and breaks=ignore through wrong "
        "timestamps");
  return flow;
}

static void
report_repair (MorletStream *stream, const MorletPiece *piece, guint64 hole)
{
  GST_DEBUG_OBJECT (stream->src->element, "%s at %" GST_TIME_FORMAT,
      hole ? "filling a hole before the audio" : "dropping an overlap from the audio",
      GST_TIME_ARGS (piece->pts));
  if (morlet_breaks_are_frequent (&stream->timeline.repairs))
    morlet_errors_warn (stream->src->errors, MORLET_WARNING_REPAIRS,
        "The timestamps jump again and again, and each time breaks=fill puts in silence or drops "
        "audio, which shows as a click; if no audio is lost and the timestamps only jitter, use "
        "breaks=ignore");
}

/* Unless it is `silent`, the reader holds the piece's samples. */
static GstFlowReturn
add_piece (MorletStream *stream, MorletPiece piece, gboolean silent)
{
  MorletTimeline *timeline = &stream->timeline;
  const MorletLiveSettings *settings = morlet_analyser_poll (&stream->analyser);
  const guint repairs = timeline->repairs.count;
  GstFlowReturn flow = GST_FLOW_OK;
  MorletSamples samples;
  guint64 hole;

  if (!morlet_timeline_join (timeline, &settings->breaks, &piece, &hole) && timeline->running)
    flow = restart (stream, &piece);
  if (timeline->repairs.count != repairs)
    report_repair (stream, &piece, hole);
  if (flow != GST_FLOW_OK || piece.first == piece.end)
    return flow;
  flow = check_flow (stream, morlet_analyser_prepare (&stream->analyser));
  if (flow == GST_FLOW_OK && !timeline->running) {
    morlet_timeline_start (timeline, &piece);
    GST_DEBUG_OBJECT (stream->src->element, "a run starts at %" GST_TIME_FORMAT "%s",
        GST_TIME_ARGS (timeline->origin),
        timeline->resumed ? ", on the frame grid of the one before" : "");
    morlet_analyser_start_run (&stream->analyser);
  }

  if (flow == GST_FLOW_OK)
    flow = feed_silence (stream, hole + (silent ? piece.end - piece.first : 0));
  while (flow == GST_FLOW_OK && !silent &&
      morlet_audio_reader_read (
          stream->reader, &piece, morlet_timeline_is_reverse (timeline), &samples))
    flow = feed (stream, &samples);
  return flow;
}

GstFlowReturn
morlet_stream_add_buffer (MorletStream *stream, GstBuffer *buffer)
{
  MorletErrors *errors = stream->src->errors;
  GstFlowReturn flow;
  GError *error = NULL;

  if (stream->audio.rate == 0) {
    morlet_errors_post (errors, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "Audio arrived without caps; put a decoder or rawaudioparse before morletcwt");
    return GST_FLOW_NOT_NEGOTIATED;
  }
  if (morlet_audio_reader_open (stream->reader, &stream->audio, buffer, &error)) {
    const MorletPiece piece =
        morlet_timeline_buffer (&stream->timeline, buffer, stream->reader->frames);

    flow = add_piece (stream, piece, GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP));
    morlet_audio_reader_close (stream->reader);
  } else {
    /* What came before was good. */
    morlet_stream_drain (stream);
    flow = morlet_errors_post (errors, error->domain, error->code, error->message);
    g_error_free (error);
  }
  return flow;
}

gboolean
morlet_stream_add_gap (MorletStream *stream, GstEvent *event)
{
  const MorletTimeline *timeline = &stream->timeline;
  GstClockTime pts, duration;

  gst_event_parse_gap (event, &pts, &duration);
  if (stream->audio.rate > 0 &&
      add_piece (stream, morlet_timeline_gap (timeline, pts, duration), TRUE) != GST_FLOW_OK)
    return FALSE;
  /* One that has no length, or none of the segment, is sent for sinks to preroll on. */
  if (!timeline->running)
    return morlet_srcpad_push_gap (stream->src, gst_event_ref (event));
  return (GST_CLOCK_TIME_IS_VALID (duration) && duration > 0) || morlet_stream_push_gap (stream);
}

gboolean
morlet_stream_push_gap (MorletStream *stream)
{
  return morlet_srcpad_push_gap (
      stream->src, gst_event_new_gap (morlet_srcpad_position (stream->src, &stream->timeline), 0));
}
