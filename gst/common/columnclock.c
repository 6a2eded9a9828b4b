#include "columnclock.h"

void
morlet_clock_start (MorletColumnClock *clock, gint64 hop, guint64 offset, gint64 lead_in)
{
  g_assert (hop > 0 && lead_in >= 0);
  *clock = (MorletColumnClock){ .hop = hop, .offset = offset, .length = -lead_in };
}

void
morlet_clock_hear (MorletColumnClock *clock, gint64 samples)
{
  g_assert (morlet_clock_is_running (clock));
  clock->length += samples;
}

void
morlet_clock_write (MorletColumnClock *clock, gint64 first, gint64 columns)
{
  g_assert (first == clock->written && columns > 0);
  clock->written += columns;
  g_assert (morlet_clock_samples_in (clock, clock->written - 1) < clock->length);
}

void
morlet_clock_set_stage (MorletColumnClock *clock, MorletStage stage)
{
  clock->stage = stage;
}

gint64
morlet_clock_samples_until (const MorletColumnClock *clock, gint64 sample)
{
  return MAX (sample - (gint64) clock->offset, 0) - clock->length;
}

gint64
morlet_clock_columns_ended (const MorletColumnClock *clock, gint64 sample)
{
  return MAX (sample - (gint64) clock->offset, 0) / clock->hop;
}

gint64
morlet_clock_columns_begun (const MorletColumnClock *clock, gint64 sample)
{
  return morlet_clock_columns_ended (clock, sample + clock->hop - 1);
}

gboolean
morlet_clock_is_drained (const MorletColumnClock *clock)
{
  return !morlet_clock_is_running (clock) &&
      morlet_clock_sample (clock, clock->written) == morlet_clock_heard (clock);
}
