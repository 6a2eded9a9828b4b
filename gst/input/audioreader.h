/* Reads audio of any raw format as floats, a few thousand at a time. */
#pragma once

#include "gst/common/samples.h"
#include "gst/common/timeline.h"

/* The formats that are known to read right, widest first. GST_AUDIO_FORMATS_ALL grows with
 * GStreamer, and 1.28 unpacks its new S20_32 and U20_32 with a wrong stride. */
#if G_BYTE_ORDER == G_LITTLE_ENDIAN
#define MORLET_BOTH_ORDERS(name) #name "LE, " #name "BE, "
#else
#define MORLET_BOTH_ORDERS(name) #name "BE, " #name "LE, "
#endif
#define MORLET_INTEGERS(bits) MORLET_BOTH_ORDERS (S##bits) MORLET_BOTH_ORDERS (U##bits)
/* clang-format off */
#define MORLET_AUDIO_FORMATS \
  "{ " MORLET_BOTH_ORDERS (F64) MORLET_BOTH_ORDERS (F32) MORLET_INTEGERS (32) \
  MORLET_INTEGERS (24_32) MORLET_INTEGERS (24) MORLET_INTEGERS (20) MORLET_INTEGERS (18) \
  MORLET_INTEGERS (16) "S8, U8 }"
/* clang-format on */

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

/* Unlike gst_audio_info_from_caps(), it does without channel positions if the caps give none. */
gboolean morlet_audio_reader_parse_caps (GstAudioInfo *info, const GstCaps *caps);

gboolean morlet_audio_reader_open (
    MorletAudioReader *reader, const GstAudioInfo *info, GstBuffer *buffer, GError **error);
void morlet_audio_reader_close (MorletAudioReader *reader);

/* Takes frames off the start of `piece`, or backwards off its end. FALSE when none is left. */
gboolean morlet_audio_reader_read (
    MorletAudioReader *reader, MorletPiece *piece, gboolean reverse, MorletSamples *samples);
