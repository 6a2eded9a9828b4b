#include "caps.h"

#include "gst/common/debug.h"

gboolean
morlet_caps_are_video (const GstCaps *caps)
{
  return gst_structure_has_name (gst_caps_get_structure (caps, 0), "video/x-raw");
}

/* An encoder needs to be told what we would otherwise assume. */
static void
describe_i420 (GstCaps *caps)
{
  GstStructure *structure = gst_caps_get_structure (caps, 0);
  GstVideoInfo info;

  if (!gst_video_info_from_caps (&info, caps) ||
      GST_VIDEO_INFO_FORMAT (&info) != GST_VIDEO_FORMAT_I420)
    return;
  if (!gst_structure_has_field (structure, "colorimetry")) {
    gchar *colorimetry = gst_video_colorimetry_to_string (&info.colorimetry);

    gst_structure_set (structure, "colorimetry", G_TYPE_STRING, colorimetry, NULL);
    g_free (colorimetry);
  }
  if (!gst_structure_has_field (structure, "chroma-site"))
    gst_structure_set (structure, "chroma-site", G_TYPE_STRING, "jpeg", NULL);
}

static GstCaps *
fixate_video (GstCaps *caps)
{
  GstStructure *structure;

  caps = gst_caps_make_writable (gst_caps_truncate (caps));
  structure = gst_caps_get_structure (caps, 0);
  gst_structure_fixate_field_nearest_int (structure, "width", 1280);
  gst_structure_fixate_field_nearest_int (structure, "height", 720);
  gst_structure_fixate_field_nearest_fraction (structure, "framerate", 30, 1);
  if (gst_structure_has_field (structure, "pixel-aspect-ratio"))
    gst_structure_fixate_field_nearest_fraction (structure, "pixel-aspect-ratio", 1, 1);
  else
    gst_structure_set (structure, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1, NULL);
  if (gst_structure_has_field (structure, "interlace-mode"))
    gst_structure_fixate_field_string (structure, "interlace-mode", "progressive");
  caps = gst_caps_fixate (caps);
  describe_i420 (caps);
  return caps;
}

/* The format goes by our order: by downstream's, a converter could talk us into grey. */
static GstCaps *
choose_video (GstCaps *offered, GstCaps *accepted, gboolean with_alpha)
{
  const GValue *formats = gst_structure_get_value (gst_caps_get_structure (offered, 0), "format");

  for (guint i = 0; i < gst_value_list_get_size (formats); i++) {
    const gchar *name = g_value_get_string (gst_value_list_get_value (formats, i));
    GstCaps *format, *common;
    GstVideoInfo info;

    if (with_alpha &&
        !GST_VIDEO_FORMAT_INFO_HAS_ALPHA (
            gst_video_format_get_info (gst_video_format_from_string (name))))
      continue;
    format = gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING, name, NULL);
    common = gst_caps_intersect_full (accepted, format, GST_CAPS_INTERSECT_FIRST);
    gst_caps_unref (format);
    if (!gst_caps_is_empty (common)) {
      common = fixate_video (common);
      if (gst_video_info_from_caps (&info, common))
        return common;
    }
    gst_caps_unref (common);
  }
  return NULL;
}

static void
refuse (GstPad *pad, GError **error)
{
  GstCaps *wanted = gst_pad_peer_query_caps (pad, NULL);
  gchar *text = gst_caps_to_string (wanted);

  g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
      "Downstream takes neither float32 tensors nor BGRx, RGBx, BGRA, RGBA, I420 or GRAY8 video "
      "with a width and height up to %d; add videoconvert or videoscale. It takes: %.300s",
      MORLET_MAX_PIXELS, text);
  g_free (text);
  gst_caps_unref (wanted);
}

/* A capsfilter that changes while it answers takes only what its old and new caps share. */
static GstCaps *
ask_downstream (GstPad *pad, GstCaps *offered)
{
  for (gint tries = 1;; tries++) {
    GstCaps *answer = gst_pad_peer_query_caps (pad, offered);
    GstCaps *accepted = gst_caps_intersect_full (answer, offered, GST_CAPS_INTERSECT_FIRST);

    gst_caps_unref (answer);
    if (!gst_caps_is_empty (accepted) || tries == 3)
      return accepted;
    gst_caps_unref (accepted);
  }
}

GstCaps *
morlet_caps_choose (GstPad *pad, const MorletStyle *style, GError **error)
{
  GstCaps *offered = gst_pad_get_pad_template_caps (pad);
  GstCaps *accepted = ask_downstream (pad, offered);
  GstCaps *chosen = style->transparent ? choose_video (offered, accepted, TRUE) : NULL;

  GST_DEBUG_OBJECT (pad, "downstream takes %" GST_PTR_FORMAT, accepted);
  if (!chosen)
    chosen = choose_video (offered, accepted, FALSE);
  if (!chosen && !gst_caps_is_empty (accepted) && !morlet_caps_are_video (accepted))
    chosen = gst_caps_ref (accepted);
  if (!chosen)
    refuse (pad, error);
  gst_caps_unref (accepted);
  gst_caps_unref (offered);
  return chosen;
}

