#include "ticks.h"

#include "text.h"
#include <math.h>
#include <string.h>

#define MINOR_GAP 4
/* So few rows are labelled one by one. */
#define FEW_ROWS 8
#define SMALLEST_LABEL_FONT 7
#define MOST_DIGITS 10

MorletRuler
morlet_ruler_for_pane (const MorletLayout *layout, MorletPane pane)
{
  const gboolean side_by_side = !layout->frequency.upright;
  const gdouble font = layout->font_size;
  const gdouble size =
      MIN (font, MAX (pane.length / (side_by_side ? 6 : 2.8), SMALLEST_LABEL_FONT));
  /* The labels of two panes lie further apart than any two of one pane. */
  const gdouble inset = MAX ((1.1 * size - layout->pane_gap) / 2, 0);

  if (layout->panes > 1)
    return (MorletRuler){ pane.length, size, side_by_side, inset - 0.5, pane.length - 0.5 - inset };
  /* Beyond the low end lie the labels of the time axis. */
  return (MorletRuler){ pane.length, size, side_by_side, side_by_side ? -0.2 * font : 1,
    pane.length + font };
}

MorletRuler
morlet_ruler_for_color_bar (const MorletLayout *layout)
{
  const MorletAxis *axis = &layout->bar_levels;

  return (MorletRuler){ axis->length, layout->font_size, !axis->upright, -layout->font_size,
    axis->length + layout->font_size };
}

/* Beyond its low end lies the time axis. */
MorletRuler
morlet_ruler_for_spectrum (const MorletLayout *layout)
{
  const MorletAxis *axis = &layout->spectrum_levels;
  const gdouble font = layout->font_size;

  return (MorletRuler){ axis->length, (axis->upright ? 1 : 0.85) * font, !axis->upright,
    -1.2 * font, axis->length + 1.1 * font };
}

static GArray *
new_ticks (void)
{
  return g_array_new (FALSE, TRUE, sizeof (MorletTick));
}

MorletTick
morlet_tick_stretch (MorletTick tick, gdouble stretch)
{
  const gdouble shift = tick.middle - tick.pixel;

  tick.exact *= stretch;
  tick.pixel = (gint) lround (tick.exact);
  tick.middle = tick.pixel + shift;
  return tick;
}

guint
morlet_ticks_count_labels (const GArray *ticks)
{
  guint labels = 0;

  for (guint i = 0; i < ticks->len; i++)
    labels += *g_array_index (ticks, MorletTick, i).label != '\0';
  return labels;
}

/* The pixels of the axis that a label takes. The widths are DejaVu Sans's, which is a wide font. */
static gdouble
extent_of (const MorletRuler *ruler, const gchar *label)
{
  gdouble width = 0;

  for (const gchar *at = label; *at; at = g_utf8_next_char (at))
    width += *at == '.' ? 0.32 : g_ascii_isdigit (*at) || *at == 'k' ? 0.64 : 0.84;
  return ruler->font_size * (ruler->side_by_side ? width : MORLET_CAP_HEIGHT);
}

static MorletTick
make_tick (const MorletRuler *ruler, gdouble pixel, const gchar *label)
{
  const gdouble half = extent_of (ruler, label) / 2;
  MorletTick tick = { .pixel = (gint) lround (pixel), .exact = pixel };

  tick.middle = MAX (MIN (tick.pixel, ruler->to - half), ruler->from + half);
  g_strlcpy (tick.label, label, sizeof tick.label);
  return tick;
}

/* Whether two labels have less than `space` font sizes between them, or next to none where they
 * were moved to. Words in a line need more space than lines do. */
static gboolean
crowds (const MorletRuler *ruler, const MorletTick *a, const MorletTick *b, gdouble space)
{
  const gdouble touching = (extent_of (ruler, a->label) + extent_of (ruler, b->label)) / 2;
  const gdouble unit = (ruler->side_by_side ? 1.3 : 1) * ruler->font_size;

  return ABS (a->pixel - b->pixel) < touching + space * unit ||
      fabs (a->middle - b->middle) < touching + 0.3 * unit;
}

/* Space between labels, in font sizes. */
#define TIGHT 0.57
#define CLOSE 0.67
#define NEAR 0.77
#define LOOSE 2.47

