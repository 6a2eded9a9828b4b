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
 * #GstMorletCwt:peaks adds the strongest tones to the meta and to both messages.
 *
 * Frames wait for the longest wavelet, unless #GstMorletCwt:max-look-ahead has them drawn at once
 * and corrected later. docs/reference.md has the details.
 *
 * ## Example launch lines
 * |[
 * gst-launch-1.0 filesrc location=song.flac ! decodebin ! morletcwt ! videoconvert ! autovideosink
 * gst-launch-1.0 filesrc location=song.flac ! decodebin ! morletcwt ! other/tensors \
 *     ! filesink location=song.f32
 * ]|
 */
#include "forward.h"
#include "gst/common/debug.h"
#include "gst/config.h"
#include "gst/encoders/encoders.h"
#include "gst/input/stream.h"
#include "gst/output/caps.h"
#include "gst/output/metafields.h"
#include "gst/settings/presets.h"

GST_DEBUG_CATEGORY (morlet_debug);

#define GST_TYPE_MORLET_CWT (gst_morlet_cwt_get_type ())
G_DECLARE_FINAL_TYPE (GstMorletCwt, gst_morlet_cwt, GST, MORLET_CWT, GstElement)
GST_ELEMENT_REGISTER_DECLARE (morletcwt);

struct _GstMorletCwt {
  GstElement parent;
  GstPad *sinkpad;
  GstPad *srcpad;
  MorletProperties properties;
  MorletErrors errors;
  MorletQos qos;
  MorletWatchdog watchdog;
  MorletSrcPad src;
  MorletStream stream;
  gint told_unlinked; /* atomic: upstream has had GST_FLOW_NOT_LINKED */
};

#define UP_TO(limit) "(int) [ 1, " G_STRINGIFY (limit) " ]"
#define RATES UP_TO (MCWT_MAX_RATE)
#define CHANNELS UP_TO (MCWT_MAX_CHANNELS)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("audio/x-raw, format = (string) " MORLET_AUDIO_FORMATS ", "
                         "layout = (string) { interleaved, non-interleaved }, "
                         "rate = " RATES ", channels = " CHANNELS));

static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC,
    GST_PAD_ALWAYS, GST_STATIC_CAPS (MORLET_VIDEO_CAPS "; " MORLET_TENSOR_CAPS));

G_DEFINE_TYPE_WITH_CODE (GstMorletCwt, gst_morlet_cwt, GST_TYPE_ELEMENT,
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, morlet_presets_init_interface))
GST_ELEMENT_REGISTER_DEFINE (morletcwt, "morletcwt", GST_RANK_NONE, GST_TYPE_MORLET_CWT);

static GstFlowReturn
gst_morlet_cwt_chain (GstPad *pad G_GNUC_UNUSED, GstObject *parent, GstBuffer *buffer)
{
  GstMorletCwt *self = GST_MORLET_CWT (parent);
  GstFlowReturn flow;

  morlet_watchdog_note_input (&self->watchdog, FALSE);
  morlet_srcpad_take_unlinked (&self->src);
  flow = morlet_stream_add_buffer (&self->stream, buffer);
  gst_buffer_unref (buffer);
  if (flow != GST_FLOW_OK || !morlet_srcpad_take_unlinked (&self->src))
    return flow;
  g_atomic_int_set (&self->told_unlinked, TRUE);
  return GST_FLOW_NOT_LINKED;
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
  morlet_stream_set_segment (&self->stream, &segment);
  morlet_srcpad_announce_caps (&self->src);
  return gst_pad_push_event (self->srcpad, outgoing);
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
  gboolean taken;
  GstCaps *caps;

  GST_LOG_OBJECT (self, "got %" GST_PTR_FORMAT, event);
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      taken = morlet_stream_set_caps (&self->stream, caps);
      break;
    case GST_EVENT_SEGMENT:
      taken = take_segment (self, event);
      break;
    case GST_EVENT_GAP:
      morlet_watchdog_note_input (&self->watchdog, TRUE);
      taken = morlet_stream_add_gap (&self->stream, event);
      break;
    /* Not STREAM_GROUP_DONE: audioresample sends its last samples between that and EOS. */
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT_DONE:
      report_flow (self, morlet_stream_drain (&self->stream));
      return morlet_forward_event (pad, parent, event);
    case GST_EVENT_EOS:
      report_flow (self, morlet_stream_finish (&self->stream));
      morlet_watchdog_disarm (&self->watchdog);
      return morlet_forward_event (pad, parent, event);
    case GST_EVENT_FLUSH_STOP:
      morlet_stream_flush (&self->stream);
      morlet_errors_flush (&self->errors);
      morlet_qos_flush (&self->qos);
      morlet_watchdog_arm (&self->watchdog);
      return morlet_forward_event (pad, parent, event);
    default:
      return morlet_forward_event (pad, parent, event);
  }
  gst_event_unref (event);
  return taken;
}

