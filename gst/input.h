/* Reads audio of any raw format as floats, a piece at a time. */
#pragma once

#include "lib/config.h"
#include <gst/audio/audio.h>

#define MORLET_INPUT_SAMPLES 8192

/* Sample i of channel c is planes[c][i * stride]. */
typedef struct {
  const gfloat *planes[MCWT_MAX_CHANNELS];
  gssize stride;
  gint64 frames;
} MorletSamples;

typedef struct {
  const GstAudioInfo *info;
  GstBuffer *buffer;
  GstMapInfo map;
  gsize offsets[MCWT_MAX_CHANNELS]; /* of the planes */
  /* The frames still to be read; the caller may narrow them. */
  guint64 first;
  guint64 end;

  union {
    gint32 integers[MORLET_INPUT_SAMPLES];
    gdouble doubles[MORLET_INPUT_SAMPLES];
  } unpacked;
  gfloat floats[MORLET_INPUT_SAMPLES];
} MorletInput;

/* Unlike gst_audio_info_from_caps(), it needs no channel positions. */
gboolean morlet_input_parse_caps (GstAudioInfo *info, const GstCaps *caps);

gboolean morlet_input_open (
    MorletInput *input, const GstAudioInfo *info, GstBuffer *buffer, GError **error);
void morlet_input_close (MorletInput *input);

/* The next piece, from the end backwards if `reverse`. FALSE when there is none. */
gboolean morlet_input_read (MorletInput *input, gboolean reverse, MorletSamples *samples);
