#pragma once

#include <gst/gst.h>

GST_DEBUG_CATEGORY_EXTERN (morlet_debug);
#define GST_CAT_DEFAULT morlet_debug
