/**
 * SECTION:element-morletcwt
 * @title: morletcwt
 *
 * Computes the continuous Morlet wavelet transform of audio, and outputs it as scalogram video or
 * as float32 tensors, whichever downstream takes. Every buffer carries the custom meta
 * `GstMorletCwtMeta` with its power per frequency.
 *
 * With #GstMorletCwt:post-messages it posts a `morletcwt` message each #GstMorletCwt:interval, with
 * `timestamp`, `stream-time`, `running-time`, `duration`, `channels` and the #GValueArray fields
 * `frequencies`, `power`, `band-power` and `magnitude`, and before EOS a `morletcwt-summary`.
 * docs/reference.md has the details.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 filesrc location=song.flac ! decodebin ! morletcwt ! videoconvert ! autovideosink
 * gst-launch-1.0 filesrc location=song.flac ! decodebin ! morletcwt ! other/tensors \
 *     ! filesink location=song.f32
 * ]|
 */
#include "gstmorletcwt.h"

#include "caps.h"
#include "debug.h"
#include "presets.h"
#include "stream.h"

GST_DEBUG_CATEGORY (morlet_debug);

struct _GstMorletCwt {
  GstElement parent;
  GstPad *sinkpad;
  GstPad *srcpad;
  MorletProperties properties;
  MorletOutput output;

  /* Under the sink pad's stream lock. */
  MorletStream stream;
  MorletInput *input;
};

#define UP_TO(limit) "(int) [ 1, " G_STRINGIFY (limit) " ]"
#define RATES UP_TO (MCWT_MAX_RATE)
#define CHANNELS UP_TO (MCWT_MAX_CHANNELS)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("audio/x-raw, format = (string) " GST_AUDIO_FORMATS_ALL ", "
                         "layout = (string) { interleaved, non-interleaved }, "
                         "rate = " RATES ", channels = " CHANNELS));

static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC,
    GST_PAD_ALWAYS, GST_STATIC_CAPS (MORLET_VIDEO_CAPS "; " MORLET_TENSOR_CAPS));

G_DEFINE_TYPE_WITH_CODE (GstMorletCwt, gst_morlet_cwt, GST_TYPE_ELEMENT,
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, morlet_presets_init_interface))
GST_ELEMENT_REGISTER_DEFINE (morletcwt, "morletcwt", GST_RANK_NONE, GST_TYPE_MORLET_CWT);

static MorletTimeline *
timeline_of (GstMorletCwt *self)
{
  return &self->stream.pump.progress.timeline;
}

/* A gap can be days long, and need not push anything that would notice a flush. */
static GstFlowReturn
feed_silence (GstMorletCwt *self, guint64 frames)
{
  GstFlowReturn flow = GST_FLOW_OK;

  while (frames > 0 && flow == GST_FLOW_OK) {
    MorletSamples samples = { .frames = (gint64) MIN (frames, MORLET_INPUT_SAMPLES) };

    frames -= (guint64) samples.frames;
    GST_OBJECT_LOCK (self->srcpad);
    flow = GST_PAD_IS_FLUSHING (self->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_OK;
    GST_OBJECT_UNLOCK (self->srcpad);
    if (flow == GST_FLOW_OK)
      flow = morlet_stream_feed (&self->stream, &samples);
  }
  return flow;
}

/* `input` holds the piece's samples; NULL is silence. */
static GstFlowReturn
analyse (GstMorletCwt *self, MorletPiece piece, MorletInput *input)
{
  MorletSamples samples;
  GstFlowReturn flow;

  morlet_watchdog_note_input (&self->output.watchdog);
  if (!morlet_timeline_clip (timeline_of (self), &piece))
    return piece.discont ? morlet_stream_drain (&self->stream) : GST_FLOW_OK;
  flow = morlet_stream_begin_piece (&self->stream, &piece);
  if (flow != GST_FLOW_OK)
    return flow;

  if (!input)
    return feed_silence (self, piece.end - piece.first);
  input->first = piece.first;
  input->end = piece.end;
  while (flow == GST_FLOW_OK &&
      morlet_input_read (input, morlet_timeline_is_reverse (timeline_of (self)), &samples))
    flow = morlet_stream_feed (&self->stream, &samples);
  return flow;
}

static GstFlowReturn
gst_morlet_cwt_chain (GstPad *pad G_GNUC_UNUSED, GstObject *parent, GstBuffer *buffer)
{
  GstMorletCwt *self = GST_MORLET_CWT (parent);
  GstFlowReturn flow = GST_FLOW_ERROR;
  GError *error = NULL;

  self->output.unlinked = FALSE;
  if (self->stream.audio.rate == 0) {
    morlet_output_fail (&self->output, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "Audio arrived without caps; put a decoder or rawaudioparse before morletcwt");
    flow = GST_FLOW_NOT_NEGOTIATED;
  } else if (morlet_input_open (self->input, &self->stream.audio, buffer, &error)) {
    const MorletPiece piece = { GST_BUFFER_PTS (buffer), 0, self->input->end,
      GST_BUFFER_IS_DISCONT (buffer) };

    flow = analyse (
        self, piece, GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP) ? NULL : self->input);
    morlet_input_close (self->input);
  } else {
    /* What came before was good. */
    morlet_stream_drain (&self->stream);
    morlet_output_fail (&self->output, error->domain, error->code, error->message);
    g_error_free (error);
  }
  gst_buffer_unref (buffer);
  return flow == GST_FLOW_OK && self->output.unlinked ? GST_FLOW_NOT_LINKED : flow;
}