static gboolean
gst_morlet_cwt_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstMorletCwt *self = GST_MORLET_CWT (parent);

  /* It stops here, or upstream might drop audio. */
  if (GST_EVENT_TYPE (event) == GST_EVENT_QOS)
    morlet_qos_update (&self->qos, event);
  /* The pad has noted it. A decoder would drain the audio sink's queue over it, and so freeze the
   * picture; but a queue that was told of no peer waits for it. */
  else if (GST_EVENT_TYPE (event) != GST_EVENT_RECONFIGURE ||
      g_atomic_int_compare_and_exchange (&self->told_unlinked, TRUE, FALSE))
    return morlet_forward_event (pad, parent, event);
  gst_event_unref (event);
  return TRUE;
}

static gboolean
answer_latency (GstMorletCwt *self, GstQuery *query)
{
  GstClockTime min, max, own;
  gboolean live;

  if (!gst_pad_peer_query (self->sinkpad, query))
    return FALSE;
  own = morlet_srcpad_get_latency (&self->src);
  gst_query_parse_latency (query, &live, &min, &max);
  GST_DEBUG_OBJECT (self, "adding %" GST_TIME_FORMAT " to upstream's latency of %" GST_TIME_FORMAT,
      GST_TIME_ARGS (own), GST_TIME_ARGS (min));
  gst_query_set_latency (query, live, min + own, GST_CLOCK_TIME_IS_VALID (max) ? max + own : max);
  return TRUE;
}

static gboolean
gst_morlet_cwt_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  if (GST_QUERY_TYPE (query) == GST_QUERY_LATENCY)
    return answer_latency (GST_MORLET_CWT (parent), query);
  return morlet_forward_query (pad, parent, query);
}

static gboolean
gst_morlet_cwt_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_ALLOCATION:
      gst_query_add_allocation_meta (query, GST_AUDIO_META_API_TYPE, NULL);
      return TRUE;
    case GST_QUERY_DRAIN: /* none of upstream's buffers is kept, here or further on */
      return TRUE;
    default:
      return morlet_forward_query (pad, parent, query);
  }
}

static void
warn_of_stall (GstMorletCwt *self)
{
  morlet_errors_warn (&self->errors, MORLET_WARNING_STALLED,
      "The audio stopped before the first output was ready, because a branch beside morletcwt is "
      "full, so the pipeline may hang or the output be late; for moving pictures set "
      "max-look-ahead to less than that branch holds, such as 0.1; else give it a longer queue "
      "(the latency is %.2f s, and mode=overview needs the whole stream), or shorten the "
      "look-ahead with sigma-limit or a higher min-frequency",
      (gdouble) morlet_srcpad_get_latency (&self->src) / GST_SECOND);
}

static gboolean
rescue_preroll (GstElement *element)
{
  GstMorletCwt *self = GST_MORLET_CWT (element);
  MorletStall stall = MORLET_STALL_NONE;
  gboolean running;

  if (!morlet_watchdog_is_needed (&self->watchdog))
    return FALSE;
  /* While the streaming thread is in the element, nothing is stuck. */
  if (!GST_PAD_STREAM_TRYLOCK (self->sinkpad))
    return TRUE;
  running = self->stream.timeline.running;
  if (running)
    stall = morlet_watchdog_diagnose (
        &self->watchdog, self->sinkpad, morlet_srcpad_get_latency (&self->src));
  if (stall == MORLET_STALL_BLOCKED)
    warn_of_stall (self);
  if (stall != MORLET_STALL_NONE)
    morlet_stream_push_gap (&self->stream);
  GST_PAD_STREAM_UNLOCK (self->sinkpad);
  return running;
}

