#include "painter.h"

#include "gst/config.h"
#include "pixelring.h"
#include "spectrum.h"
#include "timeaxis.h"
#include <string.h>

struct MorletPainter {
  MorletStyle style;
  McwtScale scale;
  gdouble pixel_seconds;
  MorletLayout layout;
  MorletEncoding encoding;
  MorletHistory history;

  MorletColorizer colorizer;
  MorletPixelRing ring;
  MorletSpectrum spectrum;
  guint32 *batch; /* [MORLET_RING_BATCH + 1][plot height] */
  gboolean colored;
  gint64 painted; /* the history's end when the ring was last brought up to date; -1: never */

  /* Only with axes. */
  MorletImage margins;
  MorletTimeAxis time_axis;
  const MorletStamp **stamps;
};

MorletPainter *
morlet_painter_new (void)
{
  return g_new0 (MorletPainter, 1);
}

static void
release_drawing (MorletPainter *painter)
{
  morlet_colorizer_clear (&painter->colorizer);
  morlet_pixel_ring_clear (&painter->ring);
  morlet_spectrum_clear (&painter->spectrum);
  morlet_time_axis_clear (&painter->time_axis);
  g_clear_pointer (&painter->batch, g_free);
  g_clear_pointer (&painter->margins.planes[0], g_free);
  g_clear_pointer (&painter->stamps, g_free);
}

void
morlet_painter_free (MorletPainter *painter)
{
  release_drawing (painter);
  morlet_history_clear (&painter->history);
  g_free (painter);
}

#if MORLET_HAVE_CAIRO

static gboolean
prepare_axes (MorletPainter *painter)
{
  const MorletLayout *layout = &painter->layout;

  morlet_time_axis_init (&painter->time_axis, layout, &painter->encoding);
  painter->stamps = g_new (const MorletStamp *, layout->plot.width);
  return morlet_glyphs_draw (&painter->time_axis.glyphs, layout->font_size) &&
      morlet_image_allocate (
          &painter->margins, painter->encoding.format, layout->width, layout->height);
}

static gboolean
draw_axes (MorletPainter *painter)
{
  const MorletAxesContent content = { &painter->layout, &painter->encoding, painter->history.rows,
    painter->scale, painter->colorizer.quantity, painter->style.axes, painter->colorizer.colors };

  return morlet_axes_draw (&content, &painter->margins);
}

#else /* The layout then never has axes. */
#define prepare_axes(painter) FALSE
#define draw_axes(painter) FALSE
#endif

gboolean
morlet_painter_reshape (MorletPainter *painter, const MorletPainterShape *shape)
{
  const MorletLayout *layout = &painter->layout;
  const gdouble stretch = painter->pixel_seconds / shape->pixel_seconds;

  release_drawing (painter);
  painter->style = shape->style;
  painter->scale = shape->scale;
  painter->pixel_seconds = shape->pixel_seconds;
  painter->colored = FALSE;
  morlet_layout_init (
      &painter->layout, shape->video->width, shape->video->height, shape->panes, &shape->style);
  morlet_encoding_init (&painter->encoding, shape->video);
  if (!morlet_history_reshape (&painter->history, shape->rows, shape->panes, layout->plot.width,
          shape->quantity == MCWT_QUANTITY_COMPLEX, stretch))
    return FALSE;

  morlet_colorizer_init (
      &painter->colorizer, layout, painter->history.rows, shape->quantity, &painter->encoding);
  if (layout->spectrum.width > 0)
    morlet_spectrum_init (&painter->spectrum, &painter->colorizer);
  painter->batch = g_new (guint32, (MORLET_RING_BATCH + 1) * (gsize) layout->plot.height);
  return morlet_pixel_ring_init (
             &painter->ring, painter->encoding.format, layout->plot.width, layout->plot.height) &&
      (!layout->font_size || prepare_axes (painter));
}

void
morlet_painter_erase (MorletPainter *painter)
{
  morlet_history_truncate (&painter->history, 0);
  painter->painted = -1;
  if (painter->spectrum.power)
    memset (
        painter->spectrum.power, 0, morlet_history_values (&painter->history) * sizeof (gfloat));
}

MorletHistory *
morlet_painter_history (MorletPainter *painter)
{
  return &painter->history;
}

gfloat *
morlet_painter_spectrum (MorletPainter *painter)
{
  return painter->spectrum.power;
}

/* Column n of the history lives in slot n % width, there and in the ring. */
static gint64
page_of (const MorletPainter *painter, gint64 end)
{
  return MAX (end - 1, 0) / painter->ring.width;
}

static gint
leftmost_slot (const MorletPainter *painter)
{
  return painter->style.mode == MORLET_MODE_SCROLL
      ? (gint) (painter->history.end % painter->ring.width)
      : 0;
}

/* The column that a slot shows, or -1. */
static gint64
index_in (const MorletPainter *painter, gint64 page, gint slot)
{
  gint64 index = page * painter->ring.width + slot;

  if (index >= painter->history.end && painter->style.mode != MORLET_MODE_PAGE)
    index -= painter->ring.width;
  return index >= painter->history.first && index < painter->history.end ? index : -1;
}

