/* Round numbers, and how frequencies, notes, levels and times are written. */
#pragma once

#include <glib.h>

#define MORLET_LABEL_SIZE 24

/* The smallest of 1, 2 and 5 times a power of ten that is at least `shortest`. */
gdouble morlet_round_step (gdouble shortest);

/* Such as "440" or "1.5k", with at most so many significant digits. */
void morlet_hz_label (gchar label[MORLET_LABEL_SIZE], gdouble hz, gint digits);

/* With a real minus sign. */
void morlet_level_label (gchar label[MORLET_LABEL_SIZE], gdouble level);

/* Notes are numbered as in MIDI: 69 is A4, at 440 Hz. */
gdouble morlet_note_of (gdouble hz);
gdouble morlet_note_hz (gdouble note);

/* The nearest note, such as "C#3", and unless `decimals` is negative the cents from it. */
void morlet_note_label (gchar label[MORLET_LABEL_SIZE], gdouble note, gint decimals);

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
