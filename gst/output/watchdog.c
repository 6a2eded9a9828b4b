#include "watchdog.h"

#define PERIOD (100 * GST_MSECOND)
/* Checks in a row that make a standstill: with its cause in sight, and without. */
#define PATIENCE 2
#define LONG_PATIENCE 30
/* What `queue` holds by default. */
#define ORDINARY_QUEUE GST_SECOND
/* Keeps a loop in the pipeline from being followed for ever. */
#define MAX_DEPTH 100

/* What the timer holds. It may outlive the element, and has no reference to it, because nothing may
 * keep an element alive once it has stopped. */
struct MorletAlarm {
  GRecMutex lock;      /* held during a check */
  GstElement *element; /* NULL while it is stopped */
  MorletCheckFunc check;
};

static void
clear_alarm (gpointer alarm)
{
  g_rec_mutex_clear (&((MorletAlarm *) alarm)->lock);
}

static void
release_alarm (gpointer alarm)
{
  g_atomic_rc_box_release_full (alarm, clear_alarm);
}

static void
connect_alarm (MorletAlarm *alarm, GstElement *element)
{
  g_rec_mutex_lock (&alarm->lock);
  alarm->element = element;
  g_rec_mutex_unlock (&alarm->lock);
}

static void
run_check (gpointer data, gpointer unused G_GNUC_UNUSED)
{
  MorletAlarm *alarm = data;

  if (g_rec_mutex_trylock (&alarm->lock)) {
    if (alarm->element)
      alarm->check (alarm->element);
    g_rec_mutex_unlock (&alarm->lock);
  }
  release_alarm (alarm);
}

static gpointer
new_pool (gpointer unused G_GNUC_UNUSED)
{
  return g_thread_pool_new (run_check, NULL, -1, FALSE, NULL);
}

/* The clock's own thread must not block, as a push may, so this borrows one of GLib's. */
static gboolean
ring (GstClock *clock G_GNUC_UNUSED, GstClockTime time G_GNUC_UNUSED,
    GstClockID timer G_GNUC_UNUSED, gpointer alarm)
{
  static GOnce pool = G_ONCE_INIT;

  g_thread_pool_push (g_once (&pool, new_pool, NULL), g_atomic_rc_box_acquire (alarm), NULL);
  return TRUE;
}

void
morlet_watchdog_init (MorletWatchdog *watchdog, GstElement *element, MorletCheckFunc check)
{
  *watchdog = (MorletWatchdog){ element, .alarm = g_atomic_rc_box_new0 (MorletAlarm) };
  g_rec_mutex_init (&watchdog->alarm->lock);
  watchdog->alarm->check = check;
}

void
morlet_watchdog_clear (MorletWatchdog *watchdog)
{
  morlet_watchdog_stop (watchdog);
  release_alarm (watchdog->alarm);
}

static void
replace_timer (MorletWatchdog *watchdog, GstClockID timer)
{
  GstClockID old;

  GST_OBJECT_LOCK (watchdog->element);
  old = watchdog->timer;
  watchdog->timer = timer;
  g_atomic_int_set (&watchdog->armed, timer != NULL);
  GST_OBJECT_UNLOCK (watchdog->element);
  if (old) {
    gst_clock_id_unschedule (old);
    gst_clock_id_unref (old);
  }
}

void
morlet_watchdog_arm (MorletWatchdog *watchdog)
{
  GstClock *clock = gst_system_clock_obtain ();
  GstClockID timer = gst_clock_new_periodic_id (clock, gst_clock_get_time (clock) + PERIOD, PERIOD);

  gst_clock_id_wait_async (timer, ring, g_atomic_rc_box_acquire (watchdog->alarm), release_alarm);
  replace_timer (watchdog, timer);
  gst_object_unref (clock);
}

void
morlet_watchdog_disarm (MorletWatchdog *watchdog)
{
  if (g_atomic_int_get (&watchdog->armed))
    replace_timer (watchdog, NULL);
}

void
morlet_watchdog_start (MorletWatchdog *watchdog)
{
  connect_alarm (watchdog->alarm, watchdog->element);
  morlet_watchdog_arm (watchdog);
}

void
morlet_watchdog_stop (MorletWatchdog *watchdog)
{
  morlet_watchdog_disarm (watchdog);
  connect_alarm (watchdog->alarm, NULL);
}

