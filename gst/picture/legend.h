/* The figure's title, the names of its panes, and the key to its hues. It exists only if
 * MORLET_HAVE_CAIRO is 1. */
#pragma once

#include "canvas.h"
#include "captions.h"
#include "colorizer.h"

/* Returns where the key ends in the lowest line, or 0 without one. */
gdouble morlet_legend_draw (
    const MorletCanvas *canvas, const MorletCaptions *captions, const MorletColorizer *colorizer);