static gboolean
take_caps (GstMorletCwt *self, GstEvent *event)
{
  GstAudioInfo audio;
  GstCaps *caps;

  gst_event_parse_caps (event, &caps);
  return morlet_input_parse_caps (&audio, caps) && morlet_stream_set_audio (&self->stream, &audio);
}

static gboolean
take_segment (GstMorletCwt *self, GstEvent *event)
{
  GstSegment segment;
  GstEvent *outgoing;

  gst_event_copy_segment (event, &segment);
  if (segment.format == GST_FORMAT_TIME) {
    outgoing = gst_event_ref (event);
  } else {
    gst_segment_init (&segment, GST_FORMAT_TIME);
    outgoing = gst_event_new_segment (&segment);
    gst_event_set_seqnum (outgoing, gst_event_get_seqnum (event));
  }
  if (!gst_segment_is_equal (&segment, &timeline_of (self)->segment)) {
    morlet_stream_drain (&self->stream);
    morlet_timeline_set_segment (timeline_of (self), &segment);
  }
  morlet_output_announce_caps (&self->output);
  return gst_pad_push_event (self->srcpad, outgoing);
}

static gboolean
take_gap (GstMorletCwt *self, GstEvent *event)
{
  GstClockTime pts, duration;
  MorletPiece piece;

  gst_event_parse_gap (event, &pts, &duration);
  if (self->stream.audio.rate == 0)
    return gst_pad_push_event (self->srcpad, gst_event_ref (event));
  piece = morlet_timeline_gap (timeline_of (self), pts, duration);
  return analyse (self, piece, NULL) == GST_FLOW_OK;
}

/* Upstream cannot learn of a flow error through an event. */
static void
report_flow (GstMorletCwt *self, GstFlowReturn flow)
{
  if (flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (self, flow);
}

static gboolean
gst_morlet_cwt_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstMorletCwt *self = GST_MORLET_CWT (parent);
  gboolean (*take) (GstMorletCwt *, GstEvent *) = NULL;
  gboolean taken;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      take = take_caps;
      break;
    case GST_EVENT_SEGMENT:
      take = take_segment;
      break;
    case GST_EVENT_GAP:
      take = take_gap;
      break;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_STREAM_GROUP_DONE:
    case GST_EVENT_SEGMENT_DONE:
      report_flow (self, morlet_stream_drain (&self->stream));
      break;
    case GST_EVENT_EOS:
      report_flow (self, morlet_stream_finish (&self->stream));
      morlet_watchdog_disarm (&self->output.watchdog);
      break;
    case GST_EVENT_FLUSH_STOP:
      morlet_stream_flush (&self->stream);
      morlet_output_flush (&self->output);
      morlet_watchdog_arm (&self->output.watchdog);
      break;
    default:
      break;
  }
  if (!take)
    return gst_pad_event_default (pad, parent, event);

  taken = take (self, event);
  gst_event_unref (event);
  return taken;
}

/* Samples and bytes upstream are not frames and bytes downstream. */
static gboolean
crosses_the_element (GstFormat format)
{
  return format != GST_FORMAT_DEFAULT && format != GST_FORMAT_BYTES && format != GST_FORMAT_BUFFERS;
}

