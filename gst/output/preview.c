#include "preview.h"

#include "gst/common/spans.h"
#include "samplestore.h"
#include <string.h>

struct MorletPreview {
  const MorletColumnClock *clock;
  McwtEngine *engine;
  const McwtConfig *config;
  MorletSampleStore store; /* its samples count from the start of column 0 */
  gint64 lead_in;          /* those that the first engine has heard before that */
  MorletSpans read;
  gfloat *span_values;
  gint64 *wanted; /* [bands]: the first column in which the row is out of date */

  gfloat *columns; /* a ring */
  gint64 capacity;
  gint64 end; /* of the columns at the last update, */
  gint64 cut; /* and of the samples */
};

MorletPreview *
morlet_preview_new (const McwtConfig *config, const MorletColumnClock *clock)
{
  MorletPreview *preview = g_new (MorletPreview, 1);
  McwtError ignored; /* the same configuration has just worked, so only memory can lack */

  *preview = (MorletPreview){ clock, mcwt_engine_new (config, &ignored),
    .store.channels = config->channels, .wanted = g_new (gint64, (gsize) config->bands) };
  if (preview->engine) {
    preview->config = mcwt_engine_config (preview->engine);
    preview->span_values = g_try_new (gfloat,
        (gsize) (mcwt_engine_longest_span (preview->engine) * mcwt_config_column_size (config)));
  }
  if (!preview->span_values) {
    morlet_preview_free (preview);
    return NULL;
  }
  morlet_preview_restart (preview);
  return preview;
}

void
morlet_preview_free (MorletPreview *preview)
{
  mcwt_engine_free (preview->engine);
  morlet_sample_store_clear (&preview->store);
  morlet_spans_clear (&preview->read);
  g_free (preview->span_values);
  g_free (preview->wanted);
  g_free (preview->columns);
  g_free (preview);
}

gboolean
morlet_preview_configure (MorletPreview *preview, gint64 columns, guint extras)
{
  g_free (preview->columns);
  preview->columns =
      g_try_new (gfloat, (gsize) (columns * mcwt_config_column_size (preview->config)));
  preview->capacity = columns;
  preview->end = 0;
  return preview->columns && morlet_spans_reserve (&preview->read, preview->engine, 1, extras);
}

void
morlet_preview_restart (MorletPreview *preview)
{
  g_assert (preview->clock->length <= 0);
  morlet_sample_store_restart (&preview->store, preview->clock->length);
  preview->lead_in = -preview->clock->length;
  preview->end = preview->cut = 0;
}

/* The first sample that an engine needs in order to start at a column. */
static gint64
first_needed (const MorletPreview *preview, gint64 column)
{
  const gint64 sample =
      morlet_clock_samples_in (preview->clock, column) - mcwt_engine_delay (preview->engine);

  return MAX (sample, -preview->lead_in);
}

gboolean
morlet_preview_hear (MorletPreview *preview, const MorletSamples *samples)
{
  g_assert (preview->store.end + samples->frames == preview->clock->length);
  return morlet_sample_store_append (
      &preview->store, samples, first_needed (preview, preview->clock->written - 1));
}

static gfloat *
slot_of (const MorletPreview *preview, gint64 column)
{
  return preview->columns + column % preview->capacity * mcwt_config_column_size (preview->config);
}

/* A row's value is final once the samples that it depends on were all there at an update. */
static void
find_outdated (MorletPreview *preview, gint64 first_new, gint64 end)
{
  const MorletColumnClock *clock = preview->clock;
  const gint64 oldest = MAX (clock->written, MIN (end - preview->capacity, first_new));

  for (gint row = 0; row < preview->config->bands; row++) {
    const gint64 final = morlet_clock_columns_ended (clock,
        (gint64) clock->offset + preview->cut - mcwt_engine_row_look_ahead (preview->engine, row));

    preview->wanted[row] = MAX (MIN (final, preview->end), oldest);
  }
}

/* Only the rows that were out of date have been computed. */
static void
keep_span (MorletPreview *preview, const McwtSpan *span)
{
  const McwtConfig *config = preview->config;
  const gint64 components = mcwt_config_components (config);
  const gint64 size = mcwt_config_column_size (config);
  gint rows = 0;

  for (gint i = 0; i < span->columns; i++) {
    const gint64 column = span->first_column + i;

    while (rows < config->bands && preview->wanted[rows] <= column)
      rows++;
    for (gint64 channel = 0; channel < size; channel += config->bands * components)
      memcpy (slot_of (preview, column) + channel, span->values + i * size + channel,
          (gsize) (rows * components) * sizeof (gfloat));
  }
}

/* Reads what is ready from `column` to `end`, and returns the column after that. */
static gint64
read_columns (MorletPreview *preview, gint64 column, gint64 first_new, gint64 end, MorletMeta *meta)
{
  McwtSpan *span = preview->read.spans;
  const gint64 longest = mcwt_engine_longest_span (preview->engine);

  for (gint64 ready; column < end && (ready = mcwt_engine_ready (preview->engine)) > 0;
       column += span->columns) {
    const gint64 stop = column < first_new ? MIN (first_new, end) : end;

    span->columns = (gint) MIN (MIN (ready, longest), stop - column);
    span->values = preview->span_values;
    mcwt_engine_read (preview->engine, span, 1);
    keep_span (preview, span);
    if (column >= first_new)
      morlet_meta_add (meta, span);
  }
  return column;
}

void
morlet_preview_update (MorletPreview *preview, gint64 first_new, gint64 end, MorletMeta *meta)
{
  const MorletColumnClock *clock = preview->clock;
  MorletSamples samples;
  guint ignored = 0; /* the first engine has reported bad samples */
  gint64 column, start;

  g_assert (first_new >= clock->written && first_new >= preview->end);
  find_outdated (preview, first_new, end);
  column = preview->wanted[0];
  if (column >= end)
    return;
  /* The mirror image that fills an unfinished column comes from as far before it. */
  if (preview->config->edges == MCWT_EDGES_REFLECT && column == end - 1)
    column = MAX (column - 1, 0);

  start = first_needed (preview, column);
  mcwt_engine_seek (
      preview->engine, column, morlet_clock_samples_in (clock, column) - start, preview->wanted);
  morlet_sample_store_read (&preview->store, start, &samples);
  while (samples.frames > 0 && column < end) {
    morlet_samples_skip (&samples, preview->config->channels,
        mcwt_engine_push (preview->engine, samples.planes, 1, samples.frames, &ignored));
    column = read_columns (preview, column, first_new, end, meta);
  }
  if (column < end) {
    mcwt_engine_drain (preview->engine);
    column = read_columns (preview, column, first_new, end, meta);
  }
  g_assert (column == end);
  preview->end = end;
  preview->cut = clock->length;
}

McwtSpan
morlet_preview_column (const MorletPreview *preview, gint64 column)
{
  const MorletColumnClock *clock = preview->clock;
  const gint64 start = morlet_clock_samples_in (clock, column);

  g_assert (clock->written <= column && column < preview->end);
  return (McwtSpan){ .columns = 1,
    .values = column >= preview->end - preview->capacity ? slot_of (preview, column) : NULL,
    .first_column = column,
    .extent = { 1, clock->hop, preview->lead_in + start, clock->length - start } };
}
