#include "watchdog.h"

#include "gst/common/debug.h"

#define PERIOD (100 * G_TIME_SPAN_MILLISECOND)
/* Checks in a row that make a standstill: with its cause in sight, and without. */
#define PATIENCE 2
#define LONG_PATIENCE 30
/* What `queue` holds by default. */
#define ORDINARY_QUEUE GST_SECOND
/* Keeps a loop in the pipeline from being followed for ever. */
#define MAX_DEPTH 100

/* What the thread holds. It may outlive the element, and has no reference to it, because nothing
 * may keep an element alive once it has stopped. */
struct MorletAlarm {
  GRecMutex check_lock; /* held during a check */
  GstElement *element;  /* NULL while it is stopped */
  MorletCheckFunc check;

  GMutex lock;
  GCond changed;
  gboolean wanted; /* there is a reason for another check */
  gboolean has_thread;
};

static void
clear_alarm (gpointer data)
{
  MorletAlarm *alarm = data;

  g_rec_mutex_clear (&alarm->check_lock);
  g_mutex_clear (&alarm->lock);
  g_cond_clear (&alarm->changed);
}

static void
release_alarm (MorletAlarm *alarm)
{
  g_atomic_rc_box_release_full (alarm, clear_alarm);
}

static void
connect_alarm (MorletAlarm *alarm, GstElement *element)
{
  g_rec_mutex_lock (&alarm->check_lock);
  alarm->element = element;
  g_rec_mutex_unlock (&alarm->check_lock);
}

static gboolean
call_check (MorletAlarm *alarm)
{
  gboolean again;

  g_rec_mutex_lock (&alarm->check_lock);
  again = alarm->element && alarm->check (alarm->element);
  g_rec_mutex_unlock (&alarm->check_lock);
  return again;
}

/* It waits in monotonic time, since a GstClock can step or stand still, and ends when no check is
 * wanted, so that an element at rest has neither a thread nor a timer. */
static gpointer
watch (gpointer data)
{
  MorletAlarm *alarm = data;
  gint64 deadline = g_get_monotonic_time () + PERIOD;

  g_mutex_lock (&alarm->lock);
  while (alarm->wanted) {
    gboolean again;

    if (g_cond_wait_until (&alarm->changed, &alarm->lock, deadline))
      continue;
    alarm->wanted = FALSE;
    g_mutex_unlock (&alarm->lock);
    again = call_check (alarm);
    g_mutex_lock (&alarm->lock);
    alarm->wanted |= again;
    deadline = g_get_monotonic_time () + PERIOD;
  }
  alarm->has_thread = FALSE;
  g_mutex_unlock (&alarm->lock);
  release_alarm (alarm);
  return NULL;
}

static void
want_checks (MorletAlarm *alarm, gboolean wanted)
{
  g_mutex_lock (&alarm->lock);
  alarm->wanted = wanted;
  if (!wanted) {
    g_cond_signal (&alarm->changed);
  } else if (!alarm->has_thread) {
    GThread *thread =
        g_thread_try_new ("morletcwt-watch", watch, g_atomic_rc_box_acquire (alarm), NULL);

    alarm->has_thread = thread != NULL;
    if (thread)
      g_thread_unref (thread);
    else
      release_alarm (alarm);
  }
  g_mutex_unlock (&alarm->lock);
}

void
morlet_watchdog_init (MorletWatchdog *watchdog, GstElement *element, MorletCheckFunc check)
{
  *watchdog = (MorletWatchdog){ element, .alarm = g_atomic_rc_box_new0 (MorletAlarm) };
  g_rec_mutex_init (&watchdog->alarm->check_lock);
  g_mutex_init (&watchdog->alarm->lock);
  g_cond_init (&watchdog->alarm->changed);
  watchdog->alarm->check = check;
}

void
morlet_watchdog_clear (MorletWatchdog *watchdog)
{
  morlet_watchdog_stop (watchdog);
  release_alarm (watchdog->alarm);
}

void
morlet_watchdog_arm (MorletWatchdog *watchdog)
{
  g_atomic_int_set (&watchdog->armed, TRUE);
}

void
morlet_watchdog_note_pause (MorletWatchdog *watchdog)
{
  morlet_watchdog_arm (watchdog);
  want_checks (watchdog->alarm, TRUE);
}

void
morlet_watchdog_disarm (MorletWatchdog *watchdog)
{
  if (!g_atomic_int_get (&watchdog->armed))
    return;
  g_atomic_int_set (&watchdog->armed, FALSE);
  want_checks (watchdog->alarm, FALSE);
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
  if (g_atomic_int_get (&watchdog->armed))
    want_checks (watchdog->alarm, TRUE);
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

static GstObject *
pipeline_of (GstElement *element)
{
  GstObject *top = gst_object_ref (element);

  for (GstObject *parent; (parent = gst_object_get_parent (top)); top = parent)
    gst_object_unref (top);
  return top;
}

gboolean
morlet_watchdog_is_needed (MorletWatchdog *watchdog)
{
  GstObject *pipeline = pipeline_of (watchdog->element);
  gboolean prerolling;

  GST_OBJECT_LOCK (pipeline);
  prerolling = GST_STATE_RETURN (pipeline) == GST_STATE_CHANGE_ASYNC;
  GST_OBJECT_UNLOCK (pipeline);
  gst_object_unref (pipeline);
  return prerolling && g_atomic_int_get (&watchdog->armed);
}

MorletStall
morlet_watchdog_diagnose (MorletWatchdog *watchdog, GstPad *sinkpad, GstClockTime latency)
{
  MorletStall stall = MORLET_STALL_NONE;
  GstObject *pipeline;

  if (watchdog->idle_checks++ == 0)
    return stall;
  pipeline = pipeline_of (watchdog->element);
  watchdog->blocked_checks =
      is_blocked_upstream (sinkpad, MAX_DEPTH) ? watchdog->blocked_checks + 1 : 0;
  if (watchdog->after_gap && watchdog->idle_checks > PATIENCE)
    stall = MORLET_STALL_AFTER_GAP;
  /* An application that feeds both branches from one thread blocks out of our sight. */
  else if (watchdog->blocked_checks >= PATIENCE ||
      (watchdog->idle_checks > LONG_PATIENCE && latency > ORDINARY_QUEUE &&
          has_other_sinks (pipeline)))
    stall = MORLET_STALL_BLOCKED;
  gst_object_unref (pipeline);
  GST_LOG_OBJECT (watchdog->element,
      "the preroll has had no input for %d checks, and upstream was blocked in %d",
      watchdog->idle_checks, watchdog->blocked_checks);
  return stall;
}
