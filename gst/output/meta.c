#include "meta.h"

#include "gst/settings/enums.h"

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
static GType bytes_type;

void
morlet_meta_register (void)
{
  static const gchar *const names[FIELD_COUNT] = { "first-column", "columns", "bands", "channels",
    "rate", "hop", "quantity", "frequencies", "power", "band-power", "column-power", "valid" };
  /* With no tags, converters, scalers and encoders copy it. */
  static const gchar *tags[] = { NULL };

  for (gint i = 0; i < FIELD_COUNT; i++)
    fields[i] = g_quark_from_static_string (names[i]);
  bytes_type = G_TYPE_BYTES;
  meta_info = gst_meta_get_info (META_NAME);
  if (!meta_info)
    meta_info = gst_meta_register_custom (META_NAME, tags, NULL, NULL, NULL);
}

void
morlet_meta_init (MorletMeta *meta)
{
  *meta = (MorletMeta){ .column_power = g_array_new (FALSE, FALSE, sizeof (gfloat)) };
}

void
morlet_meta_clear (MorletMeta *meta)
{
  mcwt_totals_clear (&meta->totals);
  g_array_unref (meta->column_power);
  g_bytes_unref (meta->frequencies);
  g_bytes_unref (meta->all_valid);
}

gboolean
morlet_meta_configure (MorletMeta *meta, const McwtConfig *config, const McwtRows *rows,
    McwtQuantity quantity, guint64 first_column)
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
  meta->quantity = quantity;
  meta->edges = config->edges;
  return mcwt_totals_adapt (&meta->totals, rows, mcwt_config_outputs (config));
}

void
morlet_meta_open (MorletMeta *meta, guint64 first_column)
{
  mcwt_totals_reset (&meta->totals);
  g_array_set_size (meta->column_power, 0);
  meta->extent.columns = 0;
  meta->broken = FALSE;
  meta->first_column = meta->next_column = first_column;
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
morlet_meta_set_columns (MorletMeta *meta, McwtExtent extent, const gfloat *column_power)
{
  meta->first_column = 0;
  meta->extent = extent;
  g_array_append_vals (
      meta->column_power, column_power, (guint) (extent.columns * meta->totals.channels));
}

static GBytes *
valid_ranges (MorletMeta *meta)
{
  const McwtRows *rows = meta->totals.rows;
  const gboolean all = mcwt_rows_all_valid (rows, &meta->extent);
  const guint32 *known = meta->all_valid ? g_bytes_get_data (meta->all_valid, NULL) : NULL;
  guint32 *ranges;
  GBytes *bytes;

  if (all && known && known[1] == meta->extent.columns)
    return g_bytes_ref (meta->all_valid);

  ranges = g_new (guint32, 2 * (gsize) rows->count);
  for (gssize row = 0; row < rows->count; row++) {
    const McwtRange range = all ? (McwtRange){ 0, meta->extent.columns }
                                : mcwt_rows_valid (rows, (gint) row, &meta->extent);

    ranges[2 * row] = (guint32) range.first;
    ranges[2 * row + 1] = (guint32) range.end;
  }
  bytes = g_bytes_new_take (ranges, 2 * (gsize) rows->count * sizeof *ranges);
  if (all) {
    g_bytes_unref (meta->all_valid);
    meta->all_valid = g_bytes_ref (bytes);
  }
  return bytes;
}

/* A buffer of our own pool keeps its meta, and so the room for the fields. */
static GstStructure *
structure_on (GstBuffer *buffer, gboolean own_pool)
{
  GstMeta *kept = own_pool ? gst_buffer_get_meta (buffer, meta_info->api) : NULL;
  GstMeta *meta = kept ? kept : gst_buffer_add_meta (buffer, meta_info, NULL);

  if (own_pool)
    GST_META_FLAG_SET (meta, GST_META_FLAG_POOLED);
  return gst_custom_meta_get_structure ((GstCustomMeta *) meta);
}

/* The values are written out, since g_value_init() and the setters look the type up each time. */

static GValue
count_value (gint64 count)
{
  return (GValue){ G_TYPE_UINT, { { .v_uint = (guint) MIN (count, G_MAXUINT) } } };
}

static GValue
static_string_value (const gchar *string)
{
  return (GValue){ G_TYPE_STRING,
    { { .v_pointer = (gpointer) string }, { .v_uint = G_VALUE_NOCOPY_CONTENTS } } };
}

static GValue
bytes_value (GBytes *taken)
{
  return (GValue){ bytes_type, { { .v_pointer = taken } } };
}

static GValue
means_value (const McwtTotals *totals, const gfloat *factors)
{
  const gsize count = (gsize) totals->channels * (gsize) totals->rows->count;
  gfloat *values = g_new (gfloat, count);

  mcwt_totals_mean (totals, factors, values);
  return bytes_value (g_bytes_new_take (values, count * sizeof *values));
}

typedef struct {
  GValue values[FIELD_COUNT];
  gint stored;
} Contents;

/* Stops at a field that is not as we left it. */
static gboolean
overwrite_field (GQuark name, GValue *kept, gpointer data)
{
  Contents *contents = data;
  const GValue *value = &contents->values[contents->stored];

  if (contents->stored == FIELD_COUNT || name != fields[contents->stored] ||
      G_VALUE_TYPE (kept) != G_VALUE_TYPE (value) || kept->data[1].v_uint != value->data[1].v_uint)
    return FALSE;
  if (G_VALUE_TYPE (kept) == bytes_type)
    g_bytes_unref (kept->data[0].v_pointer);
  *kept = *value;
  contents->stored++;
  return TRUE;
}

/* Setting a field costs far more than overwriting it. */
static void
store_contents (GstStructure *structure, Contents *contents)
{
  if (!gst_structure_map_in_place (structure, overwrite_field, contents))
    while (gst_structure_n_fields (structure) > contents->stored)
      gst_structure_remove_field (
          structure, gst_structure_nth_field_name (structure, (guint) contents->stored));
  for (gint i = contents->stored; i < FIELD_COUNT; i++)
    gst_structure_id_take_value (structure, fields[i], &contents->values[i]);
}

void
morlet_meta_attach (MorletMeta *meta, GstBuffer *buffer, gboolean own_pool)
{
  const McwtTotals *totals = &meta->totals;
  const GArray *column_power = meta->column_power;

  store_contents (structure_on (buffer, own_pool),
      &(Contents){ .values = {
                       [FIRST_COLUMN] = { G_TYPE_UINT64, { { .v_uint64 = meta->first_column } } },
                       [COLUMNS] = count_value (meta->extent.columns),
                       [BANDS] = count_value (totals->rows->count),
                       [CHANNELS] = count_value (totals->channels),
                       [RATE] = count_value (meta->rate),
                       [HOP] = count_value (meta->extent.hop),
                       [QUANTITY] = static_string_value (
                           morlet_enum_nick (MORLET_ENUM_QUANTITY, (gint) meta->quantity)),
                       [FREQUENCIES] = bytes_value (g_bytes_ref (meta->frequencies)),
                       [POWER] = means_value (totals, NULL),
                       [BAND_POWER] = means_value (totals, totals->rows->to_band_power),
                       [COLUMN_POWER] = bytes_value (
                           g_bytes_new (column_power->data, column_power->len * sizeof (gfloat))),
                       [VALID] = bytes_value (valid_ranges (meta)),
                   } });
  morlet_meta_open (meta, meta->next_column);
}
