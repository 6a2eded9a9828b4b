/* The settings in effect, and the way from the properties, the audio and downstream's caps to an
 * engine and a kind of writer. */
#pragma once

#include "gst/output/writer.h"
#include "gst/settings/properties.h"

typedef struct {
  MorletProperties *properties;
  MorletErrors *errors;
  MorletSettings settings;
  gboolean pending; /* the properties ask for something that has not been tried */
  gboolean flowing; /* audio has come: a bad setting is now a warning, not the end */
} MorletSetup;

void morlet_setup_init (MorletSetup *setup, MorletProperties *properties, MorletErrors *errors);
void morlet_setup_clear (MorletSetup *setup);
void morlet_setup_note_audio (MorletSetup *setup);

/* If loading a preset has overwritten the application's values. Once audio flows that is meant, and
 * is only forgotten. */
void morlet_setup_warn_of_preset (MorletSetup *setup);

/* Looks at the properties, and takes those that act at once. */
void morlet_setup_poll (MorletSetup *setup);

/* At the end of a stream without any: an overview then has no frame. `writer` may be NULL. */
void morlet_setup_warn_of_no_audio (MorletSetup *setup, const MorletWriter *writer);

typedef struct {
  const MorletWriterClass *class;
  GstCaps *caps;
  McwtEngine *engine; /* NULL if the running one serves */
} MorletParts;

/* Builds what the properties ask for. If that cannot work it fails with an error, or once audio
 * flows warns and keeps the settings. `writer`, the running one or NULL, is not touched. */
GstFlowReturn morlet_setup_build (MorletSetup *setup, const GstAudioInfo *audio, GstPad *pad,
    const MorletWriter *writer, MorletParts *parts);

/* The same for the settings in use. What is pending stays so. */
GstFlowReturn morlet_setup_rebuild (MorletSetup *setup, const GstAudioInfo *audio, GstPad *pad,
    const MorletWriter *writer, MorletParts *parts);
