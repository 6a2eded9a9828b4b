/* Which values an axis marks, where, and with what label. Labels never overlap. */
#pragma once

#include "layout.h"
#include "lib/mcwt.h"

#define MORLET_LABEL_SIZE 24

typedef struct {
  gint pixel;                     /* from the low end of the axis */
  gchar label[MORLET_LABEL_SIZE]; /* empty for a minor tick */
} MorletTick;

typedef struct {
  const McwtRows *rows;
  McwtScale scale; /* between two rows */
  gint height;
  gint font_size;
} MorletFrequencyAxis;

/* These return arrays of MorletTick. */
GArray *morlet_ticks_for_hz (const MorletFrequencyAxis *axis);
GArray *morlet_ticks_for_notes (const MorletFrequencyAxis *axis);
GArray *morlet_ticks_for_color_bar (const MorletColors *colors, const MorletLayout *layout);
GArray *morlet_ticks_for_spectrum (const MorletColors *colors, const MorletLayout *layout);

/* The shortest round time, in ns, that is at least `shortest`. */
gint64 morlet_time_step (gdouble shortest);

/* Seconds, m:ss or h:mm:ss, with the decimals that `step` needs. */
void morlet_time_label (gchar label[MORLET_LABEL_SIZE], gint64 time, gint64 step);
