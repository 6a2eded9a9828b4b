/* All that GStreamer decodes, from a pipeline of its own. */
#include "diagnosis.h"
#include "itunes.h"
#include "reader.h"
#include <gst/app/gstappsink.h>

#define GST_CAT_DEFAULT morlet_source_debug

#define CHECK_INTERVAL (20 * GST_MSECOND)
/* Containers round their timestamps. Further off the count of samples, one marks a hole. */
#define TOLERANCE (40 * GST_MSECOND)
/* A track that starts this early only has its first timestamp rounded. */
#define ROUNDING (5 * GST_MSECOND)
/* Decoding up to a time is exact where seeking may not be, and up to here it is quick too. */
#define LONGEST_DECODED_SKIP (30 * GST_SECOND)

typedef struct {
  GstElement *pipeline;
  GstAppSink *sink;
  GstPad *inlet; /* for decodebin's pad */
  MorletDiagnosis diagnosis;
  GstMessage *failure;
  gboolean warned;

  GQueue ahead;            /* samples that have been pulled but not read */
  GstClockTimeDiff offset; /* from running time to the file's */
  GstClockTime delay;      /* of the encoder, where GStreamer has not taken it off */
  gboolean counting;       /* `origin` has been set */
} Decodebin;

static void
link_first_track (GstElement *decodebin G_GNUC_UNUSED, GstPad *pad, Decodebin *self)
{
  if (!gst_pad_is_linked (self->inlet))
    gst_pad_link (pad, self->inlet);
}

/* faad stamps each frame with the time of the one before it. The numbers are decodebin's for "try
 * it" and "skip it". */
static gint
refuse_faad (GstElement *decodebin G_GNUC_UNUSED, GstPad *pad G_GNUC_UNUSED,
    GstCaps *caps G_GNUC_UNUSED, GstElementFactory *factory, gpointer data G_GNUC_UNUSED)
{
  return g_str_equal (GST_OBJECT_NAME (factory), "faad") ? 2 : 0;
}

/* The type is looked at only once the stream has ended or been stopped. */
static void
note_type (GstElement *typefind G_GNUC_UNUSED, guint probability G_GNUC_UNUSED, GstCaps *caps,
    Decodebin *self)
{
  if (!self->diagnosis.type)
    self->diagnosis.type = g_strdup (gst_structure_get_name (gst_caps_get_structure (caps, 0)));
}

static void
read_bus (MorletReader *reader)
{
  Decodebin *self = reader->state;
  GstMessage *message;

  while ((message = gst_bus_pop (GST_ELEMENT_BUS (self->pipeline)))) {
    g_autoptr (GError) warning = NULL;

    if (message->type == GST_MESSAGE_ELEMENT)
      morlet_diagnosis_add (&self->diagnosis, message);
    if (message->type == GST_MESSAGE_ERROR && !self->failure)
      self->failure = gst_message_ref (message);
    if (message->type == GST_MESSAGE_WARNING)
      gst_message_parse_warning (message, &warning, NULL);
    if (!self->warned && g_error_matches (warning, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE)) {
      morlet_reader_warn (reader, "Part of the audio is damaged, and is left out");
      self->warned = TRUE;
    }
    gst_message_unref (message);
  }
}

/* NULL at the end, after a failure, and when cancelled. */
static GstSample *
pull (MorletReader *reader)
{
  Decodebin *self = reader->state;
  GstSample *sample;

  do {
    sample = gst_app_sink_try_pull_sample (self->sink, self->failure ? 0 : CHECK_INTERVAL);
    read_bus (reader);
  } while (!sample && !self->failure && !gst_app_sink_is_eos (self->sink) &&
      !g_atomic_int_get (reader->file.cancelled));
  return sample;
}

/* AAC begins with a frame that is not part of the sound, and an MP4 file's segment leaves it out.
 * But it still comes out of libav's decoder, with the same timestamp as the next. */
static gboolean
is_outside_segment (GstSample *first, GstSample *second)
{
  const GstClockTime start = gst_sample_get_segment (first)->start;

  return start > 0 && GST_BUFFER_PTS (gst_sample_get_buffer (second)) <= start + GST_USECOND;
}

