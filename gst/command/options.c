#include "options.h"

#include "lib/mcwt.h"
#include "spelling.h"
#include <getopt.h>
#include <math.h>
#include <string.h>

/* getopt_long() returns this plus the index of a long option. */
#define FIRST_LONG 256
#define MOST_PIXELS 8192

static GObjectClass *
class_of (const gchar *element)
{
  g_autoptr (GstElementFactory) factory = gst_element_factory_find (element);
  const GType type = gst_element_factory_get_element_type (factory);

  /* Static classes are never freed, so the reference needs no owner. */
  return g_type_class_ref (type);
}

static gboolean
parse_output (MorletRequest *request, const gchar *text, GError **error)
{
  if (request->output)
    return morlet_refuse (error, "is given twice; run the command once for each kind of output");
  request->output = text;
  return TRUE;
}

static gboolean
parse_time (const gchar *text, GstClockTime *time, GError **error)
{
  gdouble seconds;

  if (!morlet_parse_number (text, MORLET_UNIT_SECONDS, 0, G_MAXINT, &seconds, error))
    return FALSE;
  *time = (GstClockTime) round (seconds * GST_SECOND);
  return TRUE;
}

static gboolean
parse_start (MorletRequest *request, const gchar *text, GError **error)
{
  return parse_time (text, &request->start, error);
}

static gboolean
parse_end (MorletRequest *request, const gchar *text, GError **error)
{
  return parse_time (text, &request->end, error);
}

static gboolean
parse_channel (MorletRequest *request, const gchar *text, GError **error)
{
  return morlet_parse_count (text, MORLET_UNIT_NONE, 1, G_MAXUINT16, &request->channel, error);
}

static gboolean
parse_resample (MorletRequest *request, const gchar *text, GError **error)
{
  return morlet_parse_count (text, MORLET_UNIT_HERTZ, 1, MCWT_MAX_RATE, &request->resample, error);
}

static gboolean
parse_gain (MorletRequest *request, const gchar *text, GError **error)
{
  return morlet_parse_number (text, MORLET_UNIT_DECIBELS, -300, 300, &request->gain, error);
}

static gboolean
parse_column_rate (MorletRequest *request, const gchar *text, GError **error)
{
  return morlet_parse_fraction (text, &request->column_rate, error);
}

static gboolean
parse_size (MorletRequest *request, const gchar *text, GError **error)
{
  g_auto (GStrv) sides = g_regex_split_simple ("[xX*]|×", text, G_REGEX_RAW, 0);

  if (g_strv_length (sides) != 2)
    return morlet_refuse (error, "takes a width and a height such as 1280x720, not '%s'", text);
  return morlet_parse_count (sides[0], MORLET_UNIT_NONE, 1, MOST_PIXELS, &request->width, error) &&
      morlet_parse_count (sides[1], MORLET_UNIT_NONE, 1, MOST_PIXELS, &request->height, error);
}

static gboolean
parse_fps (MorletRequest *request, const gchar *text, GError **error)
{
  return morlet_parse_fraction (text, &request->fps, error);
}

static gboolean
parse_table (MorletRequest *request, const gchar *text, GError **error)
{
  g_autofree const gchar **tables =
      morlet_choices_of (g_object_class_find_property (class_of ("morletcsvenc"), "table"));
  const gint index = morlet_parse_choice (text, tables, error);

  request->table = index >= 0 ? tables[index] : NULL;
  return index >= 0;
}

static gboolean
parse_raw (MorletRequest *request, const gchar *text, GError **error)
{
  static const gchar *const formats[] = { "f32le", "f32be", "f64le", "f64be", "s8", "u8", "s16le",
    "s16be", "u16le", "u16be", "s24le", "s24be", "s32le", "s32be", "u32le", "u32be", NULL };
  const gint index = morlet_parse_choice (text, formats, error);
  g_autofree gchar *name = index >= 0 ? g_ascii_strup (formats[index], -1) : NULL;

  request->raw = name ? gst_audio_format_from_string (name) : GST_AUDIO_FORMAT_UNKNOWN;
  return index >= 0;
}

static gboolean
parse_rate (MorletRequest *request, const gchar *text, GError **error)
{
  return morlet_parse_count (text, MORLET_UNIT_HERTZ, 1, MCWT_MAX_RATE, &request->rate, error);
}

static gboolean
parse_channels (MorletRequest *request, const gchar *text, GError **error)
{
  return morlet_parse_count (text, MORLET_UNIT_NONE, 1, G_MAXUINT16, &request->channels, error);
}

