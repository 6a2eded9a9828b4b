/* Values as people type them. An error's message goes on from the option's name: "takes …". */
#pragma once

#include <gst/gst.h>

typedef enum {
  MORLET_UNIT_NONE,
  MORLET_UNIT_HERTZ,       /* 440, 440Hz, 1.5k, 1.5kHz, A4, C#3, Bb2 */
  MORLET_UNIT_SECONDS,     /* 90, 10ms, 2s, 1:30, 1:02:03.5 */
  MORLET_UNIT_NANOSECONDS, /* the same, but a bare number is ns, as in the element */
  MORLET_UNIT_DECIBELS,    /* -6, -6dB */
} MorletUnit;

typedef struct {
  gint numerator;
  gint denominator;
} MorletFraction;

/* Sets a G_OPTION_ERROR, and returns FALSE. */
gboolean morlet_refuse (GError **error, const gchar *format, ...) G_GNUC_PRINTF (2, 3);

gboolean morlet_parse_number (const gchar *text, MorletUnit unit, gdouble least, gdouble most,
    gdouble *number, GError **error);
gboolean morlet_parse_count (
    const gchar *text, MorletUnit unit, guint least, guint most, guint *count, GError **error);

/* 25, 29.97 or 30000/1001; above 0, and reduced. */
gboolean morlet_parse_fraction (const gchar *text, MorletFraction *fraction, GError **error);

/* One of a NULL-terminated list, or a beginning that only one has. It returns the index, or -1. */
gint morlet_parse_choice (const gchar *text, const gchar *const *choices, GError **error);

/* 1 or 0 for words such as true and no; -1 for any other text. */
gint morlet_parse_truth (const gchar *text);

/* A value for a property, by its type, its range and its unit. `value` is zeroed, and is set even
 * on failure. */
gboolean morlet_parse_property (
    const gchar *text, const GParamSpec *spec, GValue *value, GError **error);

MorletUnit morlet_unit_of (const GParamSpec *spec);

/* The nicknames of an enum, in a list that borrows them. */
const gchar **morlet_choices_of (const GParamSpec *spec);

/* As a launch line takes it, and short. */
gchar *morlet_format_value (const GValue *value);
