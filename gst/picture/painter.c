#include "painter.h"

#include "axes.h"
#include "composer.h"
#include "gst/common/debug.h"
#include "gst/config.h"
#include "peaklabels.h"
#include "plotimage.h"
#include "timeaxis.h"

struct MorletPainter {
  MorletStyle style; /* without its texts, which are in */
  MorletCaptions captions;
  gboolean provisional;
  McwtScale scale;
  gdouble pixel_seconds;
  MorletLayout layout;
  MorletEncoding encoding;
  MorletHistory history;

  MorletColorizer colorizer;
  MorletPlotImage plot;
  MorletSpectrum spectrum;
  MorletCopyTimer copy_timer;
  guint32 *batch; /* [MORLET_PLOT_BATCH + 2][frequency axis] */
  gboolean colored;
  gint64 painted; /* the history's end when the plot was last brought up to date; -1: never */

  /* Only with axes. */
  MorletImage margins; /* as large as a frame */
  gint margins_format; /* the MorletTimeFormat that their title names; -1: they are to be drawn */
  MorletGlyphs glyphs;
  MorletTimeAxis time_axis;
  MorletPeakLabels peak_labels;
};

MorletPainter *
morlet_painter_new (void)
{
  return g_new0 (MorletPainter, 1);
}

static void
release_drawing (MorletPainter *painter)
{
  morlet_captions_clear (&painter->captions);
  morlet_colorizer_clear (&painter->colorizer);
  morlet_plot_image_clear (&painter->plot);
  morlet_spectrum_clear (&painter->spectrum);
  morlet_glyphs_clear (&painter->glyphs);
  morlet_time_axis_clear (&painter->time_axis);
  g_clear_pointer (&painter->batch, g_free);
  g_clear_pointer (&painter->margins.planes[0], mcwt_memory_free);
}

void
morlet_painter_free (MorletPainter *painter)
{
  release_drawing (painter);
  morlet_history_clear (&painter->history);
  g_free (painter);
}

static gboolean
scrolls (const MorletPainter *painter)
{
  return painter->style.mode == MORLET_MODE_SCROLL;
}

static gboolean
shape_axes (MorletPainter *painter, const MorletPainterShape *shape)
{
  const MorletLayout *layout = &painter->layout;
  /* Peaks are those of power. */
  const gboolean has_peaks =
      layout->spectrum_levels.length > 0 && shape->quantity != MCWT_QUANTITY_COHERENCE;

  painter->peak_labels = (MorletPeakLabels){ has_peaks ? shape->peaks : 0,
    shape->style.axes == MORLET_AXES_NOTES, shape->scale, &painter->glyphs };
  morlet_time_axis_init (
      &painter->time_axis, layout, &painter->glyphs, shape->style.mode != MORLET_MODE_OVERVIEW);
  return morlet_glyphs_init (&painter->glyphs, layout, painter->peak_labels.count > 0) &&
      morlet_image_allocate (
          &painter->margins, 1, painter->encoding.format, layout->width, layout->height);
}

gboolean
morlet_painter_reshape (MorletPainter *painter, const MorletPainterShape *shape)
{
  const MorletLayout *layout = &painter->layout;
  const gdouble stretch = painter->pixel_seconds / shape->pixel_seconds;
  const GstVideoFormat format = GST_VIDEO_INFO_FORMAT (shape->video);

  release_drawing (painter);
  painter->style = shape->style;
  painter->style.title = painter->style.unit = painter->style.channel_names = NULL;
  morlet_captions_init (
      &painter->captions, &shape->style, shape->quantity, shape->channels, shape->positions);
  painter->provisional = shape->provisional;
  painter->scale = shape->scale;
  painter->pixel_seconds = shape->pixel_seconds;
  painter->colored = FALSE;
  morlet_layout_init (
      &painter->layout, shape->video->width, shape->video->height, shape->channels, &shape->style);
  GST_DEBUG (
      "%dx%d %s: a plot of %dx%d in %d panes, %g s per pixel, font size %d, a colour bar of %d "
      "and a spectrum of %d pixels",
      layout->width, layout->height, gst_video_format_to_string (format), layout->plot.width,
      layout->plot.height, layout->panes, shape->pixel_seconds, layout->font_size,
      layout->bar_levels.length, layout->spectrum_levels.length);
  morlet_encoding_init (&painter->encoding, shape->video, shape->style.transparent);
  if (!morlet_history_reshape (&painter->history, shape->rows, shape->channels, layout->time.length,
          morlet_holding_of (shape->quantity), stretch))
    return FALSE;

  morlet_colorizer_init (&painter->colorizer, layout, &painter->encoding, painter->history.rows,
      shape->quantity, shape->blended);
  painter->batch = g_new (guint32, (MORLET_PLOT_BATCH + 2) * (gsize) layout->frequency.length);
  return morlet_plot_image_init (&painter->plot, format, layout, scrolls (painter)) &&
      (!layout->spectrum_levels.length ||
          morlet_spectrum_init (&painter->spectrum, &painter->colorizer)) &&
      (!layout->font_size || shape_axes (painter, shape));
}

