#include "framewriter.h"

#include "caps.h"

static MorletLayout
layout_of (const GstCaps *caps, const MorletSettings *settings, const McwtConfig *config)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  gint width = 1, height = 1;
  MorletLayout layout;

  gst_structure_get_int (structure, "width", &width);
  gst_structure_get_int (structure, "height", &height);
  /* One channel has none to be compared with, which the engine will say. */
  morlet_layout_init (
      &layout, width, height, MAX (mcwt_config_outputs (config), 1), &settings->style);
  return layout;
}

static guint64
memory_needed (const MorletLayout *layout, gint bands, gint columns_per_pixel)
{
  /* The plot with its slack, and with axes the margins and cairo's image of them. */
  const guint64 images =
      (guint64) layout->width * (guint64) layout->height * 4 * (layout->font_size ? 4 : 2);

  return morlet_history_size (columns_per_pixel * layout->time.length, layout->channels, bands) +
      images;
}

gboolean
morlet_frame_writer_propose (
    MorletProposal *proposal, gint columns_per_pixel, gint *pixels, GError **error)
{
  McwtConfig *config = &proposal->config;
  MorletLayout layout;

  /* The picture keeps power, and takes from that any quantity that it can. */
  config->quantity = proposal->settings->quantity;
  if (config->quantity != MCWT_QUANTITY_COMPLEX && !mcwt_config_compares (config))
    config->quantity = MCWT_QUANTITY_POWER;
  layout = layout_of (proposal->caps, proposal->settings, config);
  *pixels = layout.time.length;
  if (!morlet_proposal_lay_rows (proposal, MAX (morlet_layout_pane (&layout, 0).length, 1), error))
    return FALSE;
  config->other_memory = memory_needed (&layout, config->bands, columns_per_pixel);
  if (config->other_memory <= MCWT_MAX_MEMORY)
    return TRUE;
  g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
      "A picture of %dx%d with bands=%d in %d channels needs %u MiB of working memory and the "
      "limit is 2048 MiB; use fewer bands, a smaller picture, or channel-mode=average",
      layout.width, layout.height, config->bands, layout.channels,
      (guint) (config->other_memory >> 20) + 1);
  return FALSE;
}

GstFlowReturn
morlet_frame_writer_set_caps (
    MorletFrameWriter *self, GstCaps *caps, gboolean changed, gint columns_per_pixel)
{
  MorletWriter *writer = &self->writer;
  const MorletLayout layout = layout_of (caps, writer->settings, writer->config);

  if (!morlet_caps_are_video (caps) ||
      memory_needed (&layout, writer->config->bands, columns_per_pixel) > MCWT_MAX_MEMORY)
    return GST_FLOW_NOT_NEGOTIATED;
  if (!changed && gst_caps_is_equal (caps, writer->src->caps))
    return GST_FLOW_CUSTOM_SUCCESS;
  /* The rows and the hop follow a new size later. */
  writer->outdated |= !changed;
  self->layout = layout;
  gst_video_info_from_caps (&self->info, caps);
  morlet_srcpad_set_caps (writer->src, caps, GST_VIDEO_INFO_SIZE (&self->info));
  return GST_FLOW_OK;
}

gboolean
morlet_frame_writer_shape (MorletFrameWriter *self, gdouble pixel_seconds, gboolean provisional)
{
  const MorletSettings *settings = self->writer.settings;
  const GstAudioInfo *audio = self->writer.audio;
  const gboolean evenly_spaced =
      g_bytes_get_size (settings->frequencies) == 0 && settings->bands_per_octave == 0;
  const MorletPainterShape shape = {
    .video = &self->info,
    .style = settings->style,
    .rows = self->writer.rows,
    .scale = evenly_spaced ? settings->frequency_scale : MCWT_SCALE_LOG,
    .quantity = settings->quantity,
    .channels = self->layout.channels,
    .positions = GST_AUDIO_INFO_IS_UNPOSITIONED (audio) ? NULL : audio->position,
    .blended = settings->style.panes == MORLET_PANES_BLENDED &&
        (settings->channel_mode == MCWT_CHANNELS_SEPARATE ||
            mcwt_config_compares (self->writer.config)),
    .pixel_seconds = pixel_seconds,
    .peaks = (gint) settings->peaks,
    .provisional = provisional,
  };

  if (!self->painter)
    self->painter = morlet_painter_new ();
  return morlet_painter_reshape (self->painter, &shape);
}

