#include "metafields.h"

#define META_NAME "GstMorletCwtMeta"

static const gchar *const names[MORLET_FIELD_COUNT] = { "first-column", "columns", "bands",
  "channels", "rate", "hop", "quantity", "frequencies", "power", "band-power", "column-power",
  "valid", "peak-frequency", "peak-power" };
static const GstMetaInfo *meta_info;

/* Structures compare names as quarks before GStreamer 1.26, and as strings from then on. */
#if GST_CHECK_VERSION(1, 26, 0)
static GstIdStr ids[MORLET_FIELD_COUNT];
#define INIT_ID(field) gst_id_str_set_static_str (&ids[field], names[field])
#define GET_VALUE(structure, field) gst_structure_id_str_get_value (structure, &ids[field])
#define TAKE_VALUE(structure, field, value) \
  gst_structure_id_str_take_value (structure, &ids[field], value)
#else
static GQuark ids[MORLET_FIELD_COUNT];
#define INIT_ID(field) (ids[field] = g_quark_from_static_string (names[field]))
#define GET_VALUE(structure, field) gst_structure_id_get_value (structure, ids[field])
#define TAKE_VALUE(structure, field, value) \
  gst_structure_id_take_value (structure, ids[field], value)
#endif

void
morlet_fields_register (void)
{
  /* With no tags, converters, scalers and encoders copy it. */
  static const gchar *tags[] = { NULL };

  for (gint field = 0; field < MORLET_FIELD_COUNT; field++)
    INIT_ID (field);
  meta_info = gst_meta_get_info (META_NAME);
  if (!meta_info)
    meta_info = gst_meta_register_custom (META_NAME, tags, NULL, NULL, NULL);
}

GstStructure *
morlet_fields_of (GstBuffer *buffer, gboolean own_pool)
{
  GstMeta *kept = own_pool ? gst_buffer_get_meta (buffer, meta_info->api) : NULL;
  GstMeta *meta = kept ? kept : gst_buffer_add_meta (buffer, meta_info, NULL);

  if (own_pool)
    GST_META_FLAG_SET (meta, GST_META_FLAG_POOLED);
  return gst_custom_meta_get_structure ((GstCustomMeta *) meta);
}

void
morlet_fields_trim (GstStructure *fields, MorletField last)
{
  for (guint i = 0; gst_structure_n_fields (fields) > (gint) last + 1;) {
    const gchar *name = gst_structure_nth_field_name (fields, i);
    MorletField field = 0;

    while (field <= last && !g_str_equal (name, names[field]))
      field++;
    if (field > last)
      gst_structure_remove_field (fields, name);
    else
      i++;
  }
}

static gboolean
holds (const GValue *kept, GType type)
{
  return kept && G_VALUE_TYPE (kept) == type;
}

void
morlet_fields_set_position (GstStructure *fields, MorletField field, guint64 position)
{
  GValue value = G_VALUE_INIT;

  g_value_set_uint64 (g_value_init (&value, G_TYPE_UINT64), position);
  TAKE_VALUE (fields, field, &value);
}

void
morlet_fields_set_count (GstStructure *fields, MorletField field, gint64 count)
{
  const GValue *kept = GET_VALUE (fields, field);
  const guint number = (guint) MIN (count, G_MAXUINT);
  GValue value = G_VALUE_INIT;

  if (holds (kept, G_TYPE_UINT) && g_value_get_uint (kept) == number)
    return;
  g_value_set_uint (g_value_init (&value, G_TYPE_UINT), number);
  TAKE_VALUE (fields, field, &value);
}

void
morlet_fields_set_name (GstStructure *fields, MorletField field, const gchar *name)
{
  const GValue *kept = GET_VALUE (fields, field);
  GValue value = G_VALUE_INIT;

  if (holds (kept, G_TYPE_STRING) && g_value_get_string (kept) == name)
    return;
  g_value_set_static_string (g_value_init (&value, G_TYPE_STRING), name);
  TAKE_VALUE (fields, field, &value);
}

void
morlet_fields_take (GstStructure *fields, MorletField field, GBytes *bytes)
{
  GValue value = G_VALUE_INIT;

  g_value_take_boxed (g_value_init (&value, G_TYPE_BYTES), bytes);
  TAKE_VALUE (fields, field, &value);
}

void
morlet_fields_share (GstStructure *fields, MorletField field, GBytes *bytes)
{
  const GValue *kept = GET_VALUE (fields, field);

  if (!holds (kept, G_TYPE_BYTES) || g_value_peek_pointer (kept) != bytes)
    morlet_fields_take (fields, field, g_bytes_ref (bytes));
}
