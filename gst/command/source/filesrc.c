/**
 * SECTION:element-morletfilesrc
 * @title: morletfilesrc
 *
 * Reads a sound file, or a part or one channel of it, as the morletcwt command does. It takes the
 * place of `filesrc ! decodebin`, which misreads some ordinary files with no error. It cannot seek.
 * docs/files.md describes it.
 *
 * |[
 * gst-launch-1.0 morletfilesrc location=song.mp3 start=60000000000 ! morletcwt \
 *     ! morletnpzenc ! filesink location=song.npz
 * ]|
 */
#include "filesrc.h"

#include "part.h"

#define GST_CAT_DEFAULT morlet_source_debug

enum {
  PROP_LOCATION = 1,
  PROP_START,
  PROP_END,
  PROP_CHANNEL,
  PROP_RAW_CAPS,
};

struct _GstMorletFileSrc {
  GstPushSrc parent;

  /* The properties, which change only while no file is open. */
  gchar *location;
  MorletPart part;
  GstCaps *raw_caps;

  MorletReader *reader;
  GstAudioInfo info; /* that the caps were made from */
  gboolean has_output;
  gboolean at_end;
  gint flushing; /* atomic */

  /* Under the object's lock. */
  GstClockTime position;
  GstClockTime duration;
};

G_DEFINE_TYPE (GstMorletFileSrc, gst_morlet_file_src, GST_TYPE_PUSH_SRC)

static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (
            GST_AUDIO_CAPS_MAKE (GST_AUDIO_FORMATS_ALL) ", layout = (string) interleaved"));

static gboolean
parse_raw_caps (const GstCaps *given, GstAudioInfo *info, GError **error)
{
  const GstStructure *fields = gst_caps_is_fixed (given) ? gst_caps_get_structure (given, 0) : NULL;
  const gchar *name = fields ? gst_structure_get_string (fields, "format") : NULL;
  const GstAudioFormat format = name ? gst_audio_format_from_string (name) : 0;
  gint rate = 0, channels = 1;

  if (fields) {
    gst_structure_get_int (fields, "rate", &rate);
    gst_structure_get_int (fields, "channels", &channels);
  }
  if (format <= GST_AUDIO_FORMAT_ENCODED || rate < 1 || channels < 1 || channels > G_MAXUINT16) {
    g_set_error_literal (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "raw-caps needs a format and a rate, as in audio/x-raw,format=F32LE,rate=250,channels=2");
    return FALSE;
  }
  gst_audio_info_set_format (info, format, rate, channels, NULL);
  return TRUE;
}

static gboolean
output_info (const GstMorletFileSrc *self, GstAudioInfo *info, GError **error)
{
  const GstAudioInfo *file = &self->reader->info;

  if (self->part.channel > (guint) file->channels) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        "There is no channel %u; the file has %d", self->part.channel, file->channels);
    return FALSE;
  }
  *info = *file;
  if (self->part.channel > 0)
    gst_audio_info_set_format (info, GST_AUDIO_INFO_FORMAT (file), file->rate, 1, NULL);
  return TRUE;
}

static void
publish_times (GstMorletFileSrc *self, GstClockTime position)
{
  GST_OBJECT_LOCK (self);
  self->position = position;
  self->duration = self->reader->duration;
  GST_OBJECT_UNLOCK (self);
}

gboolean
gst_morlet_file_src_open (
    GstMorletFileSrc *self, const gint *cancelled, MorletSourceFormat *format, GError **error)
{
  GstAudioInfo raw;

  g_return_val_if_fail (!self->reader, FALSE);
  if (!self->location || self->part.start >= self->part.end) {
    g_set_error_literal (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
        self->location ? "start must lie before end" : "location must name a file");
    return FALSE;
  }
  if (self->raw_caps && !parse_raw_caps (self->raw_caps, &raw, error))
    return FALSE;
  self->reader = morlet_reader_new (self->location, self->raw_caps ? &raw : NULL, cancelled, error);
  if (!self->reader)
    return FALSE;
  if (!output_info (self, &format->info, error)) {
    g_clear_pointer (&self->reader, morlet_reader_free);
    return FALSE;
  }
  format->is_pipe = self->reader->file.size < 0;
  format->length =
      self->reader->decoder->knows_duration && GST_CLOCK_TIME_IS_VALID (self->reader->duration)
      ? MAX (MIN (self->part.end, self->reader->duration), self->part.start) - self->part.start
      : GST_CLOCK_TIME_NONE;
  if (self->part.start > 0)
    self->reader->decoder->skip (self->reader, self->part.start);
  self->reader->file.cancelled = &self->flushing;
  self->has_output = self->at_end = FALSE;
  publish_times (self, self->part.start);
  return TRUE;
}

