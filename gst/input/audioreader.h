/* Reads audio of any raw format as floats, a few thousand at a time. */
#pragma once

#include "gst/common/samples.h"
#include "gst/common/timeline.h"

/* The most in one read. The engine works a tenth faster on 8192 frames than on 1024. */
#define MORLET_READER_FRAMES 8192
#define MORLET_READER_SAMPLES (8 * MORLET_READER_FRAMES)
#define MORLET_UNPACKED 2048

typedef struct {
  const GstAudioInfo *info;
  GstBuffer *buffer;
  GstMapInfo map;
  gsize offsets[MCWT_MAX_CHANNELS]; /* of the planes */
  guint64 frames;

  union {
    gint32 integers[MORLET_UNPACKED];
    gdouble doubles[MORLET_UNPACKED];
  } unpacked;
  gfloat floats[MORLET_READER_SAMPLES];
} MorletAudioReader;

/* Unlike gst_audio_info_from_caps(), it needs no channel positions. */
gboolean morlet_audio_reader_parse_caps (GstAudioInfo *info, const GstCaps *caps);

gboolean morlet_audio_reader_open (
    MorletAudioReader *reader, const GstAudioInfo *info, GstBuffer *buffer, GError **error);
void morlet_audio_reader_close (MorletAudioReader *reader);

/* Takes frames off the start of `piece`, or backwards off its end. FALSE when none is left. */
gboolean morlet_audio_reader_read (
    MorletAudioReader *reader, MorletPiece *piece, gboolean reverse, MorletSamples *samples);
