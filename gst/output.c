#include "output.h"

#include "caps.h"
#include "debug.h"

#define CACHE_LINE 64
/* gst-launch-1.0 1.22 hangs if an error comes before its main loop runs, as one in the settings
 * can. So none is posted sooner after the start than this. */
#define ERROR_GRACE (150 * G_TIME_SPAN_MILLISECOND)

void
morlet_output_init (MorletOutput *output, GstElement *element, GstPad *pad)
{
  *output = (MorletOutput){ .element = element, .pad = pad, .earliest = GST_CLOCK_TIME_NONE };
}

void
morlet_output_drop_pool (MorletOutput *output)
{
  if (output->pool)
    gst_buffer_pool_set_active (output->pool, FALSE);
  gst_clear_object (&output->pool);
}

void
morlet_output_stop (MorletOutput *output)
{
  morlet_output_drop_pool (output);
  morlet_output_flush (output);
  gst_clear_caps (&output->caps);
  output->shown = output->dropped = 0;
  output->refused = FALSE;
  GST_OBJECT_LOCK (output->element);
  output->latency = 0;
  GST_OBJECT_UNLOCK (output->element);
}

void
morlet_output_clear (MorletOutput *output)
{
  morlet_output_stop (output);
  morlet_watchdog_clear (&output->watchdog);
}

void
morlet_output_announce_caps (MorletOutput *output)
{
  if (output->caps && !output->announced)
    output->announced = gst_pad_set_caps (output->pad, output->caps);
}

void
morlet_output_set_caps (MorletOutput *output, GstCaps *caps, gsize size)
{
  if (output->caps && gst_caps_is_equal (output->caps, caps))
    return;
  GST_DEBUG_OBJECT (output->element, "output is %" GST_PTR_FORMAT, caps);
  gst_caps_replace (&output->caps, caps);
  output->size = size;
  morlet_output_drop_pool (output);
  output->announced = FALSE;
  morlet_output_announce_caps (output);
}

void
morlet_output_set_latency (MorletOutput *output, GstClockTime latency)
{
  if (latency == output->latency)
    return;
  GST_OBJECT_LOCK (output->element);
  output->latency = latency;
  GST_OBJECT_UNLOCK (output->element);
  gst_element_post_message (
      output->element, gst_message_new_latency (GST_OBJECT (output->element)));
}

GstClockTime
morlet_output_get_latency (MorletOutput *output)
{
  GstClockTime latency;

  GST_OBJECT_LOCK (output->element);
  latency = output->latency;
  GST_OBJECT_UNLOCK (output->element);
  return latency;
}

GstFlowReturn
morlet_output_fail (MorletOutput *output, GQuark domain, gint code, const gchar *message)
{
  const gint64 early = output->started + ERROR_GRACE - g_get_monotonic_time ();

  /* Upstream offers refused caps again with each event and buffer. */
  if (g_strcmp0 (output->last_error, message) == 0)
    return GST_FLOW_ERROR;
  g_free (output->last_error);
  output->last_error = g_strdup (message);

  if (early > 0)
    g_usleep ((gulong) early);
  gst_element_message_full (output->element, GST_MESSAGE_ERROR, domain, code, g_strdup (message),
      NULL, __FILE__, GST_FUNCTION, __LINE__);
  return GST_FLOW_ERROR;
}

GstFlowReturn
morlet_output_out_of_memory (MorletOutput *output, const gchar *what)
{
  gchar *message = g_strconcat ("The system refused the memory for ", what, NULL);

  morlet_output_fail (output, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT, message);
  g_free (message);
  return GST_FLOW_ERROR;
}

/* Takes `pool`, and keeps it if it accepts the configuration. */
static gboolean
adopt_pool (MorletOutput *output, GstBufferPool *pool, GstQuery *query, gboolean downstreams)
{
  GstStructure *config = gst_buffer_pool_get_config (pool);
  GstAllocator *allocator = NULL;
  GstAllocationParams params;
  guint size = 0, fewest = 0, most = 0;
  gboolean accepted;

  gst_allocation_params_init (&params);
  if (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, NULL, &size, &fewest, &most);
  if (downstreams && gst_query_get_n_allocation_params (query) > 0)
    gst_query_parse_nth_allocation_param (query, 0, &allocator, &params);
  params.align |= CACHE_LINE - 1;
  size = MAX (downstreams ? size : 0, (guint) output->size);

  gst_buffer_pool_config_set_params (config, output->caps, size, fewest, downstreams ? most : 0);
  gst_buffer_pool_config_set_allocator (config, allocator, &params);
  if (gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL))
    gst_buffer_pool_config_add_option (config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  gst_clear_object (&allocator);

  accepted = gst_buffer_pool_set_config (pool, config);
  if (!accepted) {
    /* A pool that refuses leaves what it would take instead. */
    config = gst_buffer_pool_get_config (pool);
    if (gst_buffer_pool_config_validate_params (config, output->caps, size, fewest, most))
      accepted = gst_buffer_pool_set_config (pool, config);
    else
      gst_structure_free (config);
  }
  if (accepted && gst_buffer_pool_set_active (pool, TRUE))
    output->pool = pool;
  else
    gst_object_unref (pool);
  return output->pool != NULL;
}

