/* The frequencies or the notes of the strongest tones, written beside them on the spectrum. */
#pragma once

#include "glyphs.h"
#include "spectrum.h"

typedef struct {
  gint count; /* for each channel */
  gboolean notes;
  McwtScale scale; /* between two rows */
  const MorletGlyphs *glyphs;
} MorletPeakLabels;

/* After the spectrum has been drawn. A label that would cover a stronger tone's is left out. */
void morlet_peak_labels_draw (const MorletPeakLabels *labels, const MorletSpectrum *spectrum,
    const MorletColorizer *colorizer, const MorletImage *frame);
