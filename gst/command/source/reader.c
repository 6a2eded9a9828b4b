#include "reader.h"

GST_DEBUG_CATEGORY (morlet_source_debug);
#define GST_CAT_DEFAULT morlet_source_debug

/* GStreamer's decoders stop at 2 GiB of WAV, read float W64 as zeros and put MP3 late, all with no
 * error, so they come last. libsndfile misreads some WAV and W64, which are therefore first. */
static const MorletDecoder *const decoders[] = { &morlet_pcm_decoder, &morlet_sndfile_decoder,
  &morlet_mpeg_decoder, &morlet_decodebin_decoder };

static void
close_decoder (MorletReader *reader)
{
  if (reader->decoder)
    reader->decoder->close (reader);
  g_clear_pointer (&reader->state, g_free);
  reader->decoder = NULL;
}

static gboolean
choose_decoder (MorletReader *reader, GError **error)
{
  GError *failure = NULL;
  guint8 first;

  if (!morlet_file_peek (&reader->file, 0, &first, 1)) {
    g_set_error_literal (
        error, GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND, "The file is empty");
    return FALSE;
  }
  for (gsize i = 0; i < G_N_ELEMENTS (decoders) && !failure; i++) {
    /* Only plain samples can be read from a pipe as they come. */
    if (i > 0 && !morlet_file_make_seekable (&reader->file, &failure))
      break;
    reader->decoder = decoders[i];
    reader->state = g_malloc0 (decoders[i]->state_size);
    if (decoders[i]->open (reader, &failure))
      return TRUE;
    close_decoder (reader);
  }
  if (failure)
    g_propagate_error (error, failure);
  else
    g_set_error_literal (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        "It was interrupted before any audio came");
  return FALSE;
}

MorletReader *
morlet_reader_new (
    const gchar *location, const GstAudioInfo *raw, const gint *cancelled, GError **error)
{
  MorletReader *reader = g_new0 (MorletReader, 1);

  reader->duration = GST_CLOCK_TIME_NONE;
  if (raw)
    reader->info = *raw;
  if (!morlet_file_open (&reader->file, location, cancelled, error) ||
      !choose_decoder (reader, error)) {
    morlet_reader_free (reader);
    return NULL;
  }
  GST_INFO ("%s reads %s: %s, %d Hz, %d channels, %" GST_TIME_FORMAT, reader->decoder->name,
      location, GST_AUDIO_INFO_NAME (&reader->info), reader->info.rate, reader->info.channels,
      GST_TIME_ARGS (reader->duration));
  return reader;
}

void
morlet_reader_free (MorletReader *reader)
{
  close_decoder (reader);
  morlet_file_close (&reader->file);
  g_queue_clear_full (&reader->warnings, g_free);
  g_free (reader);
}

void
morlet_reader_set_format (
    MorletReader *reader, GstAudioFormat format, gint rate, gint channels, guint32 speakers)
{
  /* Up to the side speakers, the two orders differ only by GStreamer's second LFE. Channels with
   * other positions keep the file's order and go without. */
  const guint64 mask = (speakers & 0x1ffU) | (speakers & 0x600U) << 1;
  GstAudioChannelPosition positions[64];
  const gboolean positioned = channels > 2 && speakers < 0x800 &&
      __builtin_popcount (speakers) == channels &&
      gst_audio_channel_positions_from_mask (channels, mask, positions);

  gst_audio_info_set_format (&reader->info, format, rate, channels, positioned ? positions : NULL);
}

GstClockTime
morlet_reader_time (const MorletReader *reader)
{
  return reader->origin + gst_util_uint64_scale_int (reader->frames, GST_SECOND, reader->info.rate);
}

GstBuffer *
morlet_reader_stamp (MorletReader *reader, GstBuffer *buffer, guint64 frames)
{
  if (frames == 0) {
    gst_buffer_unref (buffer);
    return NULL;
  }
  gst_buffer_set_size (buffer, (gssize) frames * reader->info.bpf);
  GST_BUFFER_PTS (buffer) = morlet_reader_time (reader);
  reader->frames += frames;
  GST_BUFFER_DURATION (buffer) = morlet_reader_time (reader) - GST_BUFFER_PTS (buffer);
  return buffer;
}

void
morlet_reader_warn (MorletReader *reader, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_queue_push_tail (&reader->warnings, g_strdup_vprintf (format, arguments));
  va_end (arguments);
}

MorletSeconds
morlet_seconds (GstClockTime time)
{
  MorletSeconds seconds;

  g_snprintf (seconds.text, sizeof seconds.text, "%" G_GUINT64_FORMAT ".%02u", time / GST_SECOND,
      (guint) (time / (10 * GST_MSECOND) % 100));
  return seconds;
}

void
morlet_reader_break_off (const MorletReader *reader, const gchar *cause, GError **error)
{
  const MorletSeconds read = morlet_seconds (morlet_reader_time (reader));
  g_autofree gchar *promise = GST_CLOCK_TIME_IS_VALID (reader->duration)
      ? g_strdup_printf (
            " of the %s s that its header promises", morlet_seconds (reader->duration).text)
      : g_strdup ("");

  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
      "%s after %s s%s; to take what comes before that, set the end to %s", cause, read.text,
      promise, read.text);
}
