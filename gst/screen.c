#include "screen.h"

#include "caps.h"

MorletLayout
morlet_screen_layout (const GstCaps *caps, const MorletSettings *settings, const McwtConfig *config)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  gint width = 1, height = 1;
  MorletLayout layout;

  gst_structure_get_int (structure, "width", &width);
  gst_structure_get_int (structure, "height", &height);
  morlet_layout_init (&layout, width, height, mcwt_config_outputs (config), &settings->look);
  return layout;
}

void
morlet_screen_propose (MorletProposal *proposal)
{
  const MorletLayout layout =
      morlet_screen_layout (proposal->caps, proposal->settings, &proposal->config);

  proposal->default_bands = MAX (morlet_layout_pane (&layout, 0).height, 1);
  /* The picture keeps power, and takes any other quantity from that. */
  proposal->config.quantity = proposal->settings->quantity == MCWT_QUANTITY_COMPLEX
      ? MCWT_QUANTITY_COMPLEX
      : MCWT_QUANTITY_POWER;
}

gboolean
morlet_screen_check (MorletProposal *proposal, gint columns, GError **error)
{
  const MorletLayout layout =
      morlet_screen_layout (proposal->caps, proposal->settings, &proposal->config);
  /* The strip, and with axes the backdrop and cairo's image of it. */
  const guint64 surfaces =
      (guint64) layout.width * (guint64) layout.height * 4 * (layout.font_size ? 3 : 1);

  proposal->config.other_memory =
      morlet_history_size (columns, layout.panes, proposal->config.bands) + surfaces;
  if (proposal->config.other_memory <= MCWT_MAX_MEMORY)
    return TRUE;
  g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
      "A picture of %dx%d with bands=%d in %d panes needs %" G_GUINT64_FORMAT
      " MiB of working memory and "
      "the limit is 2048 MiB; use fewer bands, a smaller picture, or channel-mode=average",
      layout.width, layout.height, proposal->config.bands, layout.panes,
      (proposal->config.other_memory >> 20) + 1);
  return FALSE;
}

void
morlet_screen_set_caps (MorletScreen *screen, GstCaps *caps)
{
  gst_video_info_from_caps (&screen->info, caps);
  morlet_output_set_caps (screen->writer.output, caps, GST_VIDEO_INFO_SIZE (&screen->info));
}

gboolean
morlet_screen_shape (MorletScreen *screen, gdouble pixel_seconds)
{
  const MorletProgress *progress = screen->writer.progress;
  const MorletSettings *settings = &progress->settings;
  const McwtConfig *config = mcwt_engine_config (progress->engine);
  const gboolean evenly_spaced =
      g_bytes_get_size (settings->frequencies) == 0 && settings->bands_per_octave == 0;
  const MorletPictureShape shape = {
    .video = &screen->info,
    .look = settings->look,
    .rows = mcwt_engine_rows (progress->engine),
    .scale = evenly_spaced ? settings->frequency_scale : MCWT_SCALE_LOG,
    .quantity = settings->quantity,
    .panes = mcwt_config_outputs (config),
    .pixel_seconds = pixel_seconds,
  };

  if (!screen->picture)
    screen->picture = morlet_picture_new ();
  return morlet_picture_reshape (screen->picture, &shape);
}

GstFlowReturn
morlet_screen_follow (MorletWriter *writer, GstCaps *caps)
{
  MorletProposal proposal = { &writer->progress->settings, caps,
    *mcwt_engine_config (writer->progress->engine), 0 };

  if (!morlet_caps_are_video (caps) || !writer->class->check (&proposal, NULL))
    return GST_FLOW_NOT_NEGOTIATED;
  if (gst_caps_is_equal (caps, writer->output->caps))
    return GST_FLOW_OK;
  /* The rows and the hop follow the new size later. */
  writer->wants_setup = TRUE;
  return writer->class->configure (writer, caps)
      ? GST_FLOW_OK
      : morlet_output_out_of_memory (writer->output, MORLET_PICTURE_MEMORY);
}

void
morlet_screen_clear (MorletWriter *writer)
{
  MorletScreen *screen = (MorletScreen *) writer;

  g_clear_pointer (&screen->picture, morlet_picture_free);
  g_clear_pointer (&screen->values, g_free);
  screen->capacity = 0;
}

GstFlowReturn
morlet_screen_reserve (MorletWriter *writer, McwtSpan *span)
{
  MorletScreen *screen = (MorletScreen *) writer;
  const gint64 size =
      span->columns * mcwt_config_column_size (mcwt_engine_config (writer->progress->engine));

  if (size > screen->capacity) {
    screen->values = g_renew (gfloat, screen->values, (gsize) size);
    screen->capacity = size;
  }
  span->values = screen->values;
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
morlet_screen_stamp (const MorletScreen *screen, const McwtSpan *span, gint column)
{
  const MorletProgress *progress = screen->writer.progress;
  const gboolean truncated = mcwt_engine_config (progress->engine)->edges == MCWT_EDGES_TRUNCATE;
  const MorletTimes times = morlet_progress_times (
      progress, span->first_column + column, span->first_column + column + 1);
  const gint64 start = stream_time (&progress->timeline.segment, times.pts);
  const gint64 end = stream_time (&progress->timeline.segment, times.pts + times.duration);

  return (MorletStamp){ MIN (start, end), MAX (start, end),
    truncated ? mcwt_rows_invalid (mcwt_engine_rows (progress->engine), &span->extent, column)
              : 0 };
}

GstFlowReturn
morlet_screen_show (MorletScreen *screen, MorletTimes times)
{
  MorletWriter *writer = &screen->writer;
  gfloat *spectrum = morlet_picture_spectrum (screen->picture);
  GstBuffer *buffer;
  GstVideoFrame frame;
  gboolean drawn;
  const GstFlowReturn flow = morlet_output_acquire (writer->output, &buffer);

  if (flow != GST_FLOW_OK)
    return flow;
  if (!gst_video_frame_map (
          &frame, &screen->info, buffer, GST_MAP_WRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF)) {
    gst_buffer_unref (buffer);
    return morlet_output_fail (writer->output, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE,
        "A buffer of downstream's pool cannot be mapped as a video frame");
  }

  if (spectrum && writer->ledger.extent.columns > 0)
    mcwt_totals_mean (&writer->ledger.totals, NULL, spectrum);
  drawn = morlet_picture_draw (screen->picture, &writer->progress->settings.colors, &frame);
  gst_video_frame_unmap (&frame);
  if (!drawn) {
    gst_buffer_unref (buffer);
    return morlet_output_out_of_memory (writer->output, MORLET_PICTURE_MEMORY);
  }
  morlet_ledger_attach (&writer->ledger, buffer);
  return morlet_output_push (writer->output, buffer, times);
}
