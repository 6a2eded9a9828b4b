/* The element's properties, and their safe passage to the streaming thread. */
#pragma once

#include "gst/picture/style.h"
#include "lib/mcwt.h"
#include <gst/gst.h>

/* These act at once. */
typedef struct {
  gboolean post_messages;
  guint64 interval;
  MorletColors colors; /* last: controllable */
} MorletLiveSettings;

/* Plain data but for `frequencies`: use morlet_settings_copy() and morlet_settings_clear(). */
typedef struct {
  gdouble min_frequency;
  gdouble max_frequency;
  guint bands;
  McwtScale frequency_scale;
  guint bands_per_octave;
  GBytes *frequencies; /* of gdouble */
  gdouble omega0;
  gdouble sigma_limit;
  McwtReassign reassign;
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
  MorletStyle style;

  MorletLiveSettings live; /* last: all above act at the end of an output buffer */
} MorletSettings;

void morlet_settings_copy (MorletSettings *to, const MorletSettings *from);
void morlet_settings_clear (MorletSettings *settings);
McwtGridRequest morlet_settings_grid (const MorletSettings *settings);

gboolean morlet_check_colors (const MorletColors *colors, GError **error);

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
