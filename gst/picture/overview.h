/* A stream of any length in a fixed number of cells: when they are full, each two become one. */
#pragma once

#include "history.h"

/* At most; at least half as many are filled. */
#define MORLET_CELLS_PER_PIXEL 4

typedef struct {
  MorletHistory cells;
  MorletHistory incoming; /* one column */
  gboolean by_maximum;
  gint rate;
  gdouble cell_samples;
  gdouble filled; /* cells, the last one in part */
} MorletOverview;

/* Starts a zeroed overview, or carries one over. The first width sets its size. */
gboolean morlet_overview_reshape (
    MorletOverview *overview, const McwtConfig *config, const McwtRows *rows, gint width);
void morlet_overview_clear (MorletOverview *overview);
void morlet_overview_erase (MorletOverview *overview);

/* Adds a column of the engine's values that stands for `samples` of the stream. */
void morlet_overview_add (
    MorletOverview *overview, const gfloat *values, const MorletStamp *stamp, gint64 samples);

/* Spreads all cells over the whole capacity of `picture`, which has the same rows and channels. */
void morlet_overview_resample (const MorletOverview *overview, MorletHistory *picture);
