/* The GTypes of the element's choices. */
#pragma once

#include <glib-object.h>

typedef enum {
  MORLET_ENUM_SCALE,
  MORLET_ENUM_POOLING,
  MORLET_ENUM_REASSIGN,
  MORLET_ENUM_QUANTITY,
  MORLET_ENUM_EDGES,
  MORLET_ENUM_BREAKS,
  MORLET_ENUM_CHANNEL_MODE,
  MORLET_ENUM_MODE,
  MORLET_ENUM_COLORMAP,
  MORLET_ENUM_AXES,
  MORLET_ENUM_DIRECTION,
  MORLET_ENUM_LEVEL_SCALE,
  MORLET_ENUM_THEME,
  MORLET_ENUM_PANES,
  MORLET_ENUM_PRESET,
} MorletEnum;

GType morlet_enum_type (MorletEnum which);
const gchar *morlet_enum_nick (MorletEnum which, gint value);
