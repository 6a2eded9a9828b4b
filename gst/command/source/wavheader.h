/* Where the plain samples of a WAV, RF64 or Wave64 file lie. Recorders that crash, write to a pipe
 * or pass 4 GiB leave wrong sizes in the header, so those are checked against the file. */
#pragma once

#include "file.h"
#include <gst/audio/audio.h>

#define MORLET_TO_THE_END G_MAXUINT64

typedef struct {
  GstAudioFormat format;
  gint rate;
  gint channels;
  guint32 speakers; /* the channel mask, or 0 */
  guint64 offset;
  guint64 size;     /* bytes to read; from a pipe also MORLET_TO_THE_END */
  guint64 promised; /* by the header, unless that has only a placeholder: then `size` */
} MorletWavHeader;

/* FALSE for any other file, and for compressed samples. */
gboolean morlet_wav_header_read (MorletWavHeader *header, MorletFile *file);
