#include "input.h"

#include <math.h>

gboolean
morlet_input_parse_caps (GstAudioInfo *info, const GstCaps *caps)
{
  GstCaps *unpositioned = gst_caps_copy (caps);
  gboolean parsed;

  gst_caps_set_simple (
      unpositioned, "channel-mask", GST_TYPE_BITMASK, G_GUINT64_CONSTANT (0), NULL);
  parsed = gst_audio_info_from_caps (info, unpositioned);
  gst_caps_unref (unpositioned);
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
find_planes (MorletInput *input, gsize size, GError **error)
{
  const GstAudioInfo *info = input->info;
  const GstAudioMeta *meta = is_planar (info) ? gst_buffer_get_audio_meta (input->buffer) : NULL;
  const gsize frame = (gsize) GST_AUDIO_INFO_BPF (info);
  const gsize sample = sample_size (info);

  input->first = 0;
  input->end = meta ? meta->samples : size / frame;
  if (!meta && size % frame != 0) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A buffer of %" G_GSIZE_FORMAT " bytes is not a whole number of %" G_GSIZE_FORMAT
        "-byte frames (%d channels of %s); raw audio from a file or a socket needs rawaudioparse",
        size, frame, info->channels, GST_AUDIO_INFO_NAME (info));
    return FALSE;
  }

  for (gint channel = 0; is_planar (info) && channel < info->channels; channel++) {
    const gboolean described = !meta || (meta->offsets && meta->info.channels == info->channels);
    const gsize offset =
        meta && described ? meta->offsets[channel] : (gsize) channel * input->end * sample;

    if (!described || offset > size || input->end > (size - offset) / sample) {
      g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
          "A planar buffer's GstAudioMeta does not fit its %" G_GSIZE_FORMAT
          " bytes and the caps' %d channels of %s",
          size, info->channels, GST_AUDIO_INFO_NAME (info));
      return FALSE;
    }
    input->offsets[channel] = offset;
  }
  return TRUE;
}

gboolean
morlet_input_open (MorletInput *input, const GstAudioInfo *info, GstBuffer *buffer, GError **error)
{
  input->info = info;
  input->buffer = buffer;
  input->offsets[0] = 0;
  if (!find_planes (input, gst_buffer_get_size (buffer), error))
    return FALSE;
  if (gst_buffer_map (buffer, &input->map, GST_MAP_READ))
    return TRUE;
  g_set_error_literal (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
      "An input buffer cannot be mapped for reading");
  return FALSE;
}

void
morlet_input_close (MorletInput *input)
{
  gst_buffer_unmap (input->buffer, &input->map);
}

/* Returns `data` itself if it is floats already, and otherwise `out`. */
static const gfloat *
as_floats (MorletInput *input, const guint8 *data, gint count, gfloat *out)
{
  const GstAudioFormatInfo *format = input->info->finfo;

  if (format->format == GST_AUDIO_FORMAT_F32 && (guintptr) data % sizeof (gfloat) == 0)
    return (gconstpointer) data;

  /* Without the flag, narrow integers are stretched to reach +1, which offsets their zero. */
  format->unpack_func (format, GST_AUDIO_PACK_FLAG_TRUNCATE_RANGE, &input->unpacked, data, count);
  if (GST_AUDIO_FORMAT_INFO_IS_INTEGER (format)) {
    for (gint i = 0; i < count; i++)
      out[i] = (gfloat) input->unpacked.integers[i] * 0x1p-31f;
  } else {
    for (gint i = 0; i < count; i++) {
      const gdouble x = input->unpacked.doubles[i];

      out[i] = (gfloat) (isfinite (x) ? CLAMP (x, -G_MAXFLOAT, G_MAXFLOAT) : x);
    }
  }
  return out;
}

gboolean
morlet_input_read (MorletInput *input, gboolean reverse, MorletSamples *samples)
{
  const gint channels = input->info->channels;
  const gint per_plane = is_planar (input->info) ? 1 : channels;
  const gint frames =
      (gint) MIN (input->end - input->first, (guint64) (MORLET_INPUT_SAMPLES / channels));
  const guint64 start = reverse ? input->end - (guint64) frames : input->first;
  const gsize skipped = start * (gsize) per_plane * sample_size (input->info);

  if (frames == 0)
    return FALSE;
  for (gint channel = 0; channel < channels; channel += per_plane) {
    const gfloat *plane = as_floats (input, input->map.data + input->offsets[channel] + skipped,
        frames * per_plane, input->floats + (gssize) channel * frames);

    for (gint i = 0; i < per_plane; i++)
      samples->planes[channel + i] = plane + i + (reverse ? (frames - 1) * per_plane : 0);
  }
  samples->stride = reverse ? -per_plane : per_plane;
  samples->frames = frames;

  if (reverse)
    input->end = start;
  else
    input->first += (guint64) frames;
  return TRUE;
}
