/* The engine, and where in the run its columns lie. */
#pragma once

#include "gst/input/audioreader.h"

typedef enum {
  MORLET_PHASE_RUNNING,
  MORLET_PHASE_DRAINING, /* the run has ended */
  MORLET_PHASE_ENDED,    /* and so has the stream, and all is read */
} MorletPhase;

typedef struct {
  McwtEngine *engine;
  const McwtConfig *config;
  guint64 offset; /* samples of the run before the engine's column 0 */
  gint64 written; /* of the engine's columns */
  MorletPhase phase;
  McwtSpan *spans; /* for one read, with room for their sums */
  gfloat *sums;
} MorletTransform;

/* Takes `engine`, whose column 0 is at sample `offset` of the run. FALSE when out of memory. */
gboolean morlet_transform_init (
    MorletTransform *transform, McwtEngine *engine, guint64 offset, gint64 lead_in);
void morlet_transform_clear (MorletTransform *transform);
void morlet_transform_restart (MorletTransform *transform, guint64 offset);
void morlet_transform_set_phase (MorletTransform *transform, MorletPhase phase);

/* Takes what the engine has room for off `samples`, and returns its MCWT_INPUT_* flags. */
guint morlet_transform_push (MorletTransform *transform, MorletSamples *samples);

/* The longest span that may start at `column`. A last column that is partly padding comes alone. */
gint64 morlet_transform_longest_span (const MorletTransform *transform, gint64 column);
void morlet_transform_mark_written (MorletTransform *transform, const McwtSpan *span);

/* Samples of the run that the engine has been given. */
static inline guint64
morlet_transform_heard (const MorletTransform *transform)
{
  return transform->offset + (guint64) MAX (mcwt_engine_length (transform->engine), 0);
}

/* Where one of the engine's columns starts in the run, or if that is sooner where the run ends. */
static inline guint64
morlet_transform_sample (const MorletTransform *transform, gint64 column)
{
  const guint64 heard = morlet_transform_heard (transform);

  return MIN (transform->offset + (guint64) (column * transform->config->hop), heard);
}

static inline gboolean
morlet_transform_is_drained (const MorletTransform *transform)
{
  return transform->phase != MORLET_PHASE_RUNNING &&
      morlet_transform_sample (transform, transform->written) == morlet_transform_heard (transform);
}