static gboolean
pull_beginning (MorletReader *reader)
{
  Decodebin *self = reader->state;
  GstSample *first = pull (reader);
  GstSample *second = first ? pull (reader) : NULL;

  if (second && is_outside_segment (first, second)) {
    GST_DEBUG ("dropping a frame from before the segment");
    gst_sample_unref (first);
  } else if (first) {
    g_queue_push_tail (&self->ahead, first);
  }
  if (second)
    g_queue_push_tail (&self->ahead, second);
  return first != NULL;
}

/* Where that fails, reading goes on as before. */
static void
seek (MorletReader *reader, GstClockTime time)
{
  Decodebin *self = reader->state;
  const GstSegment *segment;

  if (!gst_element_seek_simple (self->pipeline, GST_FORMAT_TIME,
          GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, (gint64) time))
    return;
  g_queue_clear_full (&self->ahead, (GDestroyNotify) gst_sample_unref);
  if (!pull_beginning (reader))
    return;
  segment = gst_sample_get_segment (g_queue_peek_head (&self->ahead));
  self->offset = GST_CLOCK_DIFF (segment->base + self->delay, segment->time);
}

static gboolean
build_pipeline (MorletReader *reader, GError **error)
{
  Decodebin *self = reader->state;
  g_autoptr (GstElement) source = NULL, decodebin = NULL, typefind = NULL, convert = NULL;

  self->pipeline = gst_parse_launch_full (
      "filesrc name=source ! decodebin name=decodebin caps=audio/x-raw expose-all-streams=false "
      "audioconvert name=convert ! appsink name=sink caps=audio/x-raw,layout=interleaved "
      "sync=false max-buffers=16 enable-last-sample=false",
      NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);
  if (!self->pipeline) {
    g_set_error_literal (error, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN,
        "Reading this file needs decodebin; on Debian and Ubuntu, install "
        "gstreamer1.0-plugins-base");
    return FALSE;
  }
  source = gst_bin_get_by_name (GST_BIN (self->pipeline), "source");
  decodebin = gst_bin_get_by_name (GST_BIN (self->pipeline), "decodebin");
  typefind = gst_bin_get_by_name (GST_BIN (decodebin), "typefind");
  convert = gst_bin_get_by_name (GST_BIN (self->pipeline), "convert");
  self->sink = GST_APP_SINK (gst_bin_get_by_name (GST_BIN (self->pipeline), "sink"));
  self->inlet = gst_element_get_static_pad (convert, "sink");
  g_object_set (source, "location", reader->file.path, NULL);
  g_signal_connect (decodebin, "pad-added", G_CALLBACK (link_first_track), self);
  g_signal_connect (decodebin, "autoplug-select", G_CALLBACK (refuse_faad), NULL);
  g_signal_connect (typefind, "have-type", G_CALLBACK (note_type), self);
  return TRUE;
}

static gboolean
heeds_itunes_tags (void)
{
  guint major, minor, micro, nano;

  gst_version (&major, &minor, &micro, &nano);
  return minor >= 24;
}

/* Of the other containers, the duration is an estimate. */
static gboolean
states_its_duration (const gchar *type)
{
  static const gchar *const types[] = { "audio/x-m4a", "video/quicktime", "audio/x-matroska",
    "video/x-matroska", "audio/webm", "video/webm", NULL };

  return type && g_strv_contains (types, type);
}

