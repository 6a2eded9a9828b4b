/* Moving pictures: frames on a steady grid, each showing the columns that end by its own end. */
#include "lib/arith.h"
#include "screen.h"
#include <math.h>

/* For caps that say 0/1. */
#define FALLBACK_FPS 30

typedef struct {
  MorletScreen screen;
  gint fps_n;
  gint fps_d;
  GstClockTime base; /* where in the run frame 0 starts */
  guint64 frame;
  gdouble pixels_per_column;
  gdouble owed_pixels;
} VideoWriter;

/* Samples per column, and per pixel. A column is one pixel wide, unless the samples are so few that
 * this would miss time-span by more than 2 %; then it is drawn wider. */
static gint64
choose_hop (const MorletSettings *settings, const McwtConfig *config, const GstCaps *caps,
    gdouble *pixel_samples)
{
  const gdouble exact = MIN (
      settings->time_span * config->rate / morlet_screen_layout (caps, settings, config).plot.width,
      G_MAXINT);
  const gdouble hop = settings->hop ? settings->hop : MAX (round (exact), 1);

  *pixel_samples = settings->hop || fabs (hop / exact - 1) <= 0.02 ? hop : exact;
  return (gint64) ceil (*pixel_samples);
}

static void
propose (const MorletWriter *self G_GNUC_UNUSED, MorletProposal *proposal)
{
  gdouble pixel_samples;

  morlet_screen_propose (proposal);
  proposal->config.hop =
      choose_hop (proposal->settings, &proposal->config, proposal->caps, &pixel_samples);
}

static gboolean
check (MorletProposal *proposal, GError **error)
{
  return morlet_screen_check (proposal,
      morlet_screen_layout (proposal->caps, proposal->settings, &proposal->config).plot.width,
      error);
}

static GstClockTime
frame_start (const VideoWriter *self, guint64 frame)
{
  return self->base +
      gst_util_uint64_scale (frame, (guint64) self->fps_d * GST_SECOND, (guint64) self->fps_n);
}

/* The samples of the run that end by a frame's start. */
static guint64
samples_before (const VideoWriter *self, guint64 frame)
{
  const guint64 rate = (guint64) self->screen.writer.progress->timeline.rate;

  return gst_util_uint64_scale_round (self->base, rate, GST_SECOND) +
      gst_util_uint64_scale (frame, (guint64) self->fps_d * rate, (guint64) self->fps_n);
}

static gboolean
configure (MorletWriter *writer, GstCaps *caps)
{
  VideoWriter *self = (VideoWriter *) writer;
  const McwtConfig *config = mcwt_engine_config (writer->progress->engine);
  const GstVideoInfo *info = &self->screen.info;
  gdouble pixel_samples;
  gint fps_n, fps_d;

  choose_hop (&writer->progress->settings, config, caps, &pixel_samples);
  self->pixels_per_column = (gdouble) config->hop / pixel_samples;
  self->owed_pixels = 0;
  morlet_screen_set_caps (&self->screen, caps);
  if (!morlet_screen_shape (&self->screen, pixel_samples / config->rate))
    return FALSE;

  fps_n = info->fps_n > 0 ? info->fps_n : FALLBACK_FPS;
  fps_d = info->fps_n > 0 ? info->fps_d : 1;
  if (self->fps_n && (fps_n != self->fps_n || fps_d != self->fps_d)) {
    self->base = frame_start (self, self->frame);
    self->frame = 0;
  }
  self->fps_n = fps_n;
  self->fps_d = fps_d;
  return TRUE;
}

static void
start (MorletWriter *writer, gboolean flushed)
{
  VideoWriter *self = (VideoWriter *) writer;
  const MorletProgress *progress = writer->progress;

  self->base = morlet_timeline_to_time (
      &progress->timeline, morlet_progress_sample (progress, progress->written));
  self->frame = 0;
  self->owed_pixels = 0;
  if (flushed)
    morlet_picture_erase (self->screen.picture);
}

