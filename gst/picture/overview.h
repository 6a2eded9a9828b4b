/* A stream of any length in a fixed number of merged columns: when they are full, each two become
 * one. */
#pragma once

#include "history.h"

/* At most; at least half as many are filled. */
#define MORLET_MERGED_PER_PIXEL 4

typedef struct {
  MorletHistory merged;   /* the power; if channels are compared, that of the later ones */
  MorletHistory parts;    /* only if they are: the smoothed parts of the same columns */
  MorletHistory incoming; /* one column */
  gboolean by_maximum;
  gint rate;
  gdouble merged_samples; /* in one merged column */
  gdouble filled;         /* merged columns, the last one in part */
} MorletOverview;

/* Columns of a history that an overview needs the memory of, for each pixel. */
gint morlet_overview_columns_per_pixel (McwtQuantity quantity);

/* Starts a zeroed overview, or carries one over. The first width sets its size. */
gboolean morlet_overview_reshape (
    MorletOverview *overview, const McwtConfig *config, const McwtRows *rows, gint width);
void morlet_overview_clear (MorletOverview *overview);
void morlet_overview_erase (MorletOverview *overview);

/* Adds a column of the engine's values that stands for `samples` of the stream. */
void morlet_overview_add (
    MorletOverview *overview, const gfloat *values, const MorletStamp *stamp, gint64 samples);

/* The same where channels are compared, from a column of a span's `power` and `smoothed`. A mean of
 * coherences would depend on the hop, so each pixel's is formed from the means of its parts. */
void morlet_overview_add_compared (MorletOverview *overview, const gfloat *power,
    const gfloat *smoothed, const MorletStamp *stamp, gint64 samples);

/* Spreads the stream over the whole capacity of `picture`, which has the same rows and channels. */
void morlet_overview_resample (const MorletOverview *overview, MorletHistory *picture);