static gboolean
parse_jobs (MorletRequest *request, const gchar *text, GError **error)
{
  return morlet_parse_count (text, MORLET_UNIT_NONE, 1, 1024, &request->jobs, error);
}

#define DEFINE_FLAG(member) \
  static gboolean set_##member ( \
      MorletRequest *request, const gchar *text G_GNUC_UNUSED, GError **error G_GNUC_UNUSED) \
  { \
    request->member = TRUE; \
    return TRUE; \
  }

DEFINE_FLAG (microphone)
DEFINE_FLAG (print_pipeline)
DEFINE_FLAG (help)
DEFINE_FLAG (version)

const MorletOption morlet_own_options[] = {
  { "output", 'o', "FILE",
      "What to write: .png, .mp4, .webm, .npz or .csv, or - for CSV on standard output. {name} and "
      "{folder} stand for each input's. Without it, the sound plays and a window shows the picture",
      parse_output },
  { "microphone", 0, NULL, "Listen to the microphone; with -o, record until Ctrl-C",
      set_microphone },
  { "start", 0, "TIME", "Begin at 90, 1:30 or 1:02:03.5; times stay those of the file",
      parse_start },
  { "end", 0, "TIME", "Stop at this time of the file", parse_end },
  { "channel", 0, "N", "Use one channel, counted from 1", parse_channel },
  { "resample", 0, "HZ", "Change the sample rate first", parse_resample },
  { "gain", 0, "DB", "Amplify first; it never clips", parse_gain },
  { "column-rate", 0, "RATE",
      "Exactly this many columns a second, such as 25 or 30000/1001; it resamples upwards if it "
      "must",
      parse_column_rate },
  { "size", 0, "WxH", "Size of the picture in pixels (default 1280x720)", parse_size },
  { "fps", 0, "RATE", "Frames per second of a film or the window", parse_fps },
  { "table", 0, "CHOICE", "What a CSV file lists: values (default), spectrum or peaks",
      parse_table },
  { "raw", 0, "FORMAT", "The input has no header, and samples such as f32le or s16le", parse_raw },
  { "rate", 0, "HZ", "Sample rate of a raw input or the microphone", parse_rate },
  { "channels", 0, "N", "Channels of a raw input or the microphone (default 1)", parse_channels },
  { "jobs", 'j', "N", "Cores to use, on one file or on many (default all)", parse_jobs },
  { "print-pipeline", 0, NULL, "Print a gst-launch-1.0 line for the same job, and do nothing",
      set_print_pipeline },
  { "help", 'h', NULL, "Print this help", set_help },
  { "version", 0, NULL, "Print the version", set_version },
  { 0 },
};

#define OWN_COUNT ((gint) G_N_ELEMENTS (morlet_own_options) - 1)

GParamSpec **
morlet_element_properties (void)
{
  GObjectClass *element = class_of ("morletcwt");
  guint count, kept = 0;
  GParamSpec **all = g_object_class_list_properties (element, &count);

  all = g_renew (GParamSpec *, all, count + 1);
  for (guint i = 0; i < count; i++)
    if (all[i]->owner_type == G_OBJECT_CLASS_TYPE (element) && all[i]->flags & G_PARAM_WRITABLE)
      all[kept++] = all[i];
  all[kept] = NULL;
  return all;
}

/* The hop counts samples, unless it has a unit. */
static gboolean
parse_hop_time (MorletRequest *request, const gchar *text, GError **error)
{
  gst_structure_remove_field (request->settings, "hop");
  return morlet_parse_number (text, MORLET_UNIT_SECONDS, 1e-7, 1e6, &request->hop_seconds, error);
}

static gboolean
parse_property (MorletRequest *request, const GParamSpec *spec, const gchar *text, GError **error)
{
  GValue value = G_VALUE_INIT;
  gboolean parsed;

  if (g_str_equal (spec->name, "hop")) {
    if (text[strspn (text, "0123456789.,+-eE ")])
      return parse_hop_time (request, text, error);
    if (strchr (text, '.') && g_ascii_strtod (text, NULL) < 1 && g_ascii_strtod (text, NULL) > 0)
      return morlet_refuse (error, "counts samples; for seconds, write %ss", text);
    request->hop_seconds = 0;
  }
  parsed = morlet_parse_property (text, spec, &value, error);
  gst_structure_take_value (request->settings, spec->name, &value);
  return parsed;
}

