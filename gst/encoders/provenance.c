#include "provenance.h"

#include "decimal.h"

static const gchar *const shaping[] = { "min-frequency", "max-frequency", "bands",
  "frequency-scale", "bands-per-octave", "frequencies", "omega0", "sigma-limit", "reassign",
  "support", "shifts-per-period", "hop", "pooling", "quantity", "edges", "breaks", "max-fill",
  "channel-mode", "coherence-window", "peaks" };

static gboolean
is_morletcwt (GstObject *object)
{
  return object && g_str_equal (G_OBJECT_TYPE_NAME (object), "GstMorletCwt");
}

/* The pad through which a source pad's data came into its element or bin. */
static GstPad *
inlet_of (GstPad *source)
{
  GstIterator *links = gst_pad_iterate_internal_links (source);
  GValue item = G_VALUE_INIT;
  GstPad *inlet = NULL;

  if (links && gst_iterator_next (links, &item) == GST_ITERATOR_OK) {
    inlet = g_value_dup_object (&item);
    g_value_unset (&item);
  }
  g_clear_pointer (&links, gst_iterator_free);
  return inlet;
}

static GstObject *
find_upstream (GstPad *sink)
{
  g_autoptr (GstPad) source = gst_pad_get_peer (sink);
  g_autoptr (GstObject) parent = source ? gst_pad_get_parent (source) : NULL;
  g_autoptr (GstPad) inlet = NULL;

  if (is_morletcwt (parent))
    return g_steal_pointer (&parent);
  inlet = parent ? inlet_of (source) : NULL;
  return inlet ? find_upstream (inlet) : NULL;
}

static void
copy_property (GstStructure *settings, GObject *element, const gchar *name)
{
  GValue value = G_VALUE_INIT;

  if (!g_object_class_find_property (G_OBJECT_GET_CLASS (element), name))
    return;
  g_object_get_property (element, name, &value);
  if (G_VALUE_HOLDS_ENUM (&value))
    gst_structure_set (settings, name, G_TYPE_STRING,
        g_enum_get_value (g_type_class_peek (G_VALUE_TYPE (&value)), g_value_get_enum (&value))
            ->value_nick,
        NULL);
  else
    gst_structure_set_value (settings, name, &value);
  g_value_unset (&value);
}

/* A limit that was set keeps its digits, of which the meta has only a float's. */
static void
resolve_limit (GstStructure *settings, const gchar *name, gfloat row, guint rate)
{
  gdouble limit = 0;

  gst_structure_get_double (settings, name, &limit);
  if (limit == 0 || limit > rate / 2.0)
    gst_structure_set (settings, name, G_TYPE_DOUBLE, (gdouble) row, NULL);
}

GstStructure *
morlet_provenance_read (GstPad *pad, const MorletColumns *columns)
{
  const MorletShape *shape = &columns->shape;
  const gfloat *rows = morlet_shape_frequencies (shape);
  GstStructure *settings = gst_structure_new_empty ("settings");
  g_autoptr (GstObject) element = find_upstream (pad);

  for (gsize i = 0; element && i < G_N_ELEMENTS (shaping); i++)
    copy_property (settings, G_OBJECT (element), shaping[i]);
  resolve_limit (settings, "min-frequency", rows[0], columns->rate);
  resolve_limit (settings, "max-frequency", rows[shape->bands - 1], columns->rate);
  gst_structure_set (settings, "bands", G_TYPE_UINT, shape->bands, "hop", G_TYPE_UINT, columns->hop,
      "quantity", G_TYPE_STRING, shape->quantity, NULL);
  return settings;
}

/* The only strings are nicknames, which need no escapes. */
static void
append_json (GString *json, const GValue *value)
{
  if (GST_VALUE_HOLDS_ARRAY (value)) {
    g_string_append_c (json, '[');
    for (guint i = 0; i < gst_value_array_get_size (value); i++)
      append_json (g_string_append (json, i ? ", " : ""), gst_value_array_get_value (value, i));
    g_string_append_c (json, ']');
  } else if (G_VALUE_HOLDS_STRING (value)) {
    g_string_append_printf (json, "\"%s\"", g_value_get_string (value));
  } else if (G_VALUE_HOLDS_DOUBLE (value)) {
    morlet_append_short_double (json, g_value_get_double (value));
  } else {
    g_autofree gchar *text = gst_value_serialize (value);

    g_string_append (json, text);
  }
}

gchar *
morlet_provenance_to_json (const GstStructure *settings)
{
  GString *json = g_string_new ("{");

  for (guint i = 0; i < (guint) gst_structure_n_fields (settings); i++) {
    const gchar *name = gst_structure_nth_field_name (settings, i);

    g_string_append_printf (json, "%s\"%s\": ", i ? ", " : "", name);
    append_json (json, gst_structure_get_value (settings, name));
  }
  return g_string_free (g_string_append_c (json, '}'), FALSE);
}
