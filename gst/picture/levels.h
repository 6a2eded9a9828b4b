/* The colour scale: where on it a value lies, and what its labels say. */
#pragma once

#include "lib/mcwt.h"
#include "style.h"

/* Places one spectrum of power on the scale, from 0 to 1 and beyond. */
void morlet_levels_place (const MorletColors *colors, const McwtRows *rows, McwtQuantity quantity,
    const gfloat *power, gfloat *places);

typedef struct {
  gdouble low; /* at the ends of the scale, in the title's unit */
  gdouble high;
  gchar title[64];
  gchar unit[32]; /* for where the title has no room */
} MorletLevelRange;

MorletLevelRange morlet_levels_range (const MorletColors *colors, McwtQuantity quantity);
