#include "captions.h"

#include <math.h>
#include <string.h>

/* More characters than this fit no picture. */
#define LONGEST_TEXT 2000
#define LONGEST_UNIT 24

void
morlet_caption_clear (MorletCaption *caption)
{
  g_clear_pointer (&caption->full, g_free);
  g_clear_pointer (&caption->brief, g_free);
}

/* Cairo fails for good on Unicode's noncharacters, and draws a box for a line break or a tab. */
static gunichar
drawable (gunichar character)
{
  if ((character >= 0xfdd0 && character <= 0xfdef) || (character & 0xfffe) == 0xfffe)
    return 0xfffd;
  return g_unichar_iscntrl (character) || character == 0x2028 || character == 0x2029 ? ' '
                                                                                     : character;
}

/* Composed, because macOS keeps the accents of a file's name as characters of their own. */
static gchar *
one_line (const gchar *text, gint longest)
{
  GString *line = g_string_new (NULL);
  gchar *composed;

  while (text && g_ascii_isspace (*text))
    text++;
  for (gint count = 0; text && *text && count < longest; count++, text = g_utf8_next_char (text))
    g_string_append_unichar (line, drawable (g_utf8_get_char (text)));
  if (text && text[strspn (text, " \t\r\n")])
    g_string_append (line, "…");
  composed = g_utf8_normalize (line->str, -1, G_NORMALIZE_NFC);
  g_string_free (line, TRUE);
  return g_strstrip (composed);
}

static gchar **
split_names (const MorletStyle *style)
{
  gchar **names =
      g_strsplit (style->channel_names ? style->channel_names : "", ",", MCWT_MAX_CHANNELS + 1);

  for (gchar **name = names; *name; name++) {
    gchar *typed = *name;

    *name = one_line (typed, LONGEST_TEXT);
    g_free (typed);
  }
  return names;
}

gint
morlet_captions_longest_name (const MorletStyle *style)
{
  gchar **names = split_names (style);
  glong longest = 0;

  for (gint i = 0; names[i] && i < MCWT_MAX_CHANNELS; i++)
    longest = MAX (longest, g_utf8_strlen (names[i], -1));
  g_strfreev (names);
  return (gint) longest;
}

static MorletCaption
name_of_position (GstAudioChannelPosition position, gint channel)
{
#define AT(name) [GST_AUDIO_CHANNEL_POSITION_##name]
  static const gchar *const names[][2] = { AT (FRONT_LEFT) = { "Left", "L" },
    AT (FRONT_RIGHT) = { "Right", "R" }, AT (FRONT_CENTER) = { "Centre", "C" },
    AT (LFE1) = { "LFE", "LFE" }, AT (REAR_LEFT) = { "Rear left", "RL" },
    AT (REAR_RIGHT) = { "Rear right", "RR" },
    AT (FRONT_LEFT_OF_CENTER) = { "Left of centre", "LC" },
    AT (FRONT_RIGHT_OF_CENTER) = { "Right of centre", "RC" },
    AT (REAR_CENTER) = { "Rear centre", "BC" }, AT (LFE2) = { "LFE 2", "LF2" },
    AT (SIDE_LEFT) = { "Side left", "SL" }, AT (SIDE_RIGHT) = { "Side right", "SR" },
    AT (TOP_FRONT_LEFT) = { "Top front left", "TFL" },
    AT (TOP_FRONT_RIGHT) = { "Top front right", "TFR" },
    AT (TOP_FRONT_CENTER) = { "Top front centre", "TFC" }, AT (TOP_CENTER) = { "Top centre", "TC" },
    AT (TOP_REAR_LEFT) = { "Top rear left", "TRL" },
    AT (TOP_REAR_RIGHT) = { "Top rear right", "TRR" },
    AT (TOP_SIDE_LEFT) = { "Top side left", "TSL" },
    AT (TOP_SIDE_RIGHT) = { "Top side right", "TSR" },
    AT (TOP_REAR_CENTER) = { "Top rear centre", "TRC" },
    AT (BOTTOM_FRONT_CENTER) = { "Bottom centre", "BFC" },
    AT (BOTTOM_FRONT_LEFT) = { "Bottom left", "BFL" },
    AT (BOTTOM_FRONT_RIGHT) = { "Bottom right", "BFR" }, AT (WIDE_LEFT) = { "Wide left", "WL" },
    AT (WIDE_RIGHT) = { "Wide right", "WR" }, AT (SURROUND_LEFT) = { "Surround left", "Ls" },
    AT (SURROUND_RIGHT) = { "Surround right", "Rs" } };
#undef AT

  if (position >= 0 && position < (gint) G_N_ELEMENTS (names) && names[position][0])
    return (MorletCaption){ g_strdup (names[position][0]), g_strdup (names[position][1]) };
  return (MorletCaption){ g_strdup_printf ("Channel %d", channel + 1),
    g_strdup_printf ("%d", channel + 1) };
}

static gboolean
compares (McwtQuantity quantity)
{
  return mcwt_config_compares (&(McwtConfig){ .quantity = quantity });
}

void
morlet_captions_init (MorletCaptions *captions, const MorletStyle *style, McwtQuantity quantity,
    gint channels, const GstAudioChannelPosition *positions)
{
  gchar **given = split_names (style);
  const gint given_count = (gint) g_strv_length (given);
  const gint first_drawn = compares (quantity);

  g_assert (first_drawn + channels <= MCWT_MAX_CHANNELS);
  *captions = (MorletCaptions){ .title = one_line (style->title, LONGEST_TEXT),
    .unit = one_line (style->unit, LONGEST_UNIT),
    .quantity = quantity,
    .channels = channels };
  for (gint i = 0; i < first_drawn + channels; i++) {
    MorletCaption *name =
        i < first_drawn ? &captions->reference : &captions->names[i - first_drawn];

    if (i < given_count && *given[i])
      *name = (MorletCaption){ g_strdup (given[i]), g_strdup (given[i]) };
    else
      *name = name_of_position (positions ? positions[i] : GST_AUDIO_CHANNEL_POSITION_NONE, i);
  }
  g_strfreev (given);
}

