/* The values of the element's properties, and what they ask of the engine. */
#pragma once

#include "gst/input/timeline.h"
#include "gst/picture/style.h"
#include "lib/mcwt.h"
#include <gst/gst.h>

/* These act at once. */
typedef struct {
  MorletBreakRules breaks;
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

/* All of an engine's configuration but its rows, hop and quantity. */
McwtConfig morlet_settings_config (const MorletSettings *settings, gint rate, gint channels);

gboolean morlet_check_colors (const MorletColors *colors, McwtError *error);

/* Whether the settings work at some sample rate. */
gboolean morlet_settings_check (const MorletSettings *settings, McwtError *error);
