/* The spectrum of a whole stream, summed from its buffers' meta as the element sums its summary. */
#pragma once

#include "columns.h"

typedef struct MorletMeanSpectrum MorletMeanSpectrum;

typedef struct {
  gfloat power;
  gfloat band_power;
  gfloat energy_density;
} MorletRowMeans;

/* `settings` is from morlet_provenance_read(). NULL when out of memory. */
MorletMeanSpectrum *morlet_mean_spectrum_new (
    const MorletColumns *first, const GstStructure *settings);
void morlet_mean_spectrum_free (MorletMeanSpectrum *spectrum);

void morlet_mean_spectrum_add (MorletMeanSpectrum *spectrum, const MorletColumns *columns);

MorletRowMeans morlet_mean_spectrum_get (
    const MorletMeanSpectrum *spectrum, guint channel, guint row);
