#include "legend.h"

static void
draw_heading (const MorletCanvas *canvas, const gchar *title)
{
  const MorletLayout *layout = canvas->layout;
  const MorletRect room = layout->heading;

  morlet_canvas_write_caption (canvas, title, title, 1.2 * canvas->font,
      (MorletAnchor){ layout->width / 2.0, room.y + 0.45 * room.height, 0.5, room.x,
          room.x + room.width, FALSE });
}

static MorletAnchor
anchor_of_name (const MorletLayout *layout, gint pane_index)
{
  const MorletPane pane = morlet_layout_pane (layout, pane_index);
  const MorletRect r =
      morlet_axis_slice (&layout->frequency, pane.first, pane.length, layout->names);
  const gdouble x = r.x + r.width / 2.0, y = r.y + r.height / 2.0;

  if (!layout->frequency.upright)
    return (MorletAnchor){ x, y, 0.5, r.x + 1, r.x + r.width - 1, FALSE };
  if (layout->names_turned)
    return (MorletAnchor){ y, x - 0.2 * layout->font_size, 0.5, r.y, r.y + r.height, TRUE };
  return (MorletAnchor){ r.x, y, 0, r.x, r.x + r.width, FALSE };
}

/* All in their full form, or none. */
static void
draw_names (const MorletCanvas *canvas, const MorletCaptions *captions)
{
  const MorletLayout *layout = canvas->layout;
  const gdouble pitch = (gdouble) layout->frequency.length / layout->panes;
  const gdouble size = MIN (canvas->font, layout->frequency.upright ? 0.95 * pitch : 0.6 * pitch);
  gboolean full = TRUE;

  for (gint i = 0; i < layout->panes; i++) {
    const MorletAnchor at = anchor_of_name (layout, i);

    full &= morlet_text_length (canvas->cr, captions->names[i].full, size) <= at.to - at.from;
  }
  for (gint i = 0; i < layout->panes; i++) {
    const gchar *name = full ? captions->names[i].full : captions->names[i].brief;

    morlet_canvas_write_caption (canvas, name, name, size, anchor_of_name (layout, i));
  }
}

/* The key is written from left to right in the lowest line. These return where the next part
 * starts. */

static gdouble
key_middle (const MorletCanvas *canvas)
{
  return canvas->layout->height - 1.05 * canvas->font;
}

static gdouble
write_word (const MorletCanvas *canvas, gdouble x, const gchar *word, gdouble longest)
{
  const gdouble length = MIN (morlet_text_length (canvas->cr, word, canvas->font), longest);

  morlet_canvas_write_caption (canvas, word, word, canvas->font,
      (MorletAnchor){ x, key_middle (canvas), 0, x, x + length, FALSE });
  return x + length + canvas->layout->tick;
}

static MorletRect
swatch_at (const MorletCanvas *canvas, gdouble x, gdouble width)
{
  return (MorletRect){ (gint) x, (gint) (key_middle (canvas) - 0.4 * canvas->font), (gint) width,
    (gint) (0.8 * canvas->font) };
}

/* A swatch and a name for each channel, or if those have no room the first and the last name
 * around all the hues. */
static gdouble
draw_channel_key (
    const MorletCanvas *canvas, const MorletCaptions *captions, gdouble x, gdouble end)
{
  const gdouble font = canvas->font, gap = canvas->layout->tick;
  const gint count = captions->channels;
  const MorletCaption *names = captions->names;
  gdouble full = 0, brief = 0;
  MorletRect ramp;

  for (gint i = 0; i < count; i++) {
    full += morlet_text_length (canvas->cr, names[i].full, font) + 1.4 * font + 2 * gap;
    brief += morlet_text_length (canvas->cr, names[i].brief, font) + 1.4 * font + 2 * gap;
  }
  if (MIN (full, brief) <= end - x) {
    for (gint i = 0; i < count; i++) {
      morlet_canvas_fill (
          canvas, swatch_at (canvas, x, 0.8 * font), morlet_channel_color (i, count));
      x = 0.6 * font +
          write_word (canvas, x + 0.8 * font + gap,
              full <= end - font ? names[i].full : names[i].brief, end);
    }
    return x;
  }
  ramp = swatch_at (canvas, write_word (canvas, x, names[0].brief, 3.5 * font), 4 * font);
  for (gint i = 0; i < ramp.width; i++)
    morlet_canvas_fill (canvas, (MorletRect){ ramp.x + i, ramp.y, 1, ramp.height },
        morlet_channel_color (i * count / ramp.width, count));
  return write_word (canvas, ramp.x + ramp.width + gap, names[count - 1].brief, 3.5 * font);
}

/* A difference of phase is read about zero, which is therefore in the middle and marked. */
static gdouble
draw_phase_key (const MorletCanvas *canvas, gboolean difference, gdouble x, gdouble end)
{
  const gdouble font = canvas->font;
  const gint start = difference ? MORLET_HUES / 2 : 0;
  MorletRect ramp;

  if (end - x >= (difference ? 21 : 0) * font)
    x = write_word (canvas, x, difference ? "Phase difference" : "Phase", end);
  else if (end - x >= 15 * font)
    x = write_word (canvas, x, "Phase", end);
  ramp = swatch_at (canvas, write_word (canvas, x, difference ? "−180°" : "0°", end), 4 * font);
  for (gint i = 0; i < ramp.width; i++)
    morlet_canvas_fill (canvas, (MorletRect){ ramp.x + i, ramp.y, 1, ramp.height },
        morlet_hue_color ((start + i * MORLET_HUES / ramp.width) % MORLET_HUES, MORLET_LEVELS - 1));
  if (difference)
    morlet_canvas_fill (canvas,
        (MorletRect){ ramp.x + ramp.width / 2, ramp.y + ramp.height,
            morlet_layout_line (canvas->layout), canvas->layout->tick / 2 + 1 },
        canvas->theme->ink);
  return write_word (
      canvas, ramp.x + ramp.width + canvas->layout->tick, difference ? "180°" : "360°", end);
}

gdouble
morlet_legend_draw (
    const MorletCanvas *canvas, const MorletCaptions *captions, const MorletColorizer *colorizer)
{
  const MorletLayout *layout = canvas->layout;
  /* The title of the lower axis follows it. */
  const gdouble end =
      MAX (layout->plot.x + layout->plot.width / 2.0 - 5 * canvas->font, 13 * canvas->font);

  g_assert (captions->channels == layout->channels);
  if (layout->heading.height > 0)
    draw_heading (canvas, captions->title);
  if (layout->panes > 1)
    draw_names (canvas, captions);
  if (layout->titled && colorizer->blended && layout->channels > 1)
    return draw_channel_key (canvas, captions, canvas->font, end);
  if (layout->titled && colorizer->hue_palette)
    return draw_phase_key (
        canvas, colorizer->quantity == MCWT_QUANTITY_CROSS_POWER, canvas->font, end);
  return 0;
}
