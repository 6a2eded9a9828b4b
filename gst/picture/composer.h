/* Copies the plot and its margins into a frame, which is most of the time that a frame takes. */
#pragma once

#include "image.h"

/* Both give the same frame. Which is faster depends on the processor, on the machine's other work
 * and on how many frames downstream holds: 720p BGRx video takes 20 % longer past the cache on a
 * Zen 3, and half as long on a Zen 2. */
typedef enum {
  MORLET_COPYING_CACHED,
  MORLET_COPYING_PAST_CACHE,
  MORLET_COPYING_WAYS,
} MorletCopying;

/* Copies `inside` to `rect`, and the rest from the same place in `around` unless that is NULL. It
 * goes line by line, so that the frame is written in order. */
void morlet_compose (MorletCopying way, const MorletImage *frame, gint width, gint height,
    const MorletImage *inside, MorletRect rect, const MorletImage *around);

/* Times each way on a few frames now and then, to choose one for the rest. Starts zeroed. */
typedef struct {
  guint frames;
  gint64 start;
  gint64 shortest[MORLET_COPYING_WAYS];
} MorletCopyTimer;

/* Returns the way for this frame. */
MorletCopying morlet_copy_timer_start (MorletCopyTimer *timer);
void morlet_copy_timer_stop (MorletCopyTimer *timer);
