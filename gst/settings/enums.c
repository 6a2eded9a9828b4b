#include "enums.h"

#include "settings.h"

/* Programs may use the numbers, so new values go at the end. */
static const struct {
  const gchar *name;
  GEnumValue values[9];
} enums[] = {
  [MORLET_ENUM_SCALE] = { "GstMorletCwtFrequencyScale",
      {
          { MCWT_SCALE_LOG, "Equal ratios", "log" },
          { MCWT_SCALE_LINEAR, "Equal steps in Hz", "linear" },
          { MCWT_SCALE_MEL, "Mel (HTK)", "mel" },
          { MCWT_SCALE_ERB, "ERB rate (Glasberg and Moore)", "erb" },
          { MCWT_SCALE_BARK, "Bark (Traunmüller)", "bark" },
      } },
  [MORLET_ENUM_POOLING] = { "GstMorletCwtPooling",
      {
          { MCWT_POOLING_MEAN, "Mean power of the column's samples", "mean" },
          { MCWT_POOLING_MAX, "Highest power of the column's samples", "max" },
          { MCWT_POOLING_NONE, "Power at the column's middle sample", "none" },
      } },
  [MORLET_ENUM_REASSIGN] = { "GstMorletCwtReassign",
      {
          { MCWT_REASSIGN_NONE, "Values stay where they are", "none" },
          { MCWT_REASSIGN_FREQUENCY, "In frequency: synchrosqueezed power", "frequency" },
          { MCWT_REASSIGN_TIME_FREQUENCY, "In both: the reassigned scalogram", "time-frequency" },
      } },
  [MORLET_ENUM_QUANTITY] = { "GstMorletCwtQuantity",
      {
          { MCWT_QUANTITY_POWER, "Power: a sine of amplitude A reads A*A/2", "power" },
          { MCWT_QUANTITY_AMPLITUDE, "Amplitude: that sine reads A", "amplitude" },
          { MCWT_QUANTITY_DECIBELS, "Decibels: a full-scale sine reads 0", "decibels" },
          { MCWT_QUANTITY_DENSITY, "Power per Hz", "density" },
          { MCWT_QUANTITY_BAND_POWER, "Power per row: the rows sum to the mean square",
              "band-power" },
          { MCWT_QUANTITY_COMPLEX, "The coefficient, as re and im", "complex" },
          { MCWT_QUANTITY_CROSS_POWER,
              "Each later channel against the first, as re and im: its phase is their difference",
              "cross-power" },
          { MCWT_QUANTITY_COHERENCE, "How alike each later channel is to the first, from 0 to 1",
              "coherence" },
      } },
  [MORLET_ENUM_EDGES] = { "GstMorletCwtEdges",
      {
          { MCWT_EDGES_ZERO, "The input is zero outside the stream", "zero" },
          { MCWT_EDGES_TRUNCATE, "Values whose wavelet leaves the stream are zero", "truncate" },
          { MCWT_EDGES_REFLECT, "The input is its own mirror image outside the stream", "reflect" },
      } },
  [MORLET_ENUM_BREAKS] = { "GstMorletCwtBreaks",
      {
          { MORLET_BREAKS_RESTART, "Drain, and start anew", "restart" },
          { MORLET_BREAKS_FILL, "A hole becomes silence and an overlap is dropped", "fill" },
          { MORLET_BREAKS_IGNORE, "Count samples, and believe no flags or timestamps", "ignore" },
      } },
  [MORLET_ENUM_CHANNEL_MODE] = { "GstMorletCwtChannelMode",
      {
          { MCWT_CHANNELS_AVERAGE, "Average the channels' power", "average" },
          { MCWT_CHANNELS_MIX, "Transform the mean of the samples", "mix" },
          { MCWT_CHANNELS_SEPARATE, "Keep the channels apart", "separate" },
      } },
  [MORLET_ENUM_MODE] = { "GstMorletCwtMode",
      {
          { MORLET_MODE_SCROLL, "The picture moves, with the newest column at its edge", "scroll" },
          { MORLET_MODE_SWEEP, "New columns overwrite old ones", "sweep" },
          { MORLET_MODE_PAGE, "Fill, and clear when full", "page" },
          { MORLET_MODE_OVERVIEW, "One frame of the whole stream, at its end", "overview" },
      } },
  [MORLET_ENUM_COLORMAP] = { "GstMorletCwtColormap",
      {
          { MORLET_COLORMAP_MAGMA, "Magma", "magma" },
          { MORLET_COLORMAP_INFERNO, "Inferno", "inferno" },
          { MORLET_COLORMAP_VIRIDIS, "Viridis", "viridis" },
          { MORLET_COLORMAP_GRAY, "White on black", "gray" },
          { MORLET_COLORMAP_INVERSE_GRAY, "Black on white", "inverse-gray" },
      } },
  [MORLET_ENUM_AXES] = { "GstMorletCwtAxes",
      {
          { MORLET_AXES_NONE, "Every pixel is data", "none" },
          { MORLET_AXES_HZ, "Frequency in Hz, time and level", "hz" },
          { MORLET_AXES_NOTES, "Note names, time and level", "notes" },
      } },
  [MORLET_ENUM_DIRECTION] = { "GstMorletCwtDirection",
      {
          { MORLET_DIRECTION_LEFT, "The newest column is at the right", "left" },
          { MORLET_DIRECTION_RIGHT, "The newest column is at the left", "right" },
          { MORLET_DIRECTION_UP, "The newest column is at the bottom", "up" },
          { MORLET_DIRECTION_DOWN, "The newest column is at the top: a waterfall", "down" },
      } },
  [MORLET_ENUM_LEVEL_SCALE] = { "GstMorletCwtLevelScale",
      {
          { MORLET_LEVELS_DECIBELS, "Linear in decibels", "decibels" },
          { MORLET_LEVELS_AMPLITUDE, "Linear in amplitude", "amplitude" },
          { MORLET_LEVELS_POWER, "Linear in power", "power" },
      } },
  [MORLET_ENUM_THEME] = { "GstMorletCwtTheme",
      {
          { MORLET_THEME_DARK, "Light text on dark margins", "dark" },
          { MORLET_THEME_LIGHT, "Black text on white margins", "light" },
      } },
  [MORLET_ENUM_PANES] = { "GstMorletCwtPanes",
      {
          { MORLET_PANES_STACKED, "A pane for each channel", "stacked" },
          { MORLET_PANES_BLENDED, "One pane, with a hue for each channel", "blended" },
      } },
  [MORLET_ENUM_PRESET] = { "GstMorletCwtPreset",
      {
          { MORLET_PRESET_NONE, "The properties' own defaults", "none" },
          { MORLET_PRESET_MUSIC, "Rows on the notes from C2 to C8, with semitones apart", "music" },
          { MORLET_PRESET_PAPER, "The support, shifts and edges of Büssow's paper", "paper" },
          { MORLET_PRESET_SHARP, "Notes and drums as thin lines", "sharp" },
          { MORLET_PRESET_SONG, "Notes and drums in one picture", "song" },
          { MORLET_PRESET_SPEECH, "Harmonics and formants on a mel scale", "speech" },
          { MORLET_PRESET_TRANSIENTS, "The sharpest onsets", "transients" },
      } },
};

GType
morlet_enum_type (MorletEnum which)
{
  static gsize types[G_N_ELEMENTS (enums)];

  if (g_once_init_enter (&types[which])) {
    const GType type = g_enum_register_static (enums[which].name, enums[which].values);

    gst_type_mark_as_plugin_api (type, 0);
    g_once_init_leave (&types[which], type);
  }
  return types[which];
}

const gchar *
morlet_enum_nick (MorletEnum which, gint value)
{
  return enums[which].values[value].value_nick;
}
