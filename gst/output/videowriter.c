/* Moving pictures: frames on a steady grid, each showing the columns that end by its own end.
 *
 * A frame normally waits until the engine has finished those. Under max-look-ahead it leaves at its
 * deadline instead, with provisional columns after the final ones. They are taken off the picture
 * again before anything else is added to it. */
#include "framegrid.h"
#include "framewriter.h"
#include "gst/common/debug.h"
#include "preview.h"
#include <math.h>

/* In pixels. */
#define ROUNDING 1e-6
/* A preview stores the samples of a span until that is final, so spans are kept this short, or to
 * one column; and a column, in all channels together, to the second limit. */
#define LONGEST_PREVIEWED_SPAN 8192
#define LONGEST_PREVIEWED_COLUMN (1 << 25)

/* Where the next column goes in the picture. */
typedef struct {
  gdouble owed_pixels; /* what the columns so far cover beyond the pixels that they were given */
  gboolean unmarked_break;
} Pen;

typedef struct {
  MorletFrameWriter frames;
  MorletFrameGrid grid;
  gdouble pixel_samples;
  Pen pen; /* after the final columns */

  MorletPreview *preview;      /* NULL while frames wait for final columns */
  const McwtConfig *previewed; /* of the engine that it goes with */
  gint64 provisional_pixels;   /* at the end of the picture */
  gint64 described;            /* the sample up to which frames' metas have had previewed columns */
} VideoWriter;

static gboolean
is_paged (const MorletSettings *settings)
{
  return settings->style.mode == MORLET_MODE_PAGE;
}

/* A column is one pixel wide, unless that would miss time-span by more than 2 %, or let pages
 * drift; then some are drawn wider. */
static gdouble
samples_per_pixel (const MorletSettings *settings, gint rate, gint pixels)
{
  const gdouble exact = MIN (settings->time_span * rate / pixels, G_MAXINT);
  const gdouble whole = MAX (round (exact), 1);

  if (settings->hop)
    return settings->hop;
  return fabs (whole / exact - 1) <= (is_paged (settings) ? 1e-12 : 0.02) ? whole : exact;
}

static gboolean
propose (const MorletWriter *writer, MorletProposal *proposal, GError **error)
{
  const MorletSettings *settings = proposal->settings;
  McwtConfig *config = &proposal->config;
  gint pixels;

  if (!morlet_frame_writer_propose (proposal, 1, &pixels, error))
    return FALSE;
  config->hop = (gint64) ceil (samples_per_pixel (settings, config->rate, pixels));
  if (settings->max_look_ahead < 0)
    return TRUE;
  proposal->needs_replay = !writer || !((const VideoWriter *) writer)->preview;
  if (config->hop * config->channels <= LONGEST_PREVIEWED_COLUMN)
    return TRUE;
  g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS,
      "max-look-ahead stores the audio of a column, which here is %" G_GINT64_FORMAT
      " samples long "
      "and may be %d; lower %s, or use max-look-ahead=-1",
      config->hop, LONGEST_PREVIEWED_COLUMN / config->channels,
      settings->hop ? "hop" : "time-span");
  return FALSE;
}

/* From columns to the picture. */

static MorletHistory *
history_of (VideoWriter *self)
{
  return morlet_painter_history (self->frames.painter);
}

static void
remove_provisional (VideoWriter *self)
{
  if (self->provisional_pixels > 0)
    morlet_history_truncate (history_of (self), history_of (self)->end - self->provisional_pixels);
  self->provisional_pixels = 0;
}

static gint64
time_within (const MorletStamp *stamp, gint64 part, gint64 parts)
{
  return stamp->start +
      (gint64) gst_util_uint64_scale (
          (guint64) (stamp->end - stamp->start), (guint64) part, (guint64) parts);
}

