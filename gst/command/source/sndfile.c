/* FLAC, AIFF, CAF, NIST SPHERE, compressed WAV and the rest of libsndfile's formats. */
#include "reader.h"
#include <sndfile.h>
#include <string.h>
#include <unistd.h>

typedef struct {
  SNDFILE *file;
  SF_INFO info;
} Sndfile;

static gboolean
has_length (const Sndfile *self)
{
  return self->info.frames < SF_COUNT_MAX;
}

/* It reads only the first link of a chained Ogg file, and guesses where an MP3 ends. */
static gboolean
is_for_others (MorletFile *file)
{
  return morlet_file_has_at (file, 0, "OggS") || morlet_file_has_at (file, 0, "ID3") ||
      morlet_file_has_at (file, 0, "\xff");
}

static guint32
speakers_of (const SF_INFO *info)
{
  static const guint32 in_flac[] = { [3] = 0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f };

  return (info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC &&
          info->channels < (gint) G_N_ELEMENTS (in_flac)
      ? in_flac[info->channels]
      : 0;
}

/* Where a header promises more samples than follow, libsndfile says so only in its log, in a line
 * such as "SSND : 9608 (should be 4008)". Of SPHERE's count it says nothing. */
static gboolean
is_cut_off (const Sndfile *self, MorletFile *file)
{
  gchar text[4096] = "";
  const gchar *count;

  if ((self->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_NIST) {
    morlet_file_peek (file, 0, text, 1024);
    count = strstr (text, "sample_count -i ");
    return count && g_ascii_strtoll (strchr (count, 'i') + 1, NULL, 10) > self->info.frames;
  }
  sf_command (self->file, SFC_GET_LOG_INFO, text, sizeof text);
  return g_regex_match_simple (
      "^ *(SSND|data|Data Size) *: [1-9][0-9]* \\(should be", text, G_REGEX_MULTILINE, 0);
}

static gboolean
open_sndfile (MorletReader *reader, GError **error G_GNUC_UNUSED)
{
  Sndfile *self = reader->state;

  if (is_for_others (&reader->file) || lseek (reader->file.fd, 0, SEEK_SET) < 0)
    return FALSE;
  /* A copy, because some versions close the descriptor when they fail, whatever they are told. */
  self->file = sf_open_fd (dup (reader->file.fd), SFM_READ, &self->info, SF_TRUE);
  /* It finds no samples where a crash has left the sizes 0; wavparse does. */
  if (!self->file || self->info.frames <= 0)
    return FALSE;

  morlet_reader_set_format (reader, GST_AUDIO_FORMAT_F32, self->info.samplerate,
      self->info.channels, speakers_of (&self->info));
  if (has_length (self))
    reader->duration =
        gst_util_uint64_scale_int ((guint64) self->info.frames, GST_SECOND, self->info.samplerate);
  if ((self->info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_FLAC &&
      is_cut_off (self, &reader->file))
    morlet_reader_warn (reader,
        "The file holds %s s, which is less than its header says, as after a recording or a copy "
        "that broke off. All that it holds is used",
        morlet_seconds (reader->duration).text);
  return TRUE;
}

static GstBuffer *
read_sndfile (MorletReader *reader, GError **error)
{
  Sndfile *self = reader->state;
  GstBuffer *buffer =
      gst_buffer_new_allocate (NULL, MORLET_READ_FRAMES * (gsize) reader->info.bpf, NULL);
  sf_count_t frames;
  GstMapInfo map;

  gst_buffer_map (buffer, &map, GST_MAP_WRITE);
  frames = sf_readf_float (self->file, (gpointer) map.data, MORLET_READ_FRAMES);
  gst_buffer_unmap (buffer, &map);

  /* FLAC's decoder would go on after a damaged frame, with a hole or a shift. */
  if (sf_error (self->file) != SF_ERR_NO_ERROR ||
      (frames == 0 && has_length (self) && reader->frames < (guint64) self->info.frames)) {
    morlet_reader_break_off (reader, "The file is damaged or cut off", error);
    frames = 0;
  }
  return morlet_reader_stamp (reader, buffer, (guint64) frames);
}

static void
skip_sndfile (MorletReader *reader, GstClockTime time)
{
  const Sndfile *self = reader->state;
  const guint64 wanted = gst_util_uint64_scale_int (time, reader->info.rate, GST_SECOND);
  const guint64 frame = MIN (wanted, (guint64) self->info.frames - 1);

  /* A seek that fails, as one past the end does, leaves FLAC's decoder unusable. */
  if (self->info.seekable && has_length (self) &&
      sf_seek (self->file, (sf_count_t) frame, SEEK_SET) >= 0)
    reader->frames = frame;
}

static void
close_sndfile (MorletReader *reader)
{
  g_clear_pointer (&((Sndfile *) reader->state)->file, sf_close);
}

const MorletDecoder morlet_sndfile_decoder = { "libsndfile", open_sndfile, read_sndfile,
  skip_sndfile, close_sndfile, sizeof (Sndfile), .knows_duration = TRUE };
