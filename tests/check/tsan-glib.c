/* Tells ThreadSanitizer about GLib's locks, which use futexes that it cannot see. Only built for
 * it. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include <dlfcn.h>
#include <glib.h>

void tsan_acquire (void *address) __asm__("__tsan_acquire");
void tsan_release (void *address) __asm__("__tsan_release");

static void (*glib_lock) (GMutex *);
static void (*glib_unlock) (GMutex *);
static void (*glib_wait) (GCond *, GMutex *);
static gboolean (*glib_wait_until) (GCond *, GMutex *, gint64);

/* Libraries' constructors lock before ours would run, but before there are threads. */
static void
find_glib (void)
{
  if (glib_lock)
    return;
  *(void **) &glib_unlock = dlsym (RTLD_NEXT, "g_mutex_unlock");
  *(void **) &glib_wait = dlsym (RTLD_NEXT, "g_cond_wait");
  *(void **) &glib_wait_until = dlsym (RTLD_NEXT, "g_cond_wait_until");
  *(void **) &glib_lock = dlsym (RTLD_NEXT, "g_mutex_lock");
}

void
g_mutex_lock (GMutex *mutex)
{
  find_glib ();
  glib_lock (mutex);
  tsan_acquire (mutex);
}

void
g_mutex_unlock (GMutex *mutex)
{
  find_glib ();
  tsan_release (mutex);
  glib_unlock (mutex);
}

void
g_cond_wait (GCond *cond, GMutex *mutex)
{
  tsan_release (mutex);
  glib_wait (cond, mutex);
  tsan_acquire (mutex);
}

gboolean
g_cond_wait_until (GCond *cond, GMutex *mutex, gint64 end_time)
{
  gboolean signalled;

  tsan_release (mutex);
  signalled = glib_wait_until (cond, mutex, end_time);
  tsan_acquire (mutex);
  return signalled;
}
