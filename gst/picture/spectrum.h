/* The plot of power per frequency beside the scalogram. */
#pragma once

#include "colorizer.h"

typedef struct {
  gfloat *power;  /* [panes][bands] */
  gint *lengths;  /* per line of the panel; -1 between panes */
  guint32 *fill;  /* a line under the curve, and */
  guint32 *empty; /* one beyond it */
  guint32 *lines;
  guint32 ink;
} MorletSpectrum;

void morlet_spectrum_init (MorletSpectrum *spectrum, const MorletColorizer *colorizer);
void morlet_spectrum_clear (MorletSpectrum *spectrum);

/* After the colorizer's colours have changed. */
void morlet_spectrum_recolor (
    MorletSpectrum *spectrum, const MorletColorizer *colorizer, const MorletEncoding *encoding);

void morlet_spectrum_draw (
    MorletSpectrum *spectrum, MorletColorizer *colorizer, const MorletImage *frame);