/* A span without values only takes up its pixels, which later ones push out of the picture. */
static void
draw_span (VideoWriter *self, Pen *pen, const McwtSpan *span)
{
  const MorletWriter *writer = &self->frames.writer;
  MorletHistory *history = history_of (self);
  const gint64 whole = morlet_clock_samples_in (writer->clock, 1);

  for (gint i = 0; i < span->columns; i++) {
    const MorletStamp stamp = morlet_frame_writer_stamp (writer, span, i);
    const gint64 samples =
        morlet_clock_heard_in (writer->clock, span->first_column + i, span->first_column + i + 1);
    /* The padding of a run's last column must not turn the page. */
    const gboolean cut = samples < whole && is_paged (writer->settings);
    gint64 pixels;

    pen->owed_pixels += (gdouble) (cut ? samples : whole) / self->pixel_samples;
    pixels =
        (gint64) MAX (cut ? ceil (pen->owed_pixels - ROUNDING) : pen->owed_pixels + ROUNDING, 0);
    pen->owed_pixels -= (gdouble) pixels;
    pen->unmarked_break |= stamp.after_break;
    for (gint64 pixel = MAX (pixels - history->capacity, 0); pixel < pixels; pixel++) {
      const MorletColumn column = morlet_history_append (history);

      if (span->values)
        morlet_history_store (
            history, column, span->values + i * mcwt_config_column_size (writer->config));
      *column.stamp = (MorletStamp){ time_within (&stamp, pixel, pixels),
        time_within (&stamp, pixel + 1, pixels), stamp.invalid,
        pen->unmarked_break && history->end > 1 };
      pen->unmarked_break = FALSE;
    }
  }
}

/* If the page ends by the frame's end, within a column that is not drawn yet, the one before that
 * fills it. */
static void
finish_page (VideoWriter *self, Pen *pen, gint64 next_column)
{
  const MorletWriter *writer = &self->frames.writer;
  MorletHistory *history = history_of (self);
  const gint64 missing = (history->capacity - history->end % history->capacity) % history->capacity;
  /* The frame's end was rounded down to a sample. */
  const gint64 samples = morlet_frame_grid_end (&self->grid) + 1 -
      (gint64) morlet_clock_sample (writer->clock, next_column);

  if (!is_paged (writer->settings) || history->end == history->first ||
      pen->owed_pixels + (gdouble) samples / self->pixel_samples <= (gdouble) missing + ROUNDING)
    return;
  for (gint64 i = 0; i < missing; i++)
    morlet_history_repeat (history);
  pen->owed_pixels -= (gdouble) missing;
}

/* The first column that no frame's meta has had, nor the meta under way. */
static gint64
first_new_column (const VideoWriter *self)
{
  const MorletColumnClock *clock = self->frames.writer.clock;
  const gint64 described = morlet_clock_columns_ended (clock, self->described);

  return MAX (described, clock->written);
}

/* Draws what the frame would show if the run ended here. Its last frame would also have the
 * unfinished column, which is left out if it is so long that each frame would go over seconds. */
static void
draw_provisional (VideoWriter *self)
{
  MorletWriter *writer = &self->frames.writer;
  const MorletColumnClock *clock = writer->clock;
  const gint64 frame_end = morlet_frame_grid_end (&self->grid);
  const gboolean last = (gint64) morlet_clock_heard (clock) <= frame_end &&
      morlet_clock_samples_in (clock, 1) <= writer->config->rate;
  const gint64 end =
      (last ? morlet_clock_columns_begun : morlet_clock_columns_ended) (clock, frame_end);
  const gint64 final_pixels = history_of (self)->end;
  Pen pen = self->pen;

  morlet_preview_update (self->preview, first_new_column (self), end, &writer->meta);
  self->described =
      MAX (self->described, (gint64) clock->offset + morlet_clock_samples_in (clock, end));
  for (gint64 column = clock->written; column < end; column++) {
    const McwtSpan span = morlet_preview_column (self->preview, column);

    draw_span (self, &pen, &span);
  }
  if (!last)
    finish_page (self, &pen, MAX (end, clock->written));
  self->provisional_pixels = history_of (self)->end - final_pixels;
}

/* The writer's methods. */

