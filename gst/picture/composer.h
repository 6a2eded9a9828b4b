/* Copies the plot and its margins into a frame, which is most of the time that a frame takes. */
#pragma once

#include "margins.h"

#define MORLET_COMPOSER_WAYS 3
/* Frames for which each way of copying is timed. */
#define MORLET_COMPOSER_TRIAL 8

/* Starts zeroed. */
typedef struct {
  guint frames;
  gint64 times[MORLET_COMPOSER_WAYS]; /* the shortest in the last trials */
} MorletComposer;

/* Copies `inside` to `rect`, and `around`, unless NULL, to the rest. It goes line by line, so that
 * the image is written in order. */
void morlet_composer_run (MorletComposer *composer, const MorletImage *image, gint width,
    gint height, const MorletImage *inside, MorletRect rect, const MorletMargins *around);
