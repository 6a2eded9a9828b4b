#include "srcpad.h"

#include "caps.h"
#include "gst/common/debug.h"
#include "route.h"

void
morlet_srcpad_init (MorletSrcPad *src, GstPad *pad, MorletErrors *errors, MorletWatchdog *watchdog)
{
  *src = (MorletSrcPad){
    .element = errors->element, .pad = pad, .errors = errors, .watchdog = watchdog
  };
}

static void
drop_pool (MorletSrcPad *src)
{
  if (src->pool)
    gst_buffer_pool_set_active (src->pool, FALSE);
  gst_clear_object (&src->pool);
}

void
morlet_srcpad_stop (MorletSrcPad *src)
{
  drop_pool (src);
  gst_clear_caps (&src->caps);
  GST_OBJECT_LOCK (src->element);
  src->latency = 0;
  GST_OBJECT_UNLOCK (src->element);
}

gboolean
morlet_srcpad_check_reconfigure (MorletSrcPad *src)
{
  if (!gst_pad_check_reconfigure (src->pad))
    return FALSE;
  GST_DEBUG_OBJECT (src->element, "downstream asks to negotiate again");
  drop_pool (src);
  return TRUE;
}

void
morlet_srcpad_announce_caps (MorletSrcPad *src)
{
  if (src->caps && !src->announced)
    src->announced = gst_pad_set_caps (src->pad, src->caps);
}

void
morlet_srcpad_set_caps (MorletSrcPad *src, GstCaps *caps, gsize size)
{
  if (src->caps && gst_caps_is_equal (src->caps, caps))
    return;
  GST_INFO_OBJECT (src->element, "output is %" GST_PTR_FORMAT, caps);
  gst_caps_replace (&src->caps, caps);
  src->size = size;
  drop_pool (src);
  src->announced = FALSE;
  morlet_srcpad_announce_caps (src);
}

void
morlet_srcpad_set_latency (MorletSrcPad *src, GstClockTime latency)
{
  if (latency == src->latency)
    return;
  GST_INFO_OBJECT (src->element, "latency is %" GST_TIME_FORMAT, GST_TIME_ARGS (latency));
  GST_OBJECT_LOCK (src->element);
  src->latency = latency;
  GST_OBJECT_UNLOCK (src->element);
  gst_element_post_message (src->element, gst_message_new_latency (GST_OBJECT (src->element)));
}

GstClockTime
morlet_srcpad_get_latency (MorletSrcPad *src)
{
  GstClockTime latency;

  GST_OBJECT_LOCK (src->element);
  latency = src->latency;
  GST_OBJECT_UNLOCK (src->element);
  return latency;
}

/* Takes `pool`, and keeps it if it accepts the configuration. */
static gboolean
adopt_pool (MorletSrcPad *src, GstBufferPool *pool, GstQuery *query, gboolean downstreams,
    gboolean with_allocator)
{
  GstStructure *config = gst_buffer_pool_get_config (pool);
  GstAllocator *allocator = NULL;
  GstAllocationParams params;
  guint size = 0, fewest = 0, most = 0;
  gboolean accepted;

  gst_allocation_params_init (&params);
  if (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, NULL, &size, &fewest, &most);
  if (with_allocator && gst_query_get_n_allocation_params (query) > 0)
    gst_query_parse_nth_allocation_param (query, 0, &allocator, &params);
  /* Such an allocator serves only the pool that it came with. */
  if (!downstreams && allocator &&
      GST_OBJECT_FLAG_IS_SET (allocator, GST_ALLOCATOR_FLAG_CUSTOM_ALLOC))
    gst_clear_object (&allocator);
  params.align |= MCWT_ALIGNMENT - 1;
  size = MAX (downstreams ? size : 0, (guint) src->size);

  gst_buffer_pool_config_set_params (config, src->caps, size, fewest, downstreams ? most : 0);
  gst_buffer_pool_config_set_allocator (config, allocator, &params);
  /* Our own frames are laid out as the caps say, so their meta harms no one. Without it glupload
   * would go on with the last stride that it saw, which may have been another's. */
  if (morlet_caps_are_video (src->caps) &&
      (!downstreams || gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL)))
    gst_buffer_pool_config_add_option (config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  gst_clear_object (&allocator);

  accepted = gst_buffer_pool_set_config (pool, config);
  if (!accepted) {
    /* A pool that refuses leaves what it would take instead. */
    config = gst_buffer_pool_get_config (pool);
    if (gst_buffer_pool_config_validate_params (config, src->caps, size, fewest, most))
      accepted = gst_buffer_pool_set_config (pool, config);
    else
      gst_structure_free (config);
  }
  accepted = accepted && gst_buffer_pool_set_active (pool, TRUE);
  GST_DEBUG_OBJECT (src->element, "%s pool %" GST_PTR_FORMAT " %s buffers of %u bytes, at least %u",
      downstreams ? "downstream's" : "our own", pool, accepted ? "gives" : "refuses", size, fewest);
  if (accepted)
    src->pool = pool;
  else
    gst_object_unref (pool);
  src->own_pool = !downstreams;
  return src->pool != NULL;
}