/* About a frame's columns, so that final ones come as steadily as frames. */
static gint64
previewed_span (const VideoWriter *self)
{
  const MorletWriter *writer = &self->frames.writer;
  const gdouble frame = (gdouble) writer->buffer_duration * writer->config->rate / GST_SECOND;

  return (gint64) MAX (
      morlet_clock_columns_in (writer->clock, MIN (frame, LONGEST_PREVIEWED_SPAN)), 1);
}

/* FALSE when out of memory. A look-ahead as long as the engine's own delay needs no preview. */
static gboolean
configure_preview (VideoWriter *self)
{
  MorletWriter *writer = &self->frames.writer;
  const gdouble seconds = writer->settings->max_look_ahead;
  const gdouble samples = round (seconds * writer->config->rate);
  const gboolean wanted = seconds >= 0 && samples < (gdouble) writer->engine_delay;
  gint64 unfinished;

  if (!wanted || self->previewed != writer->config)
    g_clear_pointer (&self->preview, morlet_preview_free);
  self->previewed = writer->config;
  writer->delay = wanted ? (gint64) samples : writer->engine_delay;
  if (!wanted)
    return TRUE;

  GST_DEBUG_OBJECT (writer->src->element,
      "frames wait for %" G_GINT64_FORMAT " samples of the engine's %" G_GINT64_FORMAT
      ", and end in provisional columns",
      writer->delay, writer->engine_delay);
  if (!self->preview)
    self->preview = morlet_preview_new (writer->config, writer->clock);
  unfinished = (gint64) morlet_clock_columns_in (writer->clock, (gdouble) writer->engine_delay) +
      previewed_span (self);
  return self->preview &&
      morlet_preview_configure (
          self->preview, MIN (unfinished, self->frames.layout.time.length) + 3, writer->extras);
}

static GstFlowReturn
configure (MorletWriter *writer, GstCaps *caps, gboolean changed)
{
  VideoWriter *self = (VideoWriter *) writer;
  const GstVideoInfo *info = &self->frames.info;
  const MorletLayout *layout = &self->frames.layout;
  const GstFlowReturn flow = morlet_frame_writer_set_caps (&self->frames, caps, changed, 1);
  gdouble pixel_samples;

  if (flow != GST_FLOW_OK)
    return flow;
  remove_provisional (self);
  morlet_frame_grid_set_rate (&self->grid, writer->timeline, info->fps_n, info->fps_d);
  writer->buffer_duration = morlet_frame_grid_frame_duration (&self->grid);

  pixel_samples = samples_per_pixel (writer->settings, writer->config->rate, layout->time.length);
  if (pixel_samples != self->pixel_samples)
    self->pen.owed_pixels = 0;
  self->pixel_samples = pixel_samples;
  return configure_preview (self) &&
          morlet_frame_writer_shape (
              &self->frames, pixel_samples / writer->config->rate, self->preview != NULL)
      ? GST_FLOW_OK
      : GST_FLOW_ERROR;
}

static void
finalize (MorletWriter *writer)
{
  g_clear_pointer (&((VideoWriter *) writer)->preview, morlet_preview_free);
  morlet_frame_writer_finalize (writer);
}

static void
reset (MorletWriter *writer, MorletReset how)
{
  VideoWriter *self = (VideoWriter *) writer;

  morlet_writer_restart_count (writer, how);
  /* Those of a run that was given up have been shown, and stay. */
  self->provisional_pixels = self->described = 0;
  if (self->preview)
    morlet_preview_restart (self->preview);
  if (how == MORLET_RESET_RUN && writer->timeline->resumed)
    morlet_frame_grid_resume (&self->grid);
  else
    morlet_frame_grid_restart (
        &self->grid, morlet_clock_sample (writer->clock, writer->clock->written));
  if (how == MORLET_RESET_FLUSH) {
    self->pen.owed_pixels = 0;
    morlet_painter_erase (self->frames.painter);
  }
}

static GstFlowReturn
hear (MorletWriter *writer, const MorletSamples *samples)
{
  VideoWriter *self = (VideoWriter *) writer;

  return !self->preview || morlet_preview_hear (self->preview, samples)
      ? GST_FLOW_OK
      : morlet_errors_out_of_memory (writer->src->errors, "the audio that max-look-ahead stores");
}

