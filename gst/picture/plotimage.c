#include "plotimage.h"

#include "lib/mcwt.h"
#include <string.h>

/* The most bytes of headroom, unless that is under an eighth of the window. */
#define HEADROOM_SIZE (16 << 20)

struct MorletPixelBlock {
  gatomicrefcount references;
  /* I420 pairs its columns, and scrolling by one changes the pairs. So each pair that starts on an
   * even position has its chroma in the first image, and each other in the second. */
  MorletImage images[2];
};

static gboolean
has_chroma (const MorletPlotImage *plot)
{
  return plot->format == GST_VIDEO_FORMAT_I420;
}

static void
release (gpointer data)
{
  MorletPixelBlock *block = data;

  if (block && g_atomic_ref_count_dec (&block->references)) {
    mcwt_memory_free (block->images[0].planes[0]);
    g_free (block);
  }
}

static MorletPixelBlock *
new_block (const MorletPlotImage *plot)
{
  const gint length = plot->length + plot->headroom + 2;
  MorletPixelBlock *block = g_new (MorletPixelBlock, 1);

  g_atomic_ref_count_init (&block->references);
  if (morlet_image_allocate (block->images, 2, plot->format, plot->upright ? plot->breadth : length,
          plot->upright ? length : plot->breadth))
    return block;
  g_free (block);
  return NULL;
}

gboolean
morlet_plot_image_init (
    MorletPlotImage *plot, GstVideoFormat format, const MorletLayout *layout, gboolean scrolls)
{
  const gint length = layout->time.length;
  const gint breadth = layout->frequency.length;

  *plot = (MorletPlotImage){ format, layout->time.upright, length, breadth,
    .headroom =
        scrolls ? GST_ROUND_UP_2 (CLAMP (HEADROOM_SIZE / 4 / breadth, length / 8, length)) : 0 };
  plot->block = new_block (plot);
  return plot->block != NULL;
}

void
morlet_plot_image_clear (MorletPlotImage *plot)
{
  release (plot->block);
  release (plot->spare);
  *plot = (MorletPlotImage){ 0 };
}

gboolean
morlet_plot_image_is_shared (const MorletPlotImage *plot)
{
  return !g_atomic_ref_count_compare (&plot->block->references, 1);
}

gboolean
morlet_plot_image_renew (MorletPlotImage *plot)
{
  MorletPixelBlock *next = plot->spare;

  if (!morlet_plot_image_is_shared (plot))
    return TRUE;
  if (!next || !g_atomic_ref_count_compare (&next->references, 1)) {
    next = new_block (plot);
    if (!next)
      return FALSE;
    release (plot->spare);
  }
  plot->spare = plot->block;
  plot->block = next;
  return TRUE;
}

/* The image that starts at a position of the block. */
static MorletImage
image_at (const MorletPlotImage *plot, gint position)
{
  MorletImage image = plot->block->images[position % 2];

  image.planes[0] += position * (plot->upright ? image.strides[0] : morlet_image_depth (&image));
  for (gint plane = 1; has_chroma (plot) && plane < 3; plane++)
    image.planes[plane] += position / 2 * (plot->upright ? image.strides[plane] : 1);
  return image;
}

MorletImage
morlet_plot_image_window (const MorletPlotImage *plot)
{
  return image_at (plot, plot->start);
}

/* The two may overlap. */
static void
move_plane (const MorletPlotImage *plot, const MorletImage *to, const MorletImage *from, gint plane)
{
  const gint halved = plane > 0;
  const gssize length = (plot->length + halved) >> halved;
  const gssize stride = to->strides[plane];

  if (plot->upright)
    memmove (to->planes[plane], from->planes[plane], (gsize) (length * stride));
  for (gssize y = 0; !plot->upright && y < (plot->breadth + halved) >> halved; y++)
    memmove (to->planes[plane] + y * stride, from->planes[plane] + y * stride,
        (gsize) (length * morlet_image_depth (to)));
}

