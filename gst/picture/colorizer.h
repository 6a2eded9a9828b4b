/* From one column of power to one column of pixels: level, height, colour. */
#pragma once

#include "history.h"
#include "layout.h"
#include "levels.h"
#include "palette.h"

/* Where one pixel of a pane takes its level from. */
typedef struct {
  gint row;
  gint count;   /* above 1: the maximum of this many rows */
  gfloat share; /* otherwise: how far it lies towards the next row */
} MorletSource;

typedef struct {
  const MorletLayout *layout;
  const MorletEncoding *encoding;
  const McwtRows *rows;
  McwtQuantity quantity;
  gboolean blended;
  MorletColors colors;
  MorletLevels levels;
  MorletColormap colormap; /* grey where the hue has another meaning */
  MorletSource *sources;   /* along the frequency axis */
  gfloat *row_levels;
  gfloat *pixel_levels;
  gint *steps;
  guint32 palette[MORLET_LEVELS];
  guint32 *hue_palette; /* [MORLET_HUES][MORLET_LEVELS], only for phases */
  gfloat *weights;      /* [channels][3], only if blended, as is */
  gfloat *mixture;      /* [4][frequency axis]: red, green, blue and the loudest level */
  guint32 paper;
  guint32 outside;
} MorletColorizer;

/* `layout`, `encoding` and `rows` must outlive it. */
void morlet_colorizer_init (MorletColorizer *colorizer, const MorletLayout *layout,
    const MorletEncoding *encoding, const McwtRows *rows, McwtQuantity quantity, gboolean blended);
void morlet_colorizer_clear (MorletColorizer *colorizer);
void morlet_colorizer_set_colors (MorletColorizer *colorizer, const MorletColors *colors);

/* The pane that shows a channel. */
MorletPane morlet_colorizer_pane (const MorletColorizer *colorizer, gint channel);

/* The place on the colour scale, 0 to 1 and beyond, of each pixel of that pane. Good until the next
 * call. */
const gfloat *morlet_colorizer_levels (
    MorletColorizer *colorizer, const gfloat *power, gint channel);

/* The pixels along the frequency axis. A column without power is blank. */
void morlet_colorizer_paint (MorletColorizer *colorizer, MorletColumn column, guint32 *pixels);
