#include "values.h"

#include "gst/encoders/decimal.h"
#include "spelling.h"
#include <math.h>
#include <string.h>

/* A property whose limit is this or more has none that anyone would meet. */
#define UNLIMITED G_MAXINT

typedef struct {
  const gchar *name;
  gdouble times;
  gdouble divisor; /* so that 5 ms is the double nearest to 0.005 */
} Suffix;

static const Suffix no_suffixes[] = { { 0 } };
static const Suffix frequency_suffixes[] = { { "hz", 1, 1 }, { "k", 1e3, 1 }, { "khz", 1e3, 1 },
  { 0 } };
static const Suffix level_suffixes[] = { { "db", 1, 1 }, { 0 } };
static const Suffix time_suffixes[] = { { "s", 1, 1 }, { "sec", 1, 1 }, { "ms", 1, 1e3 },
  { "us", 1, 1e6 }, { "µs", 1, 1e6 }, { "μs", 1, 1e6 }, { "ns", 1, 1e9 }, { "min", 60, 1 },
  { "h", 3600, 1 }, { 0 } };

static const struct {
  const gchar *expected;
  const Suffix *suffixes;
} units[] = {
  [MORLET_UNIT_NONE] = { "a number", no_suffixes },
  [MORLET_UNIT_HERTZ] = { "a frequency such as 440, 1.5k or A4", frequency_suffixes },
  [MORLET_UNIT_SECONDS] = { "a time such as 90, 10ms or 1:30", time_suffixes },
  [MORLET_UNIT_NANOSECONDS] = { "a time such as 10ms or 2s", time_suffixes },
  [MORLET_UNIT_DECIBELS] = { "a level such as -6 or -6dB", level_suffixes },
};

gboolean
morlet_refuse (GError **error, const gchar *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_propagate_error (
      error, g_error_new_valist (G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, format, arguments));
  va_end (arguments);
  return FALSE;
}

/* In lower case, and with the ASCII for the signs that come with text pasted from a page. */
static gchar *
normalise (const gchar *text)
{
  static const gchar *const signs[][2] = { { "−", "-" }, { "–", "-" }, { "♯", "#" }, { "♭", "b" },
    { "\u00a0", " " }, { "\u202f", " " } };
  GString *plain = g_string_ascii_down (g_string_new (text));

  for (gsize i = 0; i < G_N_ELEMENTS (signs); i++)
    g_string_replace (plain, signs[i][0], signs[i][1], 0);
  return g_strstrip (g_string_free (plain, FALSE));
}

/* NaN unless the text is a decimal number with one of the suffixes, or none. */
static gdouble
read_quantity (const gchar *text, const Suffix *suffixes, gboolean *has_suffix)
{
  gchar *end;
  const gdouble number = g_ascii_strtod (text, &end);

  if (end == text || !isfinite (number) || strchr (text, 'x'))
    return NAN;
  end += strspn (end, " ");
  *has_suffix = *end != '\0';
  for (; *has_suffix && suffixes->name; suffixes++)
    if (g_str_equal (end, suffixes->name))
      return number * suffixes->times / suffixes->divisor;
  return *has_suffix ? NAN : number;
}

/* Equal temperament, with A4 at 440 Hz. */
static gdouble
read_note (const gchar *text)
{
  static const gint above_c[] = { 9, 11, 0, 2, 4, 5, 7 };
  const gint accidental = (text[1] == '#') - (text[1] == 'b');
  gint64 octave;

  if (!g_ascii_string_to_signed (text + 1 + ABS (accidental), 10, -9, 20, &octave, NULL))
    return NAN;
  return 440 * exp2 ((gdouble) (above_c[text[0] - 'a'] + accidental - 9 + 12 * (octave - 4)) / 12);
}

static gdouble
read_clock (const gchar *text)
{
  g_auto (GStrv) parts = g_strsplit (text, ":", -1);
  gdouble seconds = 0;

  if (!g_regex_match_simple ("^\\d+(:[0-5]?\\d){1,2}(\\.\\d*)?$", text, 0, 0))
    return NAN;
  for (gchar **part = parts; *part; part++)
    seconds = 60 * seconds + g_ascii_strtod (*part, NULL);
  return seconds;
}

static gdouble
read_number (const gchar *text, MorletUnit unit)
{
  const gboolean is_time = unit == MORLET_UNIT_SECONDS || unit == MORLET_UNIT_NANOSECONDS;
  gboolean has_unit = TRUE;
  gdouble number;

  if (unit == MORLET_UNIT_HERTZ && text[0] >= 'a' && text[0] <= 'g')
    return read_note (text);
  number = is_time && strchr (text, ':') ? read_clock (text)
                                         : read_quantity (text, units[unit].suffixes, &has_unit);
  return unit == MORLET_UNIT_NANOSECONDS && has_unit ? round (number * GST_SECOND) : number;
}

