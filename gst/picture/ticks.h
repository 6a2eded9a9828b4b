/* Which values an axis marks, where, and with what label. Labels never overlap, and an axis has at
 * least two wherever two fit. */
#pragma once

#include "labels.h"
#include "layout.h"
#include "levels.h"

typedef struct {
  gint pixel;                     /* from the low end of the axis */
  gdouble exact;                  /* that before rounding */
  gdouble middle;                 /* of the label, which near an end lies further in */
  gchar label[MORLET_LABEL_SIZE]; /* empty for a minor tick */
} MorletTick;

/* The room that an axis has for its labels. */
typedef struct {
  gint length; /* in pixels */
  gdouble font_size;
  gboolean side_by_side; /* labels take their width of the length, and not their height */
  gdouble from;          /* they keep within these pixels */
  gdouble to;
} MorletRuler;

MorletRuler morlet_ruler_for_pane (const MorletLayout *layout, MorletPane pane);
MorletRuler morlet_ruler_for_color_bar (const MorletLayout *layout);
MorletRuler morlet_ruler_for_spectrum (const MorletLayout *layout);

typedef struct {
  const McwtRows *rows;
  McwtScale scale; /* between two rows */
  MorletRuler ruler;
} MorletFrequencyAxis;

/* The pixel of a frequency. FALSE if it is outside the rows. */
gboolean morlet_frequency_axis_locate (const MorletFrequencyAxis *axis, gdouble hz, gdouble *pixel);

/* These return arrays of MorletTick. */
GArray *morlet_ticks_for_hz (const MorletFrequencyAxis *axis);
GArray *morlet_ticks_for_notes (const MorletFrequencyAxis *axis);
GArray *morlet_ticks_for_color_bar (const MorletLevelRange *range, const MorletLayout *layout);
GArray *morlet_ticks_for_spectrum (const MorletLevelRange *range, const MorletLayout *layout);

/* The same tick on an axis that is `stretch` times as long from its first pixel to its last. */
MorletTick morlet_tick_stretch (MorletTick tick, gdouble stretch);

guint morlet_ticks_count_labels (const GArray *ticks);
