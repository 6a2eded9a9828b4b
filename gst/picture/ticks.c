#include "ticks.h"

#include <math.h>
#include <string.h>

#define MINOR_GAP 4
/* So few rows are labelled one by one. */
#define FEW_ROWS 8

static GArray *
new_ticks (void)
{
  return g_array_new (FALSE, TRUE, sizeof (MorletTick));
}

/* 1, 2 or 5 times a power of ten. */
static gdouble
round_step (gdouble shortest)
{
  const gdouble power = pow (10, floor (log10 (shortest)));
  const gdouble digits = shortest / power;

  return power * (digits <= 1 ? 1 : digits <= 2 ? 2 : digits <= 5 ? 5 : 10);
}

/* Adds a tick unless it crowds those already there: a label other labels, a minor tick any. */
static void
offer (GArray *ticks, gint pixel, const gchar *label, gdouble gap)
{
  MorletTick tick = { .pixel = pixel };

  for (guint i = 0; i < ticks->len; i++) {
    const MorletTick *other = &g_array_index (ticks, MorletTick, i);

    if ((!*label || *other->label) && ABS (other->pixel - pixel) < gap)
      return;
  }
  g_strlcpy (tick.label, label, sizeof tick.label);
  g_array_append_val (ticks, tick);
}

static gboolean
locate (const MorletFrequencyAxis *axis, gdouble hz, gdouble *pixel)
{
  const gdouble *f = axis->rows->frequencies;
  const gint last = axis->rows->count - 1;
  gdouble position, below, above;
  gint row;

  if (!mcwt_rows_locate (axis->rows, hz, &position))
    return FALSE;
  if (last == 0) {
    *pixel = (axis->height - 1) / 2.0;
    return TRUE;
  }
  row = MIN ((gint) position, last - 1);
  below = mcwt_to_scale (axis->scale, f[row]);
  above = mcwt_to_scale (axis->scale, f[row + 1]);
  position =
      above > below ? row + (mcwt_to_scale (axis->scale, hz) - below) / (above - below) : row;
  *pixel = CLAMP (position, 0, last) * (axis->height - 1) / last;
  return TRUE;
}

static void
offer_at (GArray *ticks, const MorletFrequencyAxis *axis, gdouble hz, const gchar *label,
    gdouble fonts_apart)
{
  gdouble pixel;

  if (locate (axis, hz, &pixel))
    offer (ticks, (gint) lround (pixel), label, *label ? fonts_apart * axis->font_size : MINOR_GAP);
}

static void
offer_hz (GArray *ticks, const MorletFrequencyAxis *axis, gdouble hz, const gchar *format,
    gdouble fonts_apart)
{
  const gdouble unit = hz >= 1e6 ? 1e6 : hz >= 1e3 ? 1e3 : 1;
  gchar label[MORLET_LABEL_SIZE];

  g_ascii_formatd (label, sizeof label - 1, format, hz / unit);
  g_strlcat (label, unit == 1e6 ? "M" : unit == 1e3 ? "k" : "", sizeof label);
  offer_at (ticks, axis, hz, label, fonts_apart);
}

static void
offer_even_steps (GArray *ticks, const MorletFrequencyAxis *axis, gdouble low, gdouble high)
{
  const gdouble step = round_step ((high - low) * 2.6 * axis->font_size / axis->height);
  const gdouble first = floor (low / step);

  for (gint i = 0; i <= (high - low) / step + 1; i++)
    offer_hz (ticks, axis, (first + i) * step, "%.8g", 1.4);
}

static void
offer_decades (GArray *ticks, const MorletFrequencyAxis *axis, gdouble low, gdouble high)
{
  /* The roundest come first, and the rest only where there is plenty of room. */
  static const gdouble digits[] = { 1, 5, 2, 3, 7, 1.5, 4, 6, 8 };
  const gint first = (gint) floor (log10 (low));
  const gint last = (gint) floor (log10 (high * (1 + 1e-9)));

  for (gsize i = 0; i < G_N_ELEMENTS (digits); i++)
    for (gint decade = last; decade >= first; decade--)
      offer_hz (ticks, axis, digits[i] * pow (10, decade), "%.8g", i < 3 ? 1.5 : 3.2);
  for (gint decade = first; decade <= last; decade++)
    for (gint digit = 2; digit < 10; digit++)
      offer_at (ticks, axis, digit * pow (10, decade), "", 0);
}

