#include "colorizer.h"

#include <string.h>

/* The pixel at which a row lies; the first and the last row are on a pane's end pixels. */
static gint
pixel_of (gint row, gint bands, gint height)
{
  return bands > 1 ? (2 * row * (height - 1) + bands - 1) / (2 * (bands - 1)) : 0;
}

/* Every row shows at full level in one pixel, so a thin line never fades. */
static void
map_pane (MorletSource *sources, gint bands, gint height)
{
  for (gint row = 0; row < bands && height > 0; row++) {
    const gint pixel = pixel_of (row, bands, height);
    const gint next = row + 1 < bands ? pixel_of (row + 1, bands, height) : height;

    if (sources[pixel].count++ == 0)
      sources[pixel].row = row;
    for (gint y = pixel + 1; y < next; y++)
      sources[y] = (MorletSource){ row, 1,
        row + 1 < bands ? (gfloat) (y - pixel) / (gfloat) (next - pixel) : 0 };
  }
}

void
morlet_colorizer_init (MorletColorizer *colorizer, const MorletLayout *layout,
    const MorletEncoding *encoding, const McwtRows *rows, McwtQuantity quantity, gboolean blended)
{
  const gsize pixels = (gsize) layout->frequency.length;

  *colorizer = (MorletColorizer){
    .layout = layout,
    .encoding = encoding,
    .rows = rows,
    .quantity = quantity,
    .blended = blended,
    .sources = g_new0 (MorletSource, pixels),
    .row_levels = g_new0 (gfloat, rows->count + 1),
    .pixel_levels = g_new (gfloat, pixels),
    .steps = g_new (gint, pixels),
  };
  morlet_levels_init (&colorizer->levels, rows, quantity);
  for (gint i = 0; i < layout->panes; i++) {
    const MorletPane pane = morlet_layout_pane (layout, i);

    map_pane (colorizer->sources + pane.first, rows->count, pane.length);
  }
  if (blended) {
    colorizer->mixture = g_new (gfloat, 4 * pixels);
    colorizer->weights = g_new (gfloat, 3 * (gsize) layout->channels);
    for (gint channel = 0; channel < layout->channels; channel++)
      morlet_channel_weights (channel, layout->channels, colorizer->weights + (gssize) 3 * channel);
  } else if (quantity == MCWT_QUANTITY_COMPLEX || quantity == MCWT_QUANTITY_CROSS_POWER) {
    colorizer->hue_palette = g_new (guint32, (gsize) MORLET_HUES * MORLET_LEVELS);
    for (gint i = 0; i < MORLET_HUES * MORLET_LEVELS; i++)
      colorizer->hue_palette[i] =
          morlet_encode (encoding, morlet_hue_color (i / MORLET_LEVELS, i % MORLET_LEVELS));
  }
}

void
morlet_colorizer_clear (MorletColorizer *colorizer)
{
  morlet_levels_clear (&colorizer->levels);
  g_free (colorizer->sources);
  g_free (colorizer->row_levels);
  g_free (colorizer->pixel_levels);
  g_free (colorizer->steps);
  g_free (colorizer->hue_palette);
  g_free (colorizer->weights);
  g_free (colorizer->mixture);
  *colorizer = (MorletColorizer){ 0 };
}

void
morlet_colorizer_set_colors (MorletColorizer *colorizer, const MorletColors *colors)
{
  const MorletThemeColors *theme = morlet_theme_colors (colors->theme);
  const gboolean grey = colorizer->hue_palette ||
      (colorizer->blended && colors->colormap != MORLET_COLORMAP_INVERSE_GRAY);

  colorizer->colors = *colors;
  morlet_levels_set_colors (&colorizer->levels, colors);
  colorizer->colormap = grey ? MORLET_COLORMAP_GRAY : colors->colormap;
  for (gint level = 0; level < MORLET_LEVELS; level++)
    colorizer->palette[level] =
        morlet_encode (colorizer->encoding, morlet_colormap_color (colorizer->colormap, level));
  colorizer->paper = morlet_encode (colorizer->encoding, theme->paper);
  /* Without axes every pixel is data, and truncated values are zero power. */
  colorizer->outside = colorizer->layout->font_size
      ? morlet_encode (colorizer->encoding, theme->outside)
      : colorizer->palette[0];
}

MorletPane
morlet_colorizer_pane (const MorletColorizer *colorizer, gint channel)
{
  return morlet_layout_pane (colorizer->layout, colorizer->blended ? 0 : channel);
}

const gfloat *
morlet_colorizer_levels (MorletColorizer *colorizer, const gfloat *power, gint channel)
{
  const MorletPane pane = morlet_colorizer_pane (colorizer, channel);
  const MorletSource *sources = colorizer->sources + pane.first;

  morlet_levels_place (
      &colorizer->levels, power + (gssize) channel * colorizer->rows->count, colorizer->row_levels);
  if (pane.length == colorizer->rows->count)
    return colorizer->row_levels;

  for (gint y = 0; y < pane.length; y++) {
    const gfloat *rows = colorizer->row_levels + sources[y].row;
    gfloat level = rows[0] + sources[y].share * (rows[1] - rows[0]);

    for (gint i = 1; i < sources[y].count; i++)
      level = MAX (level, rows[i]);
    colorizer->pixel_levels[y] = level;
  }
  return colorizer->pixel_levels;
}

