#include "wavheader.h"

#include <string.h>

#define TAG_PCM 1
#define TAG_FLOAT 3
#define TAG_EXTENSIBLE 0xfffe
#define FOUR_GIB (G_GUINT64_CONSTANT (1) << 32)

typedef struct {
  gchar name[5];
  guint64 offset; /* of its contents */
  guint64 size;
} Chunk;

/* Wave64 has 16 bytes of name, of which the first four are RIFF's, and 8 of size, which counts
 * all 24. */
static gboolean
read_chunk (MorletFile *file, guint64 offset, gboolean wave64, Chunk *chunk)
{
  const gsize length = wave64 ? 24 : 8;
  guint8 bytes[24];

  if (!morlet_file_peek (file, offset, bytes, length))
    return FALSE;
  *chunk = (Chunk){ .offset = offset + length, .size = GST_READ_UINT32_LE (bytes + 4) };
  memcpy (chunk->name, bytes, 4);
  if (wave64)
    chunk->size = CLAMP (GST_READ_UINT64_LE (bytes + 16), length, G_MAXINT64) - length;
  return TRUE;
}

static gboolean
read_format (MorletWavHeader *header, MorletFile *file, const Chunk *chunk)
{
  guint8 bytes[26] = { 0 };
  gint tag, width;

  if (chunk->size < 16 ||
      !morlet_file_peek (file, chunk->offset, bytes, MIN (chunk->size, sizeof bytes)))
    return FALSE;
  tag = GST_READ_UINT16_LE (bytes);
  header->channels = GST_READ_UINT16_LE (bytes + 2);
  header->rate = (gint) MIN (GST_READ_UINT32_LE (bytes + 4), G_MAXINT);
  width = GST_ROUND_UP_8 (GST_READ_UINT16_LE (bytes + 14));
  if (tag == TAG_EXTENSIBLE) {
    header->speakers = GST_READ_UINT32_LE (bytes + 20);
    tag = GST_READ_UINT16_LE (bytes + 24); /* the start of the subformat's GUID */
  }

  header->format = GST_AUDIO_FORMAT_UNKNOWN;
  if (tag == TAG_PCM)
    header->format = gst_audio_format_build_integer (width > 8, G_LITTLE_ENDIAN, width, width);
  if (tag == TAG_FLOAT && (width == 32 || width == 64))
    header->format = width == 32 ? GST_AUDIO_FORMAT_F32LE : GST_AUDIO_FORMAT_F64LE;
  return header->format != GST_AUDIO_FORMAT_UNKNOWN && header->channels > 0 && header->rate > 0 &&
      GST_READ_UINT16_LE (bytes + 12) == header->channels * width / 8;
}

/* What a writer puts first when it cannot know the size: 0, or nearly 2 or 4 GiB, or 8 EiB. */
static gboolean
is_placeholder (guint64 size)
{
  const guint64 slack = 1 << 16;

  return size == 0 || size >= G_MAXINT64 - slack ||
      (size < FOUR_GIB && (size + slack) % (FOUR_GIB / 2) <= slack);
}

static gboolean
is_chunk (MorletFile *file, guint64 offset)
{
  Chunk chunk;

  if (!read_chunk (file, offset, FALSE, &chunk))
    return FALSE;
  for (gint i = 0; i < 4; i++)
    if (!g_ascii_isprint (chunk.name[i]))
      return FALSE;
  return chunk.offset + chunk.size <= (guint64) file->size + 1;
}

/* Whether what follows is the end of the file, another chunk or a tag, rather than more samples.
 * Not all writers pad an odd size. */
static gboolean
samples_end_at (MorletFile *file, guint64 offset)
{
  const guint64 even = offset + offset % 2;

  return even + 8 > (guint64) file->size || is_chunk (file, even) || is_chunk (file, offset) ||
      morlet_file_has_at (file, even, "ID3") ||
      (morlet_file_has_at (file, even, "TAG") && even + 128 == (guint64) file->size);
}

static void
measure_samples (MorletWavHeader *header, MorletFile *file, guint64 size, gboolean wave64)
{
  const guint64 present =
      file->size < 0 ? MORLET_TO_THE_END : (guint64) file->size - header->offset;

  header->size = present;
  header->promised = is_placeholder (size) ? present : size;
  if (file->size < 0 || wave64) {
    header->size = MIN (header->promised, present);
    return;
  }
  /* Past 4 GiB, the size has wrapped around. */
  for (guint64 candidate = size; candidate <= present; candidate += FOUR_GIB)
    if (samples_end_at (file, header->offset + candidate))
      header->size = header->promised = candidate;
}

gboolean
morlet_wav_header_read (MorletWavHeader *header, MorletFile *file)
{
  const gboolean wave64 =
      morlet_file_has_at (file, 0, "riff") && morlet_file_has_at (file, 24, "wave");
  const gboolean rf64 =
      morlet_file_has_at (file, 0, "RF64") || morlet_file_has_at (file, 0, "BW64");
  gboolean has_format = FALSE;
  guint8 long_size[8] = { 0 };
  Chunk chunk;

  *header = (MorletWavHeader){ 0 };
  if (!wave64 &&
      !((rf64 || morlet_file_has_at (file, 0, "RIFF")) && morlet_file_has_at (file, 8, "WAVE")))
    return FALSE;

  for (guint64 offset = wave64 ? 40 : 12; read_chunk (file, offset, wave64, &chunk);
       offset = GST_ROUND_UP_N (chunk.offset + chunk.size, (guint64) (wave64 ? 8 : 2))) {
    if (g_str_equal (chunk.name, "fmt "))
      has_format = read_format (header, file, &chunk);
    if (g_str_equal (chunk.name, "ds64"))
      morlet_file_peek (file, chunk.offset + 8, long_size, sizeof long_size);
    if (g_str_equal (chunk.name, "data")) {
      header->offset = chunk.offset;
      measure_samples (header, file,
          rf64 && chunk.size == G_MAXUINT32 ? GST_READ_UINT64_LE (long_size) : chunk.size, wave64);
      return has_format;
    }
  }
  return FALSE;
}