static gboolean
open_decodebin (MorletReader *reader, GError **error)
{
  Decodebin *self = reader->state;
  gint64 duration;
  GstSample *first;

  if (!build_pipeline (reader, error))
    return FALSE;
  if (gst_element_set_state (self->pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE ||
      !pull_beginning (reader)) {
    read_bus (reader);
    gst_element_set_state (self->pipeline, GST_STATE_NULL);
    if (!g_atomic_int_get (reader->file.cancelled))
      morlet_diagnosis_explain (&self->diagnosis, self->failure, error);
    return FALSE;
  }

  first = g_queue_peek_head (&self->ahead);
  gst_audio_info_from_caps (&reader->info, gst_sample_get_caps (first));
  if (gst_element_query_duration (self->pipeline, GST_FORMAT_TIME, &duration) && duration > 0)
    reader->duration = (GstClockTime) duration;
  if (gst_sample_get_segment (first)->start == 0 && !heeds_itunes_tags ())
    self->delay = gst_util_uint64_scale_int (
        morlet_itunes_delay (&reader->file), GST_SECOND, reader->info.rate);
  self->offset = -(GstClockTimeDiff) self->delay;
  return TRUE;
}

static void
check_end (MorletReader *reader, GError **error)
{
  const Decodebin *self = reader->state;
  const GstClockTime end = morlet_reader_time (reader);

  if (self->failure)
    morlet_reader_break_off (reader, "The file is damaged or cut off", error);
  else if (self->counting && states_its_duration (self->diagnosis.type) &&
      GST_CLOCK_TIME_IS_VALID (reader->duration) && end + GST_SECOND / 2 < reader->duration)
    morlet_reader_warn (reader,
        "The audio ends after %s s of the %s s that the header promises; the file may be cut off",
        morlet_seconds (end).text, morlet_seconds (reader->duration).text);
}

/* The time in the file of a sample's first frame, which is negative before the sound begins. */
static GstClockTimeDiff
time_of (const MorletReader *reader, GstSample *sample)
{
  const GstClockTime pts = GST_BUFFER_PTS (gst_sample_get_buffer (sample));
  guint64 running;
  gint sign;

  if (!GST_CLOCK_TIME_IS_VALID (pts))
    return (GstClockTimeDiff) morlet_reader_time (reader);
  sign = gst_segment_to_running_time_full (
      gst_sample_get_segment (sample), GST_FORMAT_TIME, pts, &running);
  return sign * (GstClockTimeDiff) running + ((const Decodebin *) reader->state)->offset;
}

/* Frames are counted, and timestamps believed only at the start and after a hole. */
static GstBuffer *
take_frames (MorletReader *reader, GstSample *sample)
{
  Decodebin *self = reader->state;
  const GstClockTime expected = morlet_reader_time (reader);
  const GstClockTimeDiff time = time_of (reader, sample);
  const gboolean hole = self->counting && time > (GstClockTimeDiff) (expected + TOLERANCE);
  const gint rate = reader->info.rate;
  gsize frames, early = 0;
  GstBuffer *buffer;

  gst_audio_info_from_caps (&reader->info, gst_sample_get_caps (sample));
  frames = gst_buffer_get_size (gst_sample_get_buffer (sample)) / (gsize) reader->info.bpf;
  if (!self->counting && time < 0)
    early = gst_util_uint64_scale_int_round ((guint64) -time, reader->info.rate, GST_SECOND);
  if (early >= frames)
    return NULL;
  if (!self->counting || hole || rate != reader->info.rate) {
    reader->origin = self->counting && !hole ? expected : (GstClockTime) MAX (time, 0);
    reader->origin = reader->origin < ROUNDING ? 0 : reader->origin;
    reader->frames = 0;
    self->counting = TRUE;
  }
  buffer = gst_buffer_copy_region (gst_sample_get_buffer (sample), GST_BUFFER_COPY_MEMORY,
      early * (gsize) reader->info.bpf, (gsize) -1);
  if (hole)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  return morlet_reader_stamp (reader, buffer, frames - early);
}

static GstBuffer *
read_decodebin (MorletReader *reader, GError **error)
{
  Decodebin *self = reader->state;
  GstBuffer *buffer = NULL;

  while (!buffer) {
    g_autoptr (GstSample) sample =
        g_queue_is_empty (&self->ahead) ? pull (reader) : g_queue_pop_head (&self->ahead);

    if (!sample)
      break;
    buffer = take_frames (reader, sample);
  }
  if (!buffer && !g_atomic_int_get (reader->file.cancelled))
    check_end (reader, error);
  return buffer;
}

/* A second early, by which time the decoder has settled. */
static void
skip_decodebin (MorletReader *reader, GstClockTime time)
{
  const GstClockTime target = MIN (time, reader->duration);

  if (target > LONGEST_DECODED_SKIP)
    seek (reader, target - GST_SECOND);
}

static void
close_decodebin (MorletReader *reader)
{
  Decodebin *self = reader->state;

  if (self->pipeline)
    gst_element_set_state (self->pipeline, GST_STATE_NULL);
  g_queue_clear_full (&self->ahead, (GDestroyNotify) gst_sample_unref);
  gst_clear_message (&self->failure);
  gst_clear_object (&self->inlet);
  gst_clear_object (&self->sink);
  gst_clear_object (&self->pipeline);
  morlet_diagnosis_clear (&self->diagnosis);
}

const MorletDecoder morlet_decodebin_decoder = { "decodebin", open_decodebin, read_decodebin,
  skip_decodebin, close_decodebin, sizeof (Decodebin), .knows_duration = FALSE };
