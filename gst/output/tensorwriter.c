/* Tensors: the engine writes straight into the output buffers. */
#include "caps.h"
#include "writer.h"

#define DEFAULT_BANDS 128
#define MAX_BUFFER_SIZE (G_GINT64_CONSTANT (1) << 30)
/* One read of the engine fills no more than this many buffers. */
#define MAX_OPEN 256

typedef struct {
  GstBuffer *buffer; /* NULL until a span is placed in it */
  GstMapInfo map;
} OpenBuffer;

typedef struct {
  MorletWriter parent;
  gint64 per_buffer;
  gint64 column_size;
  OpenBuffer open[MAX_OPEN]; /* a ring */
  guint oldest;
} TensorWriter;

static gboolean
propose (const MorletWriter *self G_GNUC_UNUSED, MorletProposal *proposal, GError **error)
{
  const MorletSettings *settings = proposal->settings;
  const guint columns = settings->columns_per_buffer;
  gint64 column_bytes;
  GstCaps *caps;

  proposal->config.hop =
      settings->hop ? settings->hop : (guint) MAX (proposal->config.rate / 100, 1);
  if (!settings->hop &&
      !morlet_caps_choose_hop (proposal->caps, proposal->config.rate, &proposal->config.hop, error))
    return FALSE;
  proposal->config.quantity = settings->quantity;
  if (!morlet_proposal_lay_rows (proposal, DEFAULT_BANDS, error))
    return FALSE;

  column_bytes = mcwt_config_column_size (&proposal->config) * (gint64) sizeof (gfloat);
  if (columns * column_bytes > MAX_BUFFER_SIZE) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "columns-per-buffer=%u makes buffers of %.0f MiB and the limit is 1024 MiB; use at most "
        "%d, or fewer bands",
        columns, (gdouble) (columns * column_bytes >> 20) + 1,
        (gint) (MAX_BUFFER_SIZE / column_bytes));
    return FALSE;
  }
  caps = morlet_caps_for_tensors (proposal->caps, &proposal->config, columns, error);
  if (caps)
    gst_caps_take (&proposal->caps, caps);
  return caps != NULL;
}

static GstFlowReturn
configure (MorletWriter *writer, GstCaps *caps, gboolean changed)
{
  TensorWriter *self = (TensorWriter *) writer;

  if (!changed)
    return gst_caps_can_intersect (caps, writer->src->caps) ? GST_FLOW_OK : GST_FLOW_NOT_NEGOTIATED;
  self->per_buffer = writer->settings->columns_per_buffer;
  self->column_size = mcwt_config_column_size (writer->config);
  writer->buffer_duration = morlet_timeline_to_time (
      writer->timeline, (guint64) morlet_clock_samples_in (writer->clock, self->per_buffer));
  morlet_srcpad_set_caps (
      writer->src, caps, (gsize) (self->per_buffer * self->column_size) * sizeof (gfloat));
  return GST_FLOW_OK;
}

static GstBuffer *
close_buffer (OpenBuffer *open)
{
  gst_buffer_unmap (open->buffer, &open->map);
  return g_steal_pointer (&open->buffer);
}

static void
finalize (MorletWriter *writer)
{
  TensorWriter *self = (TensorWriter *) writer;

  for (OpenBuffer *open = self->open; open < self->open + MAX_OPEN; open++)
    if (open->buffer)
      gst_buffer_unref (close_buffer (open));
}

static void
reset (MorletWriter *writer, MorletReset how)
{
  finalize (writer);
  morlet_writer_restart_count (writer, how);
}

/* Columns from the start of the oldest buffer to a span. */
static gint64
columns_before (const MorletWriter *writer, const McwtSpan *span)
{
  return span->first_column - writer->clock->written + morlet_writer_columns (writer);
}

static void
fit (MorletWriter *writer, McwtSpan *span, gint64 ready)
{
  const gint64 per_buffer = ((const TensorWriter *) writer)->per_buffer;
  const gint64 before = columns_before (writer, span);

  morlet_span_fit (
      span, before / per_buffer < MAX_OPEN ? per_buffer - before % per_buffer : 0, ready);
}

static GstFlowReturn
open_buffer (MorletSrcPad *src, OpenBuffer *open)
{
  const GstFlowReturn flow = morlet_srcpad_acquire (src, &open->buffer);

  if (flow != GST_FLOW_OK || gst_buffer_map (open->buffer, &open->map, GST_MAP_WRITE))
    return flow;
  gst_clear_buffer (&open->buffer);
  return morlet_errors_post (src->errors, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE,
      "A buffer of downstream's allocator cannot be mapped for writing");
}

static GstFlowReturn
place (MorletWriter *writer, McwtSpan *span)
{
  TensorWriter *self = (TensorWriter *) writer;
  const gint64 before = columns_before (writer, span);
  OpenBuffer *open = &self->open[(self->oldest + before / self->per_buffer) % MAX_OPEN];
  const GstFlowReturn flow = open->buffer ? GST_FLOW_OK : open_buffer (writer->src, open);

  g_assert (before / self->per_buffer < MAX_OPEN &&
      before % self->per_buffer + span->columns <= self->per_buffer);
  if (flow == GST_FLOW_OK)
    span->values =
        (gfloat *) (gpointer) open->map.data + before % self->per_buffer * self->column_size;
  return flow;
}

static void
commit (MorletWriter *writer, const McwtSpan *span)
{
  morlet_meta_add (&writer->meta, span);
}

static gboolean
due (const MorletWriter *writer, gboolean pressed G_GNUC_UNUSED, GstClockTime *pts G_GNUC_UNUSED)
{
  const gint64 columns = morlet_writer_columns (writer);

  return columns >= ((const TensorWriter *) writer)->per_buffer ||
      (columns > 0 && morlet_clock_is_drained (writer->clock));
}

static GstFlowReturn
emit (MorletWriter *writer)
{
  TensorWriter *self = (TensorWriter *) writer;
  const gint64 written = writer->clock->written;
  const MorletTimes times =
      morlet_writer_times (writer, written - morlet_writer_columns (writer), written);
  const gfloat no_power = writer->config->quantity == MCWT_QUANTITY_DECIBELS ? MCWT_FLOOR_DB : 0;
  gfloat *values = (gpointer) self->open[self->oldest].map.data;
  GstBuffer *buffer;

  for (gint64 i = morlet_writer_columns (writer) * self->column_size;
       i < self->per_buffer * self->column_size; i++)
    values[i] = no_power;
  buffer = close_buffer (&self->open[self->oldest]);
  self->oldest = (self->oldest + 1) % MAX_OPEN;
  GST_BUFFER_OFFSET (buffer) = writer->meta.first_column;
  GST_BUFFER_OFFSET_END (buffer) =
      writer->meta.first_column + (guint64) morlet_writer_columns (writer);
  return morlet_writer_push (writer, buffer, times);
}

const MorletWriterClass morlet_tensor_writer = { sizeof (TensorWriter), propose, configure, reset,
  fit, place, commit, due, emit, finalize, NULL, NULL };
