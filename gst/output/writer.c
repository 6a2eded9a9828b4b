#include "writer.h"

#include "caps.h"

MorletWriter *
morlet_writer_new (const MorletWriterClass *class, const MorletSettings *settings,
    const GstAudioInfo *audio, const MorletTimeline *timeline, const MorletColumnClock *clock,
    MorletSrcPad *src, MorletQos *qos)
{
  MorletWriter *writer = g_malloc0 (class->size);

  *writer = (MorletWriter){ class, settings, audio, timeline, clock, src, .qos = qos };
  morlet_meta_init (&writer->meta);
  return writer;
}

void
morlet_writer_free (MorletWriter *writer)
{
  writer->class->finalize (writer);
  morlet_meta_clear (&writer->meta);
  g_free (writer);
}

gboolean
morlet_writer_configure (
    MorletWriter *writer, const McwtEngine *engine, GstCaps *caps, guint64 first_column)
{
  writer->config = mcwt_engine_config (engine);
  writer->rows = mcwt_engine_rows (engine);
  writer->delay = writer->engine_delay = mcwt_engine_delay (engine);
  writer->extras = writer->settings->peaks > 0 ? MORLET_SPANS_POWER : 0;
  writer->outdated = writer->refused = FALSE;
  return morlet_meta_configure (
             &writer->meta, writer->config, writer->rows, writer->settings, first_column) &&
      writer->class->configure (writer, caps, TRUE) == GST_FLOW_OK;
}

GstFlowReturn
morlet_writer_follow_downstream (MorletWriter *writer)
{
  GstFlowReturn flow = GST_FLOW_NOT_NEGOTIATED;
  GstCaps *caps;

  if (!morlet_srcpad_check_reconfigure (writer->src))
    return GST_FLOW_OK;
  caps = morlet_caps_choose (writer->src->pad, &writer->settings->style, NULL);
  if (caps)
    flow = writer->class->configure (writer, caps, FALSE);
  gst_clear_caps (&caps);
  writer->refused = flow == GST_FLOW_NOT_NEGOTIATED;
  return flow == GST_FLOW_ERROR
      ? morlet_errors_out_of_memory (writer->src->errors, MORLET_PICTURE_MEMORY)
      : GST_FLOW_OK;
}

gint64
morlet_writer_samples_to_deadline (const MorletWriter *writer)
{
  const gint64 deadline = writer->class->deadline ? writer->class->deadline (writer) : G_MAXINT64;

  return deadline == G_MAXINT64 ? deadline : morlet_clock_samples_until (writer->clock, deadline);
}

gboolean
morlet_proposal_lay_rows (MorletProposal *proposal, gint default_bands, GError **error)
{
  McwtGridRequest request = morlet_settings_grid (proposal->settings);
  McwtError cause;

  request.default_bands = default_bands;
  if (!mcwt_grid_build (proposal->grid, &request, proposal->config.rate, &cause) ||
      !morlet_settings_check_rows (proposal->settings, proposal->grid->bands, &cause))
    return morlet_error_from_engine (error, &cause);
  proposal->config.frequencies = proposal->grid->frequencies;
  proposal->config.bands = proposal->grid->bands;
  return TRUE;
}

void
morlet_span_fit (McwtSpan *span, gint64 room, gint64 ready)
{
  const gint64 columns = MIN (span->columns, room);

  span->columns = columns > 0 && columns <= ready ? (gint) columns : 0;
}

MorletTimes
morlet_writer_times (const MorletWriter *writer, gint64 first, gint64 end)
{
  return morlet_timeline_stamp_samples (writer->timeline,
      morlet_clock_sample (writer->clock, first), morlet_clock_sample (writer->clock, end));
}

void
morlet_writer_restart_count (MorletWriter *writer, MorletReset how)
{
  if (how == MORLET_RESET_RUN && morlet_writer_columns (writer) > 0) {
    morlet_meta_add_break (&writer->meta);
    return;
  }
  morlet_meta_open (&writer->meta, 0);
  if (how == MORLET_RESET_RUN)
    morlet_srcpad_mark_discont (writer->src);
}

GstFlowReturn
morlet_writer_push (MorletWriter *writer, GstBuffer *buffer, MorletTimes times)
{
  const gboolean broken = writer->meta.broken;
  GstFlowReturn flow = GST_FLOW_OK;

  morlet_meta_attach (&writer->meta, buffer, buffer->pool && writer->src->own_pool);
  if (writer->refused)
    gst_buffer_unref (buffer);
  else
    flow = morlet_srcpad_push (writer->src, buffer, times);
  if (writer->refused || broken)
    morlet_srcpad_mark_discont (writer->src);
  return flow;
}
