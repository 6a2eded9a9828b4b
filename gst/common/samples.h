/* Audio as floats, on its way from the input to the engine. */
#pragma once

#include "lib/mcwt.h"
#include <glib.h>

/* Sample i of channel c is planes[c][i * stride]. A NULL planes[0] stands for silence. */
typedef struct {
  const gfloat *planes[MCWT_MAX_CHANNELS];
  gssize stride;
  gint64 frames;
} MorletSamples;

static inline void
morlet_samples_skip (MorletSamples *samples, gint channels, gint64 frames)
{
  samples->frames -= frames;
  /* In reverse, what follows the last frame lies before the buffer. */
  for (gint i = 0; samples->planes[0] && samples->frames > 0 && i < channels; i++)
    samples->planes[i] += frames * samples->stride;
}
