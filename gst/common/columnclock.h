/* The column clock: which samples of the run each of the engine's columns covers, and how far the
 * samples and the columns have come. Whoever converts between the two asks it. Samples count from
 * the start of the run, and columns from where the engine took over. */
#pragma once

#include <glib.h>

typedef enum {
  MORLET_STAGE_RUNNING,
  MORLET_STAGE_DRAINING, /* the run has ended */
  MORLET_STAGE_ENDED,    /* and so has the stream, and all is read */
} MorletStage;

typedef struct {
  gint64 hop;
  guint64 offset; /* samples of the run before column 0 */
  gint64 length;  /* samples heard since then; negative while those before it are replayed */
  gint64 written; /* columns */
  MorletStage stage;
} MorletColumnClock;

/* Column 0 starts at sample `offset`, and the first `lead_in` samples to come precede it. */
void morlet_clock_start (MorletColumnClock *clock, gint64 hop, guint64 offset, gint64 lead_in);
void morlet_clock_hear (MorletColumnClock *clock, gint64 samples);
void morlet_clock_write (MorletColumnClock *clock, gint64 first, gint64 columns);
void morlet_clock_set_stage (MorletColumnClock *clock, MorletStage stage);

static inline gboolean
morlet_clock_is_running (const MorletColumnClock *clock)
{
  return clock->stage == MORLET_STAGE_RUNNING;
}

/* Samples of the run so far. */
static inline guint64
morlet_clock_heard (const MorletColumnClock *clock)
{
  return clock->offset + (guint64) MAX (clock->length, 0);
}

/* The samples that so many whole columns cover. */
static inline gint64
morlet_clock_samples_in (const MorletColumnClock *clock, gint64 columns)
{
  return columns * clock->hop;
}

/* The columns, or parts of one, that so many samples fill. */
static inline gdouble
morlet_clock_columns_in (const MorletColumnClock *clock, gdouble samples)
{
  return samples / (gdouble) clock->hop;
}

/* Where a column starts, or if that is sooner where the samples so far end. */
static inline guint64
morlet_clock_sample (const MorletColumnClock *clock, gint64 column)
{
  const guint64 start = clock->offset + (guint64) morlet_clock_samples_in (clock, column);
  const guint64 heard = morlet_clock_heard (clock);

  return MIN (start, heard);
}

/* The samples so far of the columns `first` to `end`. A run's last column may have too few. */
static inline gint64
morlet_clock_heard_in (const MorletColumnClock *clock, gint64 first, gint64 end)
{
  return (gint64) (morlet_clock_sample (clock, end) - morlet_clock_sample (clock, first));
}

/* The samples still to come before a sample of the run, or before column 0 if that is later. */
gint64 morlet_clock_samples_until (const MorletColumnClock *clock, gint64 sample);

/* How many columns end by a sample, and how many start before it. It may lie before column 0. */
gint64 morlet_clock_columns_ended (const MorletColumnClock *clock, gint64 sample);
gint64 morlet_clock_columns_begun (const MorletColumnClock *clock, gint64 sample);

/* Whether the run has ended and all of its columns are written. */
gboolean morlet_clock_is_drained (const MorletColumnClock *clock);