/* Tensors always come from a pool of our own: several are filled at once, and have an exact size.
 */
static gboolean
negotiate_pool (MorletOutput *output)
{
  const gboolean video = morlet_caps_are_video (output->caps);
  GstQuery *query = gst_query_new_allocation (output->caps, TRUE);
  GstBufferPool *offered = NULL;

  if (video && gst_pad_peer_query (output->pad, query) &&
      gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, &offered, NULL, NULL, NULL);
  if (!offered || !adopt_pool (output, offered, query, TRUE))
    adopt_pool (
        output, video ? gst_video_buffer_pool_new () : gst_buffer_pool_new (), query, FALSE);
  gst_query_unref (query);
  return output->pool != NULL;
}

/* GStreamer's allocator aborts when it is refused, so we ask first. */
static gboolean
memory_is_there (gsize size)
{
  gpointer probe = g_try_malloc (2 * size);
  const gboolean there = probe != NULL;

  g_free (probe);
  return there;
}

GstFlowReturn
morlet_output_acquire (MorletOutput *output, GstBuffer **buffer)
{
  morlet_output_announce_caps (output);
  if (!output->pool && !(memory_is_there (output->size) && negotiate_pool (output)))
    return morlet_output_out_of_memory (
        output, "the output buffers; lower columns-per-buffer or the picture's size");
  return gst_buffer_pool_acquire_buffer (output->pool, buffer, NULL);
}

GstFlowReturn
morlet_output_push (MorletOutput *output, GstBuffer *buffer, MorletTimes times)
{
  GstFlowReturn flow;

  if (output->refused) {
    gst_buffer_unref (buffer);
    output->discont = TRUE;
    return GST_FLOW_OK;
  }

  GST_BUFFER_PTS (buffer) = times.pts;
  GST_BUFFER_DURATION (buffer) = times.duration;
  if (output->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  output->discont = FALSE;
  output->shown++;
  output->last = times;
  morlet_watchdog_disarm (&output->watchdog);
  flow = gst_pad_push (output->pad, buffer);

  output->unlinked = flow == GST_FLOW_NOT_LINKED;
  /* Downstream changed its mind while the buffer was being made. */
  if (output->unlinked ||
      (flow == GST_FLOW_NOT_NEGOTIATED && gst_pad_needs_reconfigure (output->pad)))
    return GST_FLOW_OK;
  return flow;
}

void
morlet_output_push_gap (MorletOutput *output, const MorletTimeline *timeline)
{
  GstClockTime position = morlet_timeline_stamp (timeline, 0, 1).pts;

  if (!output->discont)
    position =
        output->last.pts + (morlet_timeline_is_reverse (timeline) ? 0 : output->last.duration);
  GST_INFO_OBJECT (output->element, "input has stopped before downstream could preroll");
  morlet_watchdog_disarm (&output->watchdog);
  gst_pad_push_event (output->pad, gst_event_new_gap (position, 0));
}

void
morlet_output_note_qos (MorletOutput *output, GstEvent *event)
{
  GstClockTime timestamp;

  GST_OBJECT_LOCK (output->element);
  gst_event_parse_qos (event, NULL, &output->proportion, &output->jitter, &timestamp);
  /* When late, aim past the present, as video decoders do, but by no more than a second. */
  if (!GST_CLOCK_TIME_IS_VALID (timestamp))
    output->earliest = GST_CLOCK_TIME_NONE;
  else if (output->jitter > 0)
    output->earliest =
        timestamp + (guint64) output->jitter + MIN ((guint64) output->jitter, GST_SECOND);
  else
    output->earliest = timestamp - MIN ((guint64) -output->jitter, timestamp);
  GST_OBJECT_UNLOCK (output->element);
}

void
morlet_output_flush (MorletOutput *output)
{
  g_clear_pointer (&output->last_error, g_free);
  GST_OBJECT_LOCK (output->element);
  output->earliest = GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK (output->element);
}

gboolean
morlet_output_drops (MorletOutput *output, const GstSegment *segment, MorletTimes times)
{
  const GstClockTime end = gst_segment_to_running_time (
      segment, GST_FORMAT_TIME, times.pts + (segment->rate < 0 ? 0 : times.duration));
  GstClockTime earliest;
  GstClockTimeDiff jitter;
  gdouble proportion;
  GstMessage *message;

  GST_OBJECT_LOCK (output->element);
  earliest = output->earliest;
  jitter = output->jitter;
  proportion = output->proportion;
  GST_OBJECT_UNLOCK (output->element);
  if (!GST_CLOCK_TIME_IS_VALID (earliest) || !GST_CLOCK_TIME_IS_VALID (end) || end > earliest)
    return FALSE;

  message = gst_message_new_qos (GST_OBJECT (output->element), FALSE,
      gst_segment_to_running_time (segment, GST_FORMAT_TIME, times.pts),
      gst_segment_to_stream_time (segment, GST_FORMAT_TIME, times.pts), times.pts, times.duration);
  gst_message_set_qos_values (message, jitter, proportion, 1000000);
  gst_message_set_qos_stats (message, GST_FORMAT_BUFFERS, output->shown, ++output->dropped);
  gst_element_post_message (output->element, message);
  return TRUE;
}