void
morlet_watchdog_note_input (MorletWatchdog *watchdog, gboolean gap)
{
  watchdog->after_gap = gap;
  watchdog->idle_checks = watchdog->blocked_checks = 0;
}

static GList *
linked_pads (GstPad *pad)
{
  GstIterator *links = gst_pad_iterate_internal_links (pad);
  GValue item = G_VALUE_INIT;
  GList *pads = NULL;

  /* If the pads change meanwhile, the next check sees them. */
  while (links && gst_iterator_next (links, &item) == GST_ITERATOR_OK) {
    pads = g_list_prepend (pads, g_value_dup_object (&item));
    g_value_unset (&item);
  }
  g_clear_pointer (&links, gst_iterator_free);
  return pads;
}

/* A thread that is inside the peer holds its stream lock. */
static gboolean
is_pushing (GstPad *srcpad)
{
  GstPad *peer = gst_pad_get_peer (srcpad);
  const gboolean entered = peer && GST_PAD_STREAM_TRYLOCK (peer);

  if (entered)
    GST_PAD_STREAM_UNLOCK (peer);
  if (peer)
    gst_object_unref (peer);
  return peer && !entered;
}

/* Whether a tee or demuxer upstream is held up in another of its branches. */
static gboolean
is_blocked_upstream (GstPad *sinkpad, gint depth)
{
  GstPad *peer = depth > 0 ? gst_pad_get_peer (sinkpad) : NULL;
  GList *inputs = peer ? linked_pads (peer) : NULL;
  gboolean blocked = FALSE;

  for (GList *input = inputs; input && !blocked; input = input->next) {
    GList *branches = linked_pads (input->data);

    for (GList *branch = branches; branch; branch = branch->next)
      blocked |= branch->data != peer && is_pushing (branch->data);
    g_list_free_full (branches, gst_object_unref);
    blocked = blocked || is_blocked_upstream (input->data, depth - 1);
  }
  g_list_free_full (inputs, gst_object_unref);
  gst_clear_object (&peer);
  return blocked;
}

static void
count_sink (const GValue *item, gpointer count)
{
  GstElement *element = g_value_get_object (item);

  *(gint *) count +=
      !GST_IS_BIN (element) && GST_OBJECT_FLAG_IS_SET (element, GST_ELEMENT_FLAG_SINK);
}

static gboolean
has_other_sinks (GstObject *pipeline)
{
  GstIterator *elements =
      GST_IS_BIN (pipeline) ? gst_bin_iterate_recurse (GST_BIN (pipeline)) : NULL;
  gint count = 0;

  if (elements)
    gst_iterator_foreach (elements, count_sink, &count);
  g_clear_pointer (&elements, gst_iterator_free);
  return count > 1;
}

static gboolean
is_prerolling (GstObject *pipeline)
{
  gboolean waiting;

  GST_OBJECT_LOCK (pipeline);
  waiting = GST_STATE_RETURN (pipeline) == GST_STATE_CHANGE_ASYNC;
  GST_OBJECT_UNLOCK (pipeline);
  return waiting;
}

MorletStall
morlet_watchdog_diagnose (MorletWatchdog *watchdog, GstPad *sinkpad, GstClockTime latency)
{
  GstObject *top = gst_object_ref (watchdog->element);
  MorletStall stall = MORLET_STALL_NONE;

  for (GstObject *parent; (parent = gst_object_get_parent (top)); top = parent)
    gst_object_unref (top);

  if (!g_atomic_int_get (&watchdog->armed) || !is_prerolling (top)) {
    watchdog->idle_checks = watchdog->blocked_checks = 0;
  } else if (watchdog->idle_checks++ > 0) {
    watchdog->blocked_checks =
        is_blocked_upstream (sinkpad, MAX_DEPTH) ? watchdog->blocked_checks + 1 : 0;
    if (watchdog->after_gap && watchdog->idle_checks > PATIENCE)
      stall = MORLET_STALL_AFTER_GAP;
    /* An application that feeds both branches from one thread blocks out of our sight. */
    else if (watchdog->blocked_checks >= PATIENCE ||
        (watchdog->idle_checks > LONG_PATIENCE && latency > ORDINARY_QUEUE &&
            has_other_sinks (top)))
      stall = MORLET_STALL_BLOCKED;
  }
  gst_object_unref (top);
  return stall;
}
