#include "request.h"

#include "spelling.h"
#include <string.h>

void
morlet_request_init (MorletRequest *request)
{
  *request = (MorletRequest){
    .inputs = g_ptr_array_new (),
    .end = GST_CLOCK_TIME_NONE,
    .settings = gst_structure_new_empty ("settings"),
  };
}

void
morlet_request_clear (MorletRequest *request)
{
  g_ptr_array_unref (request->inputs);
  gst_structure_free (request->settings);
}

const gchar *
morlet_request_choice (const MorletRequest *request, const gchar *property)
{
  const GValue *value = gst_structure_get_value (request->settings, property);

  return value
      ? g_enum_get_value (g_type_class_peek (G_VALUE_TYPE (value)), g_value_get_enum (value))
            ->value_nick
      : "";
}

static gboolean
find_kind (MorletRequest *request, GError **error)
{
  /* In the order of MorletOutputKind, after the window. */
  static const gchar *const extensions[] = { ".png", ".mp4", ".webm", ".npz", ".csv", NULL };
  const gchar *extension = request->output ? strrchr (request->output, '.') : NULL;
  g_autofree gchar *list = morlet_list_words ("", extensions);

  request->kind = request->output ? MORLET_OUTPUT_CSV : MORLET_OUTPUT_WINDOW;
  if (!request->output || g_str_equal (request->output, "-"))
    return TRUE;
  for (guint i = 0; extension && extensions[i]; i++)
    if (g_ascii_strcasecmp (extension, extensions[i]) == 0) {
      request->kind = MORLET_OUTPUT_PNG + i;
      return TRUE;
    }
  return morlet_refuse (error, "The output '%s' must end in %s", request->output, list);
}

static gboolean
check_input (const MorletRequest *request, GError **error)
{
  const guint count = request->inputs->len;
  const gboolean has_part = request->start > 0 || GST_CLOCK_TIME_IS_VALID (request->end);

  if (request->microphone && (count > 0 || request->raw || has_part))
    return morlet_refuse (error, "--microphone takes no file, --raw, --start or --end");
  if (!request->microphone && count == 0)
    return morlet_refuse (error, "Name a sound file, or give --microphone; --help tells more");
  if (count > 1 && !request->output)
    return morlet_refuse (error,
        "A window shows one file. To write one, put -o before its name; to write several, use "
        "-o '{name}.png'");
  if (request->start >= request->end)
    return morlet_refuse (error, "--end must lie after --start");
  if (request->raw && !request->rate)
    return morlet_refuse (error, "--raw needs --rate, and --channels if there are several");
  if (!request->raw && !request->microphone && (request->rate || request->channels))
    return morlet_refuse (error,
        request->rate ? "--rate describes a --raw input; to change the sample rate, use --resample"
                      : "--channels describes a --raw input; to pick a channel, use --channel");
  return TRUE;
}

static gboolean
check_picture (const MorletRequest *request, GError **error)
{
  const gchar *mode = morlet_request_choice (request, "mode");
  const gboolean is_png = request->kind == MORLET_OUTPUT_PNG;

  if (*mode && g_str_equal (mode, "overview") != is_png)
    return morlet_refuse (error,
        is_png ? "--mode %s needs a film or a window; a PNG is an overview"
               : "--mode %s is one picture, and needs a .png output",
        mode);
  if (is_png && request->fps.numerator)
    return morlet_refuse (error, "--fps needs a film or a window");
  if (request->kind == MORLET_OUTPUT_MP4 && (request->width % 2 || request->height % 2))
    return morlet_refuse (error, "MP4 needs an even width and height, such as --size %ux%u",
        request->width + request->width % 2, request->height + request->height % 2);
  return TRUE;
}

static gboolean
check_tensors (const MorletRequest *request, GError **error)
{
  const gchar *quantity = morlet_request_choice (request, "quantity");
  const gchar *table = request->table ? request->table : "values";
  guint peaks = 0;

  gst_structure_get_uint (request->settings, "peaks", &peaks);
  if (request->width || request->fps.numerator)
    return morlet_refuse (
        error, "--size and --fps are for pictures; for numbers, use --bands and --column-rate");
  if (request->kind == MORLET_OUTPUT_CSV && g_str_equal (table, "values") &&
      (g_str_equal (quantity, "complex") || g_str_equal (quantity, "cross-power")))
    return morlet_refuse (
        error, "--quantity %s is complex, which CSV cannot hold; write a .npz file", quantity);
  if (g_str_equal (table, "peaks") && peaks == 0)
    return morlet_refuse (error, "--table peaks needs --peaks, with how many to list per column");
  return TRUE;
}

/* Settings that work at no sample rate fail the element's start. */
static gboolean
check_settings (const GstStructure *settings, GError **error)
{
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_element_factory_make ("morletcwt", NULL));
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autoptr (GstMessage) message = NULL;

  for (guint i = 0; i < (guint) gst_structure_n_fields (settings); i++) {
    const gchar *name = gst_structure_nth_field_name (settings, i);

    g_object_set_property (G_OBJECT (element), name, gst_structure_get_value (settings, name));
  }
  gst_element_set_bus (element, bus);
  gst_element_set_state (element, GST_STATE_PAUSED);
  gst_element_set_state (element, GST_STATE_NULL);
  message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  gst_bus_set_flushing (bus, TRUE);
  if (message)
    gst_message_parse_error (message, error, NULL);
  return !message;
}

gboolean
morlet_request_check (MorletRequest *request, GError **error)
{
  if (!check_input (request, error) || !find_kind (request, error))
    return FALSE;
  if (request->table && request->kind != MORLET_OUTPUT_CSV)
    return morlet_refuse (error, "--table needs a .csv output");
  if (request->column_rate.numerator &&
      (request->hop_seconds > 0 || gst_structure_has_field (request->settings, "hop")))
    return morlet_refuse (error, "--column-rate chooses the hop, so leave out --hop");
  return (morlet_request_is_tensors (request) ? check_tensors (request, error)
                                              : check_picture (request, error)) &&
      check_settings (request->settings, error);
}
