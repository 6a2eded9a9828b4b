#include "forward.h"

#include <gst/video/video.h>

/* Samples and bytes on one side are not frames and bytes on the other. */
static gboolean
crosses (GstFormat format)
{
  return format != GST_FORMAT_DEFAULT && format != GST_FORMAT_BYTES && format != GST_FORMAT_BUFFERS;
}

/* The title and the artist still hold. */
static GstEvent *
without_codec_tags (GstEvent *event)
{
  static const gchar *const of_the_audio[] = { GST_TAG_CODEC, GST_TAG_AUDIO_CODEC,
    GST_TAG_CONTAINER_FORMAT, GST_TAG_BITRATE, GST_TAG_NOMINAL_BITRATE, GST_TAG_MINIMUM_BITRATE,
    GST_TAG_MAXIMUM_BITRATE, GST_TAG_ENCODER, GST_TAG_ENCODER_VERSION, GST_TAG_TRACK_GAIN,
    GST_TAG_TRACK_PEAK, GST_TAG_ALBUM_GAIN, GST_TAG_ALBUM_PEAK, GST_TAG_REFERENCE_LEVEL,
    "r128-track-gain", "r128-album-gain", "has-crc", "channel-mode" };
  GstTagList *tags;
  GstEvent *filtered;

  gst_event_parse_tag (event, &tags);
  tags = gst_tag_list_copy (tags);
  for (gsize i = 0; i < G_N_ELEMENTS (of_the_audio); i++)
    gst_tag_list_remove_tag (tags, of_the_audio[i]);
  filtered = gst_event_new_tag (tags);
  gst_event_set_seqnum (filtered, gst_event_get_seqnum (event));
  gst_event_unref (event);
  return filtered;
}

static gboolean
event_crosses (GstEvent *event)
{
  GstFormat format = GST_FORMAT_TIME;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_SEEK:
      gst_event_parse_seek (event, NULL, &format, NULL, NULL, NULL, NULL, NULL);
      break;
    case GST_EVENT_STEP:
      gst_event_parse_step (event, &format, NULL, NULL, NULL, NULL);
      break;
    case GST_EVENT_BUFFERSIZE:
      gst_event_parse_buffer_size (event, &format, NULL, NULL, NULL);
      break;
    case GST_EVENT_NAVIGATION: /* keys and commands do, but not a place in our picture */
      return !gst_navigation_event_get_coordinates (event, NULL, NULL);
    case GST_EVENT_CUSTOM_UPSTREAM:
      return !gst_video_event_is_force_key_unit (event);
    case GST_EVENT_PROTECTION:
      return FALSE;
    default:
      break;
  }
  return crosses (format);
}

gboolean
morlet_forward_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_TAG)
    event = without_codec_tags (event);
  if (event_crosses (event))
    return gst_pad_event_default (pad, parent, event);
  gst_event_unref (event);
  /* A sticky event that is refused would stop the stream. */
  return GST_PAD_IS_SINK (pad);
}

static gboolean
answer_formats (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstQuery *asked = gst_query_new_formats ();
  GArray *formats = g_array_new (FALSE, FALSE, sizeof (GstFormat));
  const gboolean answered = gst_pad_query_default (pad, parent, asked);
  guint count = 0;

  gst_query_parse_n_formats (asked, &count);
  for (guint i = 0; i < count; i++) {
    GstFormat format;

    gst_query_parse_nth_format (asked, i, &format);
    if (crosses (format))
      g_array_append_val (formats, format);
  }
  if (answered)
    gst_query_set_formatsv (query, (gint) formats->len, (GstFormat *) (gpointer) formats->data);
  g_array_unref (formats);
  gst_query_unref (asked);
  return answered;
}

static GstFormat
format_of (GstQuery *query)
{
  GstFormat format = GST_FORMAT_TIME;

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_POSITION:
      gst_query_parse_position (query, &format, NULL);
      break;
    case GST_QUERY_DURATION:
      gst_query_parse_duration (query, &format, NULL);
      break;
    case GST_QUERY_SEEKING:
      gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
      break;
    case GST_QUERY_SEGMENT:
      gst_query_parse_segment (query, NULL, &format, NULL, NULL);
      break;
    case GST_QUERY_BUFFERING:
      gst_query_parse_buffering_range (query, &format, NULL, NULL, NULL);
      break;
    default:
      break;
  }
  return format;
}

gboolean
morlet_forward_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_CONVERT:
    case GST_QUERY_BITRATE:
      return FALSE;
    case GST_QUERY_FORMATS:
      return answer_formats (pad, parent, query);
    default:
      /* Some answers come in a format of their own. */
      return crosses (format_of (query)) && gst_pad_query_default (pad, parent, query) &&
          crosses (format_of (query));
  }
}
