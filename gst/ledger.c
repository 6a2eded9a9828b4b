#include "ledger.h"

#include "enums.h"

#define META_NAME "GstMorletCwtMeta"

typedef enum {
  FIRST_COLUMN,
  COLUMNS,
  BANDS,
  CHANNELS,
  RATE,
  HOP,
  QUANTITY,
  FREQUENCIES,
  POWER,
  BAND_POWER,
  COLUMN_POWER,
  VALID,
  FIELD_COUNT,
} Field;

/* With small buffers the meta costs as much as the transform, so nothing is looked up by name. */
static GQuark fields[FIELD_COUNT];
static const GstMetaInfo *meta_info;

void
morlet_ledger_register_meta (void)
{
  static const gchar *const names[FIELD_COUNT] = { "first-column", "columns", "bands", "channels",
    "rate", "hop", "quantity", "frequencies", "power", "band-power", "column-power", "valid" };
  /* With no tags, converters, scalers and encoders copy it. */
  static const gchar *tags[] = { NULL };

  for (gint i = 0; i < FIELD_COUNT; i++)
    fields[i] = g_quark_from_static_string (names[i]);
  meta_info = gst_meta_get_info (META_NAME);
  if (!meta_info)
    meta_info = gst_meta_register_custom (META_NAME, tags, NULL, NULL, NULL);
}

void
morlet_ledger_init (MorletLedger *ledger)
{
  *ledger = (MorletLedger){ .column_power = g_array_new (FALSE, FALSE, sizeof (gfloat)) };
}

void
morlet_ledger_clear (MorletLedger *ledger)
{
  mcwt_totals_clear (&ledger->totals);
  g_array_unref (ledger->column_power);
  g_bytes_unref (ledger->frequencies);
  g_bytes_unref (ledger->all_valid);
}

gboolean
morlet_ledger_configure (
    MorletLedger *ledger, const McwtConfig *config, const McwtRows *rows, McwtQuantity quantity)
{
  gfloat *frequencies = g_new (gfloat, rows->count);

  for (gint row = 0; row < rows->count; row++)
    frequencies[row] = (gfloat) rows->frequencies[row];
  g_bytes_unref (ledger->frequencies);
  ledger->frequencies = g_bytes_new_take (frequencies, (gsize) rows->count * sizeof *frequencies);
  g_clear_pointer (&ledger->all_valid, g_bytes_unref);

  ledger->extent.hop = config->hop;
  ledger->rate = (guint) config->rate;
  ledger->quantity = quantity;
  ledger->edges = config->edges;
  return mcwt_totals_adapt (&ledger->totals, rows, mcwt_config_outputs (config));
}

void
morlet_ledger_open (MorletLedger *ledger, guint64 first_column)
{
  mcwt_totals_reset (&ledger->totals);
  g_array_set_size (ledger->column_power, 0);
  ledger->extent.columns = 0;
  ledger->first_column = first_column;
}

void
morlet_ledger_add (MorletLedger *ledger, const McwtSpan *span)
{
  McwtExtent *extent = &ledger->extent;

  if (extent->columns == 0)
    extent->before = span->extent.before;
  extent->after = extent->columns * extent->hop + span->extent.after;
  extent->columns += span->columns;
  mcwt_totals_add_columns (&ledger->totals, span, ledger->edges);
  g_array_append_vals (
      ledger->column_power, span->column_power, (guint) (span->columns * ledger->totals.channels));
}

static GBytes *
valid_ranges (MorletLedger *ledger)
{
  const McwtRows *rows = ledger->totals.rows;
  const gboolean all = mcwt_rows_all_valid (rows, &ledger->extent);
  const guint32 *known = ledger->all_valid ? g_bytes_get_data (ledger->all_valid, NULL) : NULL;
  guint32 *ranges;
  GBytes *bytes;

  if (all && known && known[1] == ledger->extent.columns)
    return g_bytes_ref (ledger->all_valid);

  ranges = g_new (guint32, 2 * (gsize) rows->count);
  for (gssize row = 0; row < rows->count; row++) {
    const McwtRange range = all ? (McwtRange){ 0, ledger->extent.columns }
                                : mcwt_rows_valid (rows, (gint) row, &ledger->extent);

    ranges[2 * row] = (guint32) range.first;
    ranges[2 * row + 1] = (guint32) range.end;
  }
  bytes = g_bytes_new_take (ranges, 2 * (gsize) rows->count * sizeof *ranges);
  if (all) {
    g_bytes_unref (ledger->all_valid);
    ledger->all_valid = g_bytes_ref (bytes);
  }
  return bytes;
}

static GBytes *
means (const McwtTotals *totals, const gfloat *factors)
{
  const gsize count = (gsize) totals->channels * (gsize) totals->rows->count;
  gfloat *values = g_new (gfloat, count);

  mcwt_totals_mean (totals, factors, values);
  return g_bytes_new_take (values, count * sizeof *values);
}

static void
take_bytes (GstStructure *structure, Field field, GBytes *bytes)
{
  GValue value = G_VALUE_INIT;

  g_value_take_boxed (g_value_init (&value, G_TYPE_BYTES), bytes);
  gst_structure_id_take_value (structure, fields[field], &value);
}

void
morlet_ledger_attach (MorletLedger *ledger, GstBuffer *buffer)
{
  const McwtTotals *totals = &ledger->totals;
  GstStructure *structure = gst_custom_meta_get_structure (
      (GstCustomMeta *) gst_buffer_add_meta (buffer, meta_info, NULL));

  gst_structure_id_set (structure, fields[FIRST_COLUMN], G_TYPE_UINT64, ledger->first_column,
      fields[COLUMNS], G_TYPE_UINT, (guint) ledger->extent.columns, fields[BANDS], G_TYPE_UINT,
      (guint) totals->rows->count, fields[CHANNELS], G_TYPE_UINT, (guint) totals->channels,
      fields[RATE], G_TYPE_UINT, ledger->rate, fields[HOP], G_TYPE_UINT,
      (guint) MIN (ledger->extent.hop, G_MAXUINT), fields[QUANTITY], G_TYPE_STRING,
      morlet_enum_nick (MORLET_ENUM_QUANTITY, (gint) ledger->quantity), NULL);
  take_bytes (structure, FREQUENCIES, g_bytes_ref (ledger->frequencies));
  take_bytes (structure, POWER, means (totals, NULL));
  take_bytes (structure, BAND_POWER, means (totals, totals->rows->to_band_power));
  take_bytes (structure, COLUMN_POWER,
      g_bytes_new (ledger->column_power->data, ledger->column_power->len * sizeof (gfloat)));
  take_bytes (structure, VALID, valid_ranges (ledger));

  morlet_ledger_open (ledger, ledger->first_column + (guint64) ledger->extent.columns);
}
