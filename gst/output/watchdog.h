/* Notices a preroll that cannot finish.
 *
 * Beside an audio sink that waits for ours, upstream stops once that branch's queues are full. If
 * that is less audio than the first output needs, our sink never prerolls. No call reaches the
 * element then, so a thread looks, for as long as the pipeline prerolls and downstream has had
 * nothing. */
#pragma once

#include <gst/gst.h>

typedef enum {
  MORLET_STALL_NONE,      /* input flows, or merely pauses */
  MORLET_STALL_AFTER_GAP, /* upstream means downstream to preroll on a gap that gave no output */
  MORLET_STALL_BLOCKED,
} MorletStall;

/* Returns whether to check again. If not, only input or a pause brings another check. */
typedef gboolean (*MorletCheckFunc) (GstElement *element);
typedef struct MorletAlarm MorletAlarm;

typedef struct {
  GstElement *element;
  MorletAlarm *alarm;
  gint armed; /* atomic */

  /* Under the sink pad's stream lock. */
  gboolean after_gap;
  gint idle_checks;
  gint blocked_checks;
} MorletWatchdog;

/* While the watchdog is armed, `check` is called on a thread of its own. */
void morlet_watchdog_init (MorletWatchdog *watchdog, GstElement *element, MorletCheckFunc check);
void morlet_watchdog_clear (MorletWatchdog *watchdog);

/* It starts armed. Stopping waits for a check that is under way. */
void morlet_watchdog_start (MorletWatchdog *watchdog);
void morlet_watchdog_stop (MorletWatchdog *watchdog);

/* Downstream needs something to preroll on, or is about to get it. */
void morlet_watchdog_arm (MorletWatchdog *watchdog);
void morlet_watchdog_disarm (MorletWatchdog *watchdog);

/* A sink prerolls again when it pauses, though no input may come. */
void morlet_watchdog_note_pause (MorletWatchdog *watchdog);
void morlet_watchdog_note_input (MorletWatchdog *watchdog, gboolean gap);

/* For `check`: whether the pipeline may be waiting for the element, and if so, under the stream
 * lock, whether it is stuck. */
gboolean morlet_watchdog_is_needed (MorletWatchdog *watchdog);
MorletStall morlet_watchdog_diagnose (
    MorletWatchdog *watchdog, GstPad *sinkpad, GstClockTime latency);
