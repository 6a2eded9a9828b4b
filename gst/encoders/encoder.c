#include "encoder.h"

#include "provenance.h"

GST_DEBUG_CATEGORY_STATIC (encoder_debug);
#define GST_CAT_DEFAULT encoder_debug

typedef enum {
  FILE_AWAITED,
  FILE_OPEN,
  FILE_FINISHED,
  FILE_FAILED,
} FileState;

typedef struct {
  GstPad *sinkpad;
  GstPad *srcpad;
  GstSegment segment;
  FileState state;
  MorletShape shape; /* of the open file */
} GstMorletEncoderPrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE (GstMorletEncoder, gst_morlet_encoder, GST_TYPE_ELEMENT)

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS ("other/tensors, format = (string) static, num_tensors = (int) 1, "
                         "types = (string) float32"));

GstFlowReturn
gst_morlet_encoder_write (GstMorletEncoder *encoder, gconstpointer bytes, gsize size)
{
  const GstMorletEncoderPrivate *self = gst_morlet_encoder_get_instance_private (encoder);

  return gst_pad_push (
      self->srcpad, size ? gst_buffer_new_memdup (bytes, size) : gst_buffer_new ());
}

static void
reset (GstMorletEncoder *encoder)
{
  GstMorletEncoderPrivate *self = gst_morlet_encoder_get_instance_private (encoder);

  GST_MORLET_ENCODER_GET_CLASS (encoder)->clear (encoder);
  g_clear_pointer (&self->shape.frequencies, g_bytes_unref);
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
  self->state = FILE_AWAITED;
}

static GstFlowReturn
begin (GstMorletEncoder *encoder, const MorletColumns *first)
{
  GstMorletEncoderPrivate *self = gst_morlet_encoder_get_instance_private (encoder);
  g_autoptr (GstStructure) settings = morlet_provenance_read (self->sinkpad, first);
  GstFlowReturn flow;

  GST_DEBUG_OBJECT (encoder, "beginning a file with %" GST_PTR_FORMAT, (gpointer) settings);
  self->shape = first->shape;
  g_bytes_ref (self->shape.frequencies);
  self->state = FILE_OPEN;
  flow = GST_MORLET_ENCODER_GET_CLASS (encoder)->begin (encoder, first, settings);
  /* The sink prerolls on this, so that no other sink waits for a file that comes at the end. */
  return flow == GST_FLOW_OK ? gst_morlet_encoder_write (encoder, NULL, 0) : flow;
}

static GstFlowReturn
finish (GstMorletEncoder *encoder)
{
  GstMorletEncoderPrivate *self = gst_morlet_encoder_get_instance_private (encoder);

  self->state = FILE_FINISHED;
  return GST_MORLET_ENCODER_GET_CLASS (encoder)->finish (encoder, &self->shape);
}

/* An application stops at the error, so the file has to have reached the sink by then. */
static GstFlowReturn
finish_early (GstMorletEncoder *encoder, const MorletColumns *columns, const gchar *difference)
{
  const GstMorletEncoderPrivate *self = gst_morlet_encoder_get_instance_private (encoder);
  g_autoptr (GstQuery) drain = gst_query_new_drain ();
  const GstFlowReturn flow = finish (encoder);
  gchar time[G_ASCII_DTOSTR_BUF_SIZE];

  if (flow != GST_FLOW_OK)
    return flow;
  gst_pad_peer_query (self->srcpad, drain);
  GST_ELEMENT_ERROR (encoder, STREAM, FORMAT,
      ("At %s s %s changed, which one file cannot hold. If the audio's format changes there, "
       "resample it to one rate, or set max-frequency",
          g_ascii_formatd (time, sizeof time, "%.2f", morlet_columns_time (columns, 0)),
          difference),
      (NULL));
  return GST_FLOW_ERROR;
}

static GstFlowReturn
encode (GstMorletEncoder *encoder, GstBuffer *buffer, const GstMapInfo *map)
{
  const GstMorletEncoderPrivate *self = gst_morlet_encoder_get_instance_private (encoder);
  GstFlowReturn flow = GST_FLOW_OK;
  const gchar *difference;
  MorletColumns columns;

  if (!morlet_columns_parse (&columns, buffer, map, &self->segment)) {
    GST_ELEMENT_ERROR (encoder, STREAM, FORMAT,
        ("These tensors have no GstMorletCwtMeta that describes them; they must come from "
         "morletcwt unchanged, and in the same process"),
        (NULL));
    return GST_FLOW_ERROR;
  }
  if (self->state == FILE_AWAITED)
    flow = begin (encoder, &columns);
  else if ((difference = morlet_shape_difference (&self->shape, &columns.shape)))
    flow = finish_early (encoder, &columns, difference);
  return flow == GST_FLOW_OK ? GST_MORLET_ENCODER_GET_CLASS (encoder)->add (encoder, &columns)
                             : flow;
}

