/* One frame of the whole stream, whose length is not known beforehand.
 *
 * Columns are merged as they come. Unless hop is set, the merged columns start as short as the
 * stream's first seconds allow, and the engine's hop doubles with them, so a click and ten hours
 * both fill the width at little cost. */
#include "framewriter.h"
#include "gst/picture/overview.h"
#include <math.h>

/* Columns get cheaper with their length up to here; the engine cuts longer ones into slices. */
#define LONGEST_HOP 2048
/* The most samples, of all channels, that the first column waits for. Each doubling spares an
 * engine and a pass over the merged columns. */
#define PATIENCE (1 << 21)

typedef struct {
  MorletFrameWriter frames;
  MorletOverview overview;
  GstClockTime pts;
  GstClockTime duration;
} OverviewWriter;

/* The merged columns of a stream of this length or more are at least so long. */
static gint64
hop_for_length (const OverviewWriter *self, gint64 length)
{
  gint64 hop = 1;

  while (hop < LONGEST_HOP && self->overview.merged.capacity * hop < length)
    hop *= 2;
  return hop;
}

/* From what the engine has stored, as far as it is sure to have room for. */
static gint64
first_hop (const OverviewWriter *self)
{
  const MorletWriter *writer = &self->frames.writer;

  return hop_for_length (self, MIN (writer->clock->length, writer->config->patience));
}

static gint64
wanted_hop (const OverviewWriter *self, const MorletSettings *settings, const McwtConfig *config)
{
  const gint rate = config->rate;

  if (settings->hop)
    return settings->hop;
  if (!self || self->overview.filled == 0)
    return MAX (mcwt_config_shortest_useful_hop (config), self ? first_hop (self) : 1);
  return (gint64) CLAMP (
      round (self->overview.merged_samples * rate / self->overview.rate), 1, LONGEST_HOP);
}

static gboolean
propose (const MorletWriter *writer, MorletProposal *proposal, GError **error)
{
  const OverviewWriter *self = (const OverviewWriter *) writer;
  const MorletSettings *settings = proposal->settings;
  gint pixels;

  if (!morlet_frame_writer_propose (
          proposal, 1 + morlet_overview_columns_per_pixel (settings->quantity), &pixels, error))
    return FALSE;
  proposal->config.hop = wanted_hop (self, settings, &proposal->config);
  if (!settings->hop && !settings->live.post_messages &&
      (!self || (self->overview.filled == 0 && writer->clock->length <= 0)))
    proposal->config.patience = PATIENCE / proposal->config.channels;
  return TRUE;
}

/* The painter is not needed before the end. */
static GstFlowReturn
configure (MorletWriter *writer, GstCaps *caps, gboolean changed)
{
  OverviewWriter *self = (OverviewWriter *) writer;
  const MorletLayout *layout = &self->frames.layout;
  const GstFlowReturn flow = morlet_frame_writer_set_caps (&self->frames, caps, changed,
      1 + morlet_overview_columns_per_pixel (writer->config->quantity));

  if (flow != GST_FLOW_OK)
    return flow;
  writer->extras =
      mcwt_config_compares (writer->config) ? MORLET_SPANS_POWER | MORLET_SPANS_SMOOTHED : 0;
  return morlet_overview_reshape (
             &self->overview, writer->config, writer->rows, layout->time.length)
      ? GST_FLOW_OK
      : GST_FLOW_ERROR;
}

static void
finalize (MorletWriter *writer)
{
  morlet_overview_clear (&((OverviewWriter *) writer)->overview);
  morlet_frame_writer_finalize (writer);
}

static void
reset (MorletWriter *writer, MorletReset how)
{
  OverviewWriter *self = (OverviewWriter *) writer;

  if (how == MORLET_RESET_RUN)
    morlet_srcpad_mark_discont (writer->src);
  if (how != MORLET_RESET_FLUSH)
    return;
  morlet_overview_erase (&self->overview);
  morlet_meta_open (&writer->meta, 0);
  self->duration = 0;
  /* Back to the shortest hop, and to new merged columns if they were freed. */
  writer->outdated = TRUE;
}

/* Up to the end of the last merged column, and then of the first longer one, where the hop can
 * change. */
