#include "margins.h"

#include "lib/mcwt.h"
#include <string.h>

MorletPlaneBounds
morlet_plane_bounds (const MorletImage *image, gint plane, gint width, gint height, MorletRect plot)
{
  const gint halved = plane > 0;
  const gssize depth = morlet_image_depth (image);

  return (MorletPlaneBounds){
    .left = (plot.x >> halved) * depth,
    .right = ((plot.x + plot.width + halved) >> halved) * depth,
    .end = ((width + halved) >> halved) * depth,
    .top = plot.y >> halved,
    .bottom = (plot.y + plot.height + halved) >> halved,
    .lines = (height + halved) >> halved,
  };
}

gboolean
morlet_margins_init (MorletMargins *margins, GstVideoFormat format, gint width, gint height)
{
  *margins = (MorletMargins){
    .width = width, .height = height, .lines = g_new (MorletMarginLine, 3 * (gsize) height)
  };
  return morlet_image_allocate (&margins->image, 1, format, width, height);
}

void
morlet_margins_clear (MorletMargins *margins)
{
  mcwt_memory_free (margins->image.planes[0]);
  g_free (margins->lines);
  *margins = (MorletMargins){ 0 };
}

/* Returns `above` if that has the same bytes, and else moves them to `*next`. */
static const guint8 *
pack (guint8 **next, const guint8 *bytes, gssize size, const guint8 *above)
{
  guint8 *packed = *next;

  if (above && memcmp (above, bytes, (gsize) size) == 0)
    return above;
  memmove (packed, bytes, (gsize) size);
  *next += size;
  return packed;
}

void
morlet_margins_pack (MorletMargins *margins, MorletRect plot)
{
  const MorletImage *image = &margins->image;

  for (gint plane = 0; plane < morlet_image_planes (image); plane++) {
    const MorletPlaneBounds bounds =
        morlet_plane_bounds (image, plane, margins->width, margins->height, plot);
    guint8 *next = image->planes[plane];
    MorletMarginLine line = { 0 };

    for (gssize y = 0; y < bounds.lines; y++) {
      const guint8 *bytes = image->planes[plane] + y * image->strides[plane];
      const gboolean crosses = y >= bounds.top && y < bounds.bottom;

      if (y == bounds.top || y == bounds.bottom)
        line = (MorletMarginLine){ 0 };
      line.left = pack (&next, bytes, crosses ? bounds.left : bounds.end, line.left);
      if (crosses)
        line.right = pack (&next, bytes + bounds.right, bounds.end - bounds.right, line.right);
      margins->lines[(gssize) plane * margins->height + y] = line;
    }
  }
}
