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
