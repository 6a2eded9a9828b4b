/* The GObject properties, and their safe passage to the streaming thread. */
#pragma once

#include "settings.h"

enum {
  MORLET_CHANGED_LIVE = 1,
  MORLET_CHANGED_SETUP = 2,
};

typedef struct {
  GRecMutex lock;
  MorletSettings settings;
  guint changes; /* atomic */
} MorletProperties;

void morlet_properties_install (GObjectClass *object_class);
void morlet_properties_init (MorletProperties *properties, GObjectClass *object_class);
void morlet_properties_clear (MorletProperties *properties);

void morlet_properties_set (MorletProperties *properties, guint id, const GValue *value);
void morlet_properties_get (MorletProperties *properties, guint id, GValue *value);

/* MORLET_CHANGED_* since the last call. */
guint morlet_properties_take_changes (MorletProperties *properties);
void morlet_properties_copy (MorletProperties *properties, MorletSettings *settings);
