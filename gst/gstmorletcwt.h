#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_TYPE_MORLET_CWT (gst_morlet_cwt_get_type ())
G_DECLARE_FINAL_TYPE (GstMorletCwt, gst_morlet_cwt, GST, MORLET_CWT, GstElement)

GST_ELEMENT_REGISTER_DECLARE (morletcwt);

G_END_DECLS
