#include "table.h"

#include "enums.h"

typedef enum {
  KIND_DOUBLE,
  KIND_UINT,
  KIND_UINT64,
  KIND_BOOLEAN,
  KIND_ENUM,
  KIND_LIST,
  KIND_TEXT,
} Kind;

typedef struct {
  const gchar *name;
  const gchar *nick;
  const gchar *blurb;
  gsize offset;
  Kind kind;
  MorletEnum choices; /* the first is the default */
  gdouble low;
  gdouble high;
  gdouble initial;
} Property;

#define FIELD(member) offsetof (MorletSettings, member)
#define NUMBER(member, kind, low, high, initial) FIELD (member), kind, 0, low, high, initial
#define CHOICE(member, choices) FIELD (member), KIND_ENUM, choices, 0, 0, 0
#define TEXT(member) FIELD (member), KIND_TEXT, 0, 0, 0, 0

/* A property's id is its place here plus one. */
static const Property table[] = {
  { "preset", "Preset", "Supplies the values of the properties that the application has not set",
      CHOICE (live.preset, MORLET_ENUM_PRESET) },
  { "min-frequency", "Minimum frequency",
      "Lowest row in Hz (0 = 20, or a hundredth of the highest row if that is lower)",
      NUMBER (min_frequency, KIND_DOUBLE, 0, G_MAXDOUBLE, 0) },
  { "max-frequency", "Maximum frequency",
      "Highest row in Hz (0 = the lower of 20000 and 0.45 times the sample rate)",
      NUMBER (max_frequency, KIND_DOUBLE, 0, G_MAXDOUBLE, 0) },
  { "bands", "Bands",
      "Number of rows, both limits included (0 = 128 for tensors, one per pixel for video)",
      NUMBER (bands, KIND_UINT, 0, MCWT_MAX_BANDS, 0) },
  { "frequency-scale", "Frequency scale", "How the rows are spaced",
      CHOICE (frequency_scale, MORLET_ENUM_SCALE) },
  { "bands-per-octave", "Bands per octave",
      "Rows per octave from min-frequency up; overrides bands and frequency-scale (0 = off)",
      NUMBER (bands_per_octave, KIND_UINT, 0, G_MAXINT, 0) },
  { "frequencies", "Frequencies",
      "The rows in Hz, rising, such as <50,100.5>; overrides all other row settings",
      NUMBER (frequencies, KIND_LIST, -G_MAXDOUBLE, G_MAXDOUBLE, 0) },
  { "omega0", "Omega 0", "Width of the wavelet: higher is sharper in frequency, lower in time",
      NUMBER (omega0, KIND_DOUBLE, 5, 200, 2 * G_PI) },
  { "sigma-limit", "Sigma limit",
      "Seconds that the wavelet's width tends to in the bass, which keeps drums sharp (0 = no "
      "limit)",
      NUMBER (sigma_limit, KIND_DOUBLE, 0, G_MAXDOUBLE, 0) },
  { "reassign", "Reassign", "Move each value to where its energy is",
      CHOICE (reassign, MORLET_ENUM_REASSIGN) },
  { "support", "Support", "Standard deviations that the wavelet reaches to each side",
      NUMBER (support, KIND_DOUBLE, 3, 8.49, 4.5) },
  { "shifts-per-period", "Shifts per period",
      "Fewest points per standard deviation of the wavelet that pooling looks at",
      NUMBER (shifts_per_period, KIND_UINT, 2, 64, 2) },
  { "hop", "Hop", "Samples per column (0 = 10 ms for tensors, from time-span for video)",
      NUMBER (hop, KIND_UINT, 0, G_MAXINT, 0) },
  { "pooling", "Pooling", "How a column's samples become one value",
      CHOICE (pooling, MORLET_ENUM_POOLING) },
  { "quantity", "Quantity", "What the values are", CHOICE (quantity, MORLET_ENUM_QUANTITY) },
  { "coherence-window", "Coherence window",
      "Wavelet widths over which cross-power and coherence are smoothed in time",
      NUMBER (coherence_window, KIND_DOUBLE, 1, 64, 4) },
  { "peaks", "Peaks", "Number of the strongest tones to find in each column",
      NUMBER (peaks, KIND_UINT, 0, MORLET_MAX_PEAKS, 0) },
  { "edges", "Edges", "What happens where a wavelet reaches past the stream",
      CHOICE (edges, MORLET_ENUM_EDGES) },
  { "breaks", "Breaks", "What a hole or an overlap in the input does",
      CHOICE (live.breaks.policy, MORLET_ENUM_BREAKS) },
  { "max-fill", "Maximum fill",
      "Nanoseconds of hole or overlap beyond which breaks=fill restarts too",
      NUMBER (live.breaks.max_fill, KIND_UINT64, 0, 0, 1e10) },
  { "channel-mode", "Channel mode", "How channels are combined",
      CHOICE (channel_mode, MORLET_ENUM_CHANNEL_MODE) },
  { "columns-per-buffer", "Columns per buffer", "Columns in each tensor buffer",
      NUMBER (columns_per_buffer, KIND_UINT, 1, G_MAXINT, 1) },
  { "n-threads", "Threads",
      "Threads for the transform, at most 64 of which are used (0 = one per core)",
      NUMBER (n_threads, KIND_UINT, 0, G_MAXINT, 1) },
  { "post-messages", "Post messages", "Post the power per frequency on the bus",
      NUMBER (live.post_messages, KIND_BOOLEAN, 0, 1, 0) },
  { "interval", "Interval", "Nanoseconds between messages, rounded to whole columns",
      NUMBER (live.interval, KIND_UINT64, 1, 0, 100000000) },
  { "time-span", "Time span", "Seconds across the picture, unless hop is set",
      NUMBER (time_span, KIND_DOUBLE, 1e-6, 1e9, 5) },
  { "max-look-ahead", "Maximum look-ahead",
      "Seconds of audio that a frame waits for; later frames correct its newest columns (-1 = as "
      "long as the lowest row needs)",
      NUMBER (max_look_ahead, KIND_DOUBLE, -1, 1e9, -1) },
  { "mode", "Mode", "How the picture moves", CHOICE (style.mode, MORLET_ENUM_MODE) },
  { "direction", "Direction", "The way the picture scrolls",
      CHOICE (style.direction, MORLET_ENUM_DIRECTION) },
  { "panes", "Panes", "How separate channels are shown", CHOICE (style.panes, MORLET_ENUM_PANES) },
  { "transparent", "Transparent",
      "Let the margins and low levels show what lies behind, in BGRA and RGBA",
      NUMBER (style.transparent, KIND_BOOLEAN, 0, 1, 0) },
  { "colormap", "Colormap", "Colours of the levels",
      CHOICE (live.colors.colormap, MORLET_ENUM_COLORMAP) },
  { "min-db", "Minimum dB", "Level at the low end of the colour scale",
      NUMBER (live.colors.min_db, KIND_DOUBLE, -400, 400, -80) },
  { "max-db", "Maximum dB", "Level at the high end of the colour scale",
      NUMBER (live.colors.max_db, KIND_DOUBLE, -400, 400, 0) },
  { "level-scale", "Level scale", "What the colours are linear in, between min-db and max-db",
      CHOICE (live.colors.level_scale, MORLET_ENUM_LEVEL_SCALE) },
  { "tilt", "Tilt", "Decibels per octave about 1 kHz that are added to the picture, not to numbers",
      NUMBER (live.colors.tilt, KIND_DOUBLE, -12, 12, 0) },
  { "normalize", "Normalize", "Slide an overview's scale until the loudest value is at its top",
      NUMBER (live.colors.normalize, KIND_BOOLEAN, 0, 1, 0) },
  { "axes", "Axes", "Frequency and time labels, and a colour bar",
      CHOICE (style.axes, MORLET_ENUM_AXES) },
  { "theme", "Theme", "Colours of the margins and the text",
      CHOICE (live.colors.theme, MORLET_ENUM_THEME) },
  { "font-size", "Font size", "Height of the text in pixels (0 = from the picture's size)",
      NUMBER (style.font_size, KIND_UINT, 0, 1000, 0) },
  { "spectrum-width", "Spectrum width",
      "Share of the length along time for a plot of power per frequency",
      NUMBER (style.spectrum_width, KIND_DOUBLE, 0, 0.5, 0) },
  { "title", "Title", "A line of text above the plot, with axes", TEXT (style.title) },
  { "unit", "Unit", "What a sample of 1 is, such as µV or Pa, for the colour bar's title",
      TEXT (style.unit) },
  { "channel-names", "Channel names", "Labels of the channels' panes, separated by commas",
      TEXT (style.channel_names) },
};
G_STATIC_ASSERT (G_N_ELEMENTS (table) == MORLET_PROPERTIES);