/* The own options come first. */
static struct option *
list_long_options (GParamSpec *const *properties)
{
  GArray *list = g_array_new (TRUE, TRUE, sizeof (struct option));

  for (const MorletOption *own = morlet_own_options; own->name; own++) {
    const struct option option = { own->name, own->argument ? required_argument : no_argument, NULL,
      FIRST_LONG + (gint) list->len };

    g_array_append_val (list, option);
  }
  for (; *properties; properties++) {
    const struct option option = { (*properties)->name,
      G_IS_PARAM_SPEC_BOOLEAN (*properties) ? optional_argument : required_argument, NULL,
      FIRST_LONG + (gint) list->len };

    g_array_append_val (list, option);
  }
  return (struct option *) (gpointer) g_array_free (list, FALSE);
}

static gboolean
refuse_unknown (const gchar *word, const struct option *options, GError **error)
{
  g_autofree gchar *typed = g_strndup (word, strcspn (word, "="));
  const gchar *name = typed + strspn (typed, "-");
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autoptr (GPtrArray) begun = NULL;
  g_autofree gchar *meant = NULL;
  const gchar *nearest;

  for (; options->name; options++)
    g_ptr_array_add (names, (gpointer) options->name);
  g_ptr_array_add (names, NULL);
  begun = morlet_words_beginning (name, (const gchar *const *) names->pdata);
  nearest = morlet_nearest_word (name, (const gchar *const *) names->pdata);
  if (begun->pdata[0])
    meant = morlet_list_words ("--", (const gchar *const *) begun->pdata);
  else if (nearest && strlen (name) > 1)
    meant = g_strconcat ("--", nearest, NULL);
  return meant ? morlet_refuse (error, "There is no option %s; did you mean %s?", typed, meant)
               : morlet_refuse (error, "There is no option %s; --help lists them", typed);
}

/* Someone who knows the launch lines writes bands=64. */
static gboolean
add_input (MorletRequest *request, gchar *word, GError **error)
{
  const gsize length = strcspn (word, "=");
  g_autofree gchar *name = g_strndup (word, length);

  if (word[length] && g_object_class_find_property (class_of ("morletcwt"), name) &&
      !g_file_test (word, G_FILE_TEST_EXISTS))
    return morlet_refuse (error, "There is no file '%s'; did you mean --%s?", word, word);
  g_ptr_array_add (request->inputs, word);
  return TRUE;
}

static gint
index_of (gint code)
{
  for (gint i = 0; code < FIRST_LONG && i < OWN_COUNT; i++)
    if (code && morlet_own_options[i].letter == code)
      return i;
  return code - FIRST_LONG;
}

static gboolean
take_option (
    MorletRequest *request, gint index, GParamSpec *const *properties, gchar **argv, GError **error)
{
  const gchar *text = optarg;

  if (index < OWN_COUNT)
    return morlet_own_options[index].parse (request, text, error);
  /* A switch stands alone, or before a word such as false. */
  if (!text)
    text = argv[optind] && morlet_parse_truth (argv[optind]) >= 0 ? argv[optind++] : "true";
  return parse_property (request, properties[index - OWN_COUNT], text, error);
}

static gboolean
take_words (MorletRequest *request, gint argc, gchar **argv, GParamSpec *const *properties,
    const struct option *options, GError **error)
{
  /* "-" keeps the words in their order, and ":" tells a missing value from an unknown option. */
  for (gint word = optind, code; (code = getopt_long (argc, argv, "-:o:j:h", options, NULL)) != -1;
       word = optind) {
    const gint index = index_of (code == ':' || code == '?' ? optopt : code);

    if (code == 1) {
      if (!add_input (request, optarg, error))
        return FALSE;
    } else if (index < 0) {
      return refuse_unknown (argv[word], options, error);
    } else if (code == ':' || code == '?') {
      return morlet_refuse (
          error, code == ':' ? "--%s needs a value" : "--%s takes no value", options[index].name);
    } else if (!take_option (request, index, properties, argv, error)) {
      g_prefix_error (error, "--%s ", options[index].name);
      return FALSE;
    }
  }
  for (; optind < argc; optind++)
    g_ptr_array_add (request->inputs, argv[optind]);
  return TRUE;
}

gboolean
morlet_options_parse (MorletRequest *request, gint argc, gchar **argv, GError **error)
{
  GParamSpec **properties = morlet_element_properties ();
  struct option *options = list_long_options (properties);
  const gboolean taken = take_words (request, argc, argv, properties, options, error);

  g_free (options);
  g_free (properties);
  return taken;
}
