#include "pump.h"

#include "caps.h"
#include "debug.h"
#include "lib/arith.h"

void
morlet_pump_init (MorletPump *pump, MorletOutput *output, MorletProperties *properties)
{
  *pump = (MorletPump){ .properties = properties, .output = output };
  morlet_timeline_init (&pump->progress.timeline);
  morlet_reports_init (&pump->reports, output->element, &pump->progress.timeline);
}

void
morlet_pump_clear (MorletPump *pump)
{
  morlet_reports_clear (&pump->reports);
  morlet_timeline_clear (&pump->progress.timeline);
  morlet_settings_clear (&pump->progress.settings);
  morlet_settings_clear (&pump->wanted);
  g_free (pump->spans);
  g_free (pump->span_sums);
}

gboolean
morlet_pump_configure (MorletPump *pump)
{
  const McwtEngine *engine = pump->progress.engine;
  const McwtConfig *config = mcwt_engine_config (engine);
  const gint count = mcwt_engine_spans_per_read (engine);
  const gint64 row_sums = (gint64) mcwt_config_outputs (config) * config->bands;
  /* A cache line keeps the threads' spans apart. */
  const gint64 size =
      row_sums + (gint64) mcwt_config_outputs (config) * mcwt_engine_longest_span (engine) + 16;

  pump->spans = g_renew (McwtSpan, pump->spans, count);
  g_free (pump->span_sums);
  pump->span_sums = g_try_new (gfloat, (gsize) (count * size));
  for (gint i = 0; pump->span_sums && i < count; i++) {
    pump->spans[i].power_sums = pump->span_sums + i * size;
    pump->spans[i].column_power = pump->spans[i].power_sums + row_sums;
  }
  return pump->span_sums &&
      morlet_reports_configure (&pump->reports, config, mcwt_engine_rows (engine));
}

void
morlet_warn_setting_kept (GstElement *element, const GError *error)
{
  GST_ELEMENT_WARNING (element, LIBRARY, SETTINGS,
      ("%s. The last settings that worked stay in use.", error->message), (NULL));
}

void
morlet_pump_poll_settings (MorletPump *pump)
{
  MorletSettings fresh = { 0 };
  GError *error = NULL;

  if (!morlet_properties_take (pump->properties, &fresh, !pump->wanted.frequencies))
    return;

  if (!morlet_settings_check_colors (&fresh, &error) && pump->flowing) {
    if (!pump->colors_refused)
      morlet_warn_setting_kept (pump->output->element, error);
    fresh.colors = pump->wanted.colors;
  }
  pump->colors_refused = error != NULL;
  g_clear_error (&error);

  if (!pump->flowing || !morlet_settings_same_setup (&fresh, &pump->wanted))
    pump->setup_pending = TRUE;
  pump->progress.settings.colors = fresh.colors;
  pump->reports.enabled = fresh.post_messages;
  pump->reports.interval = fresh.interval;
  morlet_settings_copy (&pump->wanted, &fresh);
  morlet_settings_clear (&fresh);
}

GstFlowReturn
morlet_pump_poll_downstream (MorletPump *pump)
{
  GstFlowReturn flow = GST_FLOW_NOT_NEGOTIATED;
  GstCaps *caps;

  if (!gst_pad_check_reconfigure (pump->output->pad))
    return GST_FLOW_OK;

  morlet_output_drop_pool (pump->output);
  caps = morlet_caps_choose (pump->output->pad, NULL);
  if (caps)
    flow = pump->writer->class->follow (pump->writer, caps);
  gst_clear_caps (&caps);
  pump->output->refused = flow == GST_FLOW_NOT_NEGOTIATED;
  return pump->output->refused ? GST_FLOW_OK : flow;
}

static void
sync_controls (MorletPump *pump)
{
  GstObject *element = GST_OBJECT (pump->output->element);

  if (pump->writer->class->frame_time && gst_object_has_active_control_bindings (element)) {
    const GstClockTime pts = pump->writer->class->frame_time (pump->writer);
    const GstClockTime time =
        gst_segment_to_stream_time (&pump->progress.timeline.segment, GST_FORMAT_TIME, pts);

    if (GST_CLOCK_TIME_IS_VALID (time))
      gst_object_sync_values (element, time);
  }
  morlet_pump_poll_settings (pump);
}

GstFlowReturn
morlet_pump_emit (MorletPump *pump)
{
  MorletWriter *writer = pump->writer;
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK && writer->class->due (writer)) {
    /* A resized sink takes no more frames of the old size, and a new frame rate moves the frames.
     */
    flow = morlet_pump_poll_downstream (pump);
    if (flow == GST_FLOW_OK && writer->class->due (writer)) {
      sync_controls (pump);
      flow = writer->class->emit (writer);
    }
  }
  return flow;
}

/* Spans end with buffers and messages and never where the input happens to, so that their sums
 * round alike for any input buffer sizes. */
static gint64
span_length (const MorletPump *pump, gint64 column)
{
  const MorletProgress *progress = &pump->progress;
  const gint64 hop = mcwt_engine_config (progress->engine)->hop;
  const gint64 for_writer = pump->writer->class->room (pump->writer);
  const gint64 for_reports =
      morlet_reports_room (&pump->reports, progress->offset + (guint64) (column * hop));
  gint64 length = MIN (MIN (for_writer, for_reports), mcwt_engine_longest_span (progress->engine));

  if (progress->phase != MORLET_PHASE_RUNNING) {
    const gint64 samples = mcwt_engine_length (progress->engine);
    /* A last column that is partly padding comes alone. */
    const gint64 end = column < samples / hop ? samples / hop : mcwt_ceil_div (samples, hop);

    length = MIN (length, end - column);
  }
  return length;
}

typedef struct {
  MorletPump *pump;
  GstFlowReturn flow;
} Delivery;

static void
deliver (const McwtSpan *span, void *data)
{
  Delivery *delivery = data;
  MorletPump *pump = delivery->pump;

  if (delivery->flow != GST_FLOW_OK)
    return;
  pump->progress.written += span->columns;
  pump->writer->class->commit (pump->writer, span);
  morlet_reports_add (
      &pump->reports, span, morlet_progress_sample (&pump->progress, span->first_column));
  delivery->flow = morlet_pump_emit (pump);
}

GstFlowReturn
morlet_pump_step (MorletPump *pump, gboolean *moved)
{
  MorletProgress *progress = &pump->progress;
  MorletWriter *writer = pump->writer;
  const gint64 end = progress->written + mcwt_engine_ready (progress->engine);
  /* A pending change is due at the first buffer's end. */
  const gint most = pump->setup_pending || writer->class->one_span
      ? 1
      : mcwt_engine_spans_per_read (progress->engine);
  GstFlowReturn flow = morlet_pump_emit (pump);
  Delivery delivery = { pump, GST_FLOW_OK };
  gint count = 0;

  for (gint64 column = progress->written; flow == GST_FLOW_OK && count < most; count++) {
    const gint64 length = span_length (pump, column);

    if (length <= 0 || column + length > end)
      break;
    pump->spans[count].columns = (gint) length;
    flow = writer->class->reserve (writer, &pump->spans[count]);
    column += length;
  }
  *moved = count > 0;
  if (flow != GST_FLOW_OK || count == 0)
    return flow;

  mcwt_engine_read (progress->engine, pump->spans, count, deliver, &delivery);
  return delivery.flow;
}
