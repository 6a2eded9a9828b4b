/* Which values an axis marks, where, and with what label. Labels never overlap. */
#pragma once

#include "layout.h"
#include "levels.h"

#define MORLET_LABEL_SIZE 24

typedef struct {
  gint pixel;                     /* from the low end of the axis */
  gchar label[MORLET_LABEL_SIZE]; /* empty for a minor tick */
} MorletTick;

typedef struct {
  const McwtRows *rows;
  McwtScale scale; /* between two rows */
  gint height;     /* in pixels, whichever way it runs */
  gint font_size;  /* how much of that a label takes */
} MorletFrequencyAxis;

/* These return arrays of MorletTick. */
GArray *morlet_ticks_for_hz (const MorletFrequencyAxis *axis);
GArray *morlet_ticks_for_notes (const MorletFrequencyAxis *axis);
GArray *morlet_ticks_for_color_bar (const MorletLevelRange *range, const MorletLayout *layout);
GArray *morlet_ticks_for_spectrum (const MorletLevelRange *range, const MorletLayout *layout);

/* The shortest round time, in ns, that is at least `shortest`. */
gint64 morlet_time_step (gdouble shortest);

typedef enum {
  MORLET_TIME_SECONDS,
  MORLET_TIME_MINUTES, /* m:ss */
  MORLET_TIME_HOURS,   /* h:mm:ss */
} MorletTimeFormat;

/* For all labels of an axis. */
MorletTimeFormat morlet_time_format (gint64 latest, gint64 step);

/* With the decimals that `step` needs. */
void morlet_time_label (
    gchar label[MORLET_LABEL_SIZE], gint64 time, gint64 step, MorletTimeFormat format);