gdouble
gst_morlet_file_src_get_progress (GstMorletFileSrc *self)
{
  gdouble share = -1;
  GstClockTime end;

  GST_OBJECT_LOCK (self);
  end = MIN (self->part.end, self->duration);
  if (GST_CLOCK_TIME_IS_VALID (end) && end > self->part.start)
    share = (gdouble) (CLAMP (self->position, self->part.start, end) - self->part.start) /
        (gdouble) (end - self->part.start);
  GST_OBJECT_UNLOCK (self);
  return share;
}

static GstFlowReturn
post_error (GstMorletFileSrc *self, const GError *error)
{
  gst_element_message_full (GST_ELEMENT (self), GST_MESSAGE_ERROR, error->domain, error->code,
      g_strdup (error->message), NULL, __FILE__, GST_FUNCTION, __LINE__);
  return GST_FLOW_ERROR;
}

static gboolean
start (GstBaseSrc *base)
{
  GstMorletFileSrc *self = GST_MORLET_FILE_SRC (base);
  g_autoptr (GError) error = NULL;
  MorletSourceFormat format;

  if (!self->reader && !gst_morlet_file_src_open (self, &self->flushing, &format, &error))
    post_error (self, error);
  return self->reader != NULL;
}

static gboolean
stop (GstBaseSrc *base)
{
  g_clear_pointer (&GST_MORLET_FILE_SRC (base)->reader, morlet_reader_free);
  return TRUE;
}

static gboolean
negotiate (GstBaseSrc *base)
{
  GstMorletFileSrc *self = GST_MORLET_FILE_SRC (base);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCaps) caps = NULL;
  GstAudioInfo info;

  if (!output_info (self, &info, &error)) {
    post_error (self, error);
    return FALSE;
  }
  self->info = self->reader->info;
  caps = gst_audio_info_to_caps (&info);
  return gst_base_src_set_caps (base, caps);
}

/* The base class calls this once, for the first segment. */
static gboolean
do_seek (GstBaseSrc *base, GstSegment *segment)
{
  const GstMorletFileSrc *self = GST_MORLET_FILE_SRC (base);

  segment->start = segment->time = segment->position =
      morlet_part_first_time (&self->part, self->reader->info.rate);
  return TRUE;
}

static void
post_warnings (GstMorletFileSrc *self)
{
  gchar *text;

  while ((text = g_queue_pop_head (&self->reader->warnings)))
    gst_element_message_full (GST_ELEMENT (self), GST_MESSAGE_WARNING, GST_STREAM_ERROR,
        GST_STREAM_ERROR_DECODE, text, NULL, __FILE__, GST_FUNCTION, __LINE__);
}

static GstFlowReturn
end_stream (GstMorletFileSrc *self)
{
  const GstClockTime length = morlet_reader_time (self->reader);

  if (self->has_output)
    return GST_FLOW_EOS;
  if (self->at_end)
    GST_ELEMENT_ERROR (self, STREAM, FAILED,
        ("There is no audio between the start and the end that were asked for"), (NULL));
  else if (length == 0)
    GST_ELEMENT_ERROR (self, STREAM, FAILED, ("The file is empty: it has no samples"), (NULL));
  else
    GST_ELEMENT_ERROR (self, STREAM, FAILED,
        ("The audio ends at %s s, before the start at %s s", morlet_seconds (length).text,
            morlet_seconds (self->part.start).text),
        (NULL));
  return GST_FLOW_ERROR;
}

static GstFlowReturn
create (GstPushSrc *push, GstBuffer **out)
{
  GstMorletFileSrc *self = GST_MORLET_FILE_SRC (push);
  MorletReader *reader = self->reader;
  g_autoptr (GError) error = NULL;
  GstBuffer *buffer = NULL;

  while (!buffer) {
    if (g_atomic_int_get (&self->flushing))
      return GST_FLOW_FLUSHING;
    buffer = self->at_end ? NULL : reader->decoder->read (reader, &error);
    post_warnings (self);
    if (error)
      return post_error (self, error);
    if (!buffer)
      return g_atomic_int_get (&self->flushing) ? GST_FLOW_FLUSHING : end_stream (self);
    buffer = morlet_part_cut (&self->part, reader, buffer, &self->at_end);
  }

  if (!gst_audio_info_is_equal (&self->info, &reader->info) && !negotiate (GST_BASE_SRC (self))) {
    gst_buffer_unref (buffer);
    return GST_FLOW_NOT_NEGOTIATED;
  }
  publish_times (self, morlet_reader_time (reader));
  self->has_output = TRUE;
  *out = self->part.channel > 0 ? morlet_part_pick_channel (&self->part, &reader->info, buffer)
                                : buffer;
  return GST_FLOW_OK;
}