gboolean
morlet_caps_could_be_tensors (GstPad *pad)
{
  GstCaps *tensors = gst_caps_from_string (MORLET_TENSOR_CAPS);
  GstCaps *answer = gst_pad_peer_query_caps (pad, tensors);
  const gboolean taken = gst_pad_is_linked (pad) && gst_caps_can_intersect (answer, tensors);

  gst_caps_unref (answer);
  gst_caps_unref (tensors);
  return taken;
}

static gboolean
takes_hop (const GstCaps *accepted, gint rate, gint64 hop)
{
  GstCaps *caps;
  gboolean taken;

  if (hop < 1 || hop > G_MAXINT)
    return FALSE;
  caps =
      gst_caps_new_simple ("other/tensors", "framerate", GST_TYPE_FRACTION, rate, (gint) hop, NULL);
  taken = gst_caps_can_intersect (accepted, caps);
  gst_caps_unref (caps);
  return taken;
}

/* A multiple of `step` that loses nothing of `rate`, and if one is near, a customary one. */
static gint64
rate_to_resample_to (gint64 rate, gint64 step)
{
  static const gint64 customary[] = { 8000, 12000, 16000, 24000, 32000, 44100, 48000, 96000,
    192000 };
  const gint64 next = (rate + step - 1) / step * step;

  for (gsize i = 0; i < G_N_ELEMENTS (customary); i++)
    if (customary[i] >= rate && 2 * customary[i] <= 3 * rate && customary[i] % step == 0)
      return customary[i];
  return next <= MCWT_MAX_RATE || next == step ? next : next - step;
}

gboolean
morlet_caps_choose_hop (const GstCaps *accepted, gint rate, gint64 *hop, GError **error)
{
  GstStructure *first;
  gint columns = 0, seconds = 1;
  gint64 shorter;

  if (takes_hop (accepted, rate, *hop))
    return TRUE;
  first = gst_structure_copy (gst_caps_get_structure (accepted, 0));
  gst_structure_fixate_field_nearest_fraction (first, "framerate", rate, (gint) *hop);
  gst_structure_get_fraction (first, "framerate", &columns, &seconds);
  gst_structure_free (first);
  if (columns == 0) /* no hop gives that, as morlet_caps_for_tensors() will say */
    return TRUE;

  /* Of a range of rates, the end itself need not be met. */
  shorter = (gint64) rate * seconds / columns;
  *hop = takes_hop (accepted, rate, shorter) ? shorter : shorter + 1;
  if (takes_hop (accepted, rate, *hop))
    return TRUE;
  if (shorter >= G_MAXINT)
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "framerate=%d/%d needs a hop of more than %d samples; ask for more columns per second",
        columns, seconds, G_MAXINT);
  else
    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "framerate=%d/%d gives no whole number of samples per column at %d Hz; put "
        "\"audioresample ! audio/x-raw,rate=%" G_GINT64_FORMAT "\" before morletcwt",
        columns, seconds, rate, rate_to_resample_to (rate, columns));
  return FALSE;
}

static gchar *
dimensions_of (const McwtConfig *config, guint columns_per_buffer)
{
  guint axes[4] = { 1, 1, 1, 1 };
  guint rank = 0;

  if (mcwt_config_components (config) == 2)
    axes[rank++] = 2;
  axes[rank++] = (guint) config->bands;
  if (config->channel_mode == MCWT_CHANNELS_SEPARATE || mcwt_config_compares (config))
    axes[rank++] = (guint) mcwt_config_outputs (config);
  axes[rank] = columns_per_buffer;
  return g_strdup_printf ("%u:%u:%u:%u", axes[0], axes[1], axes[2], axes[3]);
}

GstCaps *
morlet_caps_for_tensors (
    const GstCaps *accepted, const McwtConfig *config, guint columns_per_buffer, GError **error)
{
  GstCaps *caps = gst_caps_from_string (MORLET_TENSOR_CAPS);
  gchar *dimensions = dimensions_of (config, columns_per_buffer);

  gst_caps_set_simple (caps, "dimensions", G_TYPE_STRING, dimensions, "framerate",
      GST_TYPE_FRACTION, config->rate, (gint) config->hop, NULL);
  if (!gst_caps_can_intersect (accepted, caps)) {
    gchar *text = gst_caps_to_string (accepted);

    g_set_error (error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION,
        "bands=%d, columns-per-buffer=%u and hop=%d give tensors of dimensions %s at %d/%d columns "
        "per second; change them to suit downstream, which takes: %.300s",
        config->bands, columns_per_buffer, (gint) config->hop, dimensions, config->rate,
        (gint) config->hop, text);
    g_free (text);
    gst_clear_caps (&caps);
  }
  g_free (dimensions);
  return caps;
}