void
morlet_captions_clear (MorletCaptions *captions)
{
  g_free (captions->title);
  g_free (captions->unit);
  morlet_caption_clear (&captions->reference);
  for (gint i = 0; i < captions->channels; i++)
    morlet_caption_clear (&captions->names[i]);
  *captions = (MorletCaptions){ 0 };
}

/* What the levels are of. The tables below have an entry for each. */
typedef enum {
  OF_SINE,
  OF_DENSITY,
  OF_BAND,
} Kind;

/* "V²", but "(m/s)²". */
static void
append_squared (GString *text, const gchar *unit)
{
  gboolean simple = TRUE;

  for (const gchar *at = unit; *at; at = g_utf8_next_char (at))
    simple = simple && g_unichar_isalpha (g_utf8_get_char (at));
  g_string_append_printf (text, simple ? "%s²" : "(%s)²", unit);
}

/* A unit such as "20 µPa" brings its own number, and one such as "dB SPL" its own reference. */
static void
append_decibel_unit (GString *text, const gchar *unit, Kind kind)
{
  static const gchar *const of_full_scale[] = { "dBFS", "dB/Hz", "dB/band" };
  static const gchar *const per[] = { "", "/Hz", " per band" };
  const gboolean is_level = g_str_has_prefix (unit, "dB");

  if (!*unit) {
    g_string_append (text, of_full_scale[kind]);
    return;
  }
  if (!is_level)
    g_string_append (text, g_ascii_isdigit (*unit) ? "dB re " : "dB re 1 ");
  if (is_level || kind == OF_SINE)
    g_string_append (text, unit);
  else
    append_squared (text, unit);
  g_string_append (text, per[kind]);
}

/* It may be empty. */
static void
append_linear_unit (GString *text, const gchar *unit, gboolean squared, gint exponent)
{
  static const gchar *const raised[] = { "⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹" };

  if (exponent)
    g_string_append_printf (text, "×10%s%s%s%s", exponent < 0 ? "⁻" : "",
        ABS (exponent) >= 10 ? raised[ABS (exponent) / 10 % 10] : "", raised[ABS (exponent) % 10],
        *unit ? " " : "");
  if (*unit && squared)
    append_squared (text, unit);
  else
    g_string_append (text, unit);
}

/* NULL where the unit says it all. */
static gchar *
name_of_levels (const MorletCaptions *captions, MorletLevelScale scale, Kind kind)
{
  static const gchar *const names[][3] = {
    [MORLET_LEVELS_DECIBELS] = { "Level", "Level", "Level" },
    [MORLET_LEVELS_AMPLITUDE] = { "Amplitude", "RMS per √Hz", "RMS per band" },
    [MORLET_LEVELS_POWER] = { "Power", "Power per Hz", "Power per band" },
  };
  const gchar *comparison = captions->quantity == MCWT_QUANTITY_COHERENCE ? "Coherence"
      : scale == MORLET_LEVELS_AMPLITUDE                                  ? "Cross-amplitude"
                                                                          : "Cross-power";

  if (!compares (captions->quantity))
    return scale == MORLET_LEVELS_DECIBELS && *captions->unit ? NULL
                                                              : g_strdup (names[scale][kind]);
  if (captions->channels > 1)
    return g_strdup_printf ("%s with %s", comparison, captions->reference.full);
  return g_strdup_printf (
      "%s of %s with %s", comparison, captions->names[0].full, captions->reference.full);
}

static gchar *
with_tilt (gchar *text, gdouble tilt, const gchar *before)
{
  gchar number[G_ASCII_DTOSTR_BUF_SIZE];
  gchar *tilted;

  if (tilt == 0)
    return text;
  g_ascii_formatd (number, sizeof number, "%.3g", fabs (tilt));
  tilted = g_strconcat (text, before, tilt < 0 ? "−" : "+", number, " dB/oct", NULL);
  g_free (text);
  return tilted;
}

MorletCaption
morlet_captions_of_levels (const MorletCaptions *captions, const MorletColors *colors)
{
  const Kind kind = captions->quantity == MCWT_QUANTITY_DENSITY ? OF_DENSITY
      : captions->quantity == MCWT_QUANTITY_BAND_POWER          ? OF_BAND
                                                                : OF_SINE;
  gchar *name = name_of_levels (captions, colors->level_scale, kind);
  MorletCaption caption;
  GString *unit;

  if (captions->quantity == MCWT_QUANTITY_COHERENCE)
    return (MorletCaption){ name, g_strdup ("Coherence") };
  unit = g_string_new (NULL);
  if (colors->level_scale == MORLET_LEVELS_DECIBELS)
    append_decibel_unit (unit, captions->unit, kind);
  else
    append_linear_unit (unit, captions->unit, colors->level_scale == MORLET_LEVELS_POWER,
        morlet_levels_range (colors, captions->quantity).exponent);

  caption.brief = g_strdup (unit->len ? unit->str : name);
  caption.full =
      name && unit->len ? g_strdup_printf ("%s (%s)", name, unit->str) : g_strdup (caption.brief);
  g_string_free (unit, TRUE);
  g_free (name);
  return (MorletCaption){ with_tilt (caption.full, colors->tilt, ", tilted "),
    with_tilt (caption.brief, colors->tilt, " ") };
}
