/* Copies the plot and its margins into a frame, which is most of the time that a frame takes. */
#pragma once

#include "image.h"

/* Frames for which each of its two ways is timed. */
#define MORLET_COMPOSER_TRIAL 8

/* Starts zeroed. */
typedef struct {
  guint frames;
  gint64 times[2]; /* of the last trials: through the cache, and past it */
} MorletComposer;

/* Copies `inside` to `rect`, and `around`, unless NULL, to the rest. It goes line by line, so that
 * the image is written in order. */
void morlet_composer_run (MorletComposer *composer, const MorletImage *image, gint width,
    gint height, const MorletImage *inside, MorletRect rect, const MorletImage *around);
