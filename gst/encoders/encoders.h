/* The elements that write tensors as files. */
#pragma once

#include <gst/gst.h>

gboolean morlet_encoders_register (GstPlugin *plugin);