GParamSpec *
morlet_table_new_spec (guint id)
{
  const Property *p = &table[id - 1];
  const GParamFlags plain = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
  const GParamFlags flags = plain | GST_PARAM_MUTABLE_PLAYING |
      (p->offset >= FIELD (live.colors) ? GST_PARAM_CONTROLLABLE : 0);

  switch (p->kind) {
    case KIND_DOUBLE:
      return g_param_spec_double (p->name, p->nick, p->blurb, p->low, p->high, p->initial, flags);
    case KIND_UINT:
      return g_param_spec_uint (
          p->name, p->nick, p->blurb, (guint) p->low, (guint) p->high, (guint) p->initial, flags);
    case KIND_UINT64:
      return g_param_spec_uint64 (
          p->name, p->nick, p->blurb, (guint64) p->low, G_MAXUINT64, (guint64) p->initial, flags);
    case KIND_BOOLEAN:
      return g_param_spec_boolean (p->name, p->nick, p->blurb, FALSE, flags);
    case KIND_ENUM:
      return g_param_spec_enum (
          p->name, p->nick, p->blurb, morlet_enum_type (p->choices), 0, flags);
    case KIND_TEXT:
      return g_param_spec_string (p->name, p->nick, p->blurb, "", flags);
    default:
      /* Any number passes here, so that a bad one gets the element's error and is not ignored. */
      return gst_param_spec_array (p->name, p->nick, p->blurb,
          g_param_spec_double ("frequency", "Frequency", "A row in Hz", p->low, p->high, 0, plain),
          flags);
  }
}

