/* The rows that reassignment convolves. They sample an integral over ln f, in equal steps between
 * each two of the rows asked for, so that what does not move in frequency stays smooth. */
#pragma once

#include "lib/mcwt.h"
#include "lib/support/arena.h"

typedef struct {
  double *frequencies;
  double *widths; /* in ln f */
  int count;
} McwtSources;

/* The integral over time takes at least this many. */
double mcwt_instants_per_sigma (const McwtConfig *config, double frequency);

bool mcwt_sources_make (McwtSources *sources, const McwtConfig *config, McwtArena *arena);
