#include "qos.h"

#include "gst/common/debug.h"

void
morlet_qos_init (MorletQos *qos, GstElement *element)
{
  qos->element = element;
  qos->shown = qos->dropped = 0;
  morlet_qos_flush (qos);
}

void
morlet_qos_flush (MorletQos *qos)
{
  GST_OBJECT_LOCK (qos->element);
  qos->earliest = GST_CLOCK_TIME_NONE;
  GST_OBJECT_UNLOCK (qos->element);
}

void
morlet_qos_update (MorletQos *qos, GstEvent *event)
{
  GstClockTime timestamp;
  GstQOSType type;

  GST_OBJECT_LOCK (qos->element);
  gst_event_parse_qos (event, &type, &qos->proportion, &qos->jitter, &timestamp);
  qos->throttled = type == GST_QOS_TYPE_THROTTLE;
  /* When late, aim past the present, as video decoders do, but by no more than a second. */
  if (!GST_CLOCK_TIME_IS_VALID (timestamp))
    qos->earliest = GST_CLOCK_TIME_NONE;
  else if (qos->throttled)
    qos->earliest = timestamp + (guint64) MAX (qos->jitter, 0);
  else if (qos->jitter > 0)
    qos->earliest = timestamp + (guint64) qos->jitter + MIN ((guint64) qos->jitter, GST_SECOND);
  else
    qos->earliest = timestamp - MIN ((guint64) -qos->jitter, timestamp);
  GST_OBJECT_UNLOCK (qos->element);
}

gboolean
morlet_qos_admits (MorletQos *qos, const GstSegment *segment, MorletTimes times, gboolean needed)
{
  const GstClockTime end = gst_segment_to_running_time (
      segment, GST_FORMAT_TIME, times.pts + (segment->rate < 0 ? 0 : times.duration));
  const GstClockTime start = gst_segment_to_running_time (
      segment, GST_FORMAT_TIME, times.pts + (segment->rate < 0 ? times.duration : 0));
  MorletQos seen;
  GstMessage *message;

  GST_OBJECT_LOCK (qos->element);
  seen = *qos;
  GST_OBJECT_UNLOCK (qos->element);
  if (needed || !GST_CLOCK_TIME_IS_VALID (seen.earliest) || !GST_CLOCK_TIME_IS_VALID (end) ||
      (seen.throttled ? start >= seen.earliest : end > seen.earliest)) {
    qos->shown++;
    return TRUE;
  }

  GST_DEBUG_OBJECT (qos->element, "the frame at %" GST_TIME_FORMAT " is %s",
      GST_TIME_ARGS (times.pts), seen.throttled ? "not wanted" : "late");
  if (seen.throttled)
    return FALSE;
  message = gst_message_new_qos (GST_OBJECT (qos->element), FALSE,
      gst_segment_to_running_time (segment, GST_FORMAT_TIME, times.pts),
      gst_segment_to_stream_time (segment, GST_FORMAT_TIME, times.pts), times.pts, times.duration);
  gst_message_set_qos_values (message, seen.jitter, seen.proportion, 1000000);
  gst_message_set_qos_stats (message, GST_FORMAT_BUFFERS, qos->shown, ++qos->dropped);
  gst_element_post_message (qos->element, message);
  return FALSE;
}
