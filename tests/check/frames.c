#include "frames.h"

Shot
shot_open (Rig *rig, gint index)
{
  GstCaps *caps = gst_pad_get_current_caps (rig->harness->sinkpad);
  GstVideoInfo info;
  GstVideoFrame frame;

  fail_unless (gst_video_info_from_caps (&info, caps));
  gst_caps_unref (caps);
  fail_unless (gst_video_frame_map (&frame, &info, rig_buffer (rig, index), GST_MAP_READ));
  return (Shot){ frame, info.width, info.height };
}

void
shot_close (Shot *shot)
{
  gst_video_frame_unmap (&shot->frame);
}

gint
shot_at (const Shot *shot, gint component, gint x, gint y)
{
  const GstVideoFrame *frame = &shot->frame;
  const gssize column = x >> GST_VIDEO_FORMAT_INFO_W_SUB (frame->info.finfo, component);
  const gssize line = y >> GST_VIDEO_FORMAT_INFO_H_SUB (frame->info.finfo, component);

  g_assert_true (x >= 0 && x < shot->width && y >= 0 && y < shot->height);
  return GST_VIDEO_FRAME_COMP_DATA (
      frame, component)[line * GST_VIDEO_FRAME_COMP_STRIDE (frame, component) +
      column * GST_VIDEO_FRAME_COMP_PSTRIDE (frame, component)];
}

gdouble
shot_primary (const Shot *shot, gint primary, gint x, gint y)
{
  const GstVideoColorimetry *colorimetry = &shot->frame.info.colorimetry;
  const gboolean full = colorimetry->range == GST_VIDEO_COLOR_RANGE_0_255;
  const gdouble kr = colorimetry->matrix == GST_VIDEO_COLOR_MATRIX_BT709 ? 0.2126 : 0.299;
  const gdouble kb = colorimetry->matrix == GST_VIDEO_COLOR_MATRIX_BT709 ? 0.0722 : 0.114;
  const gdouble luma =
      full ? shot_at (shot, 0, x, y) : (shot_at (shot, 0, x, y) - 16) * 255 / 219.0;
  const gdouble blue =
      luma + 2 * (1 - kb) * (shot_at (shot, 1, x, y) - 128) * (full ? 1 : 255 / 224.0);
  const gdouble red =
      luma + 2 * (1 - kr) * (shot_at (shot, 2, x, y) - 128) * (full ? 1 : 255 / 224.0);

  if (GST_VIDEO_INFO_IS_RGB (&shot->frame.info))
    return shot_at (shot, primary, x, y);
  return primary == 0 ? red : primary == 2 ? blue : (luma - kr * red - kb * blue) / (1 - kr - kb);
}

gdouble
shot_brightest_line (const Shot *shot, gint x, gint top, gint bottom)
{
  gint upper = top, lower = top;

  for (gint y = top; y < bottom; y++) {
    if (shot_at (shot, 0, x, y) > shot_at (shot, 0, x, upper))
      upper = y;
    if (shot_at (shot, 0, x, y) == shot_at (shot, 0, x, upper))
      lower = y;
  }
  return (upper + lower) / 2.0;
}

/* A pool that pads whatever it is asked for. */
typedef GstVideoBufferPool PaddedPool;
typedef GstVideoBufferPoolClass PaddedPoolClass;
GType padded_pool_get_type (void);
G_DEFINE_TYPE (PaddedPool, padded_pool, GST_TYPE_VIDEO_BUFFER_POOL)

static gboolean
pad_config (GstBufferPool *pool, GstStructure *config)
{
  const GstVideoAlignment padding = { .padding_top = 2, .padding_left = 6, .padding_right = 22 };

  gst_buffer_pool_config_add_option (config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
  gst_buffer_pool_config_set_video_alignment (config, &padding);
  return GST_BUFFER_POOL_CLASS (padded_pool_parent_class)->set_config (pool, config);
}

static void
padded_pool_class_init (PaddedPoolClass *klass)
{
  GST_BUFFER_POOL_CLASS (klass)->set_config = pad_config;
}

static void
padded_pool_init (PaddedPool *pool G_GNUC_UNUSED)
{
}

static GstPadProbeReturn
offer_pool (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info, gpointer class)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (info);
  GstBufferPool *pool;

  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  pool = gst_object_ref_sink (g_object_new (G_TYPE_FROM_CLASS (class), NULL));
  gst_query_add_allocation_pool (query, pool, 0, 0, 0);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  gst_object_unref (pool);
  return GST_PAD_PROBE_HANDLED;
}

void
rig_offer_pool (Rig *rig, GType type)
{
  gst_pad_add_probe (rig->harness->sinkpad,
      GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH, offer_pool,
      g_type_class_ref (type), g_type_class_unref);
}

void
rig_offer_padded_pool (Rig *rig)
{
  rig_offer_pool (rig, padded_pool_get_type ());
}

gint
last_pixel (Rig *rig, gint component, gint x, gint y)
{
  Shot shot = shot_open (rig, -1);
  const gint value = shot_at (&shot, component, x, y);

  shot_close (&shot);
  return value;
}
