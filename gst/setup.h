/* From settings, audio and downstream's caps to an engine and a kind of writer, or to the reason
 * why there can be none. Nothing that is running is touched. */
#pragma once

#include "writer.h"

typedef struct {
  const MorletWriterClass *class;
  GstCaps *caps;
  McwtEngine *engine; /* NULL if the running one serves */
  gboolean lowered;   /* max-frequency was above half the sample rate */
} MorletSetup;

/* `writer` is the running one, or NULL. */
gboolean morlet_setup_make (MorletSetup *setup, const MorletSettings *settings,
    const GstAudioInfo *audio, GstPad *pad, const MorletWriter *writer, GError **error);
