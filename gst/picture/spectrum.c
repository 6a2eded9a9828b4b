#include "spectrum.h"

#include "ticks.h"
#include <math.h>
#include <string.h>

void
morlet_spectrum_init (MorletSpectrum *spectrum, const MorletColorizer *colorizer)
{
  const MorletRect rect = colorizer->layout->spectrum;

  spectrum->power =
      g_new0 (gfloat, (gsize) colorizer->layout->panes * (gsize) colorizer->rows->count);
  spectrum->lengths = g_new (gint, rect.height);
  spectrum->fill = g_new (guint32, rect.width);
  spectrum->empty = g_new (guint32, rect.width);
  spectrum->lines = g_new (guint32, 2 * (gsize) rect.width);
}

void
morlet_spectrum_clear (MorletSpectrum *spectrum)
{
  g_free (spectrum->power);
  g_free (spectrum->lengths);
  g_free (spectrum->fill);
  g_free (spectrum->empty);
  g_free (spectrum->lines);
  *spectrum = (MorletSpectrum){ 0 };
}

void
morlet_spectrum_recolor (
    MorletSpectrum *spectrum, const MorletColorizer *colorizer, const MorletEncoding *encoding)
{
  const MorletLayout *layout = colorizer->layout;
  const gint width = layout->spectrum.width;

  spectrum->ink = morlet_encode_grey (encoding, 255);
  for (gint x = 0; x < width; x++) {
    spectrum->fill[x] = colorizer->palette[x * (MORLET_LEVELS - 1) / MAX (width - 1, 1)];
    spectrum->empty[x] = colorizer->palette[0];
  }

  if (layout->font_size && width > 0) {
    GArray *ticks = morlet_ticks_for_spectrum (&colorizer->colors, layout);

    for (guint i = 0; i < ticks->len; i++)
      spectrum->empty[g_array_index (ticks, MorletTick, i).pixel] =
          morlet_encode_grey (encoding, MORLET_GREY_OUTSIDE);
    g_array_unref (ticks);
  }
}

static void
measure (MorletSpectrum *spectrum, MorletColorizer *colorizer)
{
  const MorletRect rect = colorizer->layout->spectrum;

  for (gint y = 0; y < rect.height; y++)
    spectrum->lengths[y] = -1;
  for (gint i = 0; i < colorizer->layout->panes; i++) {
    const MorletRect pane = morlet_layout_pane (colorizer->layout, i);
    const gfloat *levels = morlet_colorizer_levels (colorizer, spectrum->power, i);
    gint *bottom = spectrum->lengths + pane.y - rect.y + pane.height - 1;

    /* A level below the scale has length 0, and so no curve. */
    for (gint y = 0; y < pane.height; y++)
      bottom[-y] =
          levels[y] <= 0 ? 0 : 1 + (gint) (MIN (levels[y], 1) * (gfloat) (rect.width - 1) + 0.5f);
  }
}

static void
draw_line (const MorletSpectrum *spectrum, const MorletColorizer *colorizer, gint y, guint32 *line)
{
  const MorletRect rect = colorizer->layout->spectrum;
  const gint length = spectrum->lengths[y];
  gint curve = length - 1 - colorizer->layout->font_size / 24;

  if (length < 0) {
    for (gint x = 0; x < rect.width; x++)
      line[x] = colorizer->paper;
    return;
  }
  memcpy (line, spectrum->fill, (gsize) length * sizeof *line);
  memcpy (line + length, spectrum->empty + length, (gsize) (rect.width - length) * sizeof *line);

  /* The curve reaches back to its shorter neighbours, so that steep parts have no holes. */
  for (gint other = MAX (y - 1, 0); other <= MIN (y + 1, rect.height - 1); other++)
    if (spectrum->lengths[other] >= 0)
      curve = MIN (curve, spectrum->lengths[other]);
  for (gint x = MAX (curve, 0); x < length; x++)
    line[x] = spectrum->ink;
}

void
morlet_spectrum_draw (
    MorletSpectrum *spectrum, MorletColorizer *colorizer, const MorletImage *frame)
{
  const MorletRect rect = colorizer->layout->spectrum;

  if (rect.width == 0)
    return;
  measure (spectrum, colorizer);
  for (gint y = 0; y < rect.height; y += 2) {
    const MorletRect pair = { rect.x, rect.y + y, rect.width, MIN (rect.height - y, 2) };

    for (gint i = 0; i < pair.height; i++)
      draw_line (spectrum, colorizer, y + i, spectrum->lines + (gssize) i * rect.width);
    morlet_image_put (frame, pair, spectrum->lines, rect.width);
  }
}