/* Adds a label unless it crowds another, or would have to leave its tick. */
static void
offer (GArray *ticks, const MorletRuler *ruler, gdouble pixel, const gchar *label, gdouble space)
{
  const MorletTick tick = make_tick (ruler, pixel, label);

  if (fabs (tick.middle - tick.pixel) > extent_of (ruler, label) / 2 + 1.01)
    return;
  for (guint i = 0; i < ticks->len; i++)
    if (crowds (ruler, &tick, &g_array_index (ticks, MorletTick, i), space))
      return;
  g_array_append_val (ticks, tick);
}

/* For an axis that round values leave with fewer than two labels: replaces those by two near its
 * ends. FALSE if these are not near enough, or do not fit. */
static gboolean
offer_ends (GArray *ticks, const MorletRuler *ruler, const gdouble pixels[2],
    gchar labels[2][MORLET_LABEL_SIZE])
{
  MorletTick ends[] = { make_tick (ruler, pixels[0], labels[0]),
    make_tick (ruler, pixels[1], labels[1]) };

  if (crowds (ruler, &ends[0], &ends[1], -G_MAXFLOAT)) {
    const gdouble halves[] = { extent_of (ruler, labels[0]) / 2, extent_of (ruler, labels[1]) / 2 };

    ends[0].middle = MAX (ends[0].pixel - halves[0], ruler->from + halves[0]);
    ends[1].middle = MIN (ends[1].pixel + halves[1], ruler->to - halves[1]);
  }
  if (pixels[1] - pixels[0] < 0.6 * (ruler->length - 1) || ends[0].middle >= ends[1].middle ||
      crowds (ruler, &ends[0], &ends[1], -G_MAXFLOAT))
    return FALSE;
  g_array_set_size (ticks, 0);
  g_array_append_vals (ticks, ends, 2);
  return TRUE;
}

/* The low (0) or the high (1) end of a range, rounded into it to a multiple of `step`. */
static gdouble
round_inwards (gdouble value, gint end, gdouble step)
{
  return step * (end ? floor (value / step + 1e-6) : ceil (value / step - 1e-6));
}

gboolean
morlet_frequency_axis_locate (const MorletFrequencyAxis *axis, gdouble hz, gdouble *pixel)
{
  const gdouble *f = axis->rows->frequencies;
  const gint last = axis->rows->count - 1;
  gdouble position, below, above;
  gint row;

  if (!mcwt_rows_locate (axis->rows, hz, &position))
    return FALSE;
  if (last == 0) {
    *pixel = (axis->ruler.length - 1) / 2.0;
    return TRUE;
  }
  row = MIN ((gint) position, last - 1);
  below = mcwt_to_scale (axis->scale, f[row]);
  above = mcwt_to_scale (axis->scale, f[row + 1]);
  position =
      above > below ? row + (mcwt_to_scale (axis->scale, hz) - below) / (above - below) : row;
  *pixel = CLAMP (position, 0, last) * (axis->ruler.length - 1) / last;
  return TRUE;
}

static void
offer_at (
    GArray *ticks, const MorletFrequencyAxis *axis, gdouble hz, const gchar *label, gdouble space)
{
  gdouble pixel;

  if (morlet_frequency_axis_locate (axis, hz, &pixel))
    offer (ticks, &axis->ruler, pixel, label, space);
}

/* After all labels. */
static void
offer_minor (GArray *ticks, const MorletFrequencyAxis *axis, gdouble hz)
{
  MorletTick tick = { 0 };

  if (!morlet_frequency_axis_locate (axis, hz, &tick.exact))
    return;
  tick.pixel = (gint) lround (tick.exact);
  for (guint i = 0; i < ticks->len; i++)
    if (ABS (g_array_index (ticks, MorletTick, i).pixel - tick.pixel) < MINOR_GAP)
      return;
  g_array_append_val (ticks, tick);
}

static void
offer_hz (GArray *ticks, const MorletFrequencyAxis *axis, gdouble hz, gint digits, gdouble space)
{
  gchar label[MORLET_LABEL_SIZE];

  morlet_hz_label (label, hz, digits);
  offer_at (ticks, axis, hz, label, space);
}

static void
offer_even_steps (GArray *ticks, const MorletFrequencyAxis *axis, gdouble low, gdouble high)
{
  const MorletRuler *ruler = &axis->ruler;
  const gdouble step = morlet_round_step (
      (high - low) * (ruler->side_by_side ? 5 : 2.6) * ruler->font_size / ruler->length);
  const gdouble first = floor (low / step);

  for (gint i = 0; i <= (high - low) / step + 1; i++)
    offer_hz (ticks, axis, (first + i) * step, MOST_DIGITS, CLOSE);
}