static gboolean
start (GstMorletCwt *self)
{
  MorletSettings settings = { 0 };
  McwtError error;
  gboolean possible;

  morlet_errors_init (&self->errors, GST_ELEMENT (self));
  morlet_setup_warn_of_preset (&self->stream.analyser.setup);
  morlet_properties_copy (&self->properties, &settings);
  possible = morlet_settings_check (&settings, &error);
  morlet_settings_clear (&settings);
  if (!possible)
    morlet_errors_refuse_start (&self->errors, &error);
  return possible;
}

static void
reset (GstMorletCwt *self)
{
  morlet_stream_clear (&self->stream);
  morlet_stream_init (&self->stream, &self->properties, &self->src, &self->qos);
  morlet_srcpad_stop (&self->src);
  morlet_qos_init (&self->qos, GST_ELEMENT (self));
  morlet_errors_flush (&self->errors);
}

static GstStateChangeReturn
gst_morlet_cwt_change_state (GstElement *element, GstStateChange transition)
{
  GstMorletCwt *self = GST_MORLET_CWT (element);
  GstStateChangeReturn result;

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    if (!start (self))
      return GST_STATE_CHANGE_FAILURE;
    reset (self); /* takes the properties as they are now */
    morlet_watchdog_start (&self->watchdog);
  }
  if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED)
    morlet_watchdog_note_pause (&self->watchdog);

  result = GST_ELEMENT_CLASS (gst_morlet_cwt_parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    morlet_watchdog_stop (&self->watchdog);
    GST_PAD_STREAM_LOCK (self->sinkpad);
    morlet_setup_warn_of_preset (&self->stream.analyser.setup);
    reset (self);
    GST_PAD_STREAM_UNLOCK (self->sinkpad);
  }
  return result;
}

static void
gst_morlet_cwt_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *spec G_GNUC_UNUSED)
{
  morlet_properties_set (&GST_MORLET_CWT (object)->properties, id, value);
}

static void
gst_morlet_cwt_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *spec G_GNUC_UNUSED)
{
  morlet_properties_get (&GST_MORLET_CWT (object)->properties, id, value);
}

static void
gst_morlet_cwt_finalize (GObject *object)
{
  GstMorletCwt *self = GST_MORLET_CWT (object);

  morlet_watchdog_clear (&self->watchdog);
  morlet_stream_clear (&self->stream);
  morlet_properties_clear (&self->properties);
  G_OBJECT_CLASS (gst_morlet_cwt_parent_class)->finalize (object);
}

static void
gst_morlet_cwt_class_init (GstMorletCwtClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (morlet_debug, "morletcwt", 0, "Morlet wavelet transform");
  morlet_fields_register ();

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
  gst_pad_set_query_function (self->sinkpad, gst_morlet_cwt_sink_query);
  GST_PAD_SET_ACCEPT_TEMPLATE (self->sinkpad);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = gst_pad_new_from_static_template (&src_template, "src");
  gst_pad_set_event_function (self->srcpad, gst_morlet_cwt_src_event);
  gst_pad_set_query_function (self->srcpad, gst_morlet_cwt_src_query);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);

  morlet_properties_attach (&self->properties, G_OBJECT (self));
  morlet_errors_init (&self->errors, GST_ELEMENT (self));
  morlet_qos_init (&self->qos, GST_ELEMENT (self));
  morlet_srcpad_init (&self->src, self->srcpad, &self->errors, &self->watchdog);
  morlet_watchdog_init (&self->watchdog, GST_ELEMENT (self), rescue_preroll);
  morlet_stream_init (&self->stream, &self->properties, &self->src, &self->qos);
}

static gboolean
plugin_init (GstPlugin *plugin)
{
  return GST_ELEMENT_REGISTER (morletcwt, plugin) && morlet_encoders_register (plugin);
}

/* Our source is LGPL, but FFTW makes the binary GPL. */
GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, morletcwt,
    "Continuous Morlet wavelet transform", plugin_init, VERSION, "GPL", PACKAGE,
    "Unknown package origin")
