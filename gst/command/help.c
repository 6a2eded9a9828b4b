#include "help.h"

#include "options.h"
#include "spelling.h"
#include <stdio.h>

#define MARGIN 28
#define WIDTH 80

static const gchar introduction[] =
    "Usage: morletcwt FILE... [-o OUTPUT] [OPTION...]\n"
    "Shows which frequencies a sound holds at each instant, by the Morlet wavelet\n"
    "transform, as a picture, a film or numbers. The FILE - is standard input.\n"
    "\n"
    "  morletcwt song.flac                  play it, with the picture in a window\n"
    "  morletcwt song.flac -o song.png --preset sharp\n"
    "  morletcwt song.flac -o song.mp4 --preset song --size 1080x1920 --direction up\n"
    "  morletcwt clips/*.wav -o 'features/{name}.npz' --resample 16k --bands 64\n"
    "  morletcwt --microphone\n"
    "\n"
    "Frequencies may be written as 440, 1.5k or A4, and times as 2, 10ms or 1:30.\n"
    "A row is one frequency of the result, and a column one instant.\n";

static void
print_option (const gchar *usage, const gchar *help)
{
  g_auto (GStrv) words = g_strsplit (help, " ", -1);
  glong column = printf ("  %s", usage);

  for (gchar **word = words; *word; word++) {
    const glong length = g_utf8_strlen (*word, -1);

    if (word == words ? column + 2 > MARGIN : column + 1 + length > WIDTH) {
      putchar ('\n');
      column = 0;
    }
    printf ("%*s%s", (gint) MAX (MARGIN - column, 1), "", *word);
    column = MAX (column + 1, MARGIN) + length;
  }
  putchar ('\n');
}

static const gchar *
argument_of (const GParamSpec *spec)
{
  static const gchar *const by_unit[] = { [MORLET_UNIT_NONE] = " N",
    [MORLET_UNIT_HERTZ] = " HZ",
    [MORLET_UNIT_SECONDS] = " TIME",
    [MORLET_UNIT_NANOSECONDS] = " TIME",
    [MORLET_UNIT_DECIBELS] = " DB" };

  if (G_IS_PARAM_SPEC_BOOLEAN (spec))
    return "";
  if (G_IS_PARAM_SPEC_ENUM (spec))
    return " CHOICE";
  if (G_IS_PARAM_SPEC_STRING (spec))
    return " TEXT";
  return GST_IS_PARAM_SPEC_ARRAY_LIST (spec) ? " HZ,HZ,..." : by_unit[morlet_unit_of (spec)];
}

/* Where the command chooses for itself. */
static const gchar *
own_default (const gchar *name)
{
  static const gchar *const defaults[][2] = {
    { "axes", "hz" },
    { "mode", "overview for a PNG, else scroll" },
    { "title", "the file's name, for a PNG" },
    { "n-threads", "from --jobs" },
    { "max-look-ahead", "a short one in a window, else -1" },
    { "columns-per-buffer", "whatever is fast; no file depends on it" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (defaults); i++)
    if (g_str_equal (name, defaults[i][0]))
      return defaults[i][1];
  return NULL;
}

static void
append_number (GString *help, gdouble number)
{
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append (help, g_ascii_formatd (digits, sizeof digits, "%g", number));
}

static void
append_default (GString *help, GParamSpec *spec)
{
  const GValue *value = g_param_spec_get_default_value (spec);
  g_autofree gchar *text = NULL;

  if (own_default (spec->name)) {
    g_string_append_printf (help, ". Default: %s", own_default (spec->name));
  } else if (G_VALUE_HOLDS_DOUBLE (value)) {
    append_number (g_string_append (help, ". Default: "), g_value_get_double (value));
  } else if (G_VALUE_HOLDS_UINT64 (value)) {
    append_number (
        g_string_append (help, ". Default: "), (gdouble) g_value_get_uint64 (value) / GST_SECOND);
    g_string_append_c (help, 's');
  } else if (G_VALUE_HOLDS_UINT (value) || G_VALUE_HOLDS_ENUM (value)) {
    text = morlet_format_value (value);
    g_string_append_printf (help, ". Default: %s", text);
  }
}

static void
print_property (GParamSpec *spec)
{
  g_autofree gchar *usage = g_strconcat ("--", spec->name, argument_of (spec), NULL);
  g_autoptr (GString) help = g_string_new (g_param_spec_get_blurb (spec));

  if (G_IS_PARAM_SPEC_ENUM (spec)) {
    g_autofree const gchar **choices = morlet_choices_of (spec);
    g_autofree gchar *list = morlet_list_words ("", choices);

    g_string_append_printf (help, ": %s", list);
  }
  if (g_str_equal (spec->name, "hop"))
    g_string_append (help, ", or a time such as 5ms");
  append_default (help, spec);
  print_option (usage, help->str);
}

void
morlet_print_help (void)
{
  g_autofree GParamSpec **properties = morlet_element_properties ();

  printf ("%s\nInput and output:\n", introduction);
  for (const MorletOption *own = morlet_own_options; own->name; own++) {
    const gchar letter[] = { '-', own->letter, ',', ' ', '\0' };
    g_autofree gchar *usage = g_strconcat (own->letter ? letter : "", "--", own->name,
        own->argument ? " " : NULL, own->argument, NULL);

    print_option (usage, own->help);
  }
  printf ("\nThe transform and the picture (properties of the GStreamer element):\n");
  for (GParamSpec **spec = properties; *spec; spec++)
    print_property (*spec);
  printf ("\nExit status: 0, 1 if an input failed, 2 for wrong usage. See also man morletcwt.\n");
}
