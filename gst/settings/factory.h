/* The factory presets: GstMorletCwt.prs, compiled in. */
#pragma once

#include <gst/gst.h>

/* With a group for each preset. */
GKeyFile *morlet_factory_presets (void);

/* Initialises `value` to what a preset gives a property. FALSE, and no value, if it gives none. */
gboolean morlet_factory_value (
    GKeyFile *presets, const gchar *preset, const GParamSpec *spec, GValue *value);
