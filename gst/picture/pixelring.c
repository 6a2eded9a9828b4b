#include "pixelring.h"

#include <string.h>

gboolean
morlet_pixel_ring_init (MorletPixelRing *ring, GstVideoFormat format, gint width, gint height)
{
  *ring = (MorletPixelRing){ .width = width, .height = height };
  return morlet_image_allocate (&ring->image, format, width, height) &&
      (format != GST_VIDEO_FORMAT_I420 ||
          morlet_image_allocate (&ring->odd, format, width, height));
}

void
morlet_pixel_ring_clear (MorletPixelRing *ring)
{
  g_free (ring->image.planes[0]);
  g_free (ring->odd.planes[0]);
  *ring = (MorletPixelRing){ 0 };
}

static guint8 *
chroma_at (const MorletPixelRing *ring, gint plane, gint slot)
{
  const MorletImage *image = slot % 2 ? &ring->odd : &ring->image;

  return image->planes[plane] + slot / 2;
}

/* Every line is a cache miss, at a stride that hardware prefetchers do not follow. */
static void
prefetch_below (const guint8 *line, gssize stride)
{
  __builtin_prefetch ((gconstpointer) ((guintptr) line + (guintptr) (16 * stride)), 1);
}

/* For every second slot. */
static void
store_chroma (const MorletPixelRing *ring, gint slot, gint count, const guint32 *columns)
{
  const gssize height = ring->height;
  const gssize stride = ring->image.strides[1];
  guint8 *u = chroma_at (ring, 1, slot);
  guint8 *v = chroma_at (ring, 2, slot);

  for (gssize upper = height - 1; upper >= 0; upper -= 2, u += stride, v += stride) {
    const gssize lower = MAX (upper - 1, 0);

    prefetch_below (u, stride);
    prefetch_below (v, stride);
    for (gssize i = 0; i < count; i += 2) {
      const guint32 *left = columns + i * height;
      const guint32 *right = left + height;

      morlet_mix_chroma (
          u + i / 2, v + i / 2, left[upper], left[lower], right[upper], right[lower]);
    }
  }
}

void
morlet_pixel_ring_store (const MorletPixelRing *ring, gint slot, gint count, const guint32 *columns)
{
  const gssize height = ring->height;
  const gssize stride = ring->image.strides[0];
  const gssize depth = morlet_image_depth (&ring->image);
  guint8 *line = ring->image.planes[0] + slot * depth;

  for (gssize y = height - 1; y >= 0; y--, line += stride) {
    prefetch_below (line + (count - 1) * depth, stride);
    if (depth == 1)
      for (gssize i = 0; i < count; i++)
        line[i] = (guint8) columns[i * height + y];
    else
      for (gssize i = 0; i < count; i++)
        memcpy (line + 4 * i, &columns[i * height + y], 4);
  }
  if (ring->odd.planes[0]) {
    store_chroma (ring, slot, count, columns);
    store_chroma (ring, slot + 1, count - 1, columns + height);
  }
}

/* The bytes of one plane's line: a margin, the older columns, the newer ones, and a margin. */
typedef struct {
  gssize left;
  const guint8 *older;
  gssize older_size;
  const guint8 *newer;
  gssize newer_size;
  gssize end;
} Line;

static void
draw_plane (const MorletPixelRing *ring, gint plane, Line line, gint top, gint lines,
    const MorletImage *frame, const MorletImage *margins)
{
  const gssize right = line.left + line.older_size + line.newer_size;

  for (gssize y = 0; y < lines; y++) {
    guint8 *out = frame->planes[plane] + (top + y) * frame->strides[plane];
    const guint8 *margin =
        margins ? margins->planes[plane] + (top + y) * margins->strides[plane] : NULL;

    if (margin)
      memcpy (out, margin, (gsize) line.left);
    memcpy (out + line.left, line.older + y * ring->image.strides[plane], (gsize) line.older_size);
    memcpy (out + line.left + line.older_size, line.newer + y * ring->image.strides[plane],
        (gsize) line.newer_size);
    if (margin)
      memcpy (out + right, margin + right, (gsize) (line.end - right));
  }
}

void
morlet_pixel_ring_draw (const MorletPixelRing *ring, gint slot, const MorletImage *frame, gint x,
    gint y, const MorletImage *margins, gint frame_width)
{
  const gssize depth = morlet_image_depth (frame);
  const guint8 *pixels = ring->image.planes[0];
  const gint older_pairs = (ring->width - slot + 1) / 2;
  const gint newer_slot = slot + 2 * older_pairs - ring->width;

  draw_plane (ring, 0,
      (Line){ x * depth, pixels + slot * depth, (ring->width - slot) * depth, pixels, slot * depth,
          frame_width * depth },
      y, ring->height, frame, margins);

  for (gint plane = 1; ring->odd.planes[0] && plane < 3; plane++) {
    const Line line = { x / 2, chroma_at (ring, plane, slot), older_pairs,
      chroma_at (ring, plane, newer_slot), (ring->width + 1) / 2 - older_pairs,
      (frame_width + 1) / 2 };

    draw_plane (ring, plane, line, y / 2, (ring->height + 1) / 2, frame, margins);
  }
}