static MorletColumn
column_in (const MorletPainter *painter, gint64 page, gint slot)
{
  const gint64 index = index_in (painter, page, slot);

  return index >= 0 ? morlet_history_at (&painter->history, index) : (MorletColumn){ 0 };
}

static void
paint_slots (MorletPainter *painter, gint slot, gint count)
{
  const gint width = painter->ring.width;
  const gssize height = painter->ring.height;
  const gint64 page = page_of (painter, painter->history.end);
  const gint rightmost = (leftmost_slot (painter) + width - 1) % width;
  const gboolean paired = painter->encoding.format == GST_VIDEO_FORMAT_I420;

  while (count > 0) {
    const gint to_edge = MIN (width - slot, (rightmost - slot + width) % width + 1);
    const gint batch = MIN (MIN (count, to_edge), MORLET_RING_BATCH);
    const gint last = slot + batch - 1;

    for (gint i = 0; i < batch; i++)
      morlet_colorizer_run (
          &painter->colorizer, column_in (painter, page, slot + i), painter->batch + i * height);
    if (paired && last == rightmost)
      memcpy (painter->batch + batch * height, painter->batch + (batch - 1) * height,
          (gsize) height * sizeof (guint32));
    else if (paired)
      morlet_colorizer_run (&painter->colorizer, column_in (painter, page, (last + 1) % width),
          painter->batch + batch * height);
    morlet_pixel_ring_store (&painter->ring, slot, batch, painter->batch);
    slot = (slot + batch) % width;
    count -= batch;
  }
}

static void
update_ring (MorletPainter *painter)
{
  const gint width = painter->ring.width;
  const gint64 end = painter->history.end;
  /* In I420 the column before the new ones shares its chroma with the first of them. */
  const gint64 first = painter->painted - (painter->encoding.format == GST_VIDEO_FORMAT_I420);
  const gboolean page_turned = painter->style.mode == MORLET_MODE_PAGE &&
      page_of (painter, end) != page_of (painter, painter->painted);

  if (first < 0 || end - first >= width || page_turned)
    paint_slots (painter, 0, width);
  else if (end > painter->painted)
    paint_slots (painter, (gint) (first % width), (gint) (end - first));
  painter->painted = end;
}

static gboolean
recolor (MorletPainter *painter, const MorletColors *colors)
{
  const MorletColors *old = &painter->colorizer.colors;

  if (painter->colored && old->colormap == colors->colormap && old->min_db == colors->min_db &&
      old->max_db == colors->max_db)
    return TRUE;
  morlet_colorizer_set_colors (&painter->colorizer, colors, &painter->encoding);
  morlet_spectrum_recolor (&painter->spectrum, &painter->colorizer, &painter->encoding);
  painter->painted = -1;
  painter->colored = !painter->layout.font_size || draw_axes (painter);
  return painter->colored;
}

static void
draw_time (MorletPainter *painter, const MorletImage *frame)
{
  const MorletRect plot = painter->layout.plot;
  const gint64 page = page_of (painter, painter->history.end);
  const gint cursor = GST_ROUND_UP_2 ((gint) (painter->history.end % plot.width));
  const guint32 ink = morlet_encode_grey (&painter->encoding, MORLET_GREY_INK);

  for (gint x = 0, slot = leftmost_slot (painter); x < plot.width;
       x++, slot = slot + 1 < plot.width ? slot + 1 : 0)
    painter->stamps[x] =
        index_in (painter, page, slot) >= 0 ? &painter->history.stamps[slot] : NULL;
  morlet_time_axis_draw (&painter->time_axis, painter->stamps, painter->pixel_seconds, frame);

  if (painter->style.mode == MORLET_MODE_SWEEP && cursor > 0 && cursor < plot.width)
    morlet_image_put (
        frame, (MorletRect){ plot.x + cursor, plot.y, 2, plot.height }, (guint32[]){ ink, ink }, 0);
}

gboolean
morlet_painter_draw (MorletPainter *painter, const MorletColors *colors, const GstVideoFrame *frame)
{
  const MorletImage image = morlet_image_of_frame (frame);
  const MorletLayout *layout = &painter->layout;
  const MorletImage *margins = layout->font_size ? &painter->margins : NULL;

  if (!recolor (painter, colors))
    return FALSE;
  update_ring (painter);

  if (margins)
    morlet_image_copy_lines (&image, margins, layout->width, 0, layout->plot.y);
  morlet_pixel_ring_draw (&painter->ring, leftmost_slot (painter), &image, layout->plot.x,
      layout->plot.y, margins, layout->width);
  if (margins) {
    morlet_image_copy_lines (&image, margins, layout->width, layout->time_axis.y, layout->height);
    draw_time (painter, &image);
  }
  morlet_spectrum_draw (&painter->spectrum, &painter->colorizer, &image);
  return TRUE;
}
