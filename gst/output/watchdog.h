/* Keeps a pipeline from hanging in preroll.
 *
 * Beside an audio sink that waits for ours, upstream stops once its queues are full. If that is
 * less audio than the first output needs, our sink never prerolls. Only the standstill shows this,
 * so a thread watches for it and then has a GAP event sent, on which sinks preroll too. */
#pragma once

#include <glib.h>

/* Is called at each standstill until the watchdog is disarmed. */
typedef void (*MorletRescue) (gpointer data);

typedef struct {
  GMutex lock;
  GCond wake;
  GThread *thread;
  gboolean quit;
  gint armed;    /* atomic */
  gint activity; /* atomic */
  MorletRescue rescue;
  gpointer data;
} MorletWatchdog;

void morlet_watchdog_init (MorletWatchdog *watchdog, MorletRescue rescue, gpointer data);
void morlet_watchdog_clear (MorletWatchdog *watchdog);

void morlet_watchdog_start (MorletWatchdog *watchdog);
void morlet_watchdog_stop (MorletWatchdog *watchdog);

/* Downstream needs something to preroll on. */
void morlet_watchdog_arm (MorletWatchdog *watchdog);

/* It is about to get it. */
static inline void
morlet_watchdog_disarm (MorletWatchdog *watchdog)
{
  if (g_atomic_int_get (&watchdog->armed))
    g_atomic_int_set (&watchdog->armed, FALSE);
}

static inline void
morlet_watchdog_note_input (MorletWatchdog *watchdog)
{
  if (g_atomic_int_get (&watchdog->armed))
    g_atomic_int_inc (&watchdog->activity);
}