static void
offer_decades (GArray *ticks, const MorletFrequencyAxis *axis, gint first, gint last)
{
  /* The roundest come first, and the rest only where there is plenty of room. */
  static const gdouble digits[] = { 1, 5, 2, 3, 7, 1.5, 4, 6, 8 };

  for (gsize i = 0; i < G_N_ELEMENTS (digits); i++)
    for (gint decade = last; decade >= first; decade--)
      offer_hz (ticks, axis, digits[i] * pow (10, decade), MOST_DIGITS, i < 3 ? NEAR : LOOSE);
}

/* With ever more significant digits. */
static void
offer_ends_in_hz (GArray *ticks, const MorletFrequencyAxis *axis, const gdouble range[2])
{
  for (gint digits = 1; digits <= MOST_DIGITS; digits++) {
    gchar labels[2][MORLET_LABEL_SIZE];
    gdouble pixels[2];
    gint found = 0;

    for (gint end = 0; end < 2; end++) {
      const gdouble hz =
          round_inwards (range[end], end, pow (10, floor (log10 (range[end])) + 1 - digits));

      morlet_hz_label (labels[end], hz, MOST_DIGITS);
      found += morlet_frequency_axis_locate (axis, CLAMP (hz, range[0], range[1]), &pixels[end]);
    }
    if (found == 2 && offer_ends (ticks, &axis->ruler, pixels, labels))
      return;
  }
}

GArray *
morlet_ticks_for_hz (const MorletFrequencyAxis *axis)
{
  const gdouble *f = axis->rows->frequencies;
  const gint count = axis->rows->count;
  const gdouble range[] = { f[0], f[count - 1] };
  const gint first = (gint) floor (log10 (range[0]));
  const gint last = (gint) floor (log10 (range[1] * (1 + 1e-9)));
  const gboolean by_decades =
      count > FEW_ROWS && axis->scale != MCWT_SCALE_LINEAR && range[1] >= 4 * range[0];
  GArray *ticks = new_ticks ();

  if (by_decades) {
    offer_decades (ticks, axis, first, last);
  } else if (count > FEW_ROWS) {
    offer_even_steps (ticks, axis, range[0], range[1]);
  } else {
    /* Enough to tell the rows apart. */
    const gint digits = count > 1 ? (gint) log10 (count * range[1] / (range[1] - range[0])) + 2 : 0;

    for (gint row = 0; row < count; row++)
      offer_hz (ticks, axis, f[row], CLAMP (digits, 4, MOST_DIGITS), CLOSE);
  }
  if (ticks->len < 2 && count > 1)
    offer_ends_in_hz (ticks, axis, range);
  for (gint decade = first; by_decades && decade <= last; decade++)
    for (gint digit = 1; digit < 10; digit++)
      offer_minor (ticks, axis, digit * pow (10, decade));
  return ticks;
}

/* Pixels from a note to the one above it, or at the top to the one below. */
static gdouble
semitone_length (const MorletFrequencyAxis *axis, gint note)
{
  gdouble here, next;

  if (morlet_frequency_axis_locate (axis, morlet_note_hz (note), &here) &&
      (morlet_frequency_axis_locate (axis, morlet_note_hz (note + 1), &next) ||
          morlet_frequency_axis_locate (axis, morlet_note_hz (note - 1), &next)))
    return fabs (next - here);
  return axis->ruler.length;
}

/* On whole notes if they can be, and else on cents or their parts. */
static void
offer_ends_in_notes (GArray *ticks, const MorletFrequencyAxis *axis, const gdouble range[2])
{
  for (gint decimals = -1; decimals <= 6; decimals++) {
    gchar labels[2][MORLET_LABEL_SIZE];
    gdouble pixels[2];
    gint found = 0;

    for (gint end = 0; end < 2; end++) {
      const gdouble note =
          round_inwards (range[end], end, decimals < 0 ? 1 : pow (10, -2 - decimals));

      morlet_note_label (labels[end], note, decimals);
      found += morlet_frequency_axis_locate (
          axis, morlet_note_hz (CLAMP (note, range[0], range[1])), &pixels[end]);
    }
    if (found == 2 && offer_ends (ticks, &axis->ruler, pixels, labels))
      return;
  }
}

