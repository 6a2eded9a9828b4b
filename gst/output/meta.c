#include "meta.h"

#include "gst/common/spans.h"
#include "gst/settings/enums.h"
#include "metafields.h"

void
morlet_meta_init (MorletMeta *meta)
{
  *meta = (MorletMeta){ .column_power = g_array_new (FALSE, FALSE, sizeof (gfloat)),
    .peak_frequencies = g_array_new (FALSE, FALSE, sizeof (gfloat)),
    .peak_power = g_array_new (FALSE, FALSE, sizeof (gfloat)) };
}

void
morlet_meta_clear (MorletMeta *meta)
{
  mcwt_totals_clear (&meta->totals);
  g_array_unref (meta->column_power);
  g_array_unref (meta->peak_frequencies);
  g_array_unref (meta->peak_power);
  g_bytes_unref (meta->frequencies);
  g_bytes_unref (meta->all_valid);
}

gboolean
morlet_meta_configure (MorletMeta *meta, const McwtConfig *config, const McwtRows *rows,
    const MorletSettings *settings, guint64 first_column)
{
  gfloat *frequencies = g_new (gfloat, rows->count);

  for (gint row = 0; row < rows->count; row++)
    frequencies[row] = (gfloat) rows->frequencies[row];
  g_bytes_unref (meta->frequencies);
  meta->frequencies = g_bytes_new_take (frequencies, (gsize) rows->count * sizeof *frequencies);
  g_clear_pointer (&meta->all_valid, g_bytes_unref);

  meta->first_column = meta->next_column = first_column;
  meta->extent.hop = config->hop;
  meta->rate = (guint) config->rate;
  meta->quantity_name = morlet_enum_nick (MORLET_ENUM_QUANTITY, (gint) settings->quantity);
  meta->peaks = (gint) settings->peaks;
  meta->edges = config->edges;
  return mcwt_totals_adapt (&meta->totals, rows, mcwt_config_outputs (config));
}

void
morlet_meta_open (MorletMeta *meta, guint64 first_column)
{
  mcwt_totals_reset (&meta->totals);
  g_array_set_size (meta->column_power, 0);
  if (meta->peak_power->len > 0) {
    g_array_set_size (meta->peak_frequencies, 0);
    g_array_set_size (meta->peak_power, 0);
  }
  meta->extent.columns = 0;
  meta->broken = FALSE;
  meta->first_column = meta->next_column = first_column;
}

static void
add_peaks (MorletMeta *meta, const gfloat *power, gint64 columns)
{
  const McwtRows *rows = meta->totals.rows;
  const guint first = meta->peak_power->len;
  const guint end = first + (guint) (columns * meta->totals.channels * meta->peaks);

  g_array_set_size (meta->peak_frequencies, end);
  g_array_set_size (meta->peak_power, end);
  for (guint i = first; i < end; i += (guint) meta->peaks, power += rows->count)
    mcwt_rows_peaks (rows, power, meta->peaks, &g_array_index (meta->peak_frequencies, gfloat, i),
        &g_array_index (meta->peak_power, gfloat, i));
}

void
morlet_meta_add (MorletMeta *meta, const McwtSpan *span)
{
  McwtExtent *extent = &meta->extent;

  if (extent->columns == 0)
    extent->before = span->extent.before;
  if (!meta->broken)
    extent->after = extent->columns * extent->hop + span->extent.after;
  meta->next_column += (guint64) span->columns;
  extent->columns += span->columns;
  mcwt_totals_add_columns (&meta->totals, span, meta->edges);
  g_array_append_vals (
      meta->column_power, span->column_power, (guint) (span->columns * meta->totals.channels));
  if (meta->peaks > 0)
    add_peaks (meta, morlet_span_power (span), span->columns);
}

void
morlet_meta_add_break (MorletMeta *meta)
{
  meta->broken = TRUE;
  meta->next_column = 0;
}

void
morlet_meta_add_seconds (MorletMeta *meta, const McwtSpan *span, const McwtConfig *config)
{
  mcwt_totals_add_seconds (&meta->totals, span, config);
}

