/* The source pad: its caps, its buffer pool and its latency. */
#pragma once

#include "gst/common/errors.h"
#include "gst/common/timeline.h"
#include "lib/mcwt.h"
#include "watchdog.h"

typedef struct {
  GstElement *element;
  GstPad *pad;
  MorletErrors *errors;
  MorletWatchdog *watchdog;
  GstCaps *caps;
  gsize size; /* of a buffer */
  GstBufferPool *pool;
  gboolean own_pool;
  gboolean takes_views; /* the only sink takes any strides, and has no wishes for the memory */
  gboolean announced;   /* the caps have gone downstream */
  gboolean unlinked;
  gboolean discont;
  MorletTimes last;
  GstClockTime latency; /* under the element's lock */
} MorletSrcPad;

void morlet_srcpad_init (
    MorletSrcPad *src, GstPad *pad, MorletErrors *errors, MorletWatchdog *watchdog);

/* Back to no caps. */
void morlet_srcpad_stop (MorletSrcPad *src);

void morlet_srcpad_set_caps (MorletSrcPad *src, GstCaps *caps, gsize size);

/* Sends the caps again if a flush kept them from going downstream. */
void morlet_srcpad_announce_caps (MorletSrcPad *src);

/* Whether downstream has changed. If so, the next buffer comes from a new pool. */
gboolean morlet_srcpad_check_reconfigure (MorletSrcPad *src);

/* Posts a latency message if it has changed. Any thread may get it. */
void morlet_srcpad_set_latency (MorletSrcPad *src, GstClockTime latency);
GstClockTime morlet_srcpad_get_latency (MorletSrcPad *src);

/* Agrees on the memory with downstream, unless that is done. `acquire` does so too. */
GstFlowReturn morlet_srcpad_negotiate (MorletSrcPad *src);

GstFlowReturn morlet_srcpad_acquire (MorletSrcPad *src, GstBuffer **buffer);

/* Having no peer is no failure, so that the analysis goes on. `take_unlinked` tells of it. */
GstFlowReturn morlet_srcpad_push (MorletSrcPad *src, GstBuffer *buffer, MorletTimes times);
gboolean morlet_srcpad_take_unlinked (MorletSrcPad *src);

/* Flags the next buffer. */
void morlet_srcpad_mark_discont (MorletSrcPad *src);

/* A timestamp that the run's next buffer does not precede. */
GstClockTime morlet_srcpad_position (const MorletSrcPad *src, const MorletTimeline *timeline);

/* Sinks preroll on it as on a buffer. */
gboolean morlet_srcpad_push_gap (MorletSrcPad *src, GstEvent *gap);
