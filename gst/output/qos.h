/* What downstream says about lateness, and which frames are therefore not painted. */
#pragma once

#include "gst/common/timeline.h"

typedef struct {
  GstElement *element;
  guint64 shown;
  guint64 dropped;

  /* Under the element's lock. */
  GstClockTime earliest; /* running time before which frames are late */
  gboolean throttled;    /* or rather are not wanted, since the sink limits its rate */
  gdouble proportion;
  GstClockTimeDiff jitter;
} MorletQos;

void morlet_qos_init (MorletQos *qos, GstElement *element);
void morlet_qos_flush (MorletQos *qos);

/* From any thread. */
void morlet_qos_update (MorletQos *qos, GstEvent *event);

/* Whether a frame is to be shown, as a `needed` one always is. A late one is reported. */
gboolean morlet_qos_admits (
    MorletQos *qos, const GstSegment *segment, MorletTimes times, gboolean needed);
