/* System memory on huge pages, which spare a frame hundreds of page faults. Smaller buffers share a
 * page. */
#pragma once

#include <gst/gst.h>

/* NULL if the default allocator suits such buffers better. */
GstAllocator *morlet_allocator_new (gsize size, const GstAllocationParams *params);
