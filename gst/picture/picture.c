#include "picture.h"

#include "config.h"
#include "spectrum.h"
#include "strip.h"
#include "timeaxis.h"
#include <string.h>

struct MorletPicture {
  MorletLook look;
  McwtScale scale;
  gdouble pixel_seconds;
  MorletLayout layout;
  MorletEncoding encoding;
  MorletHistory history;

  MorletShader shader;
  MorletStrip strip;
  MorletSpectrum spectrum;
  guint32 *batch; /* [MORLET_STRIP_BATCH + 1][plot height] */
  gboolean colored;
  gint64 painted; /* the history's end when the strip was last brought up to date; -1: never */

  /* Only with axes. */
  MorletSurface backdrop;
  MorletTimeAxis time_axis;
  const MorletStamp **stamps;
};

MorletPicture *
morlet_picture_new (void)
{
  return g_new0 (MorletPicture, 1);
}

static void
release_drawing (MorletPicture *picture)
{
  morlet_shader_clear (&picture->shader);
  morlet_strip_clear (&picture->strip);
  morlet_spectrum_clear (&picture->spectrum);
  morlet_time_axis_clear (&picture->time_axis);
  g_clear_pointer (&picture->batch, g_free);
  g_clear_pointer (&picture->backdrop.planes[0], g_free);
  g_clear_pointer (&picture->stamps, g_free);
}

void
morlet_picture_free (MorletPicture *picture)
{
  release_drawing (picture);
  morlet_history_clear (&picture->history);
  g_free (picture);
}

#if MORLET_HAVE_CAIRO

static gboolean
prepare_axes (MorletPicture *picture)
{
  const MorletLayout *layout = &picture->layout;

  morlet_time_axis_init (&picture->time_axis, layout, &picture->encoding);
  picture->stamps = g_new (const MorletStamp *, layout->plot.width);
  return morlet_glyphs_draw (&picture->time_axis.glyphs, layout->font_size) &&
      morlet_surface_allocate (
          &picture->backdrop, picture->encoding.format, layout->width, layout->height);
}

static gboolean
draw_backdrop (MorletPicture *picture)
{
  const MorletBackdrop backdrop = { &picture->layout, &picture->encoding, picture->history.rows,
    picture->scale, picture->shader.quantity, picture->look.axes, picture->shader.colors };

  return morlet_backdrop_draw (&backdrop, &picture->backdrop);
}

#else /* The layout then never has axes. */
#define prepare_axes(picture) FALSE
#define draw_backdrop(picture) FALSE
#endif

gboolean
morlet_picture_reshape (MorletPicture *picture, const MorletPictureShape *shape)
{
  const MorletLayout *layout = &picture->layout;
  const gdouble stretch = picture->pixel_seconds / shape->pixel_seconds;

  release_drawing (picture);
  picture->look = shape->look;
  picture->scale = shape->scale;
  picture->pixel_seconds = shape->pixel_seconds;
  picture->colored = FALSE;
  morlet_layout_init (
      &picture->layout, shape->video->width, shape->video->height, shape->panes, &shape->look);
  morlet_encoding_init (&picture->encoding, shape->video);
  if (!morlet_history_reshape (&picture->history, shape->rows, shape->panes, layout->plot.width,
          shape->quantity == MCWT_QUANTITY_COMPLEX, stretch))
    return FALSE;

  morlet_shader_init (
      &picture->shader, layout, picture->history.rows, shape->quantity, &picture->encoding);
  if (layout->spectrum.width > 0)
    morlet_spectrum_init (&picture->spectrum, &picture->shader);
  picture->batch = g_new (guint32, (MORLET_STRIP_BATCH + 1) * (gsize) layout->plot.height);
  return morlet_strip_init (
             &picture->strip, picture->encoding.format, layout->plot.width, layout->plot.height) &&
      (!layout->font_size || prepare_axes (picture));
}

void
morlet_picture_erase (MorletPicture *picture)
{
  picture->history.first = picture->history.end = 0;
  picture->painted = -1;
  if (picture->spectrum.power)
    memset (
        picture->spectrum.power, 0, morlet_history_values (&picture->history) * sizeof (gfloat));
}

MorletHistory *
morlet_picture_history (MorletPicture *picture)
{
  return &picture->history;
}

gfloat *
morlet_picture_spectrum (MorletPicture *picture)
{
  return picture->spectrum.power;
}

/* Column n of the history lives in slot n % width, there and in the strip. */
static gint64
page_of (const MorletPicture *picture, gint64 end)
{
  return MAX (end - 1, 0) / picture->strip.width;
}

static gint
leftmost_slot (const MorletPicture *picture)
{
  return picture->look.mode == MORLET_MODE_SCROLL
      ? (gint) (picture->history.end % picture->strip.width)
      : 0;
}

/* The column that a slot shows, or -1. */
static gint64
index_in (const MorletPicture *picture, gint64 page, gint slot)
{
  gint64 index = page * picture->strip.width + slot;

  if (index >= picture->history.end && picture->look.mode != MORLET_MODE_PAGE)
    index -= picture->strip.width;
  return index >= picture->history.first && index < picture->history.end ? index : -1;
}

