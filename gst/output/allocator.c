#include "allocator.h"

#include "lib/mcwt.h"

/* It has no `free`, because its memory belongs to the allocator that wraps it. */
G_DECLARE_FINAL_TYPE (
    GstMorletCwtAllocator, gst_morlet_cwt_allocator, GST, MORLET_CWT_ALLOCATOR, GstAllocator)

struct _GstMorletCwtAllocator {
  GstAllocator parent;
};

G_DEFINE_TYPE (GstMorletCwtAllocator, gst_morlet_cwt_allocator, GST_TYPE_ALLOCATOR)

static GstMemory *
allocate (GstAllocator *allocator G_GNUC_UNUSED, gsize size, GstAllocationParams *params)
{
  const gsize whole = params->prefix + size + params->padding;
  gpointer pages = mcwt_pages_new (whole);
  GstMemory *memory;

  if (!pages)
    return NULL;
  memory = gst_memory_new_wrapped (
      params->flags, pages, whole, params->prefix, size, pages, mcwt_pages_free);
  memory->align = params->align; /* for its copies */
  return memory;
}

static void
gst_morlet_cwt_allocator_class_init (GstMorletCwtAllocatorClass *class)
{
  GST_ALLOCATOR_CLASS (class)->alloc = allocate;
}

static void
gst_morlet_cwt_allocator_init (GstMorletCwtAllocator *self G_GNUC_UNUSED)
{
}

GstAllocator *
morlet_allocator_new (gsize size, const GstAllocationParams *params)
{
  /* A smaller buffer would leave much of its page unused. */
  if (size < MCWT_HUGE_PAGE || params->align >= MCWT_CACHE_LINE)
    return NULL;
  return gst_object_ref_sink (g_object_new (gst_morlet_cwt_allocator_get_type (), NULL));
}
