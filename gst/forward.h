/* Events and queries pass through the element only where they mean the same on the other side. Both
 * functions serve either pad. */
#pragma once

#include <gst/gst.h>

gboolean morlet_forward_event (GstPad *pad, GstObject *parent, GstEvent *event);
gboolean morlet_forward_query (GstPad *pad, GstObject *parent, GstQuery *query);