gboolean
morlet_parse_number (const gchar *text, MorletUnit unit, gdouble least, gdouble most,
    gdouble *number, GError **error)
{
  g_autofree gchar *plain = normalise (text);
  gchar low[G_ASCII_DTOSTR_BUF_SIZE], high[G_ASCII_DTOSTR_BUF_SIZE];

  *number = read_number (plain, unit);
  if (strchr (text, ','))
    return morlet_refuse (error,
        "takes one number, not '%s'; use a point for decimals, and nothing between thousands",
        text);
  if (isnan (*number))
    return morlet_refuse (error, "takes %s, not '%s'", units[unit].expected, text);
  if (*number >= least && *number <= most)
    return TRUE;
  g_ascii_formatd (low, sizeof low, "%.10g", least);
  g_ascii_formatd (high, sizeof high, "%.10g", most);
  return most >= UNLIMITED && *number < least
      ? morlet_refuse (error, "takes %s or more, not %s", low, text)
      : morlet_refuse (error, "takes %s to %s, not %s", low, high, text);
}

gboolean
morlet_parse_count (
    const gchar *text, MorletUnit unit, guint least, guint most, guint *count, GError **error)
{
  gdouble number;

  if (!morlet_parse_number (text, unit, least, most, &number, error))
    return FALSE;
  /* 44.1k is whole, though its product may be a bit off. */
  *count = (guint) round (number);
  return fabs (number - *count) < 1e-6 ||
      morlet_refuse (error, "takes a whole number, not %s", text);
}

gboolean
morlet_parse_fraction (const gchar *text, MorletFraction *fraction, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (text, "/", 2);
  guint numerator, denominator = 1;
  gdouble number;
  gint common;

  if (parts[0] && parts[1]) {
    if (!morlet_parse_count (parts[0], MORLET_UNIT_NONE, 1, G_MAXINT, &numerator, NULL) ||
        !morlet_parse_count (parts[1], MORLET_UNIT_NONE, 1, G_MAXINT, &denominator, NULL))
      return morlet_refuse (error, "takes a rate such as 25 or 30000/1001, not '%s'", text);
  } else {
    if (!morlet_parse_number (text, MORLET_UNIT_HERTZ, 1e-6, 1e7, &number, error))
      return FALSE;
    for (; fabs (number - round (number)) > 1e-9 * number; number *= 10, denominator *= 10)
      if (number > 1e8 || denominator > 1e8)
        return morlet_refuse (
            error, "cannot be %s exactly; give a fraction such as 30000/1001", text);
    numerator = (guint) round (number);
  }
  common = gst_util_greatest_common_divisor ((gint) numerator, (gint) denominator);
  *fraction = (MorletFraction){ (gint) numerator / common, (gint) denominator / common };
  return TRUE;
}

gint
morlet_parse_choice (const gchar *text, const gchar *const *choices, GError **error)
{
  const gboolean is_db = g_ascii_strcasecmp (text, "db") == 0;
  g_autoptr (GPtrArray) found = morlet_words_beginning (is_db ? "decibels" : text, choices);
  const gchar *const *matches = (const gchar *const *) found->pdata;
  const gchar *nearest = morlet_nearest_word (text, choices);
  g_autofree gchar *list = morlet_list_words ("", matches[0] ? matches : choices);

  for (gint i = 0; matches[0] && !matches[1] && choices[i]; i++)
    if (choices[i] == matches[0])
      return i;
  if (matches[0])
    morlet_refuse (error, "'%s' could be %s", text, list);
  else if (nearest)
    morlet_refuse (error, "has no '%s'; did you mean %s? It takes %s", text, nearest, list);
  else
    morlet_refuse (error, "takes %s, not '%s'", list, text);
  return -1;
}

gint
morlet_parse_truth (const gchar *text)
{
  static const gchar *const words[] = { "false", "true", "no", "yes", "off", "on", "0", "1" };

  for (gint i = 0; i < (gint) G_N_ELEMENTS (words); i++)
    if (g_ascii_strcasecmp (text, words[i]) == 0)
      return i % 2;
  return -1;
}

/* GObject knows no units. A property that is not recognised here takes plain numbers. */
MorletUnit
morlet_unit_of (const GParamSpec *spec)
{
  static const gchar *const times[] = { "sigma-limit", "time-span", "max-look-ahead", NULL };

  if (spec->value_type == G_TYPE_UINT64)
    return MORLET_UNIT_NANOSECONDS;
  if (strstr (spec->name, "frequenc"))
    return MORLET_UNIT_HERTZ;
  if (g_str_has_suffix (spec->name, "-db") || g_str_equal (spec->name, "tilt"))
    return MORLET_UNIT_DECIBELS;
  return g_strv_contains (times, spec->name) ? MORLET_UNIT_SECONDS : MORLET_UNIT_NONE;
}

