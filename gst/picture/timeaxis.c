#include "timeaxis.h"

#include "lib/arith.h"
#include <string.h>

void
morlet_time_axis_init (
    MorletTimeAxis *axis, const MorletLayout *layout, const MorletEncoding *encoding)
{
  const gsize size = (gsize) layout->time_axis.width * (gsize) layout->time_axis.height;

  axis->layout = layout;
  axis->pixels = g_new (guint32, size);
  for (guint coverage = 0; coverage < 256; coverage++)
    axis->inks[coverage] = morlet_encode_grey (
        encoding, MORLET_GREY_PAPER + coverage * (MORLET_GREY_INK - MORLET_GREY_PAPER) / 255);
  axis->line = morlet_encode_grey (encoding, MORLET_GREY_LINE);
}

void
morlet_time_axis_clear (MorletTimeAxis *axis)
{
  g_free (axis->glyphs.coverage);
  g_free (axis->pixels);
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

static void
draw_label (MorletTimeAxis *axis, const gchar *label, gint x)
{
  const MorletGlyphs *glyphs = &axis->glyphs;
  const MorletRect rect = axis->layout->time_axis;
  const gint top = 1 + axis->layout->tick;

  for (; *label; label++) {
    const gssize glyph = glyph_of (*label);
    const guint8 *coverage = glyphs->coverage + glyph * glyphs->height * glyphs->width;

    for (gint y = 0; y < MIN (glyphs->height, rect.height - top); y++, coverage += glyphs->width)
      for (gint i = 0; i < glyphs->advances[glyph]; i++)
        axis->pixels[(top + y) * rect.width + x + i] = axis->inks[coverage[i]];
    x += glyphs->advances[glyph];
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

static void
erase (MorletTimeAxis *axis)
{
  const MorletRect rect = axis->layout->time_axis;
  const MorletRect plot = axis->layout->plot;
  const guint32 paper = axis->inks[0];
  guint32 *pixels = axis->pixels;

  for (gint i = 0; i < rect.width * rect.height; i++)
    pixels[i] = paper;
  for (gint x = -1; x <= plot.width; x++)
    pixels[plot.x - rect.x + x] = axis->line;
}

void
morlet_time_axis_draw (MorletTimeAxis *axis, const MorletStamp *const *stamps,
    gdouble pixel_seconds, const MorletSurface *frame)
{
  const MorletLayout *layout = axis->layout;
  const MorletRect rect = layout->time_axis;
  const gint64 step = choose_step (axis, stamps, pixel_seconds);
  gint64 time = -step; /* the first round one from the last column's start on */
  gint free_from = 0;

  erase (axis);
  for (gint column = 0; column < layout->plot.width; column++) {
    const MorletStamp *stamp = stamps[column];
    const gint x = layout->plot.x - rect.x + column;
    gchar label[MORLET_LABEL_SIZE];
    gint width;

    if (!stamp)
      continue;
    if (time < stamp->start || time - step >= stamp->start)
      time = mcwt_round_up (stamp->start, step);
    if (time >= stamp->end || time < 0)
      continue;

    for (gint y = 1; y <= layout->tick; y++)
      axis->pixels[y * rect.width + x] = axis->line;
    morlet_time_label (label, time, step);
    width = label_width (axis, label);
    if (x - width / 2 >= free_from && x - width / 2 + width <= rect.width) {
      draw_label (axis, label, x - width / 2);
      free_from = x - width / 2 + width + layout->font_size / 2;
    }
  }
  morlet_surface_put (frame, rect, axis->pixels, rect.width);
}
