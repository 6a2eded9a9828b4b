/* The source pad: its caps, its buffer pool, and what downstream says about lateness. */
#pragma once

#include "timeline.h"
#include "watchdog.h"

typedef struct {
  GstElement *element;
  GstPad *pad;
  GstCaps *caps;
  gsize size; /* of a buffer */
  GstBufferPool *pool;
  gboolean announced; /* the caps have gone downstream */
  gboolean refused;   /* downstream no longer takes them */
  gboolean unlinked;  /* a push found no peer */
  gboolean discont;   /* no buffer of this run has gone yet */
  MorletTimes last;
  MorletWatchdog watchdog;
  gint64 started; /* monotonic time */
  gchar *last_error;

  /* Under the element's lock. */
  GstClockTime latency;
  GstClockTime earliest; /* running time before which frames are late */
  gdouble proportion;
  GstClockTimeDiff jitter;

  guint64 shown;
  guint64 dropped;
} MorletOutput;

void morlet_output_init (MorletOutput *output, GstElement *element, GstPad *pad);

void morlet_output_clear (MorletOutput *output);

/* Back to no caps. */
void morlet_output_stop (MorletOutput *output);

void morlet_output_set_caps (MorletOutput *output, GstCaps *caps, gsize size);

/* Sends the caps again if a flush kept them from going downstream. */
void morlet_output_announce_caps (MorletOutput *output);

/* Posts a latency message if it has changed. Any thread may get it. */
void morlet_output_set_latency (MorletOutput *output, GstClockTime latency);
GstClockTime morlet_output_get_latency (MorletOutput *output);

/* The next buffer comes from a pool that is negotiated anew. */
void morlet_output_drop_pool (MorletOutput *output);

GstFlowReturn morlet_output_acquire (MorletOutput *output, GstBuffer **buffer);

/* Having no peer is not a failure here, so that the analysis goes on: see `unlinked`. */
GstFlowReturn morlet_output_push (MorletOutput *output, GstBuffer *buffer, MorletTimes times);

/* An empty gap where the output stands, for sinks to preroll on. */
void morlet_output_push_gap (MorletOutput *output, const MorletTimeline *timeline);

/* Posts an element error, unless it repeats the last, and returns GST_FLOW_ERROR. */
GstFlowReturn morlet_output_fail (
    MorletOutput *output, GQuark domain, gint code, const gchar *message);

/* Posts the element error that the memory for `what` is not to be had. */
GstFlowReturn morlet_output_out_of_memory (MorletOutput *output, const gchar *what);
#define MORLET_PICTURE_MEMORY "the picture; use a smaller one, or fewer bands"

/* Forgets lateness and errors. */
void morlet_output_flush (MorletOutput *output);

/* From any thread. */
void morlet_output_note_qos (MorletOutput *output, GstEvent *event);

/* Whether a frame would come too late to be shown. If so, it is reported as dropped. */
gboolean morlet_output_drops (MorletOutput *output, const GstSegment *segment, MorletTimes times);
