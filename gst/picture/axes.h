/* All that cairo draws: the fixed parts of the axes, and the glyphs of the moving ones. */
#pragma once

#include "ticks.h"

typedef struct {
  const MorletLayout *layout;
  const MorletEncoding *encoding;
  const McwtRows *rows;
  McwtScale scale;
  McwtQuantity quantity;
  MorletAxes axes;
  MorletColors colors;
} MorletAxesContent;

#define MORLET_GLYPHS "0123456789:."

typedef struct {
  gint width; /* of each cell */
  gint height;
  gint advances[sizeof MORLET_GLYPHS - 1];
  guint8 *coverage; /* [glyphs][height][width] */
} MorletGlyphs;

/* Both return FALSE when out of memory. They exist only if MORLET_HAVE_CAIRO is 1. */
gboolean morlet_axes_draw (const MorletAxesContent *content, const MorletImage *image);
gboolean morlet_glyphs_draw (MorletGlyphs *glyphs, gint font_size);
