#include "presets.h"

#include "factory.h"
#include "properties.h"

#define META "_meta/"
#define LAST_PRESET "morletcwt-last-preset"

/* GStreamer's implementation, which handles the files. A stored preset hides a built-in one. */
static GstPresetInterface stored;

static void
count_notification (gint *count)
{
  ++*count;
}

static gboolean
is_listed (GstPreset *preset, const gchar *name)
{
  gchar **names = stored.get_preset_names (preset);
  const gboolean found = names && g_strv_contains ((const gchar *const *) names, name);

  g_strfreev (names);
  return found;
}

/* Setting a factory preset's meta stores a preset of that name with no properties, which must not
 * hide it. Only loading one tells what it holds. */
static gint
count_stored_properties (GstPreset *preset, const gchar *name)
{
  gint properties = 0;
  GstPreset *trial;

  if (!is_listed (preset, name))
    return 0;
  trial = gst_object_ref_sink (g_object_new (G_OBJECT_TYPE (preset), NULL));
  g_signal_connect_swapped (trial, "notify", G_CALLBACK (count_notification), &properties);
  stored.load_preset (trial, name);
  gst_object_unref (trial);
  return properties;
}

static gint
compare_names (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 (*(gchar *const *) a, *(gchar *const *) b);
}

static gchar **
get_preset_names (GstPreset *preset)
{
  GKeyFile *presets = morlet_factory_presets ();
  gchar **lists[] = { stored.get_preset_names (preset), g_key_file_get_groups (presets, NULL) };
  GPtrArray *names = g_ptr_array_new ();

  for (gsize i = 0; i < G_N_ELEMENTS (lists); i++) {
    for (gchar **name = lists[i]; name && *name; name++)
      if (!g_ptr_array_find_with_equal_func (names, *name, g_str_equal, NULL))
        g_ptr_array_add (names, g_strdup (*name));
    g_strfreev (lists[i]);
  }
  g_key_file_unref (presets);
  g_ptr_array_sort (names, compare_names);
  g_ptr_array_add (names, NULL);
  return (gchar **) g_ptr_array_free (names, FALSE);
}

/* GStreamer's list has the object's name and parent too, which a preset must not change. The texts
 * are stored apart. */
static gchar **
get_property_names (GstPreset *preset)
{
  guint count;
  GParamSpec **specs = g_object_class_list_properties (G_OBJECT_GET_CLASS (preset), &count);
  gchar **names = g_new0 (gchar *, count + 1);

  for (guint i = 0, own = 0; i < count; i++)
    if (specs[i]->owner_type == G_OBJECT_TYPE (preset) && specs[i]->value_type != G_TYPE_STRING)
      names[own++] = g_strdup (specs[i]->name);
  g_free (specs);
  return names;
}

/* GStreamer escapes a string property twice when it saves it and unescapes it once when it loads
 * it, which spoils any space or "µ". So these go into the preset's meta, unless they are empty. */
static const gchar *const texts[] = { "title", "unit", "channel-names" };

static gboolean
save_preset (GstPreset *preset, const gchar *name)
{
  gboolean saved = stored.save_preset (preset, name);

  for (gsize i = 0; saved && i < G_N_ELEMENTS (texts); i++) {
    gchar *text, *escaped;

    g_object_get (preset, texts[i], &text, NULL);
    escaped = g_uri_escape_string (text, ",", TRUE);
    saved = stored.set_meta (preset, name, texts[i], escaped);
    g_free (escaped);
    g_free (text);
  }
  return saved;
}

static void
load_texts (GstPreset *preset, const gchar *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++) {
    gchar *escaped = NULL, *text;

    stored.get_meta (preset, name, texts[i], &escaped);
    text = g_uri_unescape_string (escaped, NULL);
    if (escaped)
      g_object_set (preset, texts[i], text ? text : escaped, NULL);
    g_free (escaped);
    g_free (text);
  }
}

/* Sets the properties of a built-in preset, or with `undo` unsets them. */
static void
apply (GObject *object, GKeyFile *presets, const gchar *name, gboolean undo)
{
  gchar **keys = g_key_file_get_keys (presets, name, NULL, NULL);

  for (gchar **key = keys; key && *key; key++) {
    GParamSpec *spec = g_object_class_find_property (G_OBJECT_GET_CLASS (object), *key);
    GValue value = G_VALUE_INIT;

    if (spec && undo) {
      morlet_properties_unset (morlet_properties_of (object), spec);
    } else if (spec && morlet_factory_value (presets, name, spec, &value)) {
      g_object_set_property (object, *key, &value);
      g_value_unset (&value);
    }
  }
  g_strfreev (keys);
}

static gint
count_built_in_properties (GKeyFile *presets, const gchar *name)
{
  gchar **keys = g_key_file_get_keys (presets, name, NULL, NULL);
  gint count = 0;

  for (gchar **key = keys; key && *key; key++)
    count += !g_str_has_prefix (*key, META);
  g_strfreev (keys);
  return count;
}

/* A launch line loads its preset after its properties, so a factory preset sets as few as it can.
 * It is undone when the next is loaded, so that the two do not mix. */
static gboolean
load_preset (GstPreset *preset, const gchar *name)
{
  GObject *object = G_OBJECT (preset);
  GKeyFile *presets = morlet_factory_presets ();
  const gint in_file = count_stored_properties (preset, name);
  const gint built_in = count_built_in_properties (presets, name);
  /* GStreamer may find our own installed file. What a user saves holds every property. */
  const gboolean is_factory = in_file == 0 || in_file == built_in;
  gboolean loaded = in_file > 0 || built_in > 0;

  if (loaded) {
    gchar *last;

    morlet_properties_begin_load (morlet_properties_of (object), is_factory ? name : NULL);
    last = g_object_steal_data (object, LAST_PRESET);
    if (last)
      apply (object, presets, last, TRUE);
    g_free (last);
    g_object_set_data_full (object, LAST_PRESET, g_strdup (name), g_free);
    if (in_file > 0) {
      loaded = stored.load_preset (preset, name);
      load_texts (preset, name);
    } else {
      apply (object, presets, name, FALSE);
    }
    morlet_properties_end_load (morlet_properties_of (object));
  }
  g_key_file_unref (presets);
  return loaded;
}

static gboolean
get_meta (GstPreset *preset, const gchar *name, const gchar *tag, gchar **value)
{
  GKeyFile *presets;
  gchar *key;

  if (is_listed (preset, name) && stored.get_meta (preset, name, tag, value) &&
      (*value || count_stored_properties (preset, name) > 0))
    return TRUE;

  presets = morlet_factory_presets ();
  key = g_strconcat (META, tag, NULL);
  *value = g_key_file_get_value (presets, name, key, NULL);
  g_free (key);
  g_key_file_unref (presets);
  return *value != NULL;
}

void
morlet_presets_init_interface (gpointer interface, gpointer data G_GNUC_UNUSED)
{
  GstPresetInterface *own = interface;

  stored = *own;
  own->get_preset_names = get_preset_names;
  own->get_property_names = get_property_names;
  own->load_preset = load_preset;
  own->save_preset = save_preset;
  own->get_meta = get_meta;
}
