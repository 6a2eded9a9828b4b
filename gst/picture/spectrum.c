#include "spectrum.h"

#include "ticks.h"
#include <math.h>
#include <string.h>

/* Of a level below the scale, which has no curve. */
#define HIDDEN (-8.0f)

gboolean
morlet_spectrum_init (MorletSpectrum *spectrum, const MorletColorizer *colorizer)
{
  const MorletLayout *layout = colorizer->layout;
  const gsize lines = (gsize) layout->frequency.length;
  const gsize length = (gsize) layout->spectrum_levels.length;

  spectrum->power = g_new0 (gfloat, (gsize) layout->channels * (gsize) colorizer->rows->count);
  spectrum->reaches = g_new (gfloat, (gsize) layout->channels * lines);
  spectrum->lengths = g_new (gint, lines);
  spectrum->fill = g_new (guint32, length);
  spectrum->empty = g_new (guint32, length);
  spectrum->colors = g_new (guint32, 2 * length);
  spectrum->coverage = g_new0 (gfloat, length);
  spectrum->pixels = g_try_new (guint32, lines * length);
  return spectrum->pixels != NULL;
}

void
morlet_spectrum_clear (MorletSpectrum *spectrum)
{
  g_free (spectrum->power);
  g_free (spectrum->reaches);
  g_free (spectrum->lengths);
  g_free (spectrum->fill);
  g_free (spectrum->empty);
  g_free (spectrum->colors);
  g_free (spectrum->coverage);
  g_free (spectrum->pixels);
  *spectrum = (MorletSpectrum){ 0 };
}

void
morlet_spectrum_erase (MorletSpectrum *spectrum, const MorletColorizer *colorizer)
{
  if (spectrum->power)
    memset (spectrum->power, 0,
        (gsize) colorizer->layout->channels * (gsize) colorizer->rows->count * sizeof (gfloat));
}

/* A pixel of an axis, counted in the frame's order. */
static gint
in_frame_order (const MorletAxis *axis, gint pixel)
{
  return axis->step > 0 ? pixel : axis->length - 1 - pixel;
}

void
morlet_spectrum_recolor (MorletSpectrum *spectrum, const MorletColorizer *colorizer)
{
  const MorletLayout *layout = colorizer->layout;
  const MorletAxis *axis = &layout->spectrum_levels;
  const gboolean on_paper = layout->font_size && colorizer->colors.theme == MORLET_THEME_LIGHT;
  const gboolean light = on_paper || colorizer->colormap == MORLET_COLORMAP_INVERSE_GRAY;
  const MorletThemeColors *theme =
      morlet_theme_colors (light ? MORLET_THEME_LIGHT : MORLET_THEME_DARK);
  guint32 *fill = spectrum->colors, *empty;

  if (!spectrum->pixels)
    return;
  empty = fill + axis->length;
  spectrum->ink = light ? 0xff000000 : 0xffffffff;
  for (gint i = 0; i < axis->length; i++) {
    fill[i] = morlet_colormap_color (
        colorizer->colormap, i * (MORLET_LEVELS - 1) / MAX (axis->length - 1, 1));
    empty[i] = on_paper ? theme->paper : fill[0];
  }
  if (layout->font_size) {
    const MorletLevelRange range = morlet_levels_range (&colorizer->colors, colorizer->quantity);
    GArray *ticks = morlet_ticks_for_spectrum (&range, layout);

    for (guint i = 0; i < ticks->len; i++)
      empty[g_array_index (ticks, MorletTick, i).pixel] = theme->outside;
    g_array_unref (ticks);
  }
  for (gint i = 0; i < axis->length; i++) {
    spectrum->fill[in_frame_order (axis, i)] = morlet_encode (colorizer->encoding, fill[i]);
    spectrum->empty[in_frame_order (axis, i)] = morlet_encode (colorizer->encoding, empty[i]);
  }
}

static void
measure (MorletSpectrum *spectrum, MorletColorizer *colorizer)
{
  const MorletLayout *layout = colorizer->layout;
  const gfloat last = (gfloat) (layout->spectrum_levels.length - 1);

  for (gint line = 0; line < layout->frequency.length; line++)
    spectrum->lengths[line] = -1;
  for (gint channel = 0; channel < layout->channels; channel++) {
    const MorletPane pane = morlet_colorizer_pane (colorizer, channel);
    const gfloat *levels = morlet_colorizer_levels (colorizer, spectrum->power, channel);
    gfloat *reaches = spectrum->reaches + (gssize) channel * layout->frequency.length;
    gint *lengths = spectrum->lengths + pane.first;

    for (gint i = 0; i < pane.length; i++) {
      reaches[i] = levels[i] > 0 ? MIN (levels[i], 1) * last : HIDDEN;
      lengths[i] = MAX (lengths[i], levels[i] > 0 ? (gint) (reaches[i] + 1.5f) : 0);
    }
  }
}

