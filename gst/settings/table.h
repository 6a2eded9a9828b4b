/* The table of properties: each one's name, range and default, and its field in the settings. */
#pragma once

#include "settings.h"

/* Their ids run from 1 to this. */
#define MORLET_PROPERTIES 44
#define MORLET_PROPERTY_PRESET 1

GParamSpec *morlet_table_new_spec (guint id);

/* Otherwise it acts at the end of an output buffer. */
gboolean morlet_table_acts_at_once (guint id);

/* `value` has the property's type. */
void morlet_table_set (MorletSettings *settings, guint id, const GValue *value);
void morlet_table_get (const MorletSettings *settings, guint id, GValue *value);
