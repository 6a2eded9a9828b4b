#include "launch.h"

#include "values.h"
#include <string.h>

#define LETTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS

void
morlet_launch_init (MorletLaunch *launch)
{
  *launch = (MorletLaunch){
    .pipeline = gst_object_ref_sink (gst_pipeline_new (NULL)),
    .line = g_string_new (NULL),
  };
}

void
morlet_launch_clear (MorletLaunch *launch)
{
  gst_object_unref (launch->pipeline);
  g_string_free (launch->line, TRUE);
  g_clear_error (&launch->error);
}

void
morlet_append_shell_word (GString *line, const gchar *word)
{
  g_autofree gchar *quoted = word[strspn (word, LETTERS "-_=+.,/:")] ? g_shell_quote (word) : NULL;

  g_string_append_printf (line, " %s", quoted ? quoted : word);
}

/* The chains are known to fit, and asking for their caps would cost more than a short clip does.
 * A muxer's pads are its video's first, and then its audio's. */
static void
link_to (MorletLaunch *launch, GstElement *next)
{
  const gboolean from_tee = gst_element_get_pad_template (launch->last, "src_%u") != NULL;
  const gchar *inlet = "sink";

  if (gst_element_get_pad_template (next, "video_%u"))
    inlet = next->numsinkpads == 0 ? "video_%u" : "audio_%u";
  if (!gst_element_link_pads_full (
          launch->last, from_tee ? "src_%u" : "src", next, inlet, GST_PAD_LINK_CHECK_NOTHING))
    g_set_error (&launch->error, GST_CORE_ERROR, GST_CORE_ERROR_PAD, "Cannot link %s to %s",
        GST_ELEMENT_NAME (launch->last), GST_ELEMENT_NAME (next));
  g_string_append (launch->line, " !");
}

static GstElement *
append_element (MorletLaunch *launch, const gchar *factory, const gchar *package)
{
  GstElement *element = launch->error ? NULL : gst_element_factory_make (factory, NULL);

  if (!element && !launch->error)
    g_set_error (&launch->error, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN,
        "GStreamer's %s is missing; on Debian and Ubuntu, install %s", factory,
        package ? package : "libgstreamer1.0-0");
  if (!element)
    return NULL;
  gst_bin_add (GST_BIN (launch->pipeline), element);
  if (launch->last)
    link_to (launch, element);
  launch->last = element;
  return element;
}

GstElement *
morlet_launch_add (MorletLaunch *launch, const gchar *factory, const gchar *package)
{
  GstElement *element = append_element (launch, factory, package);

  morlet_append_shell_word (launch->line, factory);
  /* The only ones that a line refers to again, and it has one of each. */
  if (g_str_equal (factory, "tee"))
    g_string_append (launch->line, " name=sound");
  if (g_str_has_suffix (factory, "mux"))
    g_string_append (launch->line, " name=mux");
  return element;
}

void
morlet_launch_add_caps (MorletLaunch *launch, const gchar *format, ...)
{
  g_autofree gchar *caps = NULL;
  va_list arguments;

  va_start (arguments, format);
  caps = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  if (append_element (launch, "capsfilter", NULL))
    gst_util_set_object_arg (G_OBJECT (launch->last), "caps", caps);
  morlet_append_shell_word (launch->line, caps);
}

void
morlet_launch_set (MorletLaunch *launch, const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  g_auto (GStrv) words = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  words = g_strsplit (text, " ", -1);
  for (gchar **word = words; *word && !launch->error; word++) {
    gchar *equals = strchr (*word, '=');

    morlet_append_shell_word (launch->line, *word);
    *equals = '\0';
    gst_util_set_object_arg (G_OBJECT (launch->last), *word, equals + 1);
  }
}

/* The parser takes off one pair of quotes and one layer of backslashes. What is left it reads as
 * it is unless that is NULL or in quotes; such text needs a second layer. */
static gchar *
quote_for_parser (const gchar *text)
{
  GString *quoted;

  if (*text && !text[strspn (text, LETTERS "-_+./")] && !g_str_equal (text, "NULL"))
    return g_strdup (text);
  if (*text == '"' || g_str_equal (text, "NULL") || g_str_has_suffix (text, "\\")) {
    quoted = g_string_new ("\"");
    for (const gchar *c = text; *c; c++)
      g_string_append_printf (quoted, g_ascii_isalnum (*c) ? "%c" : "\\%03o", (guchar) *c);
    g_string_append_c (quoted, '"');
  } else {
    quoted = g_string_new (text);
  }
  g_string_replace (quoted, "\\", "\\\\", 0);
  g_string_replace (quoted, "\"", "\\\"", 0);
  return g_string_free (g_string_append_c (g_string_prepend_c (quoted, '"'), '"'), FALSE);
}

void
morlet_launch_set_value (MorletLaunch *launch, const gchar *name, const GValue *value)
{
  g_autofree gchar *text = G_VALUE_HOLDS_STRING (value)
      ? quote_for_parser (g_value_get_string (value))
      : morlet_format_value (value);
  g_autofree gchar *word = g_strconcat (name, "=", text, NULL);

  if (!launch->error)
    g_object_set_property (G_OBJECT (launch->last), name, value);
  morlet_append_shell_word (launch->line, word);
}

void
morlet_launch_set_text (MorletLaunch *launch, const gchar *name, const gchar *text)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_value_set_string (g_value_init (&value, G_TYPE_STRING), text);
  morlet_launch_set_value (launch, name, &value);
}

void
morlet_launch_branch (MorletLaunch *launch, GstElement *tee)
{
  launch->last = tee;
  g_string_append (launch->line, " sound.");
}

void
morlet_launch_join (MorletLaunch *launch, GstElement *muxer)
{
  if (!launch->error)
    link_to (launch, muxer);
  g_string_append (launch->line, " mux.");
}
