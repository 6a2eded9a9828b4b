#include "audioreader.h"

#include <math.h>

/* Two channels without a mask are left and right. A mask that does not fit is passed over. */
static void
take_positions (GstAudioInfo *info, const GstStructure *structure)
{
  guint64 mask = info->channels == 2 ? gst_audio_channel_get_fallback_mask (2) : 0;

  gst_structure_get (structure, "channel-mask", GST_TYPE_BITMASK, &mask, NULL);
  if (__builtin_popcountll (mask) == info->channels &&
      mask >> (GST_AUDIO_CHANNEL_POSITION_SURROUND_RIGHT + 1) == 0 &&
      gst_audio_channel_positions_from_mask (info->channels, mask, info->position))
    info->flags &= ~(guint) GST_AUDIO_FLAG_UNPOSITIONED;
}

gboolean
morlet_audio_reader_parse_caps (GstAudioInfo *info, const GstCaps *caps)
{
  GstCaps *unpositioned = gst_caps_copy (caps);
  gboolean parsed;

  gst_caps_set_simple (
      unpositioned, "channel-mask", GST_TYPE_BITMASK, G_GUINT64_CONSTANT (0), NULL);
  parsed = gst_audio_info_from_caps (info, unpositioned);
  gst_caps_unref (unpositioned);
  if (parsed)
    take_positions (info, gst_caps_get_structure (caps, 0));
  return parsed;
}

static gboolean
is_planar (const GstAudioInfo *info)
{
  return GST_AUDIO_INFO_LAYOUT (info) == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
}

/* GST_AUDIO_INFO_BPS() leaves out the padding of formats such as S24_32. */
static gsize
sample_size (const GstAudioInfo *info)
{
  return (gsize) GST_AUDIO_INFO_WIDTH (info) / 8;
}

static gboolean
find_planes (MorletAudioReader *reader, gsize size, GError **error)
{
  const GstAudioInfo *info = reader->info;
  const GstAudioMeta *meta = gst_buffer_get_audio_meta (reader->buffer);
  const gsize frame = (gsize) GST_AUDIO_INFO_BPF (info);
  const gsize sample = sample_size (info);

  reader->frames = meta ? meta->samples : size / frame;
  if (!meta && size % frame != 0) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A buffer of %" G_GSIZE_FORMAT " bytes is not a whole number of %" G_GSIZE_FORMAT
        "-byte frames (%d channels of %s); raw audio from a file or a socket needs rawaudioparse",
        size, frame, info->channels, GST_AUDIO_INFO_NAME (info));
    return FALSE;
  }

  if (!is_planar (info) && reader->frames > size / frame) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A buffer's GstAudioMeta has %" G_GUINT64_FORMAT " samples, and its %" G_GSIZE_FORMAT
        " bytes hold fewer",
        reader->frames, size);
    return FALSE;
  }

  for (gint channel = 0; is_planar (info) && channel < info->channels; channel++) {
    const gboolean described = !meta || (meta->offsets && meta->info.channels == info->channels);
    const gsize offset =
        meta && described ? meta->offsets[channel] : (gsize) channel * reader->frames * sample;

    if (!described || offset > size || reader->frames > (size - offset) / sample) {
      g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
          "A planar buffer's GstAudioMeta does not fit its %" G_GSIZE_FORMAT
          " bytes and the caps' %d channels of %s",
          size, info->channels, GST_AUDIO_INFO_NAME (info));
      return FALSE;
    }
    reader->offsets[channel] = offset;
  }
  return TRUE;
}

gboolean
morlet_audio_reader_open (
    MorletAudioReader *reader, const GstAudioInfo *info, GstBuffer *buffer, GError **error)
{
  reader->info = info;
  reader->buffer = buffer;
  reader->offsets[0] = 0;
  if (!find_planes (reader, gst_buffer_get_size (buffer), error))
    return FALSE;
  if (gst_buffer_map (buffer, &reader->map, GST_MAP_READ))
    return TRUE;
  g_set_error_literal (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
      "An input buffer cannot be mapped for reading");
  return FALSE;
}

void
morlet_audio_reader_close (MorletAudioReader *reader)
{
  gst_buffer_unmap (reader->buffer, &reader->map);
}

static void
unpack (MorletAudioReader *reader, const guint8 *data, gint count, gfloat *out)
{
  const GstAudioFormatInfo *format = reader->info->finfo;

  /* Without the flag, narrow integers are stretched to reach +1, which offsets their zero. */
  format->unpack_func (format, GST_AUDIO_PACK_FLAG_TRUNCATE_RANGE, &reader->unpacked, data, count);
  if (GST_AUDIO_FORMAT_INFO_IS_INTEGER (format)) {
    for (gint i = 0; i < count; i++)
      out[i] = (gfloat) reader->unpacked.integers[i] * 0x1p-31f;
  } else {
    for (gint i = 0; i < count; i++) {
      const gdouble x = reader->unpacked.doubles[i];

      out[i] = (gfloat) (isfinite (x) ? CLAMP (x, -G_MAXFLOAT, G_MAXFLOAT) : x);
    }
  }
}

/* Returns `data` itself if it is floats already, and otherwise `out`. */
static const gfloat *
as_floats (MorletAudioReader *reader, const guint8 *data, gint count, gfloat *out)
{
  if (GST_AUDIO_INFO_FORMAT (reader->info) == GST_AUDIO_FORMAT_F32 &&
      (guintptr) data % sizeof (gfloat) == 0)
    return (gconstpointer) data;

  for (gint done = 0; done < count; done += MORLET_UNPACKED)
    unpack (reader, data + (gsize) done * sample_size (reader->info),
        MIN (count - done, MORLET_UNPACKED), out + done);
  return out;
}

gboolean
morlet_audio_reader_read (
    MorletAudioReader *reader, MorletPiece *piece, gboolean reverse, MorletSamples *samples)
{
  const gint channels = reader->info->channels;
  const gint per_plane = is_planar (reader->info) ? 1 : channels;
  const gint most = MIN (MORLET_READER_SAMPLES / channels, MORLET_READER_FRAMES);
  const gint frames = (gint) MIN (piece->end - piece->first, (guint64) most);
  const guint64 start = reverse ? piece->end - (guint64) frames : piece->first;
  const gsize skipped = start * (gsize) per_plane * sample_size (reader->info);

  if (frames == 0)
    return FALSE;
  for (gint channel = 0; channel < channels; channel += per_plane) {
    const gfloat *plane = as_floats (reader, reader->map.data + reader->offsets[channel] + skipped,
        frames * per_plane, reader->floats + (gssize) channel * frames);

    for (gint i = 0; i < per_plane; i++)
      samples->planes[channel + i] = plane + i + (reverse ? (frames - 1) * per_plane : 0);
  }
  samples->stride = reverse ? -per_plane : per_plane;
  samples->frames = frames;

  if (reverse)
    piece->end = start;
  else
    piece->first += (guint64) frames;
  return TRUE;
}