/* The pixels are written in the frame's order, along the lines or across them. */
static void
fill_panel (const MorletSpectrum *spectrum, const MorletLayout *layout, guint32 paper)
{
  const MorletAxis *axis = &layout->spectrum_levels;
  const gint lines = layout->frequency.length;
  const gint *lengths = spectrum->lengths;
  guint32 *restrict out = spectrum->pixels;

  for (gint i = 0; axis->upright && i < axis->length; i++, out += lines) {
    const gint level = in_frame_order (axis, i);
    const guint32 fill = spectrum->fill[i], empty = spectrum->empty[i];

    for (gint line = 0; line < lines; line++)
      out[line] = lengths[line] < 0 ? paper : level < lengths[line] ? fill : empty;
  }
  for (gint line = lines - 1; !axis->upright && line >= 0; line--, out += axis->length) {
    const gsize filled = (gsize) MAX (lengths[line], 0);
    const gsize start = axis->step > 0 ? 0 : (gsize) axis->length - filled;

    memcpy (out, spectrum->empty, (gsize) axis->length * sizeof *out);
    memcpy (out + start, spectrum->fill + start, filled * sizeof *out);
    for (gint i = 0; lengths[line] < 0 && i < axis->length; i++)
      out[i] = paper;
  }
}

typedef struct {
  gint first;
  gint end;
} Interval;

/* Covers the pixels of a line that lie within `radius` of the curve's piece from `from`, `above`
 * lines higher, to `to` on the line after that. Returns `inked` with these added. */
static Interval
cover (gfloat *restrict coverage, gint length, gfloat from, gfloat to, gfloat above, gfloat radius,
    Interval inked)
{
  const gfloat slope = to - from;
  const gfloat per_square = 1 / (slope * slope + 1);
  const gint first = MAX ((gint) (MIN (from, to) - radius + 1), 0);
  const gint end = MIN ((gint) (MAX (from, to) + radius + 1), length);

  for (gint i = first; i < end; i++) {
    const gfloat x = (gfloat) i - from;
    const gfloat nearest = (x * slope - above) * per_square;
    const gfloat along = nearest < 0 ? 0 : nearest > 1 ? 1 : nearest;
    const gfloat covered = radius -
        sqrtf ((x - along * slope) * (x - along * slope) + (above + along) * (above + along));

    coverage[i] = MAX (coverage[i], covered);
  }
  return first < end ? (Interval){ MIN (inked.first, first), MAX (inked.end, end) } : inked;
}

static void
draw_curve (
    const MorletSpectrum *spectrum, const MorletColorizer *colorizer, gint channel, guint32 ink)
{
  const MorletLayout *layout = colorizer->layout;
  const MorletAxis *axis = &layout->spectrum_levels;
  const MorletPane pane = morlet_colorizer_pane (colorizer, channel);
  const gssize lines = layout->frequency.length;
  const gfloat *reaches = spectrum->reaches + channel * lines;
  /* Half the stroke's width, and half a pixel in which it fades. */
  const gfloat radius = CLAMP ((gfloat) layout->font_size / 28, 0.5f, 3) + 0.5f;
  const gint pieces = (gint) ceilf (radius);

  for (gint i = 0; i < pane.length; i++) {
    const gssize line = in_frame_order (&layout->frequency, pane.first + i);
    Interval inked = { axis->length, 0 };

    for (gint k = MAX (i - pieces, 0); k < MIN (i + pieces, pane.length); k++)
      inked = cover (spectrum->coverage, axis->length, reaches[k],
          reaches[MIN (k + 1, pane.length - 1)], (gfloat) (k - i), radius, inked);
    for (gint level = inked.first; level < inked.end; level++) {
      const gssize place = in_frame_order (axis, level);
      guint32 *pixel =
          spectrum->pixels + (axis->upright ? place * lines + line : line * axis->length + place);
      /* Without axes every pixel is data, and no mixture. */
      const gfloat share = layout->font_size ? MIN (spectrum->coverage[level], 1)
                                             : (gfloat) (spectrum->coverage[level] >= 0.5f);
      guint32 color =
          spectrum
              ->colors[level < spectrum->lengths[pane.first + i] ? level : axis->length + level];

      /* The colour of what cannot be seen must not tint the curve. */
      if (colorizer->encoding->transparent && color >> 24 == 0)
        color = ink & 0xffffff;
      if (share > 0)
        *pixel = morlet_encode (
            colorizer->encoding, morlet_mix_colors (color, ink, (guint) (share * 256)));
      spectrum->coverage[level] = 0;
    }
  }
}

void
morlet_spectrum_draw (
    MorletSpectrum *spectrum, MorletColorizer *colorizer, const MorletImage *frame)
{
  const MorletLayout *layout = colorizer->layout;

  if (!spectrum->pixels)
    return;
  measure (spectrum, colorizer);
  fill_panel (spectrum, layout, colorizer->paper);
  for (gint channel = 0; channel < layout->channels; channel++)
    draw_curve (spectrum, colorizer, channel,
        colorizer->blended && layout->channels > 1
            ? morlet_channel_color (channel, layout->channels)
            : spectrum->ink);
  morlet_image_put (frame, layout->spectrum, spectrum->pixels, layout->spectrum.width);
}

gfloat
morlet_spectrum_reach (
    const MorletSpectrum *spectrum, const MorletColorizer *colorizer, gint channel, gdouble line)
{
  const gfloat *reaches =
      spectrum->reaches + (gssize) channel * colorizer->layout->frequency.length;

  g_assert (line >= 0 && line <= morlet_colorizer_pane (colorizer, channel).length - 1);
  return MAX (reaches[(gint) floor (line)], reaches[(gint) ceil (line)]);
}