static void
fit (MorletWriter *writer, McwtSpan *span, gint64 ready)
{
  OverviewWriter *self = (OverviewWriter *) writer;
  const MorletOverview *overview = &self->overview;
  const gdouble free_columns = overview->merged.capacity - overview->filled;
  const gdouble samples = (free_columns > 1e-6 ? free_columns : 2) * overview->merged_samples;

  if (writer->config->patience > 0 && morlet_clock_is_running (writer->clock)) {
    writer->outdated |= first_hop (self) == hop_for_length (self, writer->config->patience);
    ready = 0;
  }
  morlet_frame_writer_fit (writer, span,
      (gint64) MAX (ceil (morlet_clock_columns_in (writer->clock, samples) - 1e-6), 1), ready);
}

static void
commit (MorletWriter *writer, const McwtSpan *span)
{
  OverviewWriter *self = (OverviewWriter *) writer;
  const McwtConfig *config = writer->config;
  const MorletTimes times =
      morlet_writer_times (writer, span->first_column, span->first_column + span->columns);

  if (self->overview.filled == 0 || morlet_timeline_is_reverse (writer->timeline))
    self->pts = times.pts;
  self->duration += times.duration;
  morlet_meta_add_seconds (&writer->meta, span, config);

  for (gint i = 0; i < span->columns; i++) {
    const MorletStamp stamp = morlet_frame_writer_stamp (writer, span, i);
    const gint64 column = span->first_column + i;
    const gint64 samples = morlet_clock_heard_in (writer->clock, column, column + 1);
    const gint64 spectra = (gint64) i * mcwt_config_outputs (config) * config->bands;

    if (mcwt_config_compares (config))
      morlet_overview_add_compared (&self->overview, span->power + spectra,
          span->smoothed + MCWT_CROSS_PARTS * spectra, &stamp, samples);
    else
      morlet_overview_add (
          &self->overview, span->values + i * mcwt_config_column_size (config), &stamp, samples);
  }
  if (wanted_hop (self, writer->settings, config) != writer->clock->hop)
    writer->outdated = TRUE;
}

static gboolean
due (const MorletWriter *writer, gboolean pressed G_GNUC_UNUSED, GstClockTime *pts)
{
  const OverviewWriter *self = (const OverviewWriter *) writer;

  *pts = self->pts;
  return writer->clock->stage == MORLET_STAGE_ENDED && self->overview.filled > 0;
}

/* The meta's columns are the merged ones, so that its size is bounded too. */
static void
describe_merged (const MorletOverview *overview, MorletMeta *meta)
{
  const MorletHistory *merged = &overview->merged;
  const McwtExtent extent = { merged->end, MAX (llround (overview->merged_samples), 1), 0,
    llround (overview->filled * overview->merged_samples) };
  gfloat *totals = g_new (gfloat, (gsize) (merged->end * merged->channels));

  mcwt_rows_column_power (
      merged->rows, merged->power, (gint) (merged->end * merged->channels), totals);
  morlet_meta_set_columns (meta, extent, totals, merged->power);
  g_free (totals);
}

static GstFlowReturn
emit (MorletWriter *writer)
{
  OverviewWriter *self = (OverviewWriter *) writer;
  const MorletLayout *layout = &self->frames.layout;
  /* After a loop the stream began in an earlier segment, which sinks would drop. */
  const GstSegment *segment = &writer->timeline->segment;
  const GstClockTime pts =
      self->pts >= segment->start && self->pts < segment->stop ? self->pts : segment->start;
  GstFlowReturn flow;

  if (morlet_frame_writer_shape (&self->frames,
          (gdouble) MAX (self->duration, 1) / GST_SECOND / layout->time.length, FALSE)) {
    morlet_overview_resample (&self->overview, morlet_painter_history (self->frames.painter));
    describe_merged (&self->overview, &writer->meta);
    /* The images can have their memory. */
    morlet_overview_clear (&self->overview);
    flow = morlet_frame_writer_show (&self->frames, (MorletTimes){ pts, self->duration });
  } else {
    flow = morlet_errors_out_of_memory (writer->src->errors, MORLET_PICTURE_MEMORY);
  }
  morlet_frame_writer_finalize (writer);
  reset (writer, MORLET_RESET_FLUSH);
  return flow;
}

const MorletWriterClass morlet_overview_writer = { sizeof (OverviewWriter), propose, configure,
  reset, fit, morlet_frame_writer_place, commit, due, emit, finalize, NULL, NULL };
