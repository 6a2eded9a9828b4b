/* MP3 and MP2, through libmpg123, which leaves out the samples that the encoder has added. */
#include "reader.h"
#include <gst/base/gsttypefindhelper.h>
#include <mpg123.h>
#include <stdio.h>
#include <unistd.h>

/* The delay of encoder and decoder together, for a file that does not record it. That of layer III
 * is LAME's, which made most such files. */
#define LAYER_3_DELAY (576 + 529)
#define LAYER_2_DELAY 481
#define SNIFFED (64 << 10)

typedef struct {
  mpg123_handle *handle;
  gint64 unrecorded_delay; /* frames that the library does not know to leave out */
  gint64 to_drop;
  gboolean format_is_new;
  gboolean has_length; /* `duration` is the header's, and no estimate */
} Mpeg;

/* A tag's size has seven bits to a byte, and leaves out its header and any footer. */
static guint64
skip_id3_tags (MorletFile *file)
{
  guint64 offset = 0;
  guint8 tag[10];

  while (
      morlet_file_has_at (file, offset, "ID3") && morlet_file_peek (file, offset, tag, sizeof tag))
    offset +=
        (tag[5] & 0x10 ? 20U : 10U) + (guint) (tag[6] << 21 | tag[7] << 14 | tag[8] << 7 | tag[9]);
  return offset;
}

/* libmpg123 itself would find frames in any file that is long enough. */
static gboolean
is_mpeg_audio (MorletFile *file)
{
  g_autofree guint8 *head = g_malloc (SNIFFED);
  const gssize size = morlet_file_read (file, skip_id3_tags (file), head, SNIFFED, NULL);
  g_autoptr (GstCaps) type =
      size > 0 ? gst_type_find_helper_for_data (NULL, head, (gsize) size, NULL) : NULL;
  g_autoptr (GstCaps) wanted = gst_caps_from_string ("audio/mpeg, mpegversion = (int) 1");

  return type && gst_caps_can_intersect (type, wanted);
}

static gboolean
take_format (MorletReader *reader)
{
  const Mpeg *self = reader->state;
  gint channels, encoding;
  glong rate;

  if (mpg123_getformat (self->handle, &rate, &channels, &encoding) != MPG123_OK ||
      encoding != MPG123_ENC_FLOAT_32)
    return FALSE;
  if (reader->frames > 0)
    reader->origin = morlet_reader_time (reader);
  reader->frames = 0;
  morlet_reader_set_format (reader, GST_AUDIO_FORMAT_F32, (gint) rate, channels, 0);
  return TRUE;
}

static gboolean
open_mpeg (MorletReader *reader, GError **error G_GNUC_UNUSED)
{
  Mpeg *self = reader->state;
  struct mpg123_frameinfo frame;
  glong recorded_delay = -1;
  off_t length;

  if (!is_mpeg_audio (&reader->file) || lseek (reader->file.fd, 0, SEEK_SET) < 0 ||
      !(self->handle = mpg123_new (NULL, NULL)))
    return FALSE;
  mpg123_param (self->handle, MPG123_ADD_FLAGS,
      MPG123_QUIET | MPG123_GAPLESS | MPG123_FORCE_FLOAT | MPG123_SKIP_ID3V2, 0);
  mpg123_param (self->handle, MPG123_RESYNC_LIMIT, -1, 0);
  if (mpg123_open_fd (self->handle, reader->file.fd) != MPG123_OK || !take_format (reader) ||
      mpg123_info (self->handle, &frame) != MPG123_OK)
    return FALSE;

  mpg123_getstate (self->handle, MPG123_ENC_DELAY, &recorded_delay, NULL);
  self->has_length = recorded_delay >= 0;
  if (!self->has_length)
    self->to_drop = self->unrecorded_delay = frame.layer == 3 ? LAYER_3_DELAY : LAYER_2_DELAY;
  length = mpg123_length (self->handle);
  if (length > 0)
    reader->duration = gst_util_uint64_scale_int ((guint64) length, GST_SECOND, reader->info.rate);
  return TRUE;
}

/* Some writers count a frame more than they write. */
static gboolean
ends_early (const MorletReader *reader)
{
  return ((const Mpeg *) reader->state)->has_length && GST_CLOCK_TIME_IS_VALID (reader->duration) &&
      morlet_reader_time (reader) + 200 * GST_MSECOND < reader->duration;
}

static GstBuffer *
read_mpeg (MorletReader *reader, GError **error)
{
  Mpeg *self = reader->state;
  const gsize room = sizeof (gfloat) * 2 * MORLET_READ_FRAMES;
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, room, NULL);
  gint status = MPG123_OK;
  gsize size = 0;
  GstMapInfo map;

  gst_buffer_map (buffer, &map, GST_MAP_WRITE);
  while (size == 0 && (status == MPG123_OK || status == MPG123_NEW_FORMAT)) {
    const gboolean dropping = self->to_drop > 0;

    /* A new format is announced with the last samples of the old one, or with none. */
    if (self->format_is_new && !take_format (reader))
      status = MPG123_ERR;
    else
      status = mpg123_read (self->handle, map.data,
          dropping ? (gsize) (self->to_drop * reader->info.bpf) : room, &size);
    self->format_is_new = status == MPG123_NEW_FORMAT;
    if (dropping) {
      self->to_drop -= (gint64) size / reader->info.bpf;
      size = 0;
    }
  }
  gst_buffer_unmap (buffer, &map);

  /* A last frame that is cut off is an error too, but no reason to refuse a file of no stated
   * length. */
  if (size == 0 && ends_early (reader))
    morlet_reader_break_off (reader, "The file is damaged or cut off", error);
  else if (size == 0 && status != MPG123_DONE &&
      lseek (reader->file.fd, 0, SEEK_CUR) < reader->file.size)
    morlet_reader_break_off (reader, "The file is damaged", error);
  return morlet_reader_stamp (reader, buffer, size / (gsize) reader->info.bpf);
}

/* A second early, because a frame draws on the bits and the filters of those before it. */
static void
skip_mpeg (MorletReader *reader, GstClockTime time)
{
  Mpeg *self = reader->state;
  const GstClockTime target = MIN (time, reader->duration);
  const guint64 frame =
      gst_util_uint64_scale_int (target - MIN (target, GST_SECOND), reader->info.rate, GST_SECOND);
  const off_t reached =
      frame > 0 ? mpg123_seek (self->handle, (off_t) frame + self->unrecorded_delay, SEEK_SET) : -1;

  if (reached >= self->unrecorded_delay) {
    reader->frames = (guint64) (reached - self->unrecorded_delay);
    self->to_drop = 0;
  }
}

static void
close_mpeg (MorletReader *reader)
{
  g_clear_pointer (&((Mpeg *) reader->state)->handle, mpg123_delete);
}

const MorletDecoder morlet_mpeg_decoder = { "libmpg123", open_mpeg, read_mpeg, skip_mpeg,
  close_mpeg, sizeof (Mpeg), .knows_duration = FALSE };
