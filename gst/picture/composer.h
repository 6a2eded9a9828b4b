/* Copies the plot and its margins into a frame, which is most of the time that a frame takes. */
#pragma once

#include "image.h"

/* Copies `inside` to `rect`, and the rest from the same place in `around` unless that is NULL. It
 * goes line by line, so that the frame is written in order. */
void morlet_compose (const MorletImage *frame, gint width, gint height, const MorletImage *inside,
    MorletRect rect, const MorletImage *around);
