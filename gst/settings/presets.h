/* GstPreset, with the factory presets built in: GStreamer's own search finds them only under its
 * own prefix, and never in a build folder or a static link. */
#pragma once

#include <glib.h>

void morlet_presets_init_interface (gpointer interface, gpointer data);