const gchar **
morlet_choices_of (const GParamSpec *spec)
{
  const GEnumClass *enumeration = G_PARAM_SPEC_ENUM (spec)->enum_class;
  const gchar **choices = g_new0 (const gchar *, enumeration->n_values + 1);

  for (guint i = 0; i < enumeration->n_values; i++)
    choices[i] = enumeration->values[i].value_nick;
  return choices;
}

static gboolean
parse_enum (const gchar *text, const GParamSpec *spec, GValue *value, GError **error)
{
  g_autofree const gchar **choices = morlet_choices_of (spec);
  const gint index = morlet_parse_choice (text, choices, error);

  if (index >= 0)
    g_value_set_enum (value, G_PARAM_SPEC_ENUM (spec)->enum_class->values[index].value);
  return index >= 0;
}

/* With or without the brackets of a launch line or of Python. */
static gboolean
parse_list (const gchar *text, MorletUnit unit, GValue *value, GError **error)
{
  g_autofree gchar *bare = g_strdelimit (g_strdup (text), "<>[]", ' ');
  g_auto (GStrv) items = g_strsplit (bare, ",", -1);

  for (gchar **item = items; *item; item++) {
    GValue element = G_VALUE_INIT;
    gdouble number;

    if (!item[1] && !*g_strstrip (*item))
      break;
    if (!morlet_parse_number (g_strstrip (*item), unit, 0, G_MAXDOUBLE, &number, error))
      return FALSE;
    g_value_set_double (g_value_init (&element, G_TYPE_DOUBLE), number);
    gst_value_array_append_and_take_value (value, &element);
  }
  return TRUE;
}

static gboolean
parse_numeric (const gchar *text, const GParamSpec *spec, GValue *value, GError **error)
{
  const MorletUnit unit = morlet_unit_of (spec);
  gdouble number = 0;
  gboolean parsed;
  guint count = 0;

  if (G_IS_PARAM_SPEC_UINT (spec)) {
    parsed = morlet_parse_count (text, unit, G_PARAM_SPEC_UINT (spec)->minimum,
        G_PARAM_SPEC_UINT (spec)->maximum, &count, error);
    g_value_set_uint (value, count);
  } else if (G_IS_PARAM_SPEC_UINT64 (spec)) {
    parsed = morlet_parse_number (
        text, unit, (gdouble) G_PARAM_SPEC_UINT64 (spec)->minimum, 1e19, &number, error);
    if (parsed && number != round (number))
      return morlet_refuse (error, "counts nanoseconds; for seconds, write %ss", text);
    g_value_set_uint64 (value, parsed ? (guint64) number : 0);
  } else {
    parsed = morlet_parse_number (text, unit, G_PARAM_SPEC_DOUBLE (spec)->minimum,
        G_PARAM_SPEC_DOUBLE (spec)->maximum, &number, error);
    g_value_set_double (value, number);
  }
  return parsed;
}

gboolean
morlet_parse_property (const gchar *text, const GParamSpec *spec, GValue *value, GError **error)
{
  g_value_init (value, spec->value_type);
  switch (G_TYPE_FUNDAMENTAL (spec->value_type)) {
    case G_TYPE_DOUBLE:
    case G_TYPE_UINT:
    case G_TYPE_UINT64:
      return parse_numeric (text, spec, value, error);
    case G_TYPE_ENUM:
      return parse_enum (text, spec, value, error);
    case G_TYPE_BOOLEAN:
      g_value_set_boolean (value, morlet_parse_truth (text) == 1);
      return morlet_parse_truth (text) >= 0 ||
          morlet_refuse (error, "takes true or false, not '%s'", text);
    case G_TYPE_STRING:
      g_value_take_string (value, g_utf8_make_valid (text, -1));
      return TRUE;
    default:
      if (GST_VALUE_HOLDS_ARRAY (value))
        return parse_list (text, morlet_unit_of (spec), value, error);
      return gst_value_deserialize (value, text) ||
          morlet_refuse (error, "takes a %s, not '%s'", g_type_name (spec->value_type), text);
  }
}

gchar *
morlet_format_value (const GValue *value)
{
  GString *text;

  if (G_VALUE_HOLDS_ENUM (value))
    return g_strdup (
        g_enum_get_value (g_type_class_peek (G_VALUE_TYPE (value)), g_value_get_enum (value))
            ->value_nick);
  if (!G_VALUE_HOLDS_DOUBLE (value) && !GST_VALUE_HOLDS_ARRAY (value))
    return gst_value_serialize (value);

  text = g_string_new (NULL);
  if (G_VALUE_HOLDS_DOUBLE (value)) {
    morlet_append_short_double (text, g_value_get_double (value));
    return g_string_free (text, FALSE);
  }
  for (guint i = 0; i < gst_value_array_get_size (value); i++) {
    g_autofree gchar *item = morlet_format_value (gst_value_array_get_value (value, i));

    g_string_append_printf (text, "%s%s", i ? "," : "", item);
  }
  return g_string_free (g_string_append_c (g_string_prepend_c (text, '<'), '>'), FALSE);
}
