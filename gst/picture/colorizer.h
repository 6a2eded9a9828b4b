/* From one column of power to one column of pixels: level, height, colour. */
#pragma once

#include "history.h"
#include "layout.h"
#include "palette.h"

/* Where one pixel of a pane takes its level from. */
typedef struct {
  gint row;
  gint count;   /* above 1: the maximum of this many rows */
  gfloat share; /* otherwise: how far it lies towards the next row */
} MorletSource;

typedef struct {
  const MorletLayout *layout;
  const McwtRows *rows;
  McwtQuantity quantity;
  MorletColors colors;
  MorletSource *sources; /* [plot height], each pane from its bottom up */
  gfloat *row_levels;
  gfloat *pixel_levels;
  gint *steps;
  guint32 palette[MORLET_LEVELS];
  guint32 *hue_palette; /* only for coefficients */
  guint32 paper;
  guint32 outside; /* the cone of influence */
} MorletColorizer;

/* `layout` and `rows` must outlive the colorizer. */
void morlet_colorizer_init (MorletColorizer *colorizer, const MorletLayout *layout,
    const McwtRows *rows, McwtQuantity quantity, const MorletEncoding *encoding);
void morlet_colorizer_clear (MorletColorizer *colorizer);
void morlet_colorizer_set_colors (
    MorletColorizer *colorizer, const MorletColors *colors, const MorletEncoding *encoding);

/* The place on the colour scale, 0 to 1 and beyond, of each pixel of a pane from its bottom up.
 * Good until the next call. */
const gfloat *morlet_colorizer_levels (MorletColorizer *colorizer, const gfloat *power, gint pane);

/* The plot's pixels from the bottom up. A column without power is blank. */
void morlet_colorizer_run (MorletColorizer *colorizer, MorletColumn column, guint32 *pixels);