void
morlet_painter_erase (MorletPainter *painter)
{
  morlet_history_truncate (&painter->history, 0);
  morlet_spectrum_erase (&painter->spectrum, &painter->colorizer);
  painter->painted = -1;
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

static gint64
page_of (const MorletPainter *painter, gint64 end)
{
  return MAX (end - 1, 0) / painter->history.capacity;
}

/* The column at the start of the time axis. */
static gint64
first_shown (const MorletPainter *painter)
{
  const MorletHistory *history = &painter->history;

  return scrolls (painter) ? history->end - history->capacity
                           : page_of (painter, history->end) * history->capacity;
}

/* The pixel from which a sweep still shows the page before. */
static gint
wrap_of (const MorletPainter *painter)
{
  return painter->style.mode == MORLET_MODE_PAGE
      ? painter->history.capacity
      : (gint) (painter->history.end - first_shown (painter));
}

/* The column that a pixel of the time axis shows. */
static MorletColumn
column_at (const MorletPainter *painter, gint pixel)
{
  const MorletHistory *history = &painter->history;
  const gint64 index =
      first_shown (painter) + pixel - (pixel < wrap_of (painter) ? 0 : history->capacity);

  return index >= history->first && index < history->end ? morlet_history_at (history, index)
                                                         : (MorletColumn){ 0 };
}

/* Paints the pixels `first` to `end` of the time axis. In I420 their neighbours are coloured too,
 * because they share their chroma with them. */
static void
paint (MorletPainter *painter, gint first, gint end)
{
  const MorletAxis *time = &painter->layout.time;
  const gssize breadth = painter->plot.breadth;
  const gint paired = painter->encoding.format == GST_VIDEO_FORMAT_I420;
  const gint last = time->length - 1;
  const gint stop = time->step > 0 ? end : time->length - first;

  for (gint position = time->step > 0 ? first : time->length - end; position < stop;
       position += MORLET_PLOT_BATCH) {
    const gint count = MIN (stop - position, MORLET_PLOT_BATCH);
    const gint before = paired && position > 0;

    for (gint i = -before; i < count + paired; i++) {
      const gint shown = MIN (position + i, last);

      morlet_colorizer_paint (&painter->colorizer,
          column_at (painter, time->step > 0 ? shown : last - shown),
          painter->batch + (before + i) * breadth);
    }
    morlet_plot_image_store (&painter->plot, position, count, painter->batch + before * breadth);
    if (paired)
      morlet_plot_image_store_chroma (
          &painter->plot, position - before, count + before, painter->batch);
  }
}

/* The last column of I420 then has its chroma to itself, which changes when it scrolls. */
static gboolean
has_unpaired_column (const MorletPainter *painter)
{
  return painter->encoding.format == GST_VIDEO_FORMAT_I420 && painter->plot.length % 2;
}

static gboolean
update_plot (MorletPainter *painter)
{
  const MorletAxis *time = &painter->layout.time;
  const gint length = time->length;
  const gint64 painted = painter->painted;
  const gint64 end = painter->history.end;
  const gint64 first_stale = MIN (painted, painter->history.unchanged);
  const gint stale = (gint) MIN (end - first_stale, length);
  const gboolean page_turned = painter->style.mode == MORLET_MODE_PAGE &&
      page_of (painter, end) != page_of (painter, painted);

  if (painted < 0 || end < painted || stale == length || page_turned ||
      (first_stale < painted && morlet_plot_image_is_shared (&painter->plot)) ||
      (scrolls (painter) && end - painted > painter->plot.headroom)) {
    GST_LOG ("painting the whole plot, up to column %" G_GINT64_FORMAT, end);
    if (!morlet_plot_image_renew (&painter->plot))
      return FALSE;
    paint (painter, 0, length);
  } else if (scrolls (painter)) {
    if (!morlet_plot_image_scroll (&painter->plot, time->step * (gint) (end - painted)))
      return FALSE;
    paint (painter, length - stale, length);
    paint (painter, 0, time->step < 0 && has_unpaired_column (painter));
  } else {
    const gint first = (gint) (first_stale % length);

    paint (painter, first, MIN (first + stale, length));
    paint (painter, 0, first + stale - length);
  }
  painter->painted = end;
  morlet_history_mark (&painter->history);
  return TRUE;
}

static gboolean
same_colors (const MorletColors *a, const MorletColors *b)
{
  return a->colormap == b->colormap && a->level_scale == b->level_scale && a->theme == b->theme &&
      a->min_db == b->min_db && a->max_db == b->max_db && a->tilt == b->tilt;
}

static void
recolor (MorletPainter *painter, MorletColors colors)
{
  const MorletHistory *history = &painter->history;

  /* An overview fills its history exactly. */
  if (colors.normalize && painter->style.mode == MORLET_MODE_OVERVIEW)
    colors = morlet_levels_normalize (&painter->colorizer.levels, colors, history->power,
        (gint64) history->capacity * history->channels);
  if (painter->colored && same_colors (&colors, &painter->colorizer.colors))
    return;
  morlet_colorizer_set_colors (&painter->colorizer, &colors);
  morlet_spectrum_recolor (&painter->spectrum, &painter->colorizer);
  morlet_glyphs_recolor (&painter->glyphs, &painter->encoding, colors.theme);
  morlet_time_axis_recolor (&painter->time_axis, &painter->encoding, colors.theme);
  painter->painted = painter->margins_format = -1;
  painter->colored = TRUE;
}

static gboolean
update_margins (MorletPainter *painter)
{
  MorletTimeAxis *axis = &painter->time_axis;

  morlet_time_axis_update (
      axis, &painter->history, first_shown (painter), wrap_of (painter), painter->pixel_seconds);
  if (painter->margins_format == (gint) axis->format)
    return TRUE;
#if MORLET_HAVE_CAIRO
  if (!morlet_axes_draw (&(MorletAxesContent){ &painter->colorizer, &painter->captions,
                             painter->scale, painter->style.axes, axis->format },
          &painter->margins))
    return FALSE;
#endif
  painter->margins_format = (gint) axis->format;
  return TRUE;
}

static void
draw_sweep_line (const MorletPainter *painter, const MorletImage *frame)
{
  const MorletLayout *layout = &painter->layout;
  const gint pixel = GST_ROUND_UP_2 ((gint) (painter->history.end % layout->time.length));

  if (pixel > 0 && pixel < layout->time.length)
    morlet_image_fill (frame, morlet_axis_slice (&layout->time, pixel, 2, layout->plot),
        painter->glyphs.inks[255]);
}

gboolean
morlet_painter_draw (MorletPainter *painter, const MorletColors *colors, const GstVideoFrame *frame)
{
  const MorletImage image = morlet_image_of_frame (frame);
  const MorletLayout *layout = &painter->layout;
  MorletImage window;

  recolor (painter, *colors);
  if (!update_plot (painter) || (layout->font_size && !update_margins (painter)))
    return FALSE;

  window = morlet_plot_image_window (&painter->plot);
  morlet_compose (morlet_copy_timer_start (&painter->copy_timer), &image, layout->width,
      layout->height, &window, layout->plot, layout->font_size ? &painter->margins : NULL);
  morlet_copy_timer_stop (&painter->copy_timer);
  morlet_spectrum_draw (&painter->spectrum, &painter->colorizer, &image);
  if (!layout->font_size)
    return TRUE;
  morlet_time_axis_draw (&painter->time_axis, &image);
  if (painter->style.mode == MORLET_MODE_SWEEP)
    draw_sweep_line (painter, &image);
  if (painter->peak_labels.count > 0)
    morlet_peak_labels_draw (
        &painter->peak_labels, &painter->spectrum, &painter->colorizer, &image);
  return TRUE;
}

gboolean
morlet_painter_can_share (const MorletPainter *painter)
{
  const MorletLayout *layout = &painter->layout;

  return scrolls (painter) && !painter->provisional && !layout->font_size &&
      !layout->spectrum_levels.length && !has_unpaired_column (painter);
}

GstBuffer *
morlet_painter_share (MorletPainter *painter, const MorletColors *colors)
{
  recolor (painter, *colors);
  return update_plot (painter) ? morlet_plot_image_share (&painter->plot) : NULL;
}