gboolean
morlet_plot_image_scroll (MorletPlotImage *plot, gint distance)
{
  g_assert (ABS (distance) <= plot->headroom);
  if (plot->start + distance < 0 || plot->start + distance > plot->headroom + 1) {
    const MorletImage old[] = { image_at (plot, plot->start), image_at (plot, plot->start + 1) };

    if (!morlet_plot_image_renew (plot))
      return FALSE;
    plot->start = (distance < 0 ? plot->headroom : 0) + plot->start % 2;
    for (gint other = 0; other <= has_chroma (plot); other++) {
      const MorletImage moved = image_at (plot, plot->start + other);

      for (gint plane = other; plane < morlet_image_planes (&moved); plane++)
        move_plane (plot, &moved, &old[other], plane);
    }
  }
  plot->start += distance;
  return TRUE;
}

void
morlet_plot_image_store (
    const MorletPlotImage *plot, gint position, gint count, const guint32 *columns)
{
  const MorletImage image = image_at (plot, plot->start + position);
  const gssize breadth = plot->breadth;
  const gssize stride = image.strides[0];
  const gssize depth = morlet_image_depth (&image);
  guint8 *line = image.planes[0];

  g_assert (position >= 0 && count <= MORLET_PLOT_BATCH && position + count <= plot->length);
  if (plot->upright) {
    morlet_image_put_luma (&image, (MorletRect){ 0, 0, plot->breadth, count }, columns, breadth);
    return;
  }
  for (gssize y = breadth - 1; y >= 0; y--, line += stride) {
    if (depth == 1)
      for (gssize i = 0; i < count; i++)
        line[i] = (guint8) columns[i * breadth + y];
    else
      for (gssize i = 0; i < count; i++)
        memcpy (line + 4 * i, &columns[i * breadth + y], 4);
  }
}

/* For every second position. */
static void
store_pairs (const MorletPlotImage *plot, gint position, gint count, const guint32 *columns)
{
  const MorletImage image = image_at (plot, plot->start + position);
  const gssize breadth = plot->breadth;
  const gssize stride = image.strides[1];
  guint8 *u = image.planes[1];
  guint8 *v = image.planes[2];

  if (plot->upright) {
    morlet_image_put_chroma (
        &image, (MorletRect){ 0, 0, plot->breadth, GST_ROUND_UP_2 (count) }, columns, breadth);
    return;
  }
  for (gssize upper = breadth - 1; upper >= 0; upper -= 2, u += stride, v += stride) {
    const gssize lower = MAX (upper - 1, 0);

    for (gssize i = 0; i < count; i += 2) {
      const guint32 *left = columns + i * breadth;
      const guint32 *right = left + breadth;

      morlet_mix_chroma (
          u + i / 2, v + i / 2, left[upper], left[lower], right[upper], right[lower]);
    }
  }
}

void
morlet_plot_image_store_chroma (
    const MorletPlotImage *plot, gint position, gint count, const guint32 *columns)
{
  store_pairs (plot, position, count, columns);
  if (count > 1)
    store_pairs (plot, position + 1, count - 1, columns + plot->breadth);
}

GstBuffer *
morlet_plot_image_share (const MorletPlotImage *plot)
{
  const MorletImage window = morlet_plot_image_window (plot);
  const guint planes = (guint) morlet_image_planes (&window);
  const gint width = plot->upright ? plot->breadth : plot->length;
  const gint height = plot->upright ? plot->length : plot->breadth;
  const gssize last_lines = planes > 1 ? (height + 1) / 2 : height;
  const gsize size = (gsize) (window.planes[planes - 1] + last_lines * window.strides[planes - 1] -
      window.planes[0]);
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 0 };
  gint strides[GST_VIDEO_MAX_PLANES] = { 0 };
  GstBuffer *buffer;

  for (guint plane = 0; plane < planes; plane++) {
    offsets[plane] = (gsize) (window.planes[plane] - window.planes[0]);
    strides[plane] = (gint) window.strides[plane];
  }
  g_atomic_ref_count_inc (&plot->block->references);
  buffer = gst_buffer_new_wrapped_full (
      GST_MEMORY_FLAG_READONLY, window.planes[0], size, 0, size, plot->block, release);
  gst_buffer_add_video_meta_full (buffer, GST_VIDEO_FRAME_FLAG_NONE, plot->format, (guint) width,
      (guint) height, planes, offsets, strides);
  return buffer;
}
