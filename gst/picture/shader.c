#include "shader.h"

#include "lib/kernels/kernels.h"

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
morlet_shader_init (MorletShader *shader, const MorletLayout *layout, const McwtRows *rows,
    McwtQuantity quantity, const MorletEncoding *encoding)
{
  *shader = (MorletShader){
    .layout = layout,
    .rows = rows,
    .kernels = mcwt_kernels_best (),
    .quantity = quantity,
    .sources = g_new0 (MorletSource, layout->plot.height),
    .row_levels = g_new0 (gfloat, rows->count + 1),
    .pixel_levels = g_new (gfloat, layout->plot.height),
    .steps = g_new (gint, layout->plot.height),
    .paper = morlet_encode_grey (encoding, MORLET_GREY_PAPER),
  };
  for (gint i = 0; i < layout->panes; i++) {
    const MorletRect pane = morlet_layout_pane (layout, i);

    map_pane (shader->sources + pane_bottom (layout, pane), rows->count, pane.height);
  }
  if (quantity == MCWT_QUANTITY_COMPLEX) {
    shader->hue_palette = g_new (guint32, (gsize) MORLET_HUES * MORLET_LEVELS);
    morlet_palette_fill_hues (shader->hue_palette, encoding);
  }
}

void
morlet_shader_clear (MorletShader *shader)
{
  g_free (shader->sources);
  g_free (shader->row_levels);
  g_free (shader->pixel_levels);
  g_free (shader->steps);
  g_free (shader->hue_palette);
  *shader = (MorletShader){ 0 };
}

void
morlet_shader_set_colors (
    MorletShader *shader, const MorletColors *colors, const MorletEncoding *encoding)
{
  shader->colors = *colors;
  morlet_palette_fill (
      shader->palette, encoding, shader->hue_palette ? MORLET_COLORMAP_GRAY : colors->colormap);
  /* Without axes every pixel is data, and truncated values are zero power. */
  shader->outside = shader->layout->font_size ? morlet_encode_grey (encoding, MORLET_GREY_OUTSIDE)
                                              : shader->palette[0];
}

static void
measure_rows (MorletShader *shader, const gfloat *power)
{
  const gint bands = shader->rows->count;
  const gfloat lowest = (gfloat) shader->colors.min_db;
  const gfloat per_db = (gfloat) (1 / MAX (shader->colors.max_db - shader->colors.min_db, 1e-6));
  gfloat *levels = shader->row_levels;

  if (shader->quantity == MCWT_QUANTITY_DENSITY || shader->quantity == MCWT_QUANTITY_BAND_POWER) {
    shader->kernels->weigh (levels, power,
        shader->quantity == MCWT_QUANTITY_DENSITY ? shader->rows->to_density
                                                  : shader->rows->to_band_power,
        bands);
    shader->kernels->decibels (levels, levels, 1, -370, bands);
  } else {
    shader->kernels->decibels (levels, power, 2, MCWT_FLOOR_DB, bands);
  }
  for (gint row = 0; row < bands; row++)
    levels[row] = (levels[row] - lowest) * per_db;
}

const gfloat *
morlet_shader_levels (MorletShader *shader, const gfloat *power, gint pane)
{
  const MorletRect rect = morlet_layout_pane (shader->layout, pane);
  const MorletSource *sources = shader->sources + pane_bottom (shader->layout, rect);

  measure_rows (shader, power + (gssize) pane * shader->rows->count);
  if (rect.height == shader->rows->count)
    return shader->row_levels;

  for (gint y = 0; y < rect.height; y++) {
    const gfloat *rows = shader->row_levels + sources[y].row;
    gfloat level = rows[0] + sources[y].share * (rows[1] - rows[0]);

    for (gint i = 1; i < sources[y].count; i++)
      level = MAX (level, rows[i]);
    shader->pixel_levels[y] = level;
  }
  return shader->pixel_levels;
}

/* The row whose phase a pixel shows: the loudest that it covers, or the nearest. */
static gint
leading_row (const MorletShader *shader, const MorletSource *source)
{
  gint row = source->row + (source->share > 0.5f);

  for (gint i = source->row + 1; i < source->row + source->count; i++)
    if (shader->row_levels[i] > shader->row_levels[row])
      row = i;
  return row;
}

static void
shade_pane (MorletShader *shader, MorletColumn column, gint pane, guint32 *restrict pixels)
{
  const MorletRect rect = morlet_layout_pane (shader->layout, pane);
  const gint bottom = pane_bottom (shader->layout, rect);
  const MorletSource *sources = shader->sources + bottom;
  const guint32 *palette = column.hues ? shader->hue_palette : shader->palette;
  const gfloat *levels;
  gint *steps = shader->steps;

  pixels += bottom;
  for (gint y = 0; pane > 0 && y < shader->layout->pane_gap; y++)
    pixels[rect.height + y] = shader->paper;
  if (!column.power) {
    for (gint y = 0; y < rect.height; y++)
      pixels[y] = shader->palette[0];
    return;
  }

  levels = morlet_shader_levels (shader, column.power, pane);
  for (gint y = 0; y < rect.height; y++) {
    const gfloat step = levels[y] * (MORLET_LEVELS - 1) + 0.5f;
    const gfloat at_least = MAX (step, 0.5f);

    steps[y] = (gint) MIN (at_least, MORLET_LEVELS - 0.5f);
  }
  for (gint y = 0; column.hues && y < rect.height; y++)
    steps[y] +=
        MORLET_LEVELS * column.hues[pane * shader->rows->count + leading_row (shader, &sources[y])];
  for (gint y = 0; y < rect.height; y++)
    pixels[y] = palette[steps[y]];
  for (gint y = 0; y < rect.height && sources[y].row + sources[y].count <= column.stamp->invalid;
       y++)
    pixels[y] = shader->outside;
}

void
morlet_shader_run (MorletShader *shader, MorletColumn column, guint32 *pixels)
{
  for (gint pane = 0; pane < shader->layout->panes; pane++)
    shade_pane (shader, column, pane, pixels);
}
