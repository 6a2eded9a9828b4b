#include "composer.h"

#include "lib/mcwt.h"
#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#define CACHE_LINE 64
#define TRIAL MORLET_COMPOSER_TRIAL
/* Frames from one round of trials to the next. */
#define PERIOD 512

typedef void (*CopyLine) (
    guint8 *out, gssize out_stride, const guint8 *in, gssize in_stride, gssize size);

/* `p + offset` need not exist. */
static inline void
prefetch (const guint8 *p, gssize offset)
{
  __builtin_prefetch ((gconstpointer) ((guintptr) p + (guintptr) offset), 0, 2);
}

/* The fastest where the processor has a quick instruction for it. */
static void
copy_line (guint8 *out, gssize out_stride G_GNUC_UNUSED, const guint8 *in,
    gssize in_stride G_GNUC_UNUSED, gssize size)
{
  memcpy (out, in, (gsize) size);
}

/* A frame outgrows the core's caches, and hardware prefetchers stop at every page. On older
 * processors, fetching the line below while copying this one takes a third less time. */
static void
copy_line_and_prefetch (guint8 *restrict out, gssize out_stride, const guint8 *restrict in,
    gssize in_stride, gssize size)
{
  if (size < CACHE_LINE) {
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
/* Whole words go past the cache too: one ordinary store would fetch their line. */
static void
stream_few (guint8 *out, const guint8 *in, gssize size)
{
  for (gssize i = 0; i < size;) {
    gint word;

    if (i + 4 <= size && (guintptr) (out + i) % 4 == 0) {
      memcpy (&word, in + i, 4);
      _mm_stream_si32 ((gpointer) (out + i), word);
      i += 4;
    } else {
      out[i] = in[i];
      i++;
    }
  }
}

/* Stores that bypass the cache need not read what they overwrite, nor push the plot out of it. */
static void
stream_line (
    guint8 *out, gssize out_stride G_GNUC_UNUSED, const guint8 *in, gssize in_stride, gssize size)
{
  gssize i = MIN ((gssize) (-(guintptr) out % CACHE_LINE), size);

  /* The loop does not fetch the ends of the line below, which count beside a margin. */
  prefetch (in, in_stride);
  prefetch (in, in_stride + size - CACHE_LINE);
  prefetch (in, in_stride + size - 1);
  stream_few (out, in, i);
  for (; i + CACHE_LINE <= size; i += CACHE_LINE) {
    prefetch (in, in_stride + i);
    for (gssize k = 0; k < CACHE_LINE; k += (gssize) sizeof (__m128i))
      _mm_stream_si128 ((gpointer) (out + i + k), _mm_loadu_si128 ((gconstpointer) (in + i + k)));
  }
  stream_few (out + i, in + i, size - i);
}

#define finish_streaming _mm_sfence
#else
#define stream_line copy_line
#define finish_streaming() ((void) 0)
#endif

static void
compose (CopyLine copy, const MorletImage *image, gint width, gint height,
    const MorletImage *inside, MorletRect rect, const MorletMargins *around)
{
  for (gint plane = 0; plane < morlet_image_planes (image); plane++) {
    const MorletPlaneBounds bounds = morlet_plane_bounds (image, plane, width, height, rect);
    const gssize stride = image->strides[plane], beside = bounds.left + bounds.end - bounds.right;

    for (gssize y = 0; y < bounds.lines; y++) {
      const gboolean crosses = y >= bounds.top && y < bounds.bottom;
      const MorletMarginLine *margin = around ? &around->lines[(gssize) plane * height + y] : NULL;
      guint8 *out = image->planes[plane] + y * stride;

      if (margin)
        copy (out, stride, margin->left, crosses ? beside : bounds.end,
            crosses ? bounds.left : bounds.end);
      if (crosses)
        copy (out + bounds.left, stride,
            inside->planes[plane] + (y - bounds.top) * inside->strides[plane],
            inside->strides[plane], bounds.right - bounds.left);
      if (margin && crosses)
        copy (out + bounds.right, stride, margin->right, beside, bounds.end - bounds.right);
    }
  }
}

static const CopyLine ways[MORLET_COMPOSER_WAYS] = { copy_line, copy_line_and_prefetch,
  stream_line };

/* A frame in the cache is quicker to read too, and wins a close race. */
static guint
fastest_way (const gint64 *times)
{
  const guint cached = times[1] < times[0];

  return 5 * times[2] < 4 * times[cached] ? 2 : cached;
}

/* Which is best depends on the processor, on the machine's other work and on how many frames
 * downstream holds, so all ways are timed. */
void
morlet_composer_run (MorletComposer *composer, const MorletImage *image, gint width, gint height,
    const MorletImage *inside, MorletRect rect, const MorletMargins *around)
{
  const guint frame = composer->frames++ % PERIOD;
  const gboolean trial = frame < MORLET_COMPOSER_WAYS * TRIAL;
  const guint way = trial ? frame / TRIAL : fastest_way (composer->times);
  const gint64 start = g_get_monotonic_time ();

  compose (ways[way], image, width, height, inside, rect, around);
  if (ways[way] == stream_line)
    finish_streaming ();
  /* Many of a trial's frames meet new pages, or the cache as another way left it. */
  if (trial) {
    const gint64 time = g_get_monotonic_time () - start;

    composer->times[way] = frame % TRIAL ? MIN (composer->times[way], time) : time;
  }
}
