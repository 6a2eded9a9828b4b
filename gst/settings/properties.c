#include "properties.h"

#include "enums.h"
#include "factory.h"

#define OWN_PROPERTIES "morletcwt-properties"
#define BIT(id) (G_GUINT64_CONSTANT (1) << (id))
G_STATIC_ASSERT (MORLET_PROPERTIES < 64);

/* By id. They are the class's, which is never freed. */
static GParamSpec *specs[1 + MORLET_PROPERTIES];

void
morlet_properties_install (GObjectClass *object_class)
{
  for (guint id = 1; id <= MORLET_PROPERTIES; id++) {
    specs[id] = morlet_table_new_spec (id);
    g_object_class_install_property (object_class, id, specs[id]);
  }
}

void
morlet_properties_attach (MorletProperties *properties, GObject *owner)
{
  *properties = (MorletProperties){ .owner = owner };
  g_rec_mutex_init (&properties->lock);
  for (guint id = 1; id <= MORLET_PROPERTIES; id++)
    morlet_table_set (&properties->settings, id, g_param_spec_get_default_value (specs[id]));
  g_object_set_data (owner, OWN_PROPERTIES, properties);
}

MorletProperties *
morlet_properties_of (GObject *owner)
{
  return g_object_get_data (owner, OWN_PROPERTIES);
}

void
morlet_properties_clear (MorletProperties *properties)
{
  morlet_settings_clear (&properties->settings);
  g_rec_mutex_clear (&properties->lock);
}

static gboolean
has_value (const MorletSettings *settings, guint id, const GValue *value)
{
  GValue held = G_VALUE_INIT;
  gboolean same;

  morlet_table_get (settings, id, g_value_init (&held, specs[id]->value_type));
  same = gst_value_compare (&held, value) == GST_VALUE_EQUAL;
  g_value_unset (&held);
  return same;
}

/* Returns whether the value is a new one. */
static gboolean
store (MorletProperties *properties, guint id, const GValue *value)
{
  if (has_value (&properties->settings, id, value))
    return FALSE;
  morlet_table_set (&properties->settings, id, value);
  g_atomic_int_or (&properties->changes,
      morlet_table_acts_at_once (id) ? MORLET_CHANGED_LIVE : MORLET_CHANGED_SETUP);
  return TRUE;
}

/* Gives the properties that nobody has set the values of `preset`, or their defaults. The owner's
 * notifications must be frozen, so that no handler runs under the lock. */
static void
supply_unset (MorletProperties *properties)
{
  const gchar *preset =
      morlet_enum_nick (MORLET_ENUM_PRESET, (gint) properties->settings.live.preset);
  GKeyFile *presets = morlet_factory_presets ();

  for (guint id = 1; id <= MORLET_PROPERTIES; id++) {
    GValue value = G_VALUE_INIT;

    if ((properties->set_by_application | properties->set_by_load) & BIT (id))
      continue;
    if (!morlet_factory_value (presets, preset, specs[id], &value))
      g_param_value_set_default (specs[id], g_value_init (&value, specs[id]->value_type));
    if (store (properties, id, &value))
      g_object_notify_by_pspec (properties->owner, specs[id]);
    g_value_unset (&value);
  }
  g_key_file_unref (presets);
}

void
morlet_properties_set (MorletProperties *properties, guint id, const GValue *value)
{
  g_assert (id >= 1 && id <= MORLET_PROPERTIES);
  g_object_freeze_notify (properties->owner);
  g_rec_mutex_lock (&properties->lock);
  if (properties->loading) {
    properties->set_by_load |= BIT (id);
    properties->set_by_application &= ~BIT (id);
  } else {
    properties->set_by_application |= BIT (id);
    properties->overwritten &= ~BIT (id);
  }
  if (store (properties, id, value) && id == MORLET_PROPERTY_PRESET)
    supply_unset (properties);
  g_rec_mutex_unlock (&properties->lock);
  g_object_thaw_notify (properties->owner);
}

void
morlet_properties_get (MorletProperties *properties, guint id, GValue *value)
{
  g_assert (id >= 1 && id <= MORLET_PROPERTIES);
  g_rec_mutex_lock (&properties->lock);
  morlet_table_get (&properties->settings, id, value);
  g_rec_mutex_unlock (&properties->lock);
}

void
morlet_properties_begin_load (MorletProperties *properties, const gchar *factory)
{
  g_object_freeze_notify (properties->owner);
  g_rec_mutex_lock (&properties->lock);
  g_assert (!properties->loading);
  properties->loading = TRUE;
  properties->factory = g_intern_string (factory);
  properties->set_before_load = properties->set_by_application;
  morlet_settings_copy (&properties->unloaded, &properties->settings);
}

void
morlet_properties_unset (MorletProperties *properties, GParamSpec *spec)
{
  g_assert (properties->loading);
  for (guint id = 1; id <= MORLET_PROPERTIES; id++) {
    if (specs[id] == spec) {
      properties->set_by_application &= ~BIT (id);
      properties->set_by_load &= ~BIT (id);
    }
  }
}

/* Where the preset happens to have the application's value, that stays the application's. */
static void
note_overwritten (MorletProperties *properties, guint id)
{
  GValue before = G_VALUE_INIT;

  morlet_table_get (&properties->unloaded, id, g_value_init (&before, specs[id]->value_type));
  if (has_value (&properties->settings, id, &before)) {
    properties->set_by_application |= BIT (id);
  } else if (properties->factory) {
    properties->overwritten |= BIT (id);
    properties->overwriter = properties->factory;
  }
  g_value_unset (&before);
}

void
morlet_properties_end_load (MorletProperties *properties)
{
  g_assert (properties->loading);
  supply_unset (properties);
  for (guint id = 1; id <= MORLET_PROPERTIES; id++)
    if (properties->set_before_load & ~properties->set_by_application & BIT (id))
      note_overwritten (properties, id);
  morlet_settings_clear (&properties->unloaded);
  properties->loading = FALSE;
  g_rec_mutex_unlock (&properties->lock);
  g_object_thaw_notify (properties->owner);
}

gchar *
morlet_properties_take_preset_warning (MorletProperties *properties)
{
  GString *names = g_string_new (NULL);
  gchar *text = NULL;

  g_rec_mutex_lock (&properties->lock);
  for (guint id = 1; id <= MORLET_PROPERTIES; id++)
    if (properties->overwritten & BIT (id))
      g_string_append_printf (names, "%s%s", names->len ? ", " : "", specs[id]->name);
  if (properties->overwritten)
    text = g_strdup_printf ("Loading the preset %s (with @preset= or GstPreset) has overwritten "
                            "what was set for %s; use the property preset=%s, which keeps it",
        properties->overwriter, names->str, properties->overwriter);
  properties->overwritten = 0;
  g_rec_mutex_unlock (&properties->lock);
  g_string_free (names, TRUE);
  return text;
}

guint
morlet_properties_take_changes (MorletProperties *properties)
{
  return g_atomic_int_get (&properties->changes) ? g_atomic_int_and (&properties->changes, 0) : 0;
}

void
morlet_properties_copy (MorletProperties *properties, MorletSettings *settings)
{
  g_rec_mutex_lock (&properties->lock);
  morlet_settings_copy (settings, &properties->settings);
  g_rec_mutex_unlock (&properties->lock);
}