static MorletColumn
column_in (const MorletPicture *picture, gint64 page, gint slot)
{
  const gint64 index = index_in (picture, page, slot);

  return index >= 0 ? morlet_history_at (&picture->history, index) : (MorletColumn){ 0 };
}

static void
paint_slots (MorletPicture *picture, gint slot, gint count)
{
  const gint width = picture->strip.width;
  const gssize height = picture->strip.height;
  const gint64 page = page_of (picture, picture->history.end);
  const gint rightmost = (leftmost_slot (picture) + width - 1) % width;
  const gboolean paired = picture->encoding.format == GST_VIDEO_FORMAT_I420;

  while (count > 0) {
    const gint to_edge = MIN (width - slot, (rightmost - slot + width) % width + 1);
    const gint batch = MIN (MIN (count, to_edge), MORLET_STRIP_BATCH);
    const gint last = slot + batch - 1;

    for (gint i = 0; i < batch; i++)
      morlet_shader_run (
          &picture->shader, column_in (picture, page, slot + i), picture->batch + i * height);
    if (paired && last == rightmost)
      memcpy (picture->batch + batch * height, picture->batch + (batch - 1) * height,
          (gsize) height * sizeof (guint32));
    else if (paired)
      morlet_shader_run (&picture->shader, column_in (picture, page, (last + 1) % width),
          picture->batch + batch * height);
    morlet_strip_store (&picture->strip, slot, batch, picture->batch);
    slot = (slot + batch) % width;
    count -= batch;
  }
}

static void
update_strip (MorletPicture *picture)
{
  const gint width = picture->strip.width;
  const gint64 end = picture->history.end;
  /* In I420 the column before the new ones shares its chroma with the first of them. */
  const gint64 first = picture->painted - (picture->encoding.format == GST_VIDEO_FORMAT_I420);
  const gboolean page_turned = picture->look.mode == MORLET_MODE_PAGE &&
      page_of (picture, end) != page_of (picture, picture->painted);

  if (first < 0 || end - first >= width || page_turned)
    paint_slots (picture, 0, width);
  else if (end > picture->painted)
    paint_slots (picture, (gint) (first % width), (gint) (end - first));
  picture->painted = end;
}

static gboolean
recolor (MorletPicture *picture, const MorletColors *colors)
{
  const MorletColors *old = &picture->shader.colors;

  if (picture->colored && old->colormap == colors->colormap && old->min_db == colors->min_db &&
      old->max_db == colors->max_db)
    return TRUE;
  morlet_shader_set_colors (&picture->shader, colors, &picture->encoding);
  morlet_spectrum_recolor (&picture->spectrum, &picture->shader, &picture->encoding);
  picture->painted = -1;
  picture->colored = !picture->layout.font_size || draw_backdrop (picture);
  return picture->colored;
}

static void
draw_time (MorletPicture *picture, const MorletSurface *frame)
{
  const MorletRect plot = picture->layout.plot;
  const gint64 page = page_of (picture, picture->history.end);
  const gint cursor = GST_ROUND_UP_2 ((gint) (picture->history.end % plot.width));
  const guint32 ink = morlet_encode_grey (&picture->encoding, MORLET_GREY_INK);

  for (gint x = 0, slot = leftmost_slot (picture); x < plot.width;
       x++, slot = slot + 1 < plot.width ? slot + 1 : 0)
    picture->stamps[x] =
        index_in (picture, page, slot) >= 0 ? &picture->history.stamps[slot] : NULL;
  morlet_time_axis_draw (&picture->time_axis, picture->stamps, picture->pixel_seconds, frame);

  if (picture->look.mode == MORLET_MODE_SWEEP && cursor > 0 && cursor < plot.width)
    morlet_surface_put (
        frame, (MorletRect){ plot.x + cursor, plot.y, 2, plot.height }, (guint32[]){ ink, ink }, 0);
}

gboolean
morlet_picture_draw (MorletPicture *picture, const MorletColors *colors, const GstVideoFrame *frame)
{
  const MorletSurface surface = morlet_surface_of_frame (frame);
  const MorletLayout *layout = &picture->layout;
  const MorletSurface *margins = layout->font_size ? &picture->backdrop : NULL;

  if (!recolor (picture, colors))
    return FALSE;
  update_strip (picture);

  if (margins)
    morlet_surface_copy_lines (&surface, margins, layout->width, 0, layout->plot.y);
  morlet_strip_draw (&picture->strip, leftmost_slot (picture), &surface, layout->plot.x,
      layout->plot.y, margins, layout->width);
  if (margins) {
    morlet_surface_copy_lines (
        &surface, margins, layout->width, layout->time_axis.y, layout->height);
    draw_time (picture, &surface);
  }
  morlet_spectrum_draw (&picture->spectrum, &picture->shader, &surface);
  return TRUE;
}
