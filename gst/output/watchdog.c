#include "watchdog.h"

#define PATIENCE (200 * G_TIME_SPAN_MILLISECOND)

void
morlet_watchdog_init (MorletWatchdog *watchdog, MorletRescue rescue, gpointer data)
{
  *watchdog = (MorletWatchdog){ .rescue = rescue, .data = data };
  g_mutex_init (&watchdog->lock);
  g_cond_init (&watchdog->wake);
}

void
morlet_watchdog_clear (MorletWatchdog *watchdog)
{
  g_cond_clear (&watchdog->wake);
  g_mutex_clear (&watchdog->lock);
}

static gpointer
watch (gpointer data)
{
  MorletWatchdog *watchdog = data;

  g_mutex_lock (&watchdog->lock);
  while (!watchdog->quit) {
    const gint activity = g_atomic_int_get (&watchdog->activity);

    if (!g_atomic_int_get (&watchdog->armed)) {
      g_cond_wait (&watchdog->wake, &watchdog->lock);
    } else if (!g_cond_wait_until (
                   &watchdog->wake, &watchdog->lock, g_get_monotonic_time () + PATIENCE) &&
        g_atomic_int_get (&watchdog->armed) && g_atomic_int_get (&watchdog->activity) == activity) {
      g_mutex_unlock (&watchdog->lock);
      watchdog->rescue (watchdog->data);
      g_mutex_lock (&watchdog->lock);
    }
  }
  g_mutex_unlock (&watchdog->lock);
  return NULL;
}

void
morlet_watchdog_start (MorletWatchdog *watchdog)
{
  watchdog->quit = FALSE;
  g_atomic_int_set (&watchdog->armed, TRUE);
  watchdog->thread = g_thread_try_new ("morletcwt-wait", watch, watchdog, NULL);
}

void
morlet_watchdog_stop (MorletWatchdog *watchdog)
{
  g_mutex_lock (&watchdog->lock);
  watchdog->quit = TRUE;
  g_cond_signal (&watchdog->wake);
  g_mutex_unlock (&watchdog->lock);
  if (watchdog->thread)
    g_thread_join (g_steal_pointer (&watchdog->thread));
}

void
morlet_watchdog_arm (MorletWatchdog *watchdog)
{
  g_mutex_lock (&watchdog->lock);
  g_atomic_int_set (&watchdog->armed, TRUE);
  g_cond_signal (&watchdog->wake);
  g_mutex_unlock (&watchdog->lock);
}
