/* The engine with its column clock, and room for what it gives in one read. */
#pragma once

#include "gst/common/columnclock.h"
#include "gst/common/samples.h"
#include "gst/common/spans.h"

typedef struct {
  McwtEngine *engine;
  const McwtConfig *config;
  MorletColumnClock clock;
  MorletSpans read;
} MorletTransform;

/* Takes `engine`, whose column 0 is at sample `offset` of the run. */
void morlet_transform_init (
    MorletTransform *transform, McwtEngine *engine, guint64 offset, gint64 lead_in);
void morlet_transform_clear (MorletTransform *transform);

/* Before the first read. `extras` as for morlet_spans_reserve(). FALSE when out of memory. */
gboolean morlet_transform_reserve (MorletTransform *transform, guint extras);
void morlet_transform_restart (MorletTransform *transform, guint64 offset);
void morlet_transform_drain (MorletTransform *transform);

/* Returns how many of `samples` the engine had room for, and adds MCWT_INPUT_* to `flags`. */
gint64 morlet_transform_push (
    MorletTransform *transform, const MorletSamples *samples, guint *flags);

/* The longest span that may start at `column`. A last column that is partly padding comes alone. */
gint64 morlet_transform_longest_span (const MorletTransform *transform, gint64 column);