static gint64
deadline (const MorletWriter *writer)
{
  const VideoWriter *self = (const VideoWriter *) writer;
  gint64 end, start;

  if (!self->preview)
    return G_MAXINT64;
  start = morlet_frame_grid_start (&self->grid);
  end = morlet_frame_grid_end (&self->grid);
  /* A frame that is shorter than a sample exists only if the run goes on beyond its start. */
  return MAX (end + writer->delay, start + 1);
}

/* Whether the run ends within the next frame, which then takes all columns that are left. */
static gboolean
is_last (const VideoWriter *self)
{
  const MorletColumnClock *clock = self->frames.writer.clock;

  return !morlet_clock_is_running (clock) &&
      (gint64) morlet_clock_heard (clock) <= morlet_frame_grid_end (&self->grid);
}

static gint64
columns_by_frame_end (const VideoWriter *self)
{
  return morlet_clock_columns_ended (
      self->frames.writer.clock, morlet_frame_grid_end (&self->grid));
}

static void
fit (MorletWriter *writer, McwtSpan *span, gint64 ready)
{
  VideoWriter *self = (VideoWriter *) writer;
  const gint64 first = span->first_column, first_new = first_new_column (self);
  gint64 room = is_last (self) ? G_MAXINT64 : columns_by_frame_end (self) - first;

  if (first < first_new)
    room = MIN (room, first_new - first);
  if (self->preview) {
    const gint64 most = previewed_span (self);

    room = MIN (room, most - first % most);
  }
  morlet_frame_writer_fit (writer, span, room, ready);
}

static void
commit (MorletWriter *writer, const McwtSpan *span)
{
  VideoWriter *self = (VideoWriter *) writer;

  if (span->first_column >= morlet_clock_columns_ended (writer->clock, self->described))
    morlet_meta_add (&writer->meta, span);
  remove_provisional (self);
  draw_span (self, &self->pen, span);
}

static gboolean
is_final (const VideoWriter *self)
{
  const MorletWriter *writer = &self->frames.writer;
  const gint64 heard = (gint64) morlet_clock_heard (writer->clock);

  /* A frame in which the next run starts waits for that. */
  if (is_last (self))
    return morlet_clock_is_drained (writer->clock) &&
        !morlet_frame_grid_spans_break (&self->grid) &&
        (heard > morlet_frame_grid_start (&self->grid) || morlet_writer_columns (writer) > 0);
  return writer->clock->written >= columns_by_frame_end (self) &&
      heard > morlet_frame_grid_end (&self->grid);
}

static gboolean
due (const MorletWriter *writer, gboolean pressed, GstClockTime *pts)
{
  const VideoWriter *self = (const VideoWriter *) writer;

  if (!writer->timeline->running ||
      !(is_final (self) || (pressed && morlet_writer_samples_to_deadline (writer) <= 0)))
    return FALSE;
  *pts = morlet_frame_grid_times (&self->grid).pts;
  return TRUE;
}

static GstFlowReturn
emit (MorletWriter *writer)
{
  VideoWriter *self = (VideoWriter *) writer;
  const MorletTimes times = morlet_frame_grid_times (&self->grid);
  /* A dropped frame leaves its columns in the meta for the next, so the last is never dropped. */
  const gboolean shown =
      morlet_qos_admits (writer->qos, &writer->timeline->segment, times, is_last (self));

  remove_provisional (self);
  if (!is_final (self)) {
    if (shown)
      draw_provisional (self);
  } else if (!is_last (self)) {
    finish_page (self, &self->pen, writer->clock->written);
  }
  morlet_frame_grid_advance (&self->grid);
  if (shown)
    return morlet_frame_writer_show (&self->frames, times);
  morlet_srcpad_mark_discont (writer->src);
  return GST_FLOW_OK;
}

const MorletWriterClass morlet_video_writer = { sizeof (VideoWriter), propose, configure, reset,
  fit, morlet_frame_writer_place, commit, due, emit, finalize, hear, deadline };
