#include "factory.h"

#include "gst/config.h"

GKeyFile *
morlet_factory_presets (void)
{
  GKeyFile *presets = g_key_file_new ();

  g_key_file_load_from_data (presets, MORLET_PRESETS, (gsize) -1, G_KEY_FILE_NONE, NULL);
  g_key_file_remove_group (presets, "_presets_", NULL);
  return presets;
}

gboolean
morlet_factory_value (GKeyFile *presets, const gchar *preset, const GParamSpec *spec, GValue *value)
{
  gchar *text = g_key_file_get_value (presets, preset, spec->name, NULL);

  if (!text)
    return FALSE;
  if (!gst_value_deserialize (g_value_init (value, spec->value_type), text))
    g_assert_not_reached ();
  g_free (text);
  return TRUE;
}
