/* The engine with its column clock, and room for what it gives in one read. */
#pragma once

#include "gst/common/columnclock.h"
#include "gst/common/samples.h"

typedef struct {
  McwtEngine *engine;
  const McwtConfig *config;
  MorletColumnClock clock;
  McwtSpan *spans; /* for one read, with room for their sums */
  gfloat *sums;
} MorletTransform;

/* Takes `engine`, whose column 0 is at sample `offset` of the run. FALSE when out of memory. */
gboolean morlet_transform_init (
    MorletTransform *transform, McwtEngine *engine, guint64 offset, gint64 lead_in);
void morlet_transform_clear (MorletTransform *transform);
void morlet_transform_restart (MorletTransform *transform, guint64 offset);
void morlet_transform_drain (MorletTransform *transform);

/* Takes what the engine has room for off `samples`, and returns its MCWT_INPUT_* flags. */
guint morlet_transform_push (MorletTransform *transform, MorletSamples *samples);

/* The longest span that may start at `column`. A last column that is partly padding comes alone. */
gint64 morlet_transform_longest_span (const MorletTransform *transform, gint64 column);