GArray *
morlet_ticks_for_hz (const MorletFrequencyAxis *axis)
{
  const gdouble *f = axis->rows->frequencies;
  const gdouble high = f[axis->rows->count - 1];
  GArray *ticks = new_ticks ();

  if (axis->rows->count <= FEW_ROWS)
    for (gint row = 0; row < axis->rows->count; row++)
      offer_hz (ticks, axis, f[row], "%.4g", 1.4);
  else if (axis->scale == MCWT_SCALE_LINEAR || high < 4 * f[0])
    offer_even_steps (ticks, axis, f[0], high);
  else
    offer_decades (ticks, axis, f[0], high);
  return ticks;
}

/* Notes are numbered as in MIDI: 69 is A4, at 440 Hz. */
static gdouble
note_hz (gint note)
{
  return 440 * exp2 ((note - 69) / 12.0);
}

/* Pixels from a note to the one above it, or at the top to the one below. */
static gdouble
semitone_height (const MorletFrequencyAxis *axis, gint note)
{
  gdouble here, next;

  if (locate (axis, note_hz (note), &here) &&
      (locate (axis, note_hz (note + 1), &next) || locate (axis, note_hz (note - 1), &next)))
    return fabs (next - here);
  return axis->height;
}

GArray *
morlet_ticks_for_notes (const MorletFrequencyAxis *axis)
{
  /* A note is named where a label fits into this many semitones, for a regular pattern. */
  static const struct {
    gchar name[3];
    gint semitones;
  } notes[12] = { { "C", 1000 }, { "C#", 1 }, { "D", 2 }, { "D#", 1 }, { "E", 3 }, { "F", 1 },
    { "F#", 1 }, { "G", 5 }, { "G#", 1 }, { "A", 2 }, { "A#", 1 }, { "B", 1 } };
  static const gint by_rank[] = { 0, 7, 4, 9, 2, 5, 11, 1, 3, 6, 8, 10 };
  const gint first = (gint) floor (69 + 12 * log2 (axis->rows->frequencies[0] / 440));
  const gint last =
      (gint) ceil (69 + 12 * log2 (axis->rows->frequencies[axis->rows->count - 1] / 440));
  GArray *ticks = new_ticks ();

  for (gint rank = 0; rank < 12; rank++) {
    const gint degree = by_rank[rank];

    for (gint octave = last / 12; octave >= first / 12 - 1; octave--) {
      const gint note = 12 * octave + degree;
      gchar label[MORLET_LABEL_SIZE];

      g_snprintf (label, sizeof label, "%s%d", notes[degree].name, octave - 1);
      if (notes[degree].semitones * semitone_height (axis, note) >= 1.5 * axis->font_size)
        offer_at (ticks, axis, note_hz (note), label, 1.3);
    }
  }
  /* Too little room for the pattern, or no note in range: one label, in cents if need be. */
  if (ticks->len == 0) {
    const gdouble middle = 69 + 12 * log2 (axis->rows->frequencies[axis->rows->count / 2] / 440);
    const gint note = (gint) lround (middle);
    const gint degree = (note % 12 + 12) % 12;
    gchar label[MORLET_LABEL_SIZE];
    const gsize length = (gsize) g_snprintf (
        label, sizeof label, "%s%d", notes[degree].name, (note - degree) / 12 - 1);

    offer_at (ticks, axis, note_hz (note), label, 1);
    g_snprintf (
        label + length, sizeof label - length, "%+d¢", (gint) lround (100 * (middle - note)));
    if (ticks->len == 0)
      offer_at (ticks, axis, axis->rows->frequencies[axis->rows->count / 2], label, 1);
  }
  for (gint note = first; note <= last; note++)
    if (semitone_height (axis, note) >= MINOR_GAP + 1)
      offer_at (ticks, axis, note_hz (note), "", 0);
  return ticks;
}

