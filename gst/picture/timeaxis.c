#include "timeaxis.h"

#include <string.h>

void
morlet_time_axis_init (
    MorletTimeAxis *axis, const MorletLayout *layout, const MorletGlyphs *glyphs, gboolean moves)
{
  *axis = (MorletTimeAxis){ layout, glyphs, moves,
    .stamps = g_new (const MorletStamp *, layout->time.length),
    .ticks = g_array_new (FALSE, FALSE, sizeof (MorletTimeTick)) };
}

void
morlet_time_axis_clear (MorletTimeAxis *axis)
{
  g_clear_pointer (&axis->ticks, g_array_unref);
  g_free (axis->stamps);
  *axis = (MorletTimeAxis){ 0 };
}

void
morlet_time_axis_recolor (MorletTimeAxis *axis, const MorletEncoding *encoding, MorletTheme theme)
{
  axis->line = morlet_encode (encoding, morlet_theme_colors (theme)->line);
}

/* From an upright axis to the right edge of its labels. */
static gint
label_distance (const MorletLayout *layout)
{
  return 1 + 8 * layout->tick / 5;
}

/* Beside an upright axis, a label that is too wide goes on in a second line, from a colon or the
 * point if it can. Returns the characters of the line that starts at `text`. */
static gssize
line_length (const MorletTimeAxis *axis, const gchar *text)
{
  const gint widest = axis->layout->label_width - 1 - label_distance (axis->layout);
  gssize length = (gssize) strlen (text);

  if (morlet_glyphs_width (axis->glyphs, text, length) <= widest)
    return length;
  while (length > 1 && morlet_glyphs_width (axis->glyphs, text, length) > widest)
    length--;
  for (gssize at = length; at > 0; at--)
    if (!g_ascii_isdigit (text[at]))
      return at;
  return length;
}

/* The pixels of the axis that a label takes. */
static gint
extent_of (const MorletTimeAxis *axis, const gchar *label)
{
  gint lines = 0;

  if (!axis->layout->time.upright)
    return morlet_glyphs_width (axis->glyphs, label, -1);
  for (; *label; label += line_length (axis, label))
    lines++;
  return lines * axis->glyphs->height;
}

/* Labels keep within these pixels. Beyond lie the spectrum's labels, or the frame's edge. */
static gint
labels_from (const MorletLayout *layout)
{
  return -layout->font_size;
}

static gint
labels_to (const MorletLayout *layout)
{
  return layout->time.length +
      (layout->spectrum_levels.length ? -layout->font_size / 3 : layout->font_size);
}

/* Goes on from `*pixel` to the next one that holds a multiple of `step`, which is then `*time`. */
static gboolean
find_round_time (const MorletTimeAxis *axis, gint64 step, gint *pixel, gint64 *time)
{
  for (++*pixel; *pixel < axis->layout->time.length; ++*pixel) {
    const MorletStamp *stamp = axis->stamps[*pixel];

    if (!stamp)
      continue;
    /* Most pixels start below the same multiple as the one before, which spares a division. */
    if (*time < stamp->start || *time - step >= stamp->start)
      *time = (stamp->start / step + (stamp->start % step > 0)) * step;
    if (*time < stamp->end && *time >= 0)
      return TRUE;
  }
  return FALSE;
}

/* A tick at each multiple of `step`, unless its label would touch the one before. Returns how
 * many have a label. */
static gint
tick_every_step (MorletTimeAxis *axis, gint64 step)
{
  const MorletLayout *layout = axis->layout;
  gint free_from = G_MININT, labels = 0;
  MorletTimeTick tick = { .pixel = -1 };

  for (gint64 time = -step; find_round_time (axis, step, &tick.pixel, &time);) {
    gint extent;

    morlet_time_label (tick.label, time, step, axis->format);
    extent = extent_of (axis, tick.label);
    tick.start = MAX (tick.pixel - extent / 2, labels_from (layout));
    if (tick.start < free_from)
      continue;
    free_from = tick.start + extent + layout->font_size / 2;
    if (tick.start + extent > labels_to (layout))
      *tick.label = '\0';
    labels += *tick.label != '\0';
    g_array_append_val (axis->ticks, tick);
  }
  return labels;
}

/* Leaves out the hours, the minutes or the seconds. FALSE if only one field is left. */
static gboolean
drop_leading_field (gchar *label)
{
  const gchar *next = strpbrk (label + 1, ":.");

  if (next)
    memmove (label, next, strlen (next) + 1);
  return next != NULL;
}

/* Moves two labels apart as far as their ticks allow. Returns whether they then fit. */
static gboolean
part (const MorletTimeAxis *axis, MorletTimeTick ends[2])
{
  const MorletLayout *layout = axis->layout;
  const gint extents[] = { extent_of (axis, ends[0].label), extent_of (axis, ends[1].label) };
  const gint gap = layout->font_size / 2;
  const gint earliest = MAX (ends[0].pixel - extents[0], labels_from (layout));
  const gint latest = MIN (ends[1].pixel, labels_to (layout) - extents[1]);

  ends[1].start = MIN (MAX (ends[1].pixel - extents[1] / 2, earliest + extents[0] + gap), latest);
  ends[0].start =
      MAX (MIN (ends[0].pixel - extents[0] / 2, ends[1].start - gap - extents[0]), earliest);
  return ends[0].start + extents[0] + gap <= ends[1].start;
}

/* For an axis too short for two labels a step apart: the first and the last multiple of a finer
 * step, without their leading fields if need be. */