gboolean
morlet_table_acts_at_once (guint id)
{
  return table[id - 1].offset >= FIELD (live);
}

static void
set_list (GBytes **list, const GValue *value)
{
  const guint length = gst_value_array_get_size (value);
  gdouble *numbers = g_new (gdouble, length);

  for (guint i = 0; i < length; i++) {
    GValue number = G_VALUE_INIT;

    g_value_init (&number, G_TYPE_DOUBLE);
    g_value_transform (gst_value_array_get_value (value, i), &number);
    numbers[i] = g_value_get_double (&number);
  }
  g_clear_pointer (list, g_bytes_unref);
  *list = g_bytes_new_take (numbers, length * sizeof *numbers);
}

static void
get_list (GBytes *list, GValue *value)
{
  gsize size;
  const gdouble *numbers = g_bytes_get_data (list, &size);

  for (gsize i = 0; i < size / sizeof *numbers; i++) {
    GValue number = G_VALUE_INIT;

    g_value_init (&number, G_TYPE_DOUBLE);
    g_value_set_double (&number, numbers[i]);
    gst_value_array_append_and_take_value (value, &number);
  }
}

/* Language bindings, JSON and cairo all need UTF-8, which a file's name need not be. */
static void
set_text (gchar **field, const gchar *text)
{
  gchar *valid = g_utf8_make_valid (text ? text : "", -1);

  g_clear_pointer (field, g_ref_string_release);
  *field = g_ref_string_new (valid);
  g_free (valid);
}

void
morlet_table_set (MorletSettings *settings, guint id, const GValue *value)
{
  gpointer field = G_STRUCT_MEMBER_P (settings, table[id - 1].offset);

  switch (table[id - 1].kind) {
    case KIND_DOUBLE:
      *(gdouble *) field = g_value_get_double (value);
      break;
    case KIND_UINT:
      *(guint *) field = g_value_get_uint (value);
      break;
    case KIND_UINT64:
      *(guint64 *) field = g_value_get_uint64 (value);
      break;
    case KIND_BOOLEAN:
      *(gboolean *) field = g_value_get_boolean (value);
      break;
    case KIND_ENUM:
      *(gint *) field = g_value_get_enum (value);
      break;
    case KIND_LIST:
      set_list (field, value);
      break;
    case KIND_TEXT:
      set_text (field, g_value_get_string (value));
      break;
  }
}

void
morlet_table_get (const MorletSettings *settings, guint id, GValue *value)
{
  gpointer field = G_STRUCT_MEMBER_P (settings, table[id - 1].offset);

  switch (table[id - 1].kind) {
    case KIND_DOUBLE:
      g_value_set_double (value, *(gdouble *) field);
      break;
    case KIND_UINT:
      g_value_set_uint (value, *(guint *) field);
      break;
    case KIND_UINT64:
      g_value_set_uint64 (value, *(guint64 *) field);
      break;
    case KIND_BOOLEAN:
      g_value_set_boolean (value, *(gboolean *) field);
      break;
    case KIND_ENUM:
      g_value_set_enum (value, *(gint *) field);
      break;
    case KIND_LIST:
      get_list (*(GBytes **) field, value);
      break;
    case KIND_TEXT:
      g_value_set_string (value, *(gchar **) field);
      break;
  }
}
