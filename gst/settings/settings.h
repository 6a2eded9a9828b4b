/* The values of the element's properties, and what they ask of the engine. */
#pragma once

#include "gst/common/timeline.h"
#include "gst/picture/style.h"
#include "lib/mcwt.h"
#include <gst/gst.h>

typedef enum {
  MORLET_PRESET_NONE,
  MORLET_PRESET_MUSIC,
  MORLET_PRESET_PAPER,
  MORLET_PRESET_SHARP,
  MORLET_PRESET_SONG,
  MORLET_PRESET_SPEECH,
  MORLET_PRESET_TRANSIENTS,
} MorletPreset;

/* These act at once. */
typedef struct {
  MorletPreset preset; /* its values are already in the other fields */
  MorletBreakRules breaks;
  gboolean post_messages;
  guint64 interval;
  MorletColors colors; /* last: controllable */
} MorletLiveSettings;

/* `frequencies` and the style's texts are counted references: use morlet_settings_copy() and
 * morlet_settings_clear(). */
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
  gdouble coherence_window;
  guint peaks;
  McwtEdges edges;
  McwtChannelMode channel_mode;
  guint columns_per_buffer;
  guint n_threads;
  gdouble time_span;
  gdouble max_look_ahead; /* seconds; -1: no limit */
  MorletStyle style;

  MorletLiveSettings live; /* last: all above act at the end of an output buffer */
} MorletSettings;

void morlet_settings_copy (MorletSettings *to, const MorletSettings *from);
void morlet_settings_clear (MorletSettings *settings);
McwtGridRequest morlet_settings_grid (const MorletSettings *settings);

/* All of an engine's configuration but its rows, hop and quantity. */
McwtConfig morlet_settings_config (const MorletSettings *settings, gint rate, gint channels);

gboolean morlet_check_colors (const MorletColors *colors, McwtError *error);

/* What the engine does not check, of settings that have given `bands` rows. */
gboolean morlet_settings_check_rows (const MorletSettings *settings, gint bands, McwtError *error);

/* Whether the settings work at some sample rate. */
gboolean morlet_settings_check (const MorletSettings *settings, McwtError *error);