static GstFlowReturn
chain (GstPad *pad G_GNUC_UNUSED, GstObject *parent, GstBuffer *buffer)
{
  GstMorletEncoder *encoder = GST_MORLET_ENCODER (parent);
  GstMorletEncoderPrivate *self = gst_morlet_encoder_get_instance_private (encoder);
  GstFlowReturn flow = GST_FLOW_ERROR;
  GstMapInfo map;

  if (self->state <= FILE_OPEN && gst_buffer_map (buffer, &map, GST_MAP_READ)) {
    flow = encode (encoder, buffer, &map);
    gst_buffer_unmap (buffer, &map);
  }
  if (flow == GST_FLOW_ERROR)
    self->state = FILE_FAILED;
  gst_buffer_unref (buffer);
  return flow;
}

static void
end_stream (GstMorletEncoder *encoder)
{
  const GstMorletEncoderPrivate *self = gst_morlet_encoder_get_instance_private (encoder);
  const GstFlowReturn flow = self->state == FILE_OPEN ? finish (encoder) : GST_FLOW_OK;

  if (self->state == FILE_AWAITED)
    GST_ELEMENT_ERROR (encoder, STREAM, ENCODE,
        ("The stream ended without any audio, so there is nothing to write"), (NULL));
  /* Upstream cannot learn of a flow error through an event. */
  if (flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_FLOW_ERROR (encoder, flow);
}

static gboolean
sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstMorletEncoder *encoder = GST_MORLET_ENCODER (parent);
  GstMorletEncoderPrivate *self = gst_morlet_encoder_get_instance_private (encoder);
  g_autoptr (GstCaps) caps = NULL;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_event_unref (event);
      caps = gst_pad_get_pad_template_caps (self->srcpad);
      return gst_pad_set_caps (self->srcpad, caps);
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment (event, &self->segment);
      break;
    case GST_EVENT_EOS:
      end_stream (encoder);
      break;
    case GST_EVENT_FLUSH_STOP: /* at which filesink empties its file too */
      reset (encoder);
      break;
    default:
      break;
  }
  return gst_pad_event_default (pad, parent, event);
}

static GstStateChangeReturn
change_state (GstElement *element, GstStateChange transition)
{
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS (gst_morlet_encoder_parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    reset (GST_MORLET_ENCODER (element));
  return result;
}

/* Only now is the subclass's template known. */
static void
constructed (GObject *object)
{
  GstElement *element = GST_ELEMENT (object);
  GstMorletEncoderPrivate *self =
      gst_morlet_encoder_get_instance_private (GST_MORLET_ENCODER (object));

  G_OBJECT_CLASS (gst_morlet_encoder_parent_class)->constructed (object);
  self->srcpad = gst_pad_new_from_template (gst_element_get_pad_template (element, "src"), "src");
  gst_pad_use_fixed_caps (self->srcpad);
  gst_element_add_pad (element, self->srcpad);
}

void
gst_morlet_encoder_class_set_media_type (GstMorletEncoderClass *klass, const gchar *type)
{
  g_autoptr (GstCaps) caps = gst_caps_new_empty_simple (type);

  gst_element_class_add_pad_template (
      GST_ELEMENT_CLASS (klass), gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
}

static void
gst_morlet_encoder_class_init (GstMorletEncoderClass *klass)
{
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (encoder_debug, "morletencoder", 0, "Files of wavelet tensors");
  G_OBJECT_CLASS (klass)->constructed = constructed;
  element_class->change_state = GST_DEBUG_FUNCPTR (change_state);
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_type_mark_as_plugin_api (GST_TYPE_MORLET_ENCODER, 0);
}

static void
gst_morlet_encoder_init (GstMorletEncoder *encoder)
{
  GstMorletEncoderPrivate *self = gst_morlet_encoder_get_instance_private (encoder);

  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, chain);
  gst_pad_set_event_function (self->sinkpad, sink_event);
  GST_PAD_SET_ACCEPT_TEMPLATE (self->sinkpad);
  gst_element_add_pad (GST_ELEMENT (encoder), self->sinkpad);
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
}