static gboolean
gst_morlet_cwt_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstFormat format = GST_FORMAT_TIME;

  /* It stops here, or upstream might drop audio. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_QOS) {
    morlet_output_note_qos (&GST_MORLET_CWT (parent)->output, event);
    gst_event_unref (event);
    return TRUE;
  }

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    gst_event_parse_seek (event, NULL, &format, NULL, NULL, NULL, NULL, NULL);
  if (crosses_the_element (format))
    return gst_pad_event_default (pad, parent, event);
  gst_event_unref (event);
  return FALSE;
}

static gboolean
answer_latency (GstMorletCwt *self, GstQuery *query)
{
  GstClockTime min, max, own;
  gboolean live;

  if (!gst_pad_peer_query (self->sinkpad, query))
    return FALSE;
  own = morlet_output_get_latency (&self->output);
  gst_query_parse_latency (query, &live, &min, &max);
  gst_query_set_latency (query, live, min + own, GST_CLOCK_TIME_IS_VALID (max) ? max + own : max);
  return TRUE;
}

static gboolean
gst_morlet_cwt_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstFormat format = GST_FORMAT_TIME;

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_LATENCY:
      return answer_latency (GST_MORLET_CWT (parent), query);
    case GST_QUERY_CONVERT:
      return FALSE;
    case GST_QUERY_POSITION:
      gst_query_parse_position (query, &format, NULL);
      break;
    case GST_QUERY_DURATION:
      gst_query_parse_duration (query, &format, NULL);
      break;
    case GST_QUERY_SEEKING:
      gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
      break;
    default:
      break;
  }
  return crosses_the_element (format) && gst_pad_query_default (pad, parent, query);
}

/* Runs on the watchdog's thread. While the streaming thread is in the element, nothing is stuck. */
static void
preroll_on_a_gap (gpointer data)
{
  GstMorletCwt *self = data;

  if (!GST_PAD_STREAM_TRYLOCK (self->sinkpad))
    return;
  if (timeline_of (self)->running)
    morlet_output_push_gap (&self->output, timeline_of (self));
  GST_PAD_STREAM_UNLOCK (self->sinkpad);
}

static GstStateChangeReturn
gst_morlet_cwt_change_state (GstElement *element, GstStateChange transition)
{
  GstMorletCwt *self = GST_MORLET_CWT (element);
  GstStateChangeReturn result;

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    self->output.started = g_get_monotonic_time ();
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED)
    morlet_watchdog_arm (&self->output.watchdog);

  result = GST_ELEMENT_CLASS (gst_morlet_cwt_parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && result != GST_STATE_CHANGE_FAILURE)
    morlet_watchdog_start (&self->output.watchdog);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    morlet_watchdog_stop (&self->output.watchdog);
    morlet_stream_clear (&self->stream);
    morlet_stream_init (&self->stream, &self->output, &self->properties);
    morlet_output_stop (&self->output);
  }
  return result;
}

static void
gst_morlet_cwt_set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  if (!morlet_properties_set (&GST_MORLET_CWT (object)->properties, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
}

static void
gst_morlet_cwt_get_property (GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  if (!morlet_properties_get (&GST_MORLET_CWT (object)->properties, id, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
}

static void
gst_morlet_cwt_finalize (GObject *object)
{
  GstMorletCwt *self = GST_MORLET_CWT (object);

  morlet_stream_clear (&self->stream);
  morlet_output_clear (&self->output);
  morlet_properties_clear (&self->properties);
  g_free (self->input);
  G_OBJECT_CLASS (gst_morlet_cwt_parent_class)->finalize (object);
}

static void
gst_morlet_cwt_class_init (GstMorletCwtClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (morlet_debug, "morletcwt", 0, "Morlet wavelet transform");
  morlet_ledger_register_meta ();

  object_class->set_property = gst_morlet_cwt_set_property;
  object_class->get_property = gst_morlet_cwt_get_property;
  object_class->finalize = gst_morlet_cwt_finalize;
  morlet_properties_install (object_class);

  element_class->change_state = GST_DEBUG_FUNCPTR (gst_morlet_cwt_change_state);
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_set_static_metadata (element_class, "Morlet wavelet transform",
      "Filter/Analyzer/Audio/Visualization",
      "Turns audio into scalogram video or float tensors, with the power per frequency",
      "The morletcwt developers");
}

static void
gst_morlet_cwt_init (GstMorletCwt *self)
{
  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_morlet_cwt_chain);
  gst_pad_set_event_function (self->sinkpad, gst_morlet_cwt_sink_event);
  GST_PAD_SET_ACCEPT_TEMPLATE (self->sinkpad);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_set_event_function (self->srcpad, gst_morlet_cwt_src_event);
  gst_pad_set_query_function (self->srcpad, gst_morlet_cwt_src_query);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);

  self->input = g_new (MorletInput, 1);
  morlet_properties_init (&self->properties);
  morlet_output_init (&self->output, GST_ELEMENT (self), self->srcpad);
  morlet_watchdog_init (&self->output.watchdog, preroll_on_a_gap, self);
  morlet_stream_init (&self->stream, &self->output, &self->properties);
}
