/* The colour scale: where on it a value lies, and what its ends stand for. */
#pragma once

#include "lib/mcwt.h"
#include "style.h"

typedef struct {
  const McwtRows *rows;
  McwtQuantity quantity;
  MorletLevelScale scale;
  /* [bands], with the tilt: each row's level at the low end of a scale of decibels, or its factor
   * from power to the square of a linear one. */
  gfloat *per_row;
  gfloat lowest_db; /* lies below the scale in every row */
  gfloat root;      /* of a linear scale: the inverse of the amplitude at its top */
  gfloat low;
  gfloat gain;
} MorletLevels;

/* `rows` must outlive it. */
void morlet_levels_init (MorletLevels *levels, const McwtRows *rows, McwtQuantity quantity);
void morlet_levels_clear (MorletLevels *levels);
void morlet_levels_set_colors (MorletLevels *levels, const MorletColors *colors);

/* Places one spectrum of a history on the scale, from 0 to 1 and beyond. */
void morlet_levels_place (const MorletLevels *levels, const gfloat *power, gfloat *places);

/* `colors`, slid until the loudest value of some spectra is at the top. */
MorletColors morlet_levels_normalize (
    const MorletLevels *levels, MorletColors colors, const gfloat *power, gint64 spectra);

typedef struct {
  gdouble low; /* at the ends of the scale */
  gdouble high;
  gint exponent; /* they count in this power of ten */
} MorletLevelRange;

MorletLevelRange morlet_levels_range (const MorletColors *colors, McwtQuantity quantity);