static void
tick_both_ends (MorletTimeAxis *axis, gint64 step, gint64 latest)
{
  MorletTimeTick ends[2] = { { 0 } };
  gint found = 0;

  for (; found < 2; step = morlet_time_step ((gdouble) step / 12)) {
    gint pixel = -1;

    found = 0;
    axis->format = morlet_time_format (latest, step);
    for (gint64 time = -step; find_round_time (axis, step, &pixel, &time); found++) {
      ends[found > 0].pixel = pixel;
      morlet_time_label (ends[found > 0].label, time, step, axis->format);
    }
    /* Only a full axis is sure to have two. */
    if (step == 1 || !axis->stamps[0] || !axis->stamps[axis->layout->time.length - 1])
      break;
  }
  g_array_set_size (axis->ticks, 0);
  while (found >= 2 && !part (axis, ends))
    if (!drop_leading_field (ends[1].label) && !drop_leading_field (ends[0].label))
      return;
  g_array_append_vals (axis->ticks, ends, found >= 2 ? 2 : 0);
}

void
morlet_time_axis_update (MorletTimeAxis *axis, const MorletHistory *history, gint64 first,
    gint wrap, gdouble pixel_seconds)
{
  const MorletLayout *layout = axis->layout;
  const gint length = layout->time.length;
  const gdouble pixel = pixel_seconds * GST_SECOND;
  gint64 step = morlet_time_step (4.5 * layout->font_size * pixel);
  gint64 latest = 0;
  gboolean full = TRUE;
  gint extent;

  morlet_history_list_stamps (history, first, wrap, axis->stamps);
  morlet_history_list_stamps (history, first + wrap - length, length - wrap, axis->stamps + wrap);
  for (gint i = 0; i < length; i++) {
    full &= axis->stamps[i] != NULL;
    if (axis->stamps[i])
      latest = MAX (latest, axis->stamps[i]->end - 1);
  }

  /* The finest step at which the longest label in view has room. */
  for (;; step = morlet_time_step (1.01 * (gdouble) step)) {
    gchar label[MORLET_LABEL_SIZE];

    axis->format = morlet_time_format (latest, step);
    morlet_time_label (label, latest, step, axis->format);
    extent = extent_of (axis, label);
    if (morlet_time_step ((extent + 1.5 * layout->font_size) * pixel) <= step)
      break;
  }

  g_array_set_size (axis->ticks, 0);
  /* A moving axis must not change its kind of labels whenever one leaves it. */
  if ((axis->moves && 2 * (gdouble) step > (labels_to (layout) - extent / 2.0) * pixel) ||
      (tick_every_step (axis, step) < 2 && full))
    tick_both_ends (axis, morlet_time_step (length * pixel / 12), latest);
}

static void
draw_tick (const MorletTimeAxis *axis, const MorletTimeTick *tick, const MorletImage *frame)
{
  const MorletLayout *layout = axis->layout;
  const MorletAxis *along = &layout->time;
  const gint line = morlet_layout_line (layout);
  const gint height = axis->glyphs->height;
  MorletRect at = morlet_axis_rect (along, tick->start, extent_of (axis, tick->label), 0, 1);

  morlet_image_fill_grey (frame,
      morlet_axis_rect (along, MAX (tick->pixel - (line - 1) / 2, 0), line, 1, layout->tick),
      axis->line);
  if (!along->upright) {
    morlet_glyphs_write (axis->glyphs, tick->label, -1, at.x,
        (gint) (morlet_layout_label_middle (layout, along) - height / 2.0 + 0.5), frame);
    return;
  }
  for (const gchar *text = tick->label; *text; at.y += height) {
    const gssize length = line_length (axis, text);

    morlet_glyphs_write (axis->glyphs, text, length,
        at.x + 1 - label_distance (layout) - morlet_glyphs_width (axis->glyphs, text, length), at.y,
        frame);
    text += length;
  }
}

/* A wedge at the axis, and if `dashed` a line through the plot. */
static void
mark_break (const MorletTimeAxis *axis, gint pixel, gboolean dashed, const MorletImage *frame)
{
  const MorletLayout *layout = axis->layout;
  const gint dash = layout->tick;
  const MorletRect line = morlet_axis_slice (&layout->time, pixel, 1, layout->plot);

  for (gint i = 0; i < layout->tick; i++)
    morlet_image_fill_grey (frame,
        morlet_axis_rect (&layout->time, pixel - (i + 1) / 2, (i + 1) / 2 * 2 + 1, 1 + i, 1),
        axis->glyphs->inks[255]);
  /* Both greys, so that it shows on any colour. */
  for (gint i = 0; dashed && i < layout->frequency.length; i += dash)
    morlet_image_fill_grey (frame,
        morlet_axis_slice (&layout->frequency, i, MIN (dash, layout->frequency.length - i), line),
        axis->glyphs->inks[i / dash % 2 ? 0 : 255]);
}

void
morlet_time_axis_draw (const MorletTimeAxis *axis, const MorletImage *frame)
{
  const MorletLayout *layout = axis->layout;
  gint breaks = 0;

  for (guint i = 0; i < axis->ticks->len; i++)
    draw_tick (axis, &g_array_index (axis->ticks, MorletTimeTick, i), frame);

  for (gint pixel = 0; pixel < layout->time.length; pixel++)
    breaks += axis->stamps[pixel] && axis->stamps[pixel]->after_break;
  /* Many lines would hide the picture. */
  for (gint pixel = 0; breaks && pixel < layout->time.length; pixel++)
    if (axis->stamps[pixel] && axis->stamps[pixel]->after_break)
      mark_break (axis, pixel, 4 * layout->font_size * breaks < layout->time.length, frame);
}
