/* Tensors: the engine writes straight into the output buffers. */
#include "caps.h"
#include "writer.h"

#define DEFAULT_BANDS 128
#define MAX_BUFFER_SIZE (G_GINT64_CONSTANT (1) << 30)
/* One read of the engine fills no more than this many buffers. */
#define MAX_OPEN 256

typedef struct {
  GstBuffer *buffer;
  GstMapInfo map;
} OpenBuffer;

typedef struct {
  MorletWriter parent;
  gint64 per_buffer;
  gint64 column_size;
  OpenBuffer open[MAX_OPEN]; /* a ring */
  guint oldest;
  guint count;
  gint64 unreserved; /* columns of the newest open buffer */
} TensorWriter;

static void
propose (const MorletWriter *self G_GNUC_UNUSED, MorletProposal *proposal)
{
  const MorletSettings *settings = proposal->settings;

  proposal->config.hop =
      settings->hop ? settings->hop : (guint) MAX (proposal->config.rate / 100, 1);
  proposal->config.quantity = settings->quantity;
  proposal->default_bands = DEFAULT_BANDS;
}

static gboolean
check (MorletProposal *proposal, GError **error)
{
  const guint columns = proposal->settings->columns_per_buffer;
  const gint64 column_bytes =
      mcwt_config_column_size (&proposal->config) * (gint64) sizeof (gfloat);
  GstCaps *caps;

  if (columns * column_bytes > MAX_BUFFER_SIZE) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "columns-per-buffer=%u makes buffers of %" G_GINT64_FORMAT
        " MiB and the limit is 1024 MiB; "
        "use at most %" G_GINT64_FORMAT ", or fewer bands",
        columns, (columns * column_bytes >> 20) + 1, MAX_BUFFER_SIZE / column_bytes);
    return FALSE;
  }
  caps = morlet_caps_for_tensors (proposal->caps, &proposal->config, columns, error);
  if (caps)
    gst_caps_take (&proposal->caps, caps);
  return caps != NULL;
}

static gboolean
configure (MorletWriter *writer, GstCaps *caps)
{
  TensorWriter *self = (TensorWriter *) writer;

  self->per_buffer = writer->progress->settings.columns_per_buffer;
  self->column_size = mcwt_config_column_size (mcwt_engine_config (writer->progress->engine));
  morlet_output_set_caps (
      writer->output, caps, (gsize) (self->per_buffer * self->column_size) * sizeof (gfloat));
  return TRUE;
}

static GstFlowReturn
follow (MorletWriter *writer, GstCaps *caps)
{
  return gst_caps_can_intersect (caps, writer->output->caps) ? GST_FLOW_OK
                                                             : GST_FLOW_NOT_NEGOTIATED;
}

static GstBuffer *
close_oldest (TensorWriter *self)
{
  OpenBuffer *open = &self->open[self->oldest];

  gst_buffer_unmap (open->buffer, &open->map);
  self->oldest = (self->oldest + 1) % MAX_OPEN;
  if (--self->count == 0)
    self->unreserved = 0;
  return open->buffer;
}

static void
clear (MorletWriter *writer)
{
  TensorWriter *self = (TensorWriter *) writer;

  while (self->count > 0)
    gst_buffer_unref (close_oldest (self));
}

static void
start (MorletWriter *writer, gboolean flushed G_GNUC_UNUSED)
{
  clear (writer);
}

static gint64
room (const MorletWriter *writer)
{
  const TensorWriter *self = (const TensorWriter *) writer;

  if (self->unreserved > 0)
    return self->unreserved;
  return self->count < MAX_OPEN ? self->per_buffer : 0;
}

static GstFlowReturn
reserve (MorletWriter *writer, McwtSpan *span)
{
  TensorWriter *self = (TensorWriter *) writer;
  OpenBuffer *open;

  if (self->unreserved == 0) {
    GstFlowReturn flow;

    open = &self->open[(self->oldest + self->count) % MAX_OPEN];
    flow = morlet_output_acquire (writer->output, &open->buffer);
    if (flow != GST_FLOW_OK)
      return flow;
    gst_buffer_map (open->buffer, &open->map, GST_MAP_WRITE);
    self->count++;
    self->unreserved = self->per_buffer;
  }
  open = &self->open[(self->oldest + self->count - 1) % MAX_OPEN];
  span->values = (gfloat *) (gpointer) open->map.data +
      (self->per_buffer - self->unreserved) * self->column_size;
  self->unreserved -= span->columns;
  return GST_FLOW_OK;
}

static void
commit (MorletWriter *writer, const McwtSpan *span)
{
  morlet_ledger_add (&writer->ledger, span);
}

static gboolean
due (const MorletWriter *writer)
{
  const gint64 columns = writer->ledger.extent.columns;

  return columns >= ((const TensorWriter *) writer)->per_buffer ||
      (columns > 0 && morlet_progress_drained (writer->progress));
}

static GstFlowReturn
emit (MorletWriter *writer)
{
  TensorWriter *self = (TensorWriter *) writer;
  const gint64 written = writer->progress->written;
  const MorletTimes times =
      morlet_progress_times (writer->progress, written - writer->ledger.extent.columns, written);
  const gfloat no_power = writer->ledger.quantity == MCWT_QUANTITY_DECIBELS ? MCWT_FLOOR_DB : 0;
  gfloat *values = (gpointer) self->open[self->oldest].map.data;
  GstBuffer *buffer;

  for (gint64 i = writer->ledger.extent.columns * self->column_size;
       i < self->per_buffer * self->column_size; i++)
    values[i] = no_power;
  buffer = close_oldest (self);
  GST_BUFFER_OFFSET (buffer) = writer->ledger.first_column;
  morlet_ledger_attach (&writer->ledger, buffer);
  GST_BUFFER_OFFSET_END (buffer) = writer->ledger.first_column;
  return morlet_output_push (writer->output, buffer, times);
}

static gboolean
between_buffers (const MorletWriter *writer)
{
  return ((const TensorWriter *) writer)->count == 0;
}

static GstClockTime
latency (const MorletWriter *writer)
{
  const gint64 samples = ((const TensorWriter *) writer)->per_buffer *
      mcwt_engine_config (writer->progress->engine)->hop;

  return morlet_timeline_to_time (&writer->progress->timeline, (guint64) samples);
}

const MorletWriterClass morlet_tensor_writer = {
  .size = sizeof (TensorWriter),
  .propose = propose,
  .check = check,
  .configure = configure,
  .follow = follow,
  .clear = clear,
  .start = start,
  .room = room,
  .reserve = reserve,
  .commit = commit,
  .due = due,
  .emit = emit,
  .between_buffers = between_buffers,
  .latency = latency,
};
