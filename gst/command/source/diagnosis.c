#include "diagnosis.h"

void
morlet_diagnosis_clear (MorletDiagnosis *diagnosis)
{
  g_clear_pointer (&diagnosis->type, g_free);
  g_clear_pointer (&diagnosis->missing, g_free);
}

/* NULL for a type that holds no sound. */
static const gchar *
package_for (const gchar *type)
{
  static const struct {
    const gchar *prefix;
    const gchar *package;
  } packages[] = {
    { "application/ogg", "gstreamer1.0-plugins-base" },
    { "audio/ogg", "gstreamer1.0-plugins-base" },
    { "video/ogg", "gstreamer1.0-plugins-base" },
    { "audio/x-vorbis", "gstreamer1.0-plugins-base" },
    { "audio/x-opus", "gstreamer1.0-plugins-base" },
    { "audio/x-m4a", "gstreamer1.0-plugins-good" },
    { "video/quicktime", "gstreamer1.0-plugins-good" },
    { "audio/x-matroska", "gstreamer1.0-plugins-good" },
    { "video/x-matroska", "gstreamer1.0-plugins-good" },
    { "audio/webm", "gstreamer1.0-plugins-good" },
    { "video/webm", "gstreamer1.0-plugins-good" },
    { "video/x-msvideo", "gstreamer1.0-plugins-good" },
    { "video/x-flv", "gstreamer1.0-plugins-good" },
    { "video/mpegts", "gstreamer1.0-plugins-bad" },
    { "audio/midi", "gstreamer1.0-plugins-bad" },
    { "video/x-ms-asf", "gstreamer1.0-plugins-ugly" },
    { "audio/", "gstreamer1.0-libav" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (packages); i++)
    if (g_str_has_prefix (type, packages[i].prefix))
      return packages[i].package;
  return NULL;
}

void
morlet_diagnosis_add (MorletDiagnosis *diagnosis, GstMessage *message)
{
  const GstStructure *fields = gst_message_get_structure (message);
  g_autoptr (GstCaps) caps = NULL;

  if (diagnosis->missing || !gst_message_has_name (message, "missing-plugin") ||
      !gst_structure_get (fields, "detail", GST_TYPE_CAPS, &caps, NULL) ||
      gst_caps_get_size (caps) == 0)
    return;
  diagnosis->package = package_for (gst_structure_get_name (gst_caps_get_structure (caps, 0)));
  if (diagnosis->package)
    diagnosis->missing = g_strdup (gst_structure_get_string (fields, "name"));
}

static gboolean
is_one_of (const gchar *type, const gchar *const *types)
{
  return type && g_strv_contains (types, type);
}

void
morlet_diagnosis_explain (const MorletDiagnosis *diagnosis, GstMessage *failure, GError **error)
{
  /* libsndfile has refused these already, and no plugin would help. */
  static const gchar *const sound_files[] = { "audio/x-caf", "audio/x-nist", "audio/x-w64",
    "audio/x-wav", "audio/x-aiff", "audio/x-flac", NULL };
  const gchar *type = diagnosis->type;
  g_autoptr (GError) cause = NULL;

  if (failure)
    gst_message_parse_error (failure, &cause, NULL);
  if (is_one_of (type, sound_files))
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
        "The file (%s) is damaged, or its samples are in an encoding that cannot be read here; "
        "FFmpeg may be able to convert it to WAV",
        type);
  else if (diagnosis->missing)
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_CODEC_NOT_FOUND,
        "GStreamer has no %s; on Debian and Ubuntu, look for it in the package %s",
        diagnosis->missing, diagnosis->package);
  else if (!type || g_str_has_prefix (type, "text/"))
    g_set_error_literal (error, GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND,
        "This is no audio file of any known kind. If it holds samples with no header, give their "
        "raw format, rate and channels");
  else if (!cause || g_str_equal (GST_MESSAGE_SRC_NAME (failure), "decodebin"))
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE,
        "The file (%s) has no audio track", type);
  else
    g_set_error (error, cause->domain, cause->code, "The file (%s) cannot be decoded: %s", type,
        cause->message);
}
