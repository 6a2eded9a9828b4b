#include "timeaxis.h"

#include <string.h>

void
morlet_time_axis_init (
    MorletTimeAxis *axis, const MorletLayout *layout, const MorletEncoding *encoding)
{
  axis->layout = layout;
  for (guint coverage = 0; coverage < 256; coverage++)
    axis->inks[coverage] = morlet_encode_grey (
        encoding, MORLET_GREY_PAPER + coverage * (MORLET_GREY_INK - MORLET_GREY_PAPER) / 255);
  axis->line = morlet_encode_grey (encoding, MORLET_GREY_LINE);
}

void
morlet_time_axis_clear (MorletTimeAxis *axis)
{
  g_free (axis->glyphs.coverage);
  *axis = (MorletTimeAxis){ 0 };
}

static gssize
glyph_of (gchar character)
{
  static const gchar glyphs[] = MORLET_GLYPHS;

  return strchr (glyphs, character) - glyphs;
}

static gint
label_width (const MorletTimeAxis *axis, const gchar *label)
{
  gint width = 0;

  for (; *label; label++)
    width += axis->glyphs.advances[glyph_of (*label)];
  return width;
}

/* All is grey on grey, so the chroma of I420 stays as it is. */
static void
set_pixel (const MorletImage *frame, gssize x, gssize y, guint32 pixel)
{
  guint8 *line = frame->planes[0] + y * frame->strides[0];

  if (morlet_image_depth (frame) == 1)
    line[x] = (guint8) pixel;
  else
    memcpy (line + 4 * x, &pixel, 4);
}

static void
draw_label (const MorletTimeAxis *axis, const gchar *label, gint x, MorletImage frame)
{
  const MorletGlyphs glyphs = axis->glyphs;
  const MorletRect rect = axis->layout->time_axis;
  const gint top = rect.y + 1 + axis->layout->tick;

  for (; *label; label++) {
    const gssize glyph = glyph_of (*label);
    const guint8 *coverage = glyphs.coverage + glyph * glyphs.height * glyphs.width;

    for (gint y = top; y < MIN (top + glyphs.height, rect.y + rect.height);
         y++, coverage += glyphs.width)
      for (gint i = 0; i < glyphs.advances[glyph]; i++)
        set_pixel (&frame, x + i, y, axis->inks[coverage[i]]);
    x += glyphs.advances[glyph];
  }
}

/* The finest step at which the longest label in view has room. */
static gint64
choose_step (const MorletTimeAxis *axis, const MorletStamp *const *stamps, gdouble pixel_seconds)
{
  const gint font = axis->layout->font_size;
  const gdouble pixel = pixel_seconds * GST_SECOND;
  const gint64 finest = morlet_time_step (4.5 * font * pixel);
  gchar label[MORLET_LABEL_SIZE];
  gint64 latest = 0;

  for (gint x = 0; x < axis->layout->plot.width; x++)
    if (stamps[x])
      latest = MAX (latest, stamps[x]->end);
  morlet_time_label (label, latest, finest);
  return MAX (finest, morlet_time_step ((label_width (axis, label) + 1.5 * font) * pixel));
}

void
morlet_time_axis_draw (MorletTimeAxis *axis, const MorletStamp *const *stamps,
    gdouble pixel_seconds, const MorletImage *frame)
{
  const MorletLayout *layout = axis->layout;
  const MorletRect rect = layout->time_axis;
  const gint64 step = choose_step (axis, stamps, pixel_seconds);
  gint64 time = -step; /* the first round one from the last column's start on */
  gint free_from = rect.x;

  for (gint column = 0; column < layout->plot.width; column++) {
    const MorletStamp *stamp = stamps[column];
    const gint x = layout->plot.x + column;
    gchar label[MORLET_LABEL_SIZE];
    gint width;

    if (!stamp)
      continue;
    if (time < stamp->start || time - step >= stamp->start)
      time = (stamp->start / step + (stamp->start % step > 0)) * step;
    if (time >= stamp->end || time < 0)
      continue;

    for (gint y = 1; y <= layout->tick; y++)
      set_pixel (frame, x, rect.y + y, axis->line);
    morlet_time_label (label, time, step);
    width = label_width (axis, label);
    if (x - width / 2 >= free_from && x - width / 2 + width <= rect.x + rect.width) {
      draw_label (axis, label, x - width / 2, *frame);
      free_from = x - width / 2 + width + layout->font_size / 2;
    }
  }
}