/* Whether the run ends within the next frame, which then takes all columns that are left. */
static gboolean
is_last (const VideoWriter *self)
{
  const MorletProgress *progress = self->screen.writer.progress;

  return progress->phase != MORLET_PHASE_RUNNING &&
      morlet_progress_heard (progress) <= samples_before (self, self->frame + 1);
}

static gint64
columns_by_frame_end (const VideoWriter *self)
{
  const MorletProgress *progress = self->screen.writer.progress;

  return mcwt_floor_div ((gint64) (samples_before (self, self->frame + 1) - progress->offset),
      mcwt_engine_config (progress->engine)->hop);
}

static gint64
room (const MorletWriter *writer)
{
  const VideoWriter *self = (const VideoWriter *) writer;

  return is_last (self) ? G_MAXINT64
                        : MAX (columns_by_frame_end (self) - writer->progress->written, 0);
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
  MorletHistory *history = morlet_picture_history (self->screen.picture);
  const McwtConfig *config = mcwt_engine_config (writer->progress->engine);

  morlet_ledger_add (&writer->ledger, span);
  for (gint i = 0; i < span->columns; i++) {
    const MorletStamp stamp = morlet_screen_stamp (&self->screen, span, i);
    gint64 pixels;

    self->owed_pixels += self->pixels_per_column;
    pixels = (gint64) (self->owed_pixels + 1e-9);
    self->owed_pixels -= (gdouble) pixels;
    for (gint64 pixel = MAX (pixels - history->capacity, 0); pixel < pixels; pixel++) {
      const MorletColumn column = morlet_history_append (history);

      morlet_history_store (history, column, span->values + i * mcwt_config_column_size (config));
      *column.stamp = (MorletStamp){ time_within (&stamp, pixel, pixels),
        time_within (&stamp, pixel + 1, pixels), stamp.invalid };
    }
  }
}

static MorletTimes
times_of_frame (const VideoWriter *self)
{
  return morlet_timeline_stamp (&self->screen.writer.progress->timeline,
      frame_start (self, self->frame), frame_start (self, self->frame + 1));
}

static gboolean
due (const MorletWriter *writer)
{
  const VideoWriter *self = (const VideoWriter *) writer;
  const MorletProgress *progress = writer->progress;
  const guint64 heard = morlet_progress_heard (progress);

  if (is_last (self))
    return morlet_progress_drained (progress) &&
        (heard > samples_before (self, self->frame) || writer->ledger.extent.columns > 0);
  return progress->written >= columns_by_frame_end (self) &&
      heard > samples_before (self, self->frame + 1);
}

static GstClockTime
frame_time (const MorletWriter *writer)
{
  return times_of_frame ((const VideoWriter *) writer).pts;
}

static GstFlowReturn
emit (MorletWriter *writer)
{
  VideoWriter *self = (VideoWriter *) writer;
  const MorletTimes times = times_of_frame (self);
  /* A dropped frame leaves its columns in the ledger for the next, so the last is never dropped. */
  const gboolean dropped = !is_last (self) &&
      morlet_output_drops (writer->output, &writer->progress->timeline.segment, times);

  self->frame++;
  return dropped ? GST_FLOW_OK : morlet_screen_show (&self->screen, times);
}

static gboolean
between_buffers (const MorletWriter *writer)
{
  return writer->ledger.extent.columns == 0;
}

static GstClockTime
latency (const MorletWriter *writer)
{
  const VideoWriter *self = (const VideoWriter *) writer;

  return frame_start (self, 1) - self->base;
}

const MorletWriterClass morlet_video_writer = {
  .size = sizeof (VideoWriter),
  .one_span = TRUE,
  .propose = propose,
  .check = check,
  .configure = configure,
  .follow = morlet_screen_follow,
  .clear = morlet_screen_clear,
  .start = start,
  .room = room,
  .reserve = morlet_screen_reserve,
  .commit = commit,
  .due = due,
  .frame_time = frame_time,
  .emit = emit,
  .between_buffers = between_buffers,
  .latency = latency,
};
