#include "composer.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#define CACHE_LINE 64
/* Frames for which each way of copying is timed, and from one round of trials to the next. */
#define TRIAL 8
#define PERIOD 512

typedef void (*CopyLine) (
    guint8 *out, gssize out_stride, const guint8 *in, gssize in_stride, gssize size);

/* `p + offset` need not exist. */
static inline void
prefetch (const guint8 *p, gssize offset)
{
  __builtin_prefetch ((gconstpointer) ((guintptr) p + (guintptr) offset), 0, 2);
}

/* A frame outgrows the core's caches, and hardware prefetchers stop at every page. So the line
 * below is fetched while this one is copied. */
static void
copy_line (guint8 *restrict out, gssize out_stride, const guint8 *restrict in, gssize in_stride,
    gssize size)
{
  if (size < CACHE_LINE) {
    prefetch (in, in_stride);
    memcpy (out, in, (gsize) size);
    return;
  }
  /* Beside a margin the line starts anywhere, and stores that straddle cache lines are slow. */
  memcpy (out, in, CACHE_LINE);
  for (gssize i = (gssize) (-(guintptr) out % CACHE_LINE); i + CACHE_LINE <= size;
       i += CACHE_LINE) {
    __builtin_prefetch ((gconstpointer) ((guintptr) out + (guintptr) (out_stride + i)), 1, 2);
    prefetch (in, in_stride + i);
    memcpy (out + i, in + i, CACHE_LINE);
  }
  memcpy (out + size - CACHE_LINE, in + size - CACHE_LINE, CACHE_LINE);
}

#ifdef __SSE2__
/* Stores that bypass the cache need not read what they overwrite. They pay only for whole cache
 * lines, so the two ends are copied as usual. */
static void
stream_line (guint8 *out, gssize out_stride, const guint8 *in, gssize in_stride, gssize size)
{
  gssize i = MIN ((gssize) (-(guintptr) out % CACHE_LINE), size);

  /* The loop does not fetch the ends of the line below. */
  prefetch (in, in_stride);
  prefetch (in, in_stride + size - CACHE_LINE);
  prefetch (in, in_stride + size - 1);
  if (i > 0) {
    prefetch (out, out_stride);
    memcpy (out, in, (gsize) i);
  }
  for (; i + CACHE_LINE <= size; i += CACHE_LINE) {
    prefetch (in, in_stride + i);
    for (gssize k = 0; k < CACHE_LINE; k += (gssize) sizeof (__m128i))
      _mm_stream_si128 ((gpointer) (out + i + k), _mm_loadu_si128 ((gconstpointer) (in + i + k)));
  }
  if (i < size) {
    prefetch (out, out_stride + i);
    memcpy (out + i, in + i, (gsize) (size - i));
  }
}
#endif

static inline void
compose (CopyLine copy, const MorletImage *frame, gint width, gint height,
    const MorletImage *inside, MorletRect rect, const MorletImage *around)
{
  const gssize depth = morlet_image_depth (frame);

  for (gint plane = 0; plane < morlet_image_planes (frame); plane++) {
    const gint halved = plane > 0;
    /* In bytes along a line, and in lines. */
    const gssize left = (rect.x >> halved) * depth, end = ((width + halved) >> halved) * depth;
    const gssize right = ((rect.x + rect.width + halved) >> halved) * depth;
    const gssize top = rect.y >> halved, bottom = (rect.y + rect.height + halved) >> halved;
    const gssize stride = frame->strides[plane], plot_stride = inside->strides[plane];
    const gssize margin_stride = around ? around->strides[plane] : 0;

    for (gssize y = 0; y < (height + halved) >> halved; y++) {
      const gboolean crosses = y >= top && y < bottom;
      const guint8 *margin = around ? around->planes[plane] + y * margin_stride : NULL;
      guint8 *out = frame->planes[plane] + y * stride;

      if (margin)
        copy (out, stride, margin, margin_stride, crosses ? left : end);
      if (crosses)
        copy (out + left, stride, inside->planes[plane] + (y - top) * plot_stride, plot_stride,
            right - left);
      if (margin && crosses)
        copy (out + right, stride, margin + right, margin_stride, end - right);
    }
  }
}

void
morlet_compose (MorletCopying way, const MorletImage *frame, gint width, gint height,
    const MorletImage *inside, MorletRect rect, const MorletImage *around)
{
  g_assert (way < MORLET_COPYING_WAYS);
  g_assert (rect.x + rect.width <= width && rect.y + rect.height <= height);
#ifdef __SSE2__
  if (way == MORLET_COPYING_PAST_CACHE) {
    compose (stream_line, frame, width, height, inside, rect, around);
    _mm_sfence ();
    return;
  }
#endif
  compose (copy_line, frame, width, height, inside, rect, around);
}

MorletCopying
morlet_copy_timer_start (MorletCopyTimer *timer)
{
  const guint trial = timer->frames % PERIOD / TRIAL;

  timer->start = g_get_monotonic_time ();
  if (trial < MORLET_COPYING_WAYS)
    return trial;
  /* A frame in the cache also speeds up whoever reads it next, so the other way must win clearly.
   */
  return 5 * timer->shortest[MORLET_COPYING_PAST_CACHE] < 4 * timer->shortest[MORLET_COPYING_CACHED]
      ? MORLET_COPYING_PAST_CACHE
      : MORLET_COPYING_CACHED;
}

void
morlet_copy_timer_stop (MorletCopyTimer *timer)
{
  const guint frame = timer->frames++ % PERIOD, trial = frame / TRIAL;
  const gint64 time = g_get_monotonic_time () - timer->start;

  /* The first frames of a trial meet new pages, or the cache as the other way left it. */
  if (trial < MORLET_COPYING_WAYS)
    timer->shortest[trial] = frame % TRIAL ? MIN (timer->shortest[trial], time) : time;
}
