#include "part.h"

#include <string.h>

/* The frame nearest to `time`, counted from `origin`. */
static guint64
frame_at (GstClockTime time, GstClockTime origin, gint rate)
{
  return gst_util_uint64_scale_int_round (time - MIN (time, origin), rate, GST_SECOND);
}

GstClockTime
morlet_part_first_time (const MorletPart *part, gint rate)
{
  return gst_util_uint64_scale_int (frame_at (part->start, 0, rate), GST_SECOND, rate);
}

GstBuffer *
morlet_part_cut (
    const MorletPart *part, const MorletReader *reader, GstBuffer *buffer, gboolean *is_last)
{
  const GstAudioInfo *info = &reader->info;
  const GstClockTime origin = reader->origin;
  const guint64 after = reader->frames;
  const guint64 before = after - gst_buffer_get_size (buffer) / (gsize) info->bpf;
  const guint64 first = MAX (before, frame_at (part->start, origin, info->rate));
  const guint64 limit =
      GST_CLOCK_TIME_IS_VALID (part->end) ? frame_at (part->end, origin, info->rate) : G_MAXUINT64;
  const guint64 end = MIN (after, limit);

  *is_last = after >= limit;
  if (first >= end) {
    gst_buffer_unref (buffer);
    return NULL;
  }
  gst_buffer_resize (
      buffer, (gssize) (first - before) * info->bpf, (gssize) (end - first) * info->bpf);
  GST_BUFFER_PTS (buffer) = origin + gst_util_uint64_scale_int (first, GST_SECOND, info->rate);
  GST_BUFFER_DURATION (buffer) =
      origin + gst_util_uint64_scale_int (end, GST_SECOND, info->rate) - GST_BUFFER_PTS (buffer);
  return buffer;
}

GstBuffer *
morlet_part_pick_channel (const MorletPart *part, const GstAudioInfo *info, GstBuffer *all)
{
  const guint channel = part->channel - 1;
  const gsize width = (gsize) GST_AUDIO_INFO_BPS (info);
  const gsize frames = gst_buffer_get_size (all) / (gsize) info->bpf;
  GstBuffer *one = gst_buffer_new_allocate (NULL, frames * width, NULL);
  GstMapInfo from, to;

  gst_buffer_copy_into (one, all, GST_BUFFER_COPY_METADATA, 0, (gsize) -1);
  gst_buffer_map (all, &from, GST_MAP_READ);
  gst_buffer_map (one, &to, GST_MAP_WRITE);
  for (gsize i = 0; i < frames; i++)
    memcpy (to.data + i * width, from.data + i * (gsize) info->bpf + channel * width, width);
  gst_buffer_unmap (one, &to);
  gst_buffer_unmap (all, &from);
  gst_buffer_unref (all);
  return one;
}
