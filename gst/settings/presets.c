#include "presets.h"

#include "gst/config.h"
#include <gst/gst.h>

#define HEADER "_presets_"
#define LAST_PRESET "morletcwt-last-preset"

/* GStreamer's implementation, which handles the files. A stored preset hides a built-in one. */
static GstPresetInterface stored;

static GKeyFile *
built_in (void)
{
  GKeyFile *presets = g_key_file_new ();

  g_key_file_load_from_data (presets, MORLET_PRESETS, (gsize) -1, G_KEY_FILE_NONE, NULL);
  g_key_file_remove_group (presets, HEADER, NULL);
  return presets;
}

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
static gboolean
is_stored (GstPreset *preset, const gchar *name)
{
  gint properties = 0;
  GstPreset *trial;

  if (!is_listed (preset, name))
    return FALSE;
  trial = gst_object_ref_sink (g_object_new (G_OBJECT_TYPE (preset), NULL));
  g_signal_connect_swapped (trial, "notify", G_CALLBACK (count_notification), &properties);
  stored.load_preset (trial, name);
  gst_object_unref (trial);
  return properties > 0;
}

static gint
compare_names (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 (*(gchar *const *) a, *(gchar *const *) b);
}

static gchar **
get_preset_names (GstPreset *preset)
{
  GKeyFile *presets = built_in ();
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

/* GStreamer's list has the object's name and parent too, which a preset must not change. */
static gchar **
get_property_names (GstPreset *preset)
{
  guint count;
  GParamSpec **specs = g_object_class_list_properties (G_OBJECT_GET_CLASS (preset), &count);
  gchar **names = g_new0 (gchar *, count + 1);

  for (guint i = 0, own = 0; i < count; i++)
    if (specs[i]->owner_type == G_OBJECT_TYPE (preset))
      names[own++] = g_strdup (specs[i]->name);
  g_free (specs);
  return names;
}

/* Sets the properties of a built-in preset, or with `undo` their defaults. */
static void
apply (GObject *object, GKeyFile *presets, const gchar *name, gboolean undo)
{
  gchar **keys = g_key_file_get_keys (presets, name, NULL, NULL);

  for (gchar **key = keys; key && *key; key++) {
    GParamSpec *spec = g_object_class_find_property (G_OBJECT_GET_CLASS (object), *key);
    gchar *value = g_key_file_get_value (presets, name, *key, NULL);

    if (spec && undo)
      g_object_set_property (object, *key, g_param_spec_get_default_value (spec));
    else if (spec)
      gst_util_set_object_arg (object, *key, value);
    g_free (value);
  }
  g_strfreev (keys);
}

/* A launch line loads its preset after its properties, so a factory preset sets as few as it can.
 * It is undone when the next is loaded, so that the two do not mix. */
static gboolean
load_preset (GstPreset *preset, const gchar *name)
{
  GObject *object = G_OBJECT (preset);
  GKeyFile *presets = built_in ();
  const gboolean from_file = is_stored (preset, name);
  gboolean loaded = from_file || g_key_file_has_group (presets, name);

  if (loaded) {
    gchar *last = g_object_steal_data (object, LAST_PRESET);

    if (last)
      apply (object, presets, last, TRUE);
    g_free (last);
    g_object_set_data_full (object, LAST_PRESET, g_strdup (name), g_free);
    if (from_file)
      loaded = stored.load_preset (preset, name);
    else
      apply (object, presets, name, FALSE);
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
      (*value || is_stored (preset, name)))
    return TRUE;

  presets = built_in ();
  key = g_strconcat ("_meta/", tag, NULL);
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
  own->get_meta = get_meta;
}