/* Labels at least `gap` pixels apart, and at most ten of them. */
static GArray *
level_ticks (const MorletLevelRange *range, gint length, gdouble gap)
{
  const gdouble span = MAX (range->high - range->low, 1e-6);
  const gdouble shortest = span * MAX (gap / length, 1 / 9.5);
  /* Ticks may lie half a pixel outside, as 0 does on a linear scale. */
  const gdouble low = range->low - span / length / 2, high = range->high + span / length / 2;
  gdouble step = round_step (shortest);
  GArray *ticks = new_ticks ();

  /* Where labels are scarce, a step of 4 gives one more than 5 would. */
  if (span < 2.5 * step && step > 2 * round_step (step / 2.6) && 0.8 * step >= shortest)
    step *= 0.8;
  for (gint64 i = (gint64) ceil (low / step); (gdouble) i <= high / step; i++) {
    const gdouble share = ((gdouble) i * step - range->low) / span;
    gchar label[MORLET_LABEL_SIZE] = "−";

    g_ascii_formatd (
        label + (i < 0 ? strlen (label) : 0), sizeof label - 3, "%.6g", fabs ((gdouble) i * step));
    offer (ticks, (gint) lround (CLAMP (share, 0, 1) * (length - 1)), label, 0.9 * gap);
  }
  return ticks;
}

GArray *
morlet_ticks_for_color_bar (const MorletLevelRange *range, const MorletLayout *layout)
{
  return level_ticks (range, layout->bar_levels.length, 2.5 * layout->font_size);
}

GArray *
morlet_ticks_for_spectrum (const MorletLevelRange *range, const MorletLayout *layout)
{
  const MorletAxis *axis = &layout->spectrum_levels;

  return level_ticks (range, axis->length, (axis->upright ? 1.6 : 2.3) * layout->font_size);
}

gint64
morlet_time_step (gdouble shortest)
{
  static const gint seconds[] = { 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600,
    43200 };
  const gdouble day = 86400e9;

  if (shortest <= 10e9)
    return llround (round_step (MAX (shortest, 1)));
  for (gsize i = 0; i < G_N_ELEMENTS (seconds); i++)
    if (seconds[i] * 1e9 >= shortest)
      return seconds[i] * GST_SECOND;
  return llround (day * MIN (round_step (MAX (shortest / day, 1)), 1e4));
}

MorletTimeFormat
morlet_time_format (gint64 latest, gint64 step)
{
  if (latest >= 3600 * GST_SECOND)
    return MORLET_TIME_HOURS;
  return latest >= 60 * GST_SECOND || step >= 15 * GST_SECOND ? MORLET_TIME_MINUTES
                                                              : MORLET_TIME_SECONDS;
}

void
morlet_time_label (
    gchar label[MORLET_LABEL_SIZE], gint64 time, gint64 step, MorletTimeFormat format)
{
  const gint64 seconds = time / GST_SECOND;
  gint decimals = 0;
  gint length;

  if (format == MORLET_TIME_HOURS)
    length = g_snprintf (label, MORLET_LABEL_SIZE, "%d:%02d:%02d", (gint) (seconds / 3600),
        (gint) (seconds / 60 % 60), (gint) (seconds % 60));
  else if (format == MORLET_TIME_MINUTES)
    length = g_snprintf (
        label, MORLET_LABEL_SIZE, "%d:%02d", (gint) (seconds / 60), (gint) (seconds % 60));
  else
    length = g_snprintf (label, MORLET_LABEL_SIZE, "%d", (gint) seconds);

  for (gint64 unit = GST_SECOND; step % unit; unit /= 10)
    decimals++;
  if (decimals > 0) {
    g_snprintf (
        label + length, (gulong) (MORLET_LABEL_SIZE - length), ".%09d", (gint) (time % GST_SECOND));
    label[length + 1 + decimals] = '\0';
  }
}
