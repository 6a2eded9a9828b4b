#include "labels.h"

#include <gst/gst.h>
#include <math.h>

gdouble
morlet_round_step (gdouble shortest)
{
  const gdouble power = pow (10, floor (log10 (shortest)));
  const gdouble digits = shortest / power;

  return power * (digits <= 1 ? 1 : digits <= 2 ? 2 : digits <= 5 ? 5 : 10);
}

/* With a point, whatever the locale. */
static void
append_number (gchar label[MORLET_LABEL_SIZE], gdouble number, gint precision, gchar conversion)
{
  gchar format[16], text[G_ASCII_DTOSTR_BUF_SIZE];

  g_snprintf (format, sizeof format, "%%.%d%c", precision, conversion);
  g_strlcat (label, g_ascii_formatd (text, sizeof text, format, number), MORLET_LABEL_SIZE);
}

void
morlet_hz_label (gchar label[MORLET_LABEL_SIZE], gdouble hz, gint digits)
{
  const gdouble unit = hz >= 1e6 ? 1e6 : hz >= 1e3 ? 1e3 : 1;

  *label = '\0';
  append_number (label, hz / unit, digits, 'g');
  g_strlcat (label, unit == 1e6 ? "M" : unit == 1e3 ? "k" : "", MORLET_LABEL_SIZE);
}

void
morlet_level_label (gchar label[MORLET_LABEL_SIZE], gdouble level)
{
  g_strlcpy (label, level < 0 ? "−" : "", MORLET_LABEL_SIZE);
  append_number (label, fabs (level), 10, 'g');
}

gdouble
morlet_note_of (gdouble hz)
{
  return 69 + 12 * log2 (hz / 440);
}

gdouble
morlet_note_hz (gdouble note)
{
  return 440 * exp2 ((note - 69) / 12);
}

void
morlet_note_label (gchar label[MORLET_LABEL_SIZE], gdouble note, gint decimals)
{
  static const gchar names[12][3] = { "C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#",
    "B" };
  const gint nearest = (gint) lround (note);
  const gint degree = (nearest % 12 + 12) % 12;
  const gdouble cents = 100 * (note - nearest);

  g_snprintf (label, MORLET_LABEL_SIZE, "%s%d", names[degree], (nearest - degree) / 12 - 1);
  if (decimals < 0)
    return;
  g_strlcat (label, cents < -0.5 * pow (10, -decimals) ? "−" : "+", MORLET_LABEL_SIZE);
  append_number (label, fabs (cents), decimals, 'f');
  g_strlcat (label, "¢", MORLET_LABEL_SIZE);
}

gint64
morlet_time_step (gdouble shortest)
{
  static const gint seconds[] = { 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600,
    43200 };
  const gdouble day = 86400e9;

  if (shortest <= 10e9)
    return llround (morlet_round_step (MAX (shortest, 1)));
  for (gsize i = 0; i < G_N_ELEMENTS (seconds); i++)
    if (seconds[i] * 1e9 >= shortest)
      return seconds[i] * GST_SECOND;
  return llround (day * MIN (morlet_round_step (MAX (shortest / day, 1)), 1e4));
}

MorletTimeFormat
morlet_time_format (gint64 latest, gint64 step)
{
  if (latest >= 3600 * GST_SECOND)
    return MORLET_TIME_HOURS;
  return latest >= 60 * GST_SECOND || step >= 15 * GST_SECOND ? MORLET_TIME_MINUTES
                                                              : MORLET_TIME_SECONDS;
}

void
morlet_time_label (
    gchar label[MORLET_LABEL_SIZE], gint64 time, gint64 step, MorletTimeFormat format)
{
  const gint64 seconds = time / GST_SECOND;
  gint decimals = 0;
  gint length;

  if (format == MORLET_TIME_HOURS)
    length = g_snprintf (label, MORLET_LABEL_SIZE, "%d:%02d:%02d", (gint) (seconds / 3600),
        (gint) (seconds / 60 % 60), (gint) (seconds % 60));
  else if (format == MORLET_TIME_MINUTES)
    length = g_snprintf (
        label, MORLET_LABEL_SIZE, "%d:%02d", (gint) (seconds / 60), (gint) (seconds % 60));
  else
    length = g_snprintf (label, MORLET_LABEL_SIZE, "%d", (gint) seconds);

  for (gint64 unit = GST_SECOND; step % unit; unit /= 10)
    decimals++;
  if (decimals > 0) {
    g_snprintf (
        label + length, (gulong) (MORLET_LABEL_SIZE - length), ".%09d", (gint) (time % GST_SECOND));
    label[length + 1 + decimals] = '\0';
  }
}
