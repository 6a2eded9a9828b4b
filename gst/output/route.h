/* What lies between the source pad and the element that uses its buffers. */
#pragma once

#include <gst/gst.h>

/* Whether each buffer goes straight to the one sink that answers the allocation query. Behind a
 * tee, a queue or any element of unknown kind, it may reach one that is linked later, and that
 * never gave an answer. */
gboolean morlet_route_is_direct (GstPad *srcpad);
