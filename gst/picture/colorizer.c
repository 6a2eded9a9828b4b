#include "colorizer.h"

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

/* Counted from the bottom of the plot. */
static gint
pane_bottom (const MorletLayout *layout, MorletRect pane)
{
  return layout->plot.y + layout->plot.height - (pane.y + pane.height);
}

void
morlet_colorizer_init (MorletColorizer *colorizer, const MorletLayout *layout, const McwtRows *rows,
    McwtQuantity quantity, const MorletEncoding *encoding)
{
  *colorizer = (MorletColorizer){
    .layout = layout,
    .rows = rows,
    .quantity = quantity,
    .sources = g_new0 (MorletSource, layout->plot.height),
    .row_levels = g_new0 (gfloat, rows->count + 1),
    .pixel_levels = g_new (gfloat, layout->plot.height),
    .steps = g_new (gint, layout->plot.height),
    .paper = morlet_encode_grey (encoding, MORLET_GREY_PAPER),
  };
  for (gint i = 0; i < layout->panes; i++) {
    const MorletRect pane = morlet_layout_pane (layout, i);

    map_pane (colorizer->sources + pane_bottom (layout, pane), rows->count, pane.height);
  }
  if (quantity == MCWT_QUANTITY_COMPLEX) {
    colorizer->hue_palette = g_new (guint32, (gsize) MORLET_HUES * MORLET_LEVELS);
    morlet_palette_fill_hues (colorizer->hue_palette, encoding);
  }
}

void
morlet_colorizer_clear (MorletColorizer *colorizer)
{
  g_free (colorizer->sources);
  g_free (colorizer->row_levels);
  g_free (colorizer->pixel_levels);
  g_free (colorizer->steps);
  g_free (colorizer->hue_palette);
  *colorizer = (MorletColorizer){ 0 };
}

void
morlet_colorizer_set_colors (
    MorletColorizer *colorizer, const MorletColors *colors, const MorletEncoding *encoding)
{
  colorizer->colors = *colors;
  morlet_palette_fill (colorizer->palette, encoding,
      colorizer->hue_palette ? MORLET_COLORMAP_GRAY : colors->colormap);
  /* Without axes every pixel is data, and truncated values are zero power. */
  colorizer->outside = colorizer->layout->font_size
      ? morlet_encode_grey (encoding, MORLET_GREY_OUTSIDE)
      : colorizer->palette[0];
}

static void
measure_rows (MorletColorizer *colorizer, const gfloat *power)
{
  const gint bands = colorizer->rows->count;
  const gfloat lowest = (gfloat) colorizer->colors.min_db;
  const gfloat per_db =
      (gfloat) (1 / MAX (colorizer->colors.max_db - colorizer->colors.min_db, 1e-6));
  gfloat *levels = colorizer->row_levels;

  mcwt_rows_decibels (colorizer->rows, colorizer->quantity, power, lowest, levels);
  for (gint row = 0; row < bands; row++)
    levels[row] = (levels[row] - lowest) * per_db;
}

const gfloat *
morlet_colorizer_levels (MorletColorizer *colorizer, const gfloat *power, gint pane)
{
  const MorletRect rect = morlet_layout_pane (colorizer->layout, pane);
  const MorletSource *sources = colorizer->sources + pane_bottom (colorizer->layout, rect);

  measure_rows (colorizer, power + (gssize) pane * colorizer->rows->count);
  if (rect.height == colorizer->rows->count)
    return colorizer->row_levels;

  for (gint y = 0; y < rect.height; y++) {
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
shade_pane (MorletColorizer *colorizer, MorletColumn column, gint pane, guint32 *restrict pixels)
{
  const MorletRect rect = morlet_layout_pane (colorizer->layout, pane);
  const gint bottom = pane_bottom (colorizer->layout, rect);
  const MorletSource *sources = colorizer->sources + bottom;
  const guint32 *palette = column.hues ? colorizer->hue_palette : colorizer->palette;
  const gfloat *levels;
  gint *steps = colorizer->steps;

  pixels += bottom;
  for (gint y = 0; pane > 0 && y < colorizer->layout->pane_gap; y++)
    pixels[rect.height + y] = colorizer->paper;
  if (!column.power) {
    for (gint y = 0; y < rect.height; y++)
      pixels[y] = colorizer->palette[0];
    return;
  }

  levels = morlet_colorizer_levels (colorizer, column.power, pane);
  for (gint y = 0; y < rect.height; y++) {
    const gfloat step = levels[y] * (MORLET_LEVELS - 1) + 0.5f;
    const gfloat at_least = MAX (step, 0.5f);

    steps[y] = (gint) MIN (at_least, MORLET_LEVELS - 0.5f);
  }
  for (gint y = 0; column.hues && y < rect.height; y++)
    steps[y] += MORLET_LEVELS *
        column.hues[pane * colorizer->rows->count + leading_row (colorizer, &sources[y])];
  for (gint y = 0; y < rect.height; y++)
    pixels[y] = palette[steps[y]];
  for (gint y = 0; y < rect.height && sources[y].row + sources[y].count <= column.stamp->invalid;
       y++)
    pixels[y] = colorizer->outside;
}

void
morlet_colorizer_run (MorletColorizer *colorizer, MorletColumn column, guint32 *pixels)
{
  for (gint pane = 0; pane < colorizer->layout->panes; pane++)
    shade_pane (colorizer, column, pane, pixels);
}
