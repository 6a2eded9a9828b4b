/* The GObject properties: who gave each its value, and their safe passage to the streaming thread.
 *
 * A property that nobody has set has the value that `preset` gives it, or else its default. */
#pragma once

#include "table.h"

enum {
  MORLET_CHANGED_LIVE = 1,
  MORLET_CHANGED_SETUP = 2,
};

/* The sets of properties have bit `id` for each. */
typedef struct {
  GObject *owner;
  GRecMutex lock;
  MorletSettings settings;
  guint changes; /* atomic */
  guint64 set_by_application;
  guint64 set_by_load; /* of GstPreset */

  guint64 overwritten;     /* the application's values that a factory preset has replaced */
  const gchar *overwriter; /* that preset's name */
  gboolean loading;        /* by the thread that holds the lock */
  const gchar *factory;    /* the name of what it loads; NULL for a user's own preset */
  MorletSettings unloaded; /* the settings before that, */
  guint64 set_before_load; /* and set_by_application then */
} MorletProperties;

void morlet_properties_install (GObjectClass *object_class);

/* Starts `properties` as those of `owner`, with their defaults. */
void morlet_properties_attach (MorletProperties *properties, GObject *owner);
MorletProperties *morlet_properties_of (GObject *owner);
void morlet_properties_clear (MorletProperties *properties);

void morlet_properties_set (MorletProperties *properties, guint id, const GValue *value);
void morlet_properties_get (MorletProperties *properties, guint id, GValue *value);

/* What is set and unset between these two is a preset's work, and reaches the streaming thread at
 * once. `factory` is the preset's name, or NULL unless it is a factory preset. */
void morlet_properties_begin_load (MorletProperties *properties, const gchar *factory);
void morlet_properties_unset (MorletProperties *properties, GParamSpec *spec);
void morlet_properties_end_load (MorletProperties *properties);

/* If loading a factory preset has overwritten values of the application's since the last call: the
 * text of a warning, to be freed. Otherwise NULL. */
gchar *morlet_properties_take_preset_warning (MorletProperties *properties);

/* MORLET_CHANGED_* since the last call. */
guint morlet_properties_take_changes (MorletProperties *properties);
void morlet_properties_copy (MorletProperties *properties, MorletSettings *settings);
