/* Plain samples, which need no decoding: a file with no header, or WAV, RF64 or Wave64. */
#include "reader.h"
#include "wavheader.h"

typedef struct {
  guint64 offset;   /* of the next byte in the file */
  guint64 end;      /* or MORLET_TO_THE_END */
  gboolean raw;     /* there is no header */
  GByteArray *rest; /* of a frame that a pipe has not finished */
} Pcm;

static GstClockTime
time_of (const MorletReader *reader, guint64 size)
{
  return gst_util_uint64_scale_int (
      size / (guint64) reader->info.bpf, GST_SECOND, reader->info.rate);
}

static void
warn_of_size (MorletReader *reader, guint64 present, guint64 promised)
{
  morlet_reader_warn (reader,
      "The file holds %s s, but its header says %s s, as after a recording or a copy that broke "
      "off. All that it holds is used",
      morlet_seconds (time_of (reader, present)).text,
      morlet_seconds (time_of (reader, promised)).text);
}

static gboolean
open_pcm (MorletReader *reader, GError **error G_GNUC_UNUSED)
{
  Pcm *self = reader->state;
  MorletWavHeader header = { .size = (guint64) reader->file.size };

  G_STATIC_ASSERT (MORLET_TO_THE_END == (guint64) -1);
  self->rest = g_byte_array_new ();
  self->raw = reader->info.rate > 0;
  if (!self->raw) {
    if (!morlet_wav_header_read (&header, &reader->file))
      return FALSE;
    morlet_reader_set_format (reader, header.format, header.rate, header.channels, header.speakers);
    if (header.promised != header.size)
      warn_of_size (reader, header.size, header.promised);
  }
  self->offset = header.offset;
  self->end = header.size == MORLET_TO_THE_END ? header.size : header.offset + header.size;
  if (header.size != MORLET_TO_THE_END)
    reader->duration = time_of (reader, header.size);
  return TRUE;
}

static void
check_end (MorletReader *reader)
{
  const Pcm *self = reader->state;
  const guint64 present = reader->frames * (guint64) reader->info.bpf + self->rest->len;

  if (self->end != MORLET_TO_THE_END && self->offset < self->end)
    warn_of_size (reader, present, present + self->end - self->offset);
  if (self->raw && self->rest->len > 0)
    morlet_reader_warn (reader,
        "The last %u bytes are not a whole frame of %d; are the format and the channels right?",
        self->rest->len, reader->info.bpf);
}

/* From a pipe it takes what has come, so that live audio is not held up. */
static GstBuffer *
read_pcm (MorletReader *reader, GError **error)
{
  Pcm *self = reader->state;
  const gsize frame = (gsize) reader->info.bpf;
  const gsize room = frame * CLAMP ((1 << 20) / frame, 1, MORLET_READ_FRAMES);
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, room, NULL);
  gsize size = gst_buffer_fill (
      buffer, 0, self->rest->len ? self->rest->data : (guint8 *) "", self->rest->len);
  gssize count = 1;
  GstMapInfo map;

  gst_buffer_map (buffer, &map, GST_MAP_WRITE);
  while (size < frame && count > 0) {
    const gsize wanted = MIN (room - size, self->end - self->offset);

    count =
        wanted ? morlet_file_read (&reader->file, self->offset, map.data + size, wanted, error) : 0;
    size += (gsize) MAX (count, 0);
    self->offset += (guint64) MAX (count, 0);
  }
  g_byte_array_set_size (self->rest, 0);
  g_byte_array_append (self->rest, map.data + size - size % frame, (guint) (size % frame));
  gst_buffer_unmap (buffer, &map);
  if (count == 0)
    check_end (reader);
  return morlet_reader_stamp (reader, buffer, size / frame);
}

static void
skip_pcm (MorletReader *reader, GstClockTime time)
{
  Pcm *self = reader->state;
  const guint64 frame = (guint64) reader->info.bpf;

  if (reader->file.size < 0)
    return;
  reader->frames = MIN (gst_util_uint64_scale_int (time, reader->info.rate, GST_SECOND),
      (self->end - self->offset) / frame);
  self->offset += reader->frames * frame;
}

static void
close_pcm (MorletReader *reader)
{
  g_byte_array_unref (((Pcm *) reader->state)->rest);
}

const MorletDecoder morlet_pcm_decoder = { "The PCM reader", open_pcm, read_pcm, skip_pcm,
  close_pcm, sizeof (Pcm), .knows_duration = TRUE };
