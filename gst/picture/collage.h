/* A stream of any length in a fixed number of cells: when they are full, each two become one. */
#pragma once

#include "history.h"

typedef struct {
  MorletHistory cells;
  MorletHistory incoming; /* one column */
  gboolean by_maximum;
  gint rate;
  gdouble cell_samples;
  gdouble filled; /* cells, the last one in part */
} MorletCollage;

/* Cells for a picture `width` pixels wide. */
gint morlet_collage_capacity (gint width);

/* Starts a zeroed collage, or carries one over. The capacity is that of the first call. */
gboolean morlet_collage_reshape (
    MorletCollage *collage, const McwtConfig *config, const McwtRows *rows, gint capacity);
void morlet_collage_clear (MorletCollage *collage);
void morlet_collage_erase (MorletCollage *collage);

/* Adds a column of the engine's values that stands for `samples` of the stream. */
void morlet_collage_add (
    MorletCollage *collage, const gfloat *values, const MorletStamp *stamp, gint64 samples);

/* Spreads all cells over the whole capacity of `picture`, which has the same rows and panes. */
void morlet_collage_pour (const MorletCollage *collage, MorletHistory *picture);