/* The row whose phase a pixel shows: the loudest that it covers, or the nearest. */
static gint
leading_row (const MorletColorizer *colorizer, const MorletSource *source)
{
  gint row = source->row + (source->share > 0.5f);

  for (gint i = source->row + 1; i < source->row + source->count; i++)
    if (colorizer->row_levels[i] > colorizer->row_levels[row])
      row = i;
  return row;
}

static void
color_by_palette (
    MorletColorizer *colorizer, MorletColumn column, gint channel, guint32 *restrict pixels)
{
  const MorletPane pane = morlet_colorizer_pane (colorizer, channel);
  const MorletSource *sources = colorizer->sources + pane.first;
  const guint32 *palette = column.hues ? colorizer->hue_palette : colorizer->palette;
  const gfloat *levels = morlet_colorizer_levels (colorizer, column.power, channel);
  gint *steps = colorizer->steps;

  for (gint y = 0; y < pane.length; y++) {
    const gfloat step = levels[y] * (MORLET_LEVELS - 1) + 0.5f;
    const gfloat at_least = MAX (step, 0.5f);

    steps[y] = (gint) MIN (at_least, MORLET_LEVELS - 0.5f);
  }
  for (gint y = 0; column.hues && y < pane.length; y++)
    steps[y] += MORLET_LEVELS *
        column.hues[channel * colorizer->rows->count + leading_row (colorizer, &sources[y])];
#pragma GCC unroll 4
  for (gint y = 0; y < pane.length; y++)
    pixels[y] = palette[steps[y]];
}

/* The channels' hues add up by their levels, and the sum is as bright as the loudest. */
static void
color_by_channel (MorletColorizer *colorizer, MorletColumn column, guint32 *restrict pixels)
{
  const gint count = colorizer->layout->frequency.length;
  const gfloat on_white = colorizer->colormap == MORLET_COLORMAP_INVERSE_GRAY ? 1 : 0;
  gfloat *restrict red = colorizer->mixture, *restrict green = red + count;
  gfloat *restrict blue = green + count, *restrict loudest = blue + count;

  memset (red, 0, 4 * (gsize) count * sizeof *red);
  for (gint channel = 0; channel < colorizer->layout->channels; channel++) {
    const gfloat *restrict levels = morlet_colorizer_levels (colorizer, column.power, channel);
    gfloat weights[3];

    memcpy (weights, colorizer->weights + (gssize) 3 * channel, sizeof weights);
    for (gint y = 0; y < count; y++) {
      const gfloat at_least = MAX (levels[y], 0.0f);
      const gfloat level = MIN (at_least, 1.0f);

      red[y] += level * weights[0];
      green[y] += level * weights[1];
      blue[y] += level * weights[2];
      loudest[y] = MAX (loudest[y], level);
    }
  }
  for (gint y = 0; y < count; y++) {
    const gfloat upper = MAX (red[y], green[y]), lower = MIN (red[y], green[y]);
    const gfloat level = loudest[y] * 255;
    const gfloat gain = level / (MAX (upper, blue[y]) + 1e-9f);
    /* On white, the grey that all channels share darkens instead. */
    const gfloat lift = on_white * (255 - level - MIN (lower, blue[y]) * gain) + 0.5f;

    pixels[y] = morlet_level_alpha ((gint) (level + 0.5f)) |
        (guint32) ((gint) (red[y] * gain + lift) << 16 | (gint) (green[y] * gain + lift) << 8 |
            (gint) (blue[y] * gain + lift));
  }
  morlet_encode_all (colorizer->encoding, pixels, count);
}

void
morlet_colorizer_paint (MorletColorizer *colorizer, MorletColumn column, guint32 *pixels)
{
  const MorletLayout *layout = colorizer->layout;

  for (gint i = 0; i < layout->panes; i++) {
    const MorletPane pane = morlet_layout_pane (layout, i);
    const MorletSource *sources = colorizer->sources + pane.first;
    guint32 *out = pixels + pane.first;

    for (gint y = 1; pane.first > 0 && y <= layout->pane_gap; y++)
      out[-y] = colorizer->paper;
    if (!column.power) {
      for (gint y = 0; y < pane.length; y++)
        out[y] = colorizer->palette[0];
      continue;
    }
    if (colorizer->blended)
      color_by_channel (colorizer, column, out);
    else
      color_by_palette (colorizer, column, i, out);
    for (gint y = 0; y < pane.length && sources[y].row + sources[y].count <= column.stamp->invalid;
         y++)
      out[y] = colorizer->outside;
  }
}