static gboolean
asks_for_memory (GstQuery *query)
{
  GstAllocator *allocator = NULL;
  GstAllocationParams params = { 0 };
  gboolean asks;

  if (gst_query_get_n_allocation_params (query) > 0)
    gst_query_parse_nth_allocation_param (query, 0, &allocator, &params);
  asks = allocator || params.flags || params.align || params.prefix || params.padding;
  gst_clear_object (&allocator);
  return asks;
}

/* Tensors come from a pool of our own: several are filled at once, and have an exact size. */
static gboolean
negotiate_pool (MorletSrcPad *src)
{
  const gboolean video = morlet_caps_are_video (src->caps);
  GstQuery *query = gst_query_new_allocation (src->caps, TRUE);
  GstBufferPool *offered = NULL;

  if (gst_pad_peer_query (src->pad, query) && video && gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (query, 0, &offered, NULL, NULL, NULL);
  src->takes_views = !offered &&
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL) &&
      !asks_for_memory (query) && morlet_route_is_direct (src->pad);
  if (video)
    GST_DEBUG_OBJECT (src->element, "frames %s be views", src->takes_views ? "may" : "may not");
  if (offered)
    adopt_pool (src, offered, query, TRUE, TRUE);
  for (gint with_allocator = TRUE; !src->pool && with_allocator >= FALSE; with_allocator--)
    adopt_pool (src, video ? gst_video_buffer_pool_new () : gst_buffer_pool_new (), query, FALSE,
        with_allocator);
  gst_query_unref (query);
  return src->pool != NULL;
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

static GstFlowReturn
refuse_buffers (MorletSrcPad *src)
{
  return morlet_errors_out_of_memory (
      src->errors, "the output buffers; lower columns-per-buffer or the picture's size");
}

GstFlowReturn
morlet_srcpad_negotiate (MorletSrcPad *src)
{
  morlet_srcpad_announce_caps (src);
  if (!src->pool && !(memory_is_there (src->size) && negotiate_pool (src)))
    return refuse_buffers (src);
  return GST_FLOW_OK;
}

GstFlowReturn
morlet_srcpad_acquire (MorletSrcPad *src, GstBuffer **buffer)
{
  GstFlowReturn flow = morlet_srcpad_negotiate (src);

  if (flow != GST_FLOW_OK)
    return flow;
  flow = gst_buffer_pool_acquire_buffer (src->pool, buffer, NULL);
  if (flow != GST_FLOW_ERROR)
    return flow;
  return src->own_pool
      ? refuse_buffers (src)
      : morlet_errors_post (src->errors, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED,
            "Downstream's buffer pool failed to give a buffer");
}

GstFlowReturn
morlet_srcpad_push (MorletSrcPad *src, GstBuffer *buffer, MorletTimes times)
{
  GstFlowReturn flow;

  GST_BUFFER_PTS (buffer) = times.pts;
  GST_BUFFER_DURATION (buffer) = times.duration;
  if (src->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  src->discont = FALSE;
  src->last = times;
  morlet_watchdog_disarm (src->watchdog);
  GST_LOG_OBJECT (src->element, "pushing %" GST_PTR_FORMAT, buffer);
  flow = gst_pad_push (src->pad, buffer);
  if (flow != GST_FLOW_OK)
    GST_DEBUG_OBJECT (src->element, "downstream returned %s", gst_flow_get_name (flow));

  src->unlinked = flow == GST_FLOW_NOT_LINKED;
  /* Downstream changed its mind while the buffer was being made. */
  if (src->unlinked || (flow == GST_FLOW_NOT_NEGOTIATED && gst_pad_needs_reconfigure (src->pad)))
    return GST_FLOW_OK;
  return flow;
}

void
morlet_srcpad_mark_discont (MorletSrcPad *src)
{
  src->discont = TRUE;
}

gboolean
morlet_srcpad_take_unlinked (MorletSrcPad *src)
{
  const gboolean unlinked = src->unlinked;

  src->unlinked = FALSE;
  return unlinked;
}

GstClockTime
morlet_srcpad_position (const MorletSrcPad *src, const MorletTimeline *timeline)
{
  if (src->discont)
    return morlet_timeline_stamp (timeline, 0, 1).pts;
  return src->last.pts + (morlet_timeline_is_reverse (timeline) ? 0 : src->last.duration);
}

gboolean
morlet_srcpad_push_gap (MorletSrcPad *src, GstEvent *gap)
{
  GST_DEBUG_OBJECT (src->element, "pushing %" GST_PTR_FORMAT, gap);
  morlet_watchdog_disarm (src->watchdog);
  morlet_srcpad_announce_caps (src);
  return gst_pad_push_event (src->pad, gap);
}
