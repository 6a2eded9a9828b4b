/* The plot of power per frequency at the scalogram's newest edge. */
#pragma once

#include "colorizer.h"

typedef struct {
  gfloat *power;    /* [channels][bands] */
  gfloat *reaches;  /* [channels][frequency axis]: the curves, in pixels of the level axis */
  gint *lengths;    /* [frequency axis]: how far the loudest fills a line; -1 between panes */
  guint32 *fill;    /* in the frame's order: the pixels under the curve, and */
  guint32 *empty;   /* those beyond it */
  gfloat *coverage; /* of one line by one curve */
  guint32 *pixels;  /* the panel */
  guint32
      *colors; /* [2][level axis]: `fill` and `empty` before encoding, from the lowest level on */
  guint32 ink;
} MorletSpectrum;

/* FALSE when out of memory. */
gboolean morlet_spectrum_init (MorletSpectrum *spectrum, const MorletColorizer *colorizer);
void morlet_spectrum_clear (MorletSpectrum *spectrum);
void morlet_spectrum_erase (MorletSpectrum *spectrum, const MorletColorizer *colorizer);

/* After the colorizer's colours have changed. */
void morlet_spectrum_recolor (MorletSpectrum *spectrum, const MorletColorizer *colorizer);

void morlet_spectrum_draw (
    MorletSpectrum *spectrum, MorletColorizer *colorizer, const MorletImage *frame);

/* How many pixels of the level axis a channel's curve reached when it was last drawn, next to a
 * line of its pane. Negative if it lay below the scale. */
gfloat morlet_spectrum_reach (
    const MorletSpectrum *spectrum, const MorletColorizer *colorizer, gint channel, gdouble line);