void
morlet_frame_writer_finalize (MorletWriter *writer)
{
  MorletFrameWriter *self = (MorletFrameWriter *) writer;

  g_clear_pointer (&self->painter, morlet_painter_free);
  g_clear_pointer (&self->values, g_free);
  self->capacity = 0;
}

void
morlet_frame_writer_fit (const MorletWriter *writer, McwtSpan *span, gint64 room, gint64 ready)
{
  morlet_span_fit (span, span->first_column == writer->clock->written ? room : 0, ready);
}

GstFlowReturn
morlet_frame_writer_place (MorletWriter *writer, McwtSpan *span)
{
  MorletFrameWriter *self = (MorletFrameWriter *) writer;
  const gint64 size = mcwt_config_column_size (writer->config);

  if (span->columns * size > self->capacity) {
    self->capacity = span->columns * size;
    self->values = g_renew (gfloat, self->values, (gsize) self->capacity);
  }
  span->values = self->values;
  return GST_FLOW_OK;
}

static gint64
stream_time (const GstSegment *segment, GstClockTime pts)
{
  guint64 time = 0;
  const gint sign = gst_segment_to_stream_time_full (segment, GST_FORMAT_TIME, pts, &time);

  return sign * (gint64) time;
}

MorletStamp
morlet_frame_writer_stamp (const MorletWriter *writer, const McwtSpan *span, gint column)
{
  const gboolean truncated = writer->config->edges == MCWT_EDGES_TRUNCATE;
  const MorletTimes times =
      morlet_writer_times (writer, span->first_column + column, span->first_column + column + 1);
  const gint64 start = stream_time (&writer->timeline->segment, times.pts);
  const gint64 end = stream_time (&writer->timeline->segment, times.pts + times.duration);

  return (MorletStamp){ MIN (start, end), MAX (start, end),
    truncated ? mcwt_rows_invalid (writer->rows, &span->extent, column) : 0,
    writer->clock->offset == 0 && span->first_column + column == 0 };
}

/* Without memory `*buffer` is NULL. */
static GstFlowReturn
draw (MorletFrameWriter *self, const MorletColors *colors, GstBuffer **buffer)
{
  MorletSrcPad *src = self->writer.src;
  const GstFlowReturn flow = morlet_srcpad_acquire (src, buffer);
  GstVideoFrame frame;
  gboolean drawn;

  if (flow != GST_FLOW_OK)
    return flow;
  if (!gst_video_frame_map (
          &frame, &self->info, *buffer, GST_MAP_WRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF)) {
    gst_clear_buffer (buffer);
    return morlet_errors_post (src->errors, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE,
        "A buffer of downstream's pool cannot be mapped as a video frame");
  }
  drawn = morlet_painter_draw (self->painter, colors, &frame);
  gst_video_frame_unmap (&frame);
  if (!drawn)
    gst_clear_buffer (buffer);
  return GST_FLOW_OK;
}

/* A frame without columns keeps the spectrum of the one before. */
static void
fill_spectrum (MorletFrameWriter *self)
{
  const MorletWriter *writer = &self->writer;
  gfloat *spectrum = morlet_painter_spectrum (self->painter);

  if (!spectrum || morlet_writer_columns (writer) == 0)
    return;
  if (writer->config->quantity == MCWT_QUANTITY_COHERENCE)
    mcwt_totals_coherence (&writer->meta.totals, spectrum, NULL);
  else
    mcwt_totals_mean (&writer->meta.totals, NULL, spectrum);
}

GstFlowReturn
morlet_frame_writer_show (MorletFrameWriter *self, MorletTimes times)
{
  MorletWriter *writer = &self->writer;
  const MorletLiveSettings *live = &writer->settings->live;
  GstFlowReturn flow = morlet_srcpad_negotiate (writer->src);
  GstBuffer *buffer = NULL;

  fill_spectrum (self);
  if (flow == GST_FLOW_OK && writer->src->takes_views && morlet_painter_can_share (self->painter))
    buffer = morlet_painter_share (self->painter, &live->colors);
  else if (flow == GST_FLOW_OK)
    flow = draw (self, &live->colors, &buffer);
  if (flow != GST_FLOW_OK)
    return flow;
  return buffer ? morlet_writer_push (writer, buffer, times)
                : morlet_errors_out_of_memory (writer->src->errors, MORLET_PICTURE_MEMORY);
}
