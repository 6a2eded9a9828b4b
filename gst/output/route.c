#include "route.h"

#include <gst/base/base.h>

/* Keeps a loop in the pipeline from being followed for ever. */
#define MAX_STEPS 100

/* The source pad by which a buffer leaves again at once, or NULL. */
static GstPad *
way_on (GstPad *sinkpad, GstObject *parent)
{
  if (GST_IS_PROXY_PAD (sinkpad)) /* into a bin, or out of one */
    return GST_PAD (gst_proxy_pad_get_internal (GST_PROXY_PAD (sinkpad)));
  return GST_IS_BASE_TRANSFORM (parent) ? gst_object_ref (GST_BASE_TRANSFORM_SRC_PAD (parent))
                                        : NULL;
}

gboolean
morlet_route_is_direct (GstPad *srcpad)
{
  GstPad *pad = gst_pad_get_peer (srcpad);
  gboolean direct = FALSE;

  for (gint step = 0; pad && step < MAX_STEPS; step++) {
    GstObject *parent = gst_pad_get_parent (pad);
    GstPad *next = way_on (pad, parent);

    /* A pad without an element is the application's own. */
    direct = !next && (!parent || GST_IS_BASE_SINK (parent));
    gst_object_unref (pad);
    pad = next ? gst_pad_get_peer (next) : NULL;
    gst_clear_object (&next);
    gst_clear_object (&parent);
  }
  gst_clear_object (&pad);
  return direct;
}