void
morlet_meta_set_columns (
    MorletMeta *meta, McwtExtent extent, const gfloat *column_power, const gfloat *power)
{
  meta->first_column = 0;
  meta->extent = extent;
  g_array_append_vals (
      meta->column_power, column_power, (guint) (extent.columns * meta->totals.channels));
  add_peaks (meta, power, extent.columns);
}

static GBytes *
valid_ranges (const MorletMeta *meta)
{
  const McwtRows *rows = meta->totals.rows;
  guint32 *ranges = g_new (guint32, 2 * (gsize) rows->count);

  for (gssize row = 0; row < rows->count; row++) {
    const McwtRange range = mcwt_rows_valid (rows, (gint) row, &meta->extent);

    ranges[2 * row] = (guint32) range.first;
    ranges[2 * row + 1] = (guint32) range.end;
  }
  return g_bytes_new_take (ranges, 2 * (gsize) rows->count * sizeof *ranges);
}

/* Away from the edges, buffers with as many columns share their ranges. */
static GBytes *
all_valid (MorletMeta *meta)
{
  if (!meta->all_valid || meta->all_valid_columns != meta->extent.columns) {
    g_bytes_unref (meta->all_valid);
    meta->all_valid = valid_ranges (meta);
    meta->all_valid_columns = meta->extent.columns;
  }
  return meta->all_valid;
}

static GBytes *
means (const McwtTotals *totals, const gfloat *factors)
{
  const gsize count = (gsize) totals->channels * (gsize) totals->rows->count;
  gfloat *values = g_new (gfloat, count);

  mcwt_totals_mean (totals, factors, values);
  return g_bytes_new_take (values, count * sizeof *values);
}

static GBytes *
floats (const GArray *array)
{
  return g_bytes_new (array->data, array->len * sizeof (gfloat));
}

void
morlet_meta_attach (MorletMeta *meta, GstBuffer *buffer, gboolean own_pool)
{
  const McwtTotals *totals = &meta->totals;
  GstStructure *fields = morlet_fields_of (buffer, own_pool);

  g_assert (meta->column_power->len == meta->extent.columns * totals->channels);
  morlet_fields_set_position (fields, MORLET_FIELD_FIRST_COLUMN, meta->first_column);
  morlet_fields_set_count (fields, MORLET_FIELD_COLUMNS, meta->extent.columns);
  morlet_fields_set_count (fields, MORLET_FIELD_BANDS, totals->rows->count);
  morlet_fields_set_count (fields, MORLET_FIELD_CHANNELS, totals->channels);
  morlet_fields_set_count (fields, MORLET_FIELD_RATE, meta->rate);
  morlet_fields_set_count (fields, MORLET_FIELD_HOP, meta->extent.hop);
  morlet_fields_set_name (fields, MORLET_FIELD_QUANTITY, meta->quantity_name);
  morlet_fields_share (fields, MORLET_FIELD_FREQUENCIES, meta->frequencies);
  morlet_fields_take (fields, MORLET_FIELD_POWER, means (totals, NULL));
  morlet_fields_take (fields, MORLET_FIELD_BAND_POWER, means (totals, totals->rows->to_band_power));
  morlet_fields_take (fields, MORLET_FIELD_COLUMN_POWER, floats (meta->column_power));
  if (mcwt_rows_all_valid (totals->rows, &meta->extent))
    morlet_fields_share (fields, MORLET_FIELD_VALID, all_valid (meta));
  else
    morlet_fields_take (fields, MORLET_FIELD_VALID, valid_ranges (meta));
  if (meta->peaks > 0) {
    morlet_fields_take (fields, MORLET_FIELD_PEAK_FREQUENCY, floats (meta->peak_frequencies));
    morlet_fields_take (fields, MORLET_FIELD_PEAK_POWER, floats (meta->peak_power));
  }
  morlet_fields_trim (fields, meta->peaks > 0 ? MORLET_FIELD_PEAK_POWER : MORLET_FIELD_VALID);
  morlet_meta_open (meta, meta->next_column);
}
