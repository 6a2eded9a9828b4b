/* One frame of the whole stream, whose length is not known beforehand.
 *
 * Columns gather in a collage. Unless hop is set, they start one sample long and the engine's hop
 * doubles with the collage's cells, so a click and ten hours both fill the width at little cost. */
#include "picture/collage.h"
#include "screen.h"
#include <math.h>

/* Longer columns are no cheaper. */
#define LONGEST_HOP 1024

typedef struct {
  MorletScreen screen;
  MorletCollage collage;
  GstClockTime pts;
  GstClockTime duration;
} OverviewWriter;

static gint64
wanted_hop (const OverviewWriter *self, const MorletSettings *settings, gint rate)
{
  if (settings->hop)
    return settings->hop;
  if (!self || self->collage.filled == 0)
    return 1;
  return (gint64) CLAMP (
      round (self->collage.cell_samples * rate / self->collage.rate), 1, LONGEST_HOP);
}

static void
propose (const MorletWriter *self, MorletProposal *proposal)
{
  morlet_screen_propose (proposal);
  proposal->config.hop =
      wanted_hop ((const OverviewWriter *) self, proposal->settings, proposal->config.rate);
}

static gboolean
check (MorletProposal *proposal, GError **error)
{
  const gint width =
      morlet_screen_layout (proposal->caps, proposal->settings, &proposal->config).plot.width;

  return morlet_screen_check (proposal, width + morlet_collage_capacity (width), error);
}

static gboolean
configure (MorletWriter *writer, GstCaps *caps)
{
  OverviewWriter *self = (OverviewWriter *) writer;
  const McwtEngine *engine = writer->progress->engine;
  const McwtConfig *config = mcwt_engine_config (engine);
  const gint width = morlet_screen_layout (caps, &writer->progress->settings, config).plot.width;

  /* The picture is not needed before the end. */
  morlet_screen_set_caps (&self->screen, caps);
  return morlet_collage_reshape (
      &self->collage, config, mcwt_engine_rows (engine), morlet_collage_capacity (width));
}

static void
clear (MorletWriter *writer)
{
  morlet_collage_clear (&((OverviewWriter *) writer)->collage);
  morlet_screen_clear (writer);
}

static void
start (MorletWriter *writer, gboolean flushed)
{
  OverviewWriter *self = (OverviewWriter *) writer;

  if (!flushed)
    return;
  morlet_collage_erase (&self->collage);
  self->duration = 0;
  /* Back to the shortest hop. */
  writer->wants_setup = TRUE;
}

/* Up to the end of the collage, and then of the first longer cell, where the hop can change. */
static gint64
room (const MorletWriter *writer)
{
  const MorletCollage *collage = &((const OverviewWriter *) writer)->collage;
  const gdouble cells = collage->cells.capacity - collage->filled;
  const gdouble samples = (cells > 1e-6 ? cells : 2) * collage->cell_samples;

  return (gint64) MAX (
      ceil (samples / (gdouble) mcwt_engine_config (writer->progress->engine)->hop - 1e-6), 1);
}

static void
commit (MorletWriter *writer, const McwtSpan *span)
{
  OverviewWriter *self = (OverviewWriter *) writer;
  const MorletProgress *progress = writer->progress;
  const McwtConfig *config = mcwt_engine_config (progress->engine);
  const MorletTimes times =
      morlet_progress_times (progress, span->first_column, span->first_column + span->columns);

  if (self->collage.filled == 0 || morlet_timeline_is_reverse (&progress->timeline))
    self->pts = times.pts;
  self->duration += times.duration;
  mcwt_totals_add_seconds (&writer->ledger.totals, span, config);

  for (gint i = 0; i < span->columns; i++) {
    const MorletStamp stamp = morlet_screen_stamp (&self->screen, span, i);

    morlet_collage_add (&self->collage, span->values + i * mcwt_config_column_size (config), &stamp,
        MIN (config->hop, span->extent.after - i * config->hop));
  }
  if (wanted_hop (self, &progress->settings, config->rate) != config->hop)
    writer->wants_setup = TRUE;
}

static gboolean
due (const MorletWriter *writer)
{
  const OverviewWriter *self = (const OverviewWriter *) writer;

  return writer->progress->phase == MORLET_PHASE_ENDED && self->collage.filled > 0;
}

static GstClockTime
frame_time (const MorletWriter *writer)
{
  return ((const OverviewWriter *) writer)->pts;
}

/* The meta's columns are the cells, so that its size is bounded too. */
static void
describe_cells (const MorletCollage *collage, MorletLedger *ledger)
{
  const MorletHistory *cells = &collage->cells;

  ledger->first_column = 0;
  ledger->extent = (McwtExtent){ cells->end, MAX (llround (collage->cell_samples), 1), 0,
    llround (collage->filled * collage->cell_samples) };
  for (gint64 cell = 0; cell < cells->end; cell++) {
    const gfloat *power = morlet_history_at (cells, cell).power;

    for (gint pane = 0; pane < cells->panes; pane++) {
      gdouble sum = 0;
      gfloat total;

      for (gint row = 0; row < cells->rows->count; row++)
        sum += (gdouble) *power++ * cells->rows->to_band_power[row];
      total = (gfloat) MIN (sum, G_MAXFLOAT);
      g_array_append_val (ledger->column_power, total);
    }
  }
}

static GstFlowReturn
emit (MorletWriter *writer)
{
  OverviewWriter *self = (OverviewWriter *) writer;
  const MorletProgress *progress = writer->progress;
  const gint width = morlet_screen_layout (
      writer->output->caps, &progress->settings, mcwt_engine_config (progress->engine))
                         .plot.width;
  /* After a loop the stream began in an earlier segment, and sinks drop what lies outside this one.
   */
  const GstSegment *segment = &progress->timeline.segment;
  const GstClockTime pts =
      self->pts >= segment->start && self->pts < segment->stop ? self->pts : segment->start;
  GstFlowReturn flow;

  if (morlet_screen_shape (&self->screen, (gdouble) MAX (self->duration, 1) / GST_SECOND / width)) {
    morlet_collage_pour (&self->collage, morlet_picture_history (self->screen.picture));
    describe_cells (&self->collage, &writer->ledger);
    flow = morlet_screen_show (&self->screen, (MorletTimes){ pts, self->duration });
  } else {
    flow = morlet_output_out_of_memory (writer->output, MORLET_PICTURE_MEMORY);
  }
  morlet_screen_clear (writer);
  start (writer, TRUE);
  return flow;
}

static gboolean
between_buffers (const MorletWriter *writer G_GNUC_UNUSED)
{
  return TRUE;
}

static GstClockTime
latency (const MorletWriter *writer G_GNUC_UNUSED)
{
  return 0;
}

const MorletWriterClass morlet_overview_writer = {
  .size = sizeof (OverviewWriter),
  .spans_runs = TRUE,
  .one_span = TRUE,
  .propose = propose,
  .check = check,
  .configure = configure,
  .follow = morlet_screen_follow,
  .clear = clear,
  .start = start,
  .room = room,
  .reserve = morlet_screen_reserve,
  .commit = commit,
  .due = due,
  .frame_time = frame_time,
  .emit = emit,
  .between_buffers = between_buffers,
  .latency = latency,
};
