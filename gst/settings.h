/* The element's properties, and their safe passage to the streaming thread. */
#pragma once

#include "lib/grid.h"
#include "picture/look.h"
#include <gst/gst.h>

/* Plain data but for `frequencies`: use morlet_settings_copy() and morlet_settings_clear(). */
typedef struct {
  gdouble min_frequency;
  gdouble max_frequency;
  guint bands;
  McwtScale frequency_scale;
  guint bands_per_octave;
  GBytes *frequencies; /* of gdouble */
  gdouble omega0;
  gdouble support;
  guint shifts_per_period;
  guint hop;
  McwtPooling pooling;
  McwtQuantity quantity;
  McwtEdges edges;
  McwtChannelMode channel_mode;
  guint columns_per_buffer;
  guint n_threads;
  gdouble time_span;
  MorletLook look;

  /* These act at once; those above at the end of an output buffer. */
  gboolean post_messages;
  guint64 interval;
  MorletColors colors;
} MorletSettings;

void morlet_settings_copy (MorletSettings *to, const MorletSettings *from);
void morlet_settings_clear (MorletSettings *settings);

/* Whether they agree in all that does not act at once. */
gboolean morlet_settings_same_setup (const MorletSettings *a, const MorletSettings *b);

gboolean morlet_settings_check_colors (const MorletSettings *settings, GError **error);

typedef struct {
  GMutex lock;
  MorletSettings settings;
  gint changed;
} MorletProperties;

void morlet_properties_install (GObjectClass *object_class);
void morlet_properties_init (MorletProperties *properties);
void morlet_properties_clear (MorletProperties *properties);

/* FALSE for an unknown `id`. */
gboolean morlet_properties_set (MorletProperties *properties, guint id, const GValue *value);
gboolean morlet_properties_get (MorletProperties *properties, guint id, GValue *value);

/* Copies the settings if they have changed since the last call, or if `always`. */
gboolean morlet_properties_take (
    MorletProperties *properties, MorletSettings *settings, gboolean always);