static gboolean
query (GstBaseSrc *base, GstQuery *query)
{
  GstMorletFileSrc *self = GST_MORLET_FILE_SRC (base);
  GstFormat format = GST_FORMAT_UNDEFINED;
  GstClockTime duration;

  if (GST_QUERY_TYPE (query) == GST_QUERY_DURATION)
    gst_query_parse_duration (query, &format, NULL);
  if (format != GST_FORMAT_TIME)
    return GST_BASE_SRC_CLASS (gst_morlet_file_src_parent_class)->query (base, query);
  GST_OBJECT_LOCK (self);
  duration = self->duration;
  GST_OBJECT_UNLOCK (self);
  gst_query_set_duration (query, format, (gint64) duration);
  return GST_CLOCK_TIME_IS_VALID (duration);
}

static gboolean
unlock (GstBaseSrc *base)
{
  g_atomic_int_set (&GST_MORLET_FILE_SRC (base)->flushing, TRUE);
  return TRUE;
}

static gboolean
unlock_stop (GstBaseSrc *base)
{
  g_atomic_int_set (&GST_MORLET_FILE_SRC (base)->flushing, FALSE);
  return TRUE;
}

static void
set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GstMorletFileSrc *self = GST_MORLET_FILE_SRC (object);

  if (self->reader) {
    g_warning ("morletfilesrc cannot change its %s while a file is open", spec->name);
    return;
  }
  switch (id) {
    case PROP_LOCATION:
      g_free (self->location);
      self->location = g_value_dup_string (value);
      break;
    case PROP_START:
      self->part.start = g_value_get_uint64 (value);
      break;
    case PROP_END:
      self->part.end = g_value_get_uint64 (value);
      break;
    case PROP_CHANNEL:
      self->part.channel = g_value_get_uint (value);
      break;
    default:
      gst_caps_replace (&self->raw_caps, g_value_get_boxed (value));
  }
}

static void
get_property (GObject *object, guint id, GValue *value, GParamSpec *spec G_GNUC_UNUSED)
{
  const GstMorletFileSrc *self = GST_MORLET_FILE_SRC (object);

  switch (id) {
    case PROP_LOCATION:
      g_value_set_string (value, self->location);
      break;
    case PROP_START:
      g_value_set_uint64 (value, self->part.start);
      break;
    case PROP_END:
      g_value_set_uint64 (value, self->part.end);
      break;
    case PROP_CHANNEL:
      g_value_set_uint (value, self->part.channel);
      break;
    default:
      g_value_set_boxed (value, self->raw_caps);
  }
}

static void
finalize (GObject *object)
{
  GstMorletFileSrc *self = GST_MORLET_FILE_SRC (object);

  stop (GST_BASE_SRC (self));
  g_free (self->location);
  gst_clear_caps (&self->raw_caps);
  G_OBJECT_CLASS (gst_morlet_file_src_parent_class)->finalize (object);
}

static void
install_properties (GObjectClass *klass)
{
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;

  klass->set_property = set_property;
  klass->get_property = get_property;
  g_object_class_install_property (klass, PROP_LOCATION,
      g_param_spec_string ("location", "Location", "The file (- = standard input)", NULL, flags));
  g_object_class_install_property (klass, PROP_START,
      g_param_spec_uint64 ("start", "Start", "Nanoseconds into the file at which to begin", 0,
          G_MAXINT64, 0, flags));
  g_object_class_install_property (klass, PROP_END,
      g_param_spec_uint64 ("end", "End",
          "Nanoseconds into the file at which to stop (-1 = its end)", 0, G_MAXUINT64,
          GST_CLOCK_TIME_NONE, flags));
  g_object_class_install_property (klass, PROP_CHANNEL,
      g_param_spec_uint ("channel", "Channel", "The one channel to read, counted from 1 (0 = all)",
          0, G_MAXUINT16, 0, flags));
  g_object_class_install_property (klass, PROP_RAW_CAPS,
      g_param_spec_boxed ("raw-caps", "Raw caps",
          "The format, rate and channels of a file that has no header", GST_TYPE_CAPS, flags));
}

static void
gst_morlet_file_src_class_init (GstMorletFileSrcClass *klass)
{
  GstBaseSrcClass *base_class = GST_BASE_SRC_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (morlet_source_debug, "morletfilesrc", 0, "Sound files");
  install_properties (G_OBJECT_CLASS (klass));
  G_OBJECT_CLASS (klass)->finalize = finalize;
  base_class->start = start;
  base_class->stop = stop;
  base_class->negotiate = negotiate;
  base_class->do_seek = do_seek;
  base_class->query = query;
  base_class->unlock = unlock;
  base_class->unlock_stop = unlock_stop;
  GST_PUSH_SRC_CLASS (klass)->create = create;
  gst_element_class_add_static_pad_template (GST_ELEMENT_CLASS (klass), &src_template);
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "Sound file source",
      "Source/File", "Reads a sound file, or a part of it, whole and on time",
      "The morletcwt developers");
}

static void
gst_morlet_file_src_init (GstMorletFileSrc *self)
{
  self->part.end = self->duration = GST_CLOCK_TIME_NONE;
  gst_base_src_set_format (GST_BASE_SRC (self), GST_FORMAT_TIME);
}
