/* A sound file's samples, in order and with their times, from whichever decoder reads that kind of
 * file right. */
#pragma once

#include "file.h"
#include <gst/audio/audio.h>

GST_DEBUG_CATEGORY_EXTERN (morlet_source_debug);

/* Frames in a buffer, where we choose. */
#define MORLET_READ_FRAMES 8192

typedef struct MorletReader MorletReader;

typedef struct {
  const gchar *name;
  /* FALSE with no error if the file is not of its kind. Otherwise it sets `info`, and `duration`
   * if it knows that. */
  gboolean (*open) (MorletReader *reader, GError **error);
  /* Interleaved frames, stamped by morlet_reader_stamp(). It returns NULL with no error at the
   * end, and when the file is cancelled. */
  GstBuffer *(*read) (MorletReader *reader, GError **error);
  /* Before the first read. It goes as far towards `time` as is quick, and never past it. */
  void (*skip) (MorletReader *reader, GstClockTime time);
  /* Also after open() has failed. */
  void (*close) (MorletReader *reader);
  gsize state_size;
  gboolean knows_duration; /* exactly, if it gives one at all */
} MorletDecoder;

struct MorletReader {
  MorletFile file;
  const MorletDecoder *decoder;
  gpointer state; /* the decoder's; zeroed at first */

  GstAudioInfo info;     /* of the last buffer, or else of the first */
  GstClockTime duration; /* may be an estimate, or unknown */
  GstClockTime origin;   /* the next frame is `frames` after this time */
  guint64 frames;
  GQueue warnings; /* texts, for the owner to take */
};

/* `raw` describes a file with no header, or is NULL. `cancelled` is as in MorletFile. */
MorletReader *morlet_reader_new (
    const gchar *location, const GstAudioInfo *raw, const gint *cancelled, GError **error);
void morlet_reader_free (MorletReader *reader);

/* For decoders. */

extern const MorletDecoder morlet_pcm_decoder;
extern const MorletDecoder morlet_sndfile_decoder;
extern const MorletDecoder morlet_mpeg_decoder;
extern const MorletDecoder morlet_decodebin_decoder;

/* `speakers` is a WAV file's channel mask, or 0. */
void morlet_reader_set_format (
    MorletReader *reader, GstAudioFormat format, gint rate, gint channels, guint32 speakers);

/* The time of the next frame. */
GstClockTime morlet_reader_time (const MorletReader *reader);

/* Cuts a buffer to `frames`, gives it its time, and counts them. With none, it frees the buffer
 * and returns NULL. */
GstBuffer *morlet_reader_stamp (MorletReader *reader, GstBuffer *buffer, guint64 frames);

void morlet_reader_warn (MorletReader *reader, const gchar *format, ...) G_GNUC_PRINTF (2, 3);

/* For a file that cannot be read beyond the present frame. `cause` begins the message. */
void morlet_reader_break_off (const MorletReader *reader, const gchar *cause, GError **error);

/* Seconds, rounded down to hundredths, for a message. */
typedef struct {
  gchar text[32];
} MorletSeconds;

MorletSeconds morlet_seconds (GstClockTime time);