GArray *
morlet_ticks_for_notes (const MorletFrequencyAxis *axis)
{
  /* A note is named where a label fits into this many semitones, for a regular pattern. */
  static const gint semitones[12] = { 1000, 1, 2, 1, 3, 1, 1, 5, 1, 2, 1, 1 };
  static const gint by_rank[] = { 0, 7, 4, 9, 2, 5, 11, 1, 3, 6, 8, 10 };
  const gdouble *f = axis->rows->frequencies;
  const gdouble range[] = { morlet_note_of (f[0]), morlet_note_of (f[axis->rows->count - 1]) };
  const gint first = (gint) floor (range[0]), last = (gint) ceil (range[1]);
  const gdouble label_room = (axis->ruler.side_by_side ? 3.2 : 1.5) * axis->ruler.font_size;
  GArray *ticks = new_ticks ();
  gchar label[MORLET_LABEL_SIZE];

  for (gint rank = 0; rank < 12; rank++) {
    for (gint octave = last / 12; octave >= first / 12 - 1; octave--) {
      const gint note = 12 * octave + by_rank[rank];

      morlet_note_label (label, note, -1);
      if (semitones[by_rank[rank]] * semitone_length (axis, note) >= label_room)
        offer_at (ticks, axis, morlet_note_hz (note), label, TIGHT);
    }
  }
  if (ticks->len < 2 && axis->rows->count > 1)
    offer_ends_in_notes (ticks, axis, range);
  if (ticks->len == 0 && axis->rows->count == 1) {
    morlet_note_label (label, range[0], 0);
    offer_at (ticks, axis, f[0], label, TIGHT);
  }
  for (gint note = first; note <= last; note++)
    if (semitone_length (axis, note) >= MINOR_GAP + 1)
      offer_minor (ticks, axis, morlet_note_hz (note));
  return ticks;
}

static gdouble
pixel_of_level (const MorletLevelRange *range, const MorletRuler *ruler, gdouble level)
{
  const gdouble share = (level - range->low) / MAX (range->high - range->low, 1e-6);

  return CLAMP (share, 0, 1) * (ruler->length - 1);
}

/* Labels at least `apart` font sizes apart, and at most ten of them. */
static GArray *
level_ticks (const MorletLevelRange *range, const MorletRuler *ruler, gdouble apart)
{
  const gdouble span = MAX (range->high - range->low, 1e-6);
  const gdouble shortest = span * MAX (apart * ruler->font_size / ruler->length, 1 / 9.5);
  /* Ticks may lie half a pixel outside, as 0 does on a linear scale. */
  const gdouble ends[] = { range->low - span / ruler->length / 2,
    range->low + span + span / ruler->length / 2 };
  gdouble step = morlet_round_step (shortest);
  gchar labels[2][MORLET_LABEL_SIZE];
  GArray *ticks = new_ticks ();

  /* Where labels are scarce, a step of 4 gives one more than 5 would. */
  if (span < 2.5 * step && step > 2 * morlet_round_step (step / 2.6) && 0.8 * step >= shortest)
    step *= 0.8;
  for (gint64 i = (gint64) ceil (ends[0] / step); (gdouble) i <= ends[1] / step; i++) {
    morlet_level_label (labels[0], (gdouble) i * step);
    offer (ticks, ruler, pixel_of_level (range, ruler, (gdouble) i * step), labels[0], 0.3);
  }
  for (gint finer = 0; ticks->len < 2 && finer < 3; finer++) {
    gdouble pixels[2];

    for (gint end = 0; end < 2; end++) {
      const gdouble level = round_inwards (ends[end], end, pow (10, floor (log10 (span)) - finer));

      morlet_level_label (labels[end], level);
      pixels[end] = pixel_of_level (range, ruler, level);
    }
    offer_ends (ticks, ruler, pixels, labels);
  }
  return ticks;
}

GArray *
morlet_ticks_for_color_bar (const MorletLevelRange *range, const MorletLayout *layout)
{
  const MorletRuler ruler = morlet_ruler_for_color_bar (layout);

  return level_ticks (range, &ruler, ruler.side_by_side ? 4 : 2.5);
}

GArray *
morlet_ticks_for_spectrum (const MorletLevelRange *range, const MorletLayout *layout)
{
  const MorletRuler ruler = morlet_ruler_for_spectrum (layout);

  return level_ticks (range, &ruler, ruler.side_by_side ? 2.7 : 1.6);
}
