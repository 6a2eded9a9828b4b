#include "peaklabels.h"

#include "ticks.h"
#include <math.h>

typedef struct {
  gfloat hz;
  gfloat power;
  gint channel;
} Peak;

static gint
compare_powers (gconstpointer a, gconstpointer b)
{
  const gfloat first = ((const Peak *) a)->power, second = ((const Peak *) b)->power;

  return (first < second) - (first > second);
}

/* Of all channels, the strongest first. */
static GArray *
find_peaks (gint count, const MorletSpectrum *spectrum, const MorletColorizer *colorizer)
{
  GArray *peaks = g_array_new (FALSE, FALSE, sizeof (Peak));

  g_assert (count <= MORLET_MAX_PEAKS);
  for (gint channel = 0; channel < colorizer->layout->channels; channel++) {
    gfloat frequencies[MORLET_MAX_PEAKS], powers[MORLET_MAX_PEAKS];

    mcwt_rows_peaks (colorizer->rows, spectrum->power + (gssize) channel * colorizer->rows->count,
        count, frequencies, powers);
    for (gint i = 0; i < count && powers[i] > 0; i++)
      g_array_append_vals (peaks, &(Peak){ frequencies[i], powers[i], channel }, 1);
  }
  g_array_sort (peaks, compare_powers);
  return peaks;
}

/* Four digits are within a cent. */
static void
write_label (gchar label[MORLET_LABEL_SIZE], gdouble hz, gboolean notes)
{
  const gint decimals = 3 - (gint) floor (log10 (hz));
  gchar format[16];

  if (notes) {
    morlet_note_label (label, morlet_note_of (hz), 0);
    return;
  }
  g_snprintf (format, sizeof format, "%%.%df", CLAMP (decimals, 0, 12));
  g_ascii_formatd (label, MORLET_LABEL_SIZE - 3, format, hz);
  g_strlcat (label, " Hz", MORLET_LABEL_SIZE);
}

static gboolean
overlap (MorletRect a, MorletRect b)
{
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/* Gives a plate its place for the curve's tip at `level` and `line`: beyond the tip, or if the
 * spectrum ends there at its foot, reaching into the plot if it must. FALSE if it has no room. */
static gboolean
place (const MorletLayout *layout, MorletPane pane, gint level, gint line, MorletRect *plate)
{
  const MorletAxis *levels = &layout->spectrum_levels;
  const gint along = levels->upright ? plate->height : plate->width;
  const gint across = levels->upright ? plate->width : plate->height;
  const gint gap = layout->tick;
  const gint start =
      level + gap + along <= levels->length ? level + gap : MIN (level - 2 * gap - along, gap);

  if (across > pane.length || start < -layout->time.length)
    return FALSE;
  *plate = morlet_axis_slice (&layout->frequency,
      pane.first + CLAMP (line - across / 2, 0, pane.length - across), across,
      morlet_axis_slice (levels, start, along, *plate));
  /* For the chroma of I420. The panel starts on even pixels, so the plate stays inside it. */
  plate->x &= ~1;
  plate->y &= ~1;
  return TRUE;
}

void
morlet_peak_labels_draw (const MorletPeakLabels *labels, const MorletSpectrum *spectrum,
    const MorletColorizer *colorizer, const MorletImage *frame)
{
  const MorletLayout *layout = colorizer->layout;
  const MorletGlyphs *glyphs = labels->glyphs;
  GArray *peaks = find_peaks (labels->count, spectrum, colorizer);
  GArray *plates = g_array_new (FALSE, FALSE, sizeof (MorletRect));

  for (guint i = 0; i < peaks->len; i++) {
    const Peak *peak = &g_array_index (peaks, Peak, i);
    const MorletPane pane = morlet_colorizer_pane (colorizer, peak->channel);
    const MorletFrequencyAxis axis = { colorizer->rows, labels->scale, { .length = pane.length } };
    gchar label[MORLET_LABEL_SIZE];
    gdouble line;
    gfloat tip;
    MorletRect plate;
    gboolean shown;

    if (pane.length < 1 || !morlet_frequency_axis_locate (&axis, peak->hz, &line))
      continue;
    tip = morlet_spectrum_reach (spectrum, colorizer, peak->channel, line);
    write_label (label, peak->hz, labels->notes);
    plate = (MorletRect){ 0, 0, GST_ROUND_UP_2 (morlet_glyphs_width (glyphs, label, -1) + 4),
      GST_ROUND_UP_2 (glyphs->height) };
    shown = tip > 0 && place (layout, pane, (gint) tip, (gint) lround (line), &plate);
    for (guint k = 0; shown && k < plates->len; k++)
      shown = !overlap (plate, g_array_index (plates, MorletRect, k));
    if (!shown)
      continue;
    g_array_append_val (plates, plate);
    morlet_image_fill (frame, plate, colorizer->paper);
    morlet_glyphs_write (glyphs, label, -1, plate.x + 2, plate.y, frame);
  }
  g_array_unref (plates);
  g_array_unref (peaks);
}
