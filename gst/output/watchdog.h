/* Notices a preroll that cannot finish.
 *
 * Beside an audio sink that waits for ours, upstream stops once that branch's queues are full. If
 * that is less audio than the first output needs, our sink never prerolls. No call reaches the
 * element then, so a timer of the system clock looks, for as long as downstream has had nothing. */
#pragma once

#include <gst/gst.h>

typedef enum {
  MORLET_STALL_NONE,      /* input flows, or merely pauses */
  MORLET_STALL_AFTER_GAP, /* upstream means downstream to preroll on a gap that gave no output */
  MORLET_STALL_BLOCKED,
} MorletStall;

typedef void (*MorletCheckFunc) (GstElement *element);
typedef struct MorletAlarm MorletAlarm;

typedef struct {
  GstElement *element;
  MorletAlarm *alarm;
  GstClockID timer; /* under the element's lock */
  gint armed;       /* atomic */

  /* Under the sink pad's stream lock. */
  gboolean after_gap;
  gint idle_checks;
  gint blocked_checks;
} MorletWatchdog;

/* While the watchdog is armed, `check` is called again and again on one of GLib's threads. */
void morlet_watchdog_init (MorletWatchdog *watchdog, GstElement *element, MorletCheckFunc check);
void morlet_watchdog_clear (MorletWatchdog *watchdog);

/* It starts armed. Stopping waits for a check that is under way. */
void morlet_watchdog_start (MorletWatchdog *watchdog);
void morlet_watchdog_stop (MorletWatchdog *watchdog);

/* Downstream needs something to preroll on, or is about to get it. */
void morlet_watchdog_arm (MorletWatchdog *watchdog);
void morlet_watchdog_disarm (MorletWatchdog *watchdog);

void morlet_watchdog_note_input (MorletWatchdog *watchdog, gboolean gap);

/* For `check`. */
MorletStall morlet_watchdog_diagnose (
    MorletWatchdog *watchdog, GstPad *sinkpad, GstClockTime latency);
