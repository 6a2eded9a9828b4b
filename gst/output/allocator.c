#include "allocator.h"

#include "lib/mcwt.h"

/* Smaller buffers take few faults. */
#define SMALLEST (MCWT_HUGE_PAGE / 32)
/* What is left of a huge page beside the header of mcwt_pages_new(). */
#define SLAB_SIZE (MCWT_HUGE_PAGE - MCWT_CACHE_LINE)
/* A pool that wants more is losing its buffers to downstream; the heap recycles those better. */
#define MOST_SLABS 32

/* It has no `free`, because its memory belongs to the allocator that wraps it. */
G_DECLARE_FINAL_TYPE (
    GstMorletCwtAllocator, gst_morlet_cwt_allocator, GST, MORLET_CWT_ALLOCATOR, GstAllocator)

struct _GstMorletCwtAllocator {
  GstAllocator parent;
  /* Under the object's lock. */
  GBytes *slab; /* a page that is being cut into buffers, each of which holds a reference */
  gsize used;
  gint slabs;
};

G_DEFINE_TYPE (GstMorletCwtAllocator, gst_morlet_cwt_allocator, GST_TYPE_ALLOCATOR)

static GBytes *
new_pages (gsize size)
{
  gpointer pages = mcwt_pages_new (size);

  return pages ? g_bytes_new_with_free_func (pages, size, mcwt_pages_free, pages) : NULL;
}

/* NULL if there are no more. */
static GBytes *
cut_from_slab (GstMorletCwtAllocator *self, gsize size)
{
  GBytes *piece = NULL;

  GST_OBJECT_LOCK (self);
  if (!self->slab || self->used + size > SLAB_SIZE) {
    g_bytes_unref (self->slab);
    self->slab = self->slabs < MOST_SLABS ? new_pages (SLAB_SIZE) : NULL;
    self->slabs += self->slab != NULL;
    self->used = 0;
  }
  if (self->slab)
    piece = g_bytes_new_from_bytes (self->slab, self->used, size);
  self->used += size;
  GST_OBJECT_UNLOCK (self);
  return piece;
}

static GstMemory *
allocate (GstAllocator *allocator, gsize size, GstAllocationParams *params)
{
  const gsize whole =
      GST_ROUND_UP_N (params->prefix + size + params->padding, (gsize) MCWT_CACHE_LINE);
  const gboolean large = whole > SLAB_SIZE;
  GBytes *bytes =
      large ? new_pages (whole) : cut_from_slab (GST_MORLET_CWT_ALLOCATOR (allocator), whole);
  GstMemory *memory;

  if (!bytes)
    return large ? NULL : gst_allocator_alloc (NULL, size, params);
  memory = gst_memory_new_wrapped (params->flags, (gpointer) g_bytes_get_data (bytes, NULL), whole,
      params->prefix, size, bytes, (GDestroyNotify) g_bytes_unref);
  memory->align = params->align; /* for its copies */
  return memory;
}

static void
finalize (GObject *object)
{
  g_bytes_unref (GST_MORLET_CWT_ALLOCATOR (object)->slab);
  G_OBJECT_CLASS (gst_morlet_cwt_allocator_parent_class)->finalize (object);
}

static void
gst_morlet_cwt_allocator_class_init (GstMorletCwtAllocatorClass *class)
{
  G_OBJECT_CLASS (class)->finalize = finalize;
  GST_ALLOCATOR_CLASS (class)->alloc = allocate;
}

static void
gst_morlet_cwt_allocator_init (GstMorletCwtAllocator *self G_GNUC_UNUSED)
{
}

GstAllocator *
morlet_allocator_new (gsize size, const GstAllocationParams *params)
{
  if (size < SMALLEST || params->align >= MCWT_CACHE_LINE)
    return NULL;
  return gst_object_ref_sink (g_object_new (gst_morlet_cwt_allocator_get_type (), NULL));
}
