/* Moving pictures: frames on a steady grid, each showing the columns that end by its own end. */
#include "framewriter.h"
#include <math.h>

/* For caps that say 0/1. */
#define FALLBACK_FPS 30
/* In pixels. */
#define ROUNDING 1e-6

typedef struct {
  MorletFrameWriter frames;
  gint fps_n;
  gint fps_d;
  GstClockTime base; /* where in the sequence of runs frame 0 starts */
  guint64 frame;
  gdouble pixel_samples;
  gdouble owed_pixels; /* what the columns so far cover beyond the pixels that they were given */
  gboolean unmarked_break;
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
propose (const MorletWriter *self G_GNUC_UNUSED, MorletProposal *proposal, GError **error)
{
  gint pixels;

  if (!morlet_frame_writer_propose (proposal, 1, &pixels, error))
    return FALSE;
  proposal->config.hop =
      (gint64) ceil (samples_per_pixel (proposal->settings, proposal->config.rate, pixels));
  return TRUE;
}

static GstClockTime
frame_start (const VideoWriter *self, guint64 frame)
{
  return self->base +
      gst_util_uint64_scale (frame, (guint64) self->fps_d * GST_SECOND, (guint64) self->fps_n);
}

/* The samples of the run that end by a frame's start, which may lie before the run. */
static gint64
samples_before (const VideoWriter *self, guint64 frame)
{
  const MorletWriter *writer = &self->frames.writer;
  const guint64 rate = (guint64) writer->timeline->rate;
  const GstClockTimeDiff base = (GstClockTimeDiff) self->base - writer->timeline->offset;
  const gint64 samples =
      (gint64) gst_util_uint64_scale_round ((guint64) ABS (base), rate, GST_SECOND);

  return (base < 0 ? -samples : samples) +
      (gint64) gst_util_uint64_scale (frame, (guint64) self->fps_d * rate, (guint64) self->fps_n);
}

static GstFlowReturn
configure (MorletWriter *writer, GstCaps *caps, gboolean changed)
{
  VideoWriter *self = (VideoWriter *) writer;
  const GstVideoInfo *info = &self->frames.info;
  const MorletLayout *layout = &self->frames.layout;
  const GstFlowReturn flow = morlet_frame_writer_set_caps (&self->frames, caps, changed, 1);
  const gint fps_n = info->fps_n > 0 ? info->fps_n : FALLBACK_FPS;
  const gint fps_d = info->fps_n > 0 ? info->fps_d : 1;
  gdouble pixel_samples;

  if (flow != GST_FLOW_OK)
    return flow;
  if (self->fps_n && (fps_n != self->fps_n || fps_d != self->fps_d)) {
    self->base = frame_start (self, self->frame);
    self->frame = 0;
  }
  self->fps_n = fps_n;
  self->fps_d = fps_d;
  writer->buffer_duration = frame_start (self, 1) - self->base;

  pixel_samples = samples_per_pixel (writer->settings, writer->config->rate, layout->time.length);
  if (pixel_samples != self->pixel_samples)
    self->owed_pixels = 0;
  self->pixel_samples = pixel_samples;
  return morlet_frame_writer_shape (&self->frames, pixel_samples / writer->config->rate)
      ? GST_FLOW_OK
      : GST_FLOW_ERROR;
}

static void
reset (MorletWriter *writer, MorletReset how)
{
  VideoWriter *self = (VideoWriter *) writer;
  const MorletTimeline *timeline = writer->timeline;
  const guint64 sample = morlet_clock_sample (writer->clock, writer->clock->written);

  morlet_writer_restart_count (writer, how);
  if (how == MORLET_RESET_RUN && timeline->resumed) {
    /* Frames that lie wholly in the hole are left out. */
    const guint64 elapsed = (guint64) MAX (timeline->offset - (GstClockTimeDiff) self->base + 1, 0);
    const guint64 frame =
        gst_util_uint64_scale (elapsed, (guint64) self->fps_n, (guint64) self->fps_d * GST_SECOND);

    self->frame =
        MAX (self->frame, frame - (frame > 0 && frame_start (self, frame) >= self->base + elapsed));
    return;
  }
  self->base = (guint64) MAX (
      timeline->offset + (GstClockTimeDiff) morlet_timeline_to_time (timeline, sample), 0);
  self->frame = 0;
  if (how == MORLET_RESET_FLUSH) {
    self->owed_pixels = 0;
    morlet_painter_erase (self->frames.painter);
  }
}

/* Whether the run ends within the next frame, which then takes all columns that are left. */
static gboolean
is_last (const VideoWriter *self)
{
  const MorletColumnClock *clock = self->frames.writer.clock;

  return !morlet_clock_is_running (clock) &&
      (gint64) morlet_clock_heard (clock) <= samples_before (self, self->frame + 1);
}

static gint64
columns_by_frame_end (const VideoWriter *self)
{
  return morlet_clock_columns_ended (
      self->frames.writer.clock, samples_before (self, self->frame + 1));
}

static void
fit (MorletWriter *writer, McwtSpan *span, gint64 ready)
{
  VideoWriter *self = (VideoWriter *) writer;

  morlet_frame_writer_fit (writer, span,
      is_last (self) ? G_MAXINT64 : columns_by_frame_end (self) - span->first_column, ready);
}

static gint64
time_within (const MorletStamp *stamp, gint64 part, gint64 parts)
{
  return stamp->start +
      (gint64) gst_util_uint64_scale (
          (guint64) (stamp->end - stamp->start), (guint64) part, (guint64) parts);
}

static void
commit (MorletWriter *writer, const McwtSpan *span)
{
  VideoWriter *self = (VideoWriter *) writer;
  MorletHistory *history = morlet_painter_history (self->frames.painter);
  const gint64 whole = morlet_clock_samples_in (writer->clock, 1);

  morlet_meta_add (&writer->meta, span);
  for (gint i = 0; i < span->columns; i++) {
    const MorletStamp stamp = morlet_frame_writer_stamp (writer, span, i);
    const gint64 samples =
        morlet_clock_heard_in (writer->clock, span->first_column + i, span->first_column + i + 1);
    /* The padding of a run's last column must not turn the page. */
    const gboolean cut = samples < whole && is_paged (writer->settings);
    gint64 pixels;

    self->owed_pixels += (gdouble) (cut ? samples : whole) / self->pixel_samples;
    pixels =
        (gint64) MAX (cut ? ceil (self->owed_pixels - ROUNDING) : self->owed_pixels + ROUNDING, 0);
    self->owed_pixels -= (gdouble) pixels;
    self->unmarked_break |= stamp.after_break;
    for (gint64 pixel = MAX (pixels - history->capacity, 0); pixel < pixels; pixel++) {
      const MorletColumn column = morlet_history_append (history);

      morlet_history_store (
          history, column, span->values + i * mcwt_config_column_size (writer->config));
      *column.stamp = (MorletStamp){ time_within (&stamp, pixel, pixels),
        time_within (&stamp, pixel + 1, pixels), stamp.invalid,
        self->unmarked_break && history->end > 1 };
      self->unmarked_break = FALSE;
    }
  }
}

/* If the page ends by the frame's end, within a column that is not done yet, the one before that
 * fills it. */
static void
finish_page (VideoWriter *self)
{
  const MorletColumnClock *clock = self->frames.writer.clock;
  MorletHistory *history = morlet_painter_history (self->frames.painter);
  const gint64 missing = (history->capacity - history->end % history->capacity) % history->capacity;
  /* The frame's end was rounded down to a sample. */
  const gint64 samples = samples_before (self, self->frame + 1) + 1 -
      (gint64) morlet_clock_sample (clock, clock->written);

  if (history->end == history->first ||
      self->owed_pixels + (gdouble) samples / self->pixel_samples <= (gdouble) missing + ROUNDING)
    return;
  for (gint64 i = 0; i < missing; i++)
    morlet_history_repeat (history);
  self->owed_pixels -= (gdouble) missing;
}

static MorletTimes
times_of_frame (const VideoWriter *self)
{
  return morlet_timeline_stamp_sequence (self->frames.writer.timeline,
      frame_start (self, self->frame), frame_start (self, self->frame + 1));
}

static gboolean
due (const MorletWriter *writer, GstClockTime *pts)
{
  const VideoWriter *self = (const VideoWriter *) writer;
  const MorletColumnClock *clock = writer->clock;
  const gint64 heard = (gint64) morlet_clock_heard (clock);

  *pts = times_of_frame (self).pts;
  if (!writer->timeline->running)
    return FALSE;
  /* A frame in which the next run starts waits for that. */
  if (is_last (self))
    return morlet_clock_is_drained (clock) &&
        writer->timeline->next_offset >= (GstClockTimeDiff) frame_start (self, self->frame + 1) &&
        (heard > samples_before (self, self->frame) || morlet_writer_columns (writer) > 0);
  return clock->written >= columns_by_frame_end (self) &&
      heard > samples_before (self, self->frame + 1);
}

static GstFlowReturn
emit (MorletWriter *writer)
{
  VideoWriter *self = (VideoWriter *) writer;
  const MorletTimes times = times_of_frame (self);
  /* A dropped frame leaves its columns in the meta for the next, so the last is never dropped. */
  const gboolean shown =
      morlet_qos_admits (writer->qos, &writer->timeline->segment, times, is_last (self));

  if (is_paged (writer->settings) && !is_last (self))
    finish_page (self);
  self->frame++;
  if (shown)
    return morlet_frame_writer_show (&self->frames, times);
  morlet_srcpad_mark_discont (writer->src);
  return GST_FLOW_OK;
}

const MorletWriterClass morlet_video_writer = { sizeof (VideoWriter), propose, configure, reset,
  fit, morlet_frame_writer_place, commit, due, emit, morlet_frame_writer_finalize };
