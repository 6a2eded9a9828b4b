#include "properties.h"

#include "enums.h"

typedef enum {
  KIND_DOUBLE,
  KIND_UINT,
  KIND_UINT64,
  KIND_BOOLEAN,
  KIND_ENUM,
  KIND_LIST,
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
  gdouble preset;
} Property;

#define FIELD(member) offsetof (MorletSettings, member)
#define NUMBER(member, kind, low, high, preset) FIELD (member), kind, 0, low, high, preset
#define CHOICE(member, choices) FIELD (member), KIND_ENUM, choices, 0, 0, 0

/* A property's id is its place here plus one. */
static const Property table[] = {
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
};

static GParamSpec *
make_spec (const Property *p)
{
  const GParamFlags plain = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
  const GParamFlags flags = plain | GST_PARAM_MUTABLE_PLAYING |
      (p->offset >= FIELD (live.colors) ? GST_PARAM_CONTROLLABLE : 0);

  switch (p->kind) {
    case KIND_DOUBLE:
      return g_param_spec_double (p->name, p->nick, p->blurb, p->low, p->high, p->preset, flags);
    case KIND_UINT:
      return g_param_spec_uint (
          p->name, p->nick, p->blurb, (guint) p->low, (guint) p->high, (guint) p->preset, flags);
    case KIND_UINT64:
      return g_param_spec_uint64 (
          p->name, p->nick, p->blurb, (guint64) p->low, G_MAXUINT64, (guint64) p->preset, flags);
    case KIND_BOOLEAN:
      return g_param_spec_boolean (p->name, p->nick, p->blurb, FALSE, flags);
    case KIND_ENUM:
      return g_param_spec_enum (
          p->name, p->nick, p->blurb, morlet_enum_type (p->choices), 0, flags);
    default:
      /* Any number passes here, so that a bad one gets the element's error and is not ignored. */
      return gst_param_spec_array (p->name, p->nick, p->blurb,
          g_param_spec_double ("frequency", "Frequency", "A row in Hz", p->low, p->high, 0, plain),
          flags);
  }
}

void
morlet_properties_install (GObjectClass *object_class)
{
  for (guint i = 0; i < G_N_ELEMENTS (table); i++)
    g_object_class_install_property (object_class, i + 1, make_spec (&table[i]));
}

void
morlet_properties_init (MorletProperties *properties, GObjectClass *object_class)
{
  g_rec_mutex_init (&properties->lock);
  properties->settings = (MorletSettings){ .frequencies = g_bytes_new (NULL, 0) };
  for (guint i = 0; i < G_N_ELEMENTS (table); i++)
    morlet_properties_set (properties, i + 1,
        g_param_spec_get_default_value (
            g_object_class_find_property (object_class, table[i].name)));
}

void
morlet_properties_clear (MorletProperties *properties)
{
  morlet_settings_clear (&properties->settings);
  g_rec_mutex_clear (&properties->lock);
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
  g_bytes_unref (*list);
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

void
morlet_properties_set (MorletProperties *properties, guint id, const GValue *value)
{
  GValue before = G_VALUE_INIT;
  gpointer field = G_STRUCT_MEMBER_P (&properties->settings, table[id - 1].offset);

  g_rec_mutex_lock (&properties->lock);
  morlet_properties_get (properties, id, g_value_init (&before, G_VALUE_TYPE (value)));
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
  }
  if (gst_value_compare (&before, value) != GST_VALUE_EQUAL)
    g_atomic_int_or (&properties->changes,
        table[id - 1].offset < FIELD (live) ? MORLET_CHANGED_SETUP : MORLET_CHANGED_LIVE);
  g_rec_mutex_unlock (&properties->lock);
  g_value_unset (&before);
}

void
morlet_properties_get (MorletProperties *properties, guint id, GValue *value)
{
  gpointer field = G_STRUCT_MEMBER_P (&properties->settings, table[id - 1].offset);

  g_rec_mutex_lock (&properties->lock);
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
  }
  g_rec_mutex_unlock (&properties->lock);
}

guint
morlet_properties_take_changes (MorletProperties *properties)
{
  return g_atomic_int_get (&properties->changes) ? g_atomic_int_and (&properties->changes, 0) : 0;
}

void
morlet_properties_copy (MorletProperties *properties, MorletSettings *settings)
{
  g_rec_mutex_lock (&properties->lock);
  morlet_settings_copy (settings, &properties->settings);
  g_rec_mutex_unlock (&properties->lock);
}
