/* Moving pictures: frames on a steady grid, each showing the columns that end by its own end. */
#include "framewriter.h"
#include <math.h>

/* For caps that say 0/1. */
#define FALLBACK_FPS 30

typedef struct {
  MorletFrameWriter frames;
  gint fps_n;
  gint fps_d;
  GstClockTime base; /* where in the run frame 0 starts */
  guint64 frame;
  gdouble pixels_per_column;
  gdouble owed_pixels;
} VideoWriter;

/* A column is one pixel wide, unless the samples are so few that this would miss time-span by more
 * than 2 %; then it is drawn wider. */
static gdouble
samples_per_pixel (const MorletSettings *settings, gint rate, gint pixels)
{
  const gdouble exact = MIN (settings->time_span * rate / pixels, G_MAXINT);
  const gdouble hop = settings->hop ? settings->hop : MAX (round (exact), 1);

  return settings->hop || fabs (hop / exact - 1) <= 0.02 ? hop : exact;
}

static gboolean
plan_engine (const MorletWriter *self G_GNUC_UNUSED, MorletPlan *plan, GError **error)
{
  gint pixels;

  if (!morlet_frame_writer_plan (plan, 1, &pixels, error))
    return FALSE;
  plan->config.hop = (gint64) ceil (samples_per_pixel (plan->settings, plan->config.rate, pixels));
  return TRUE;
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
  const MorletWriter *writer = &self->frames.writer;
  const guint64 rate = (guint64) writer->timeline->rate;

  return gst_util_uint64_scale_round (self->base, rate, GST_SECOND) +
      gst_util_uint64_scale (frame, (guint64) self->fps_d * rate, (guint64) self->fps_n);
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

  pixel_samples = samples_per_pixel (writer->settings, writer->config->rate, layout->plot.width);
  self->pixels_per_column = (gdouble) writer->config->hop / pixel_samples;
  self->owed_pixels = 0;
  return morlet_frame_writer_shape (&self->frames, pixel_samples / writer->config->rate)
      ? GST_FLOW_OK
      : GST_FLOW_ERROR;
}

static void
reset (MorletWriter *writer, gboolean flushed)
{
  VideoWriter *self = (VideoWriter *) writer;
  const MorletTransform *transform = writer->transform;

  self->base = morlet_timeline_to_time (
      writer->timeline, morlet_transform_sample (transform, transform->written));
  self->frame = 0;
  self->owed_pixels = 0;
  morlet_meta_open (&writer->meta, 0);
  if (flushed)
    morlet_painter_erase (self->frames.painter);
}

/* Whether the run ends within the next frame, which then takes all columns that are left. */
static gboolean
is_last (const VideoWriter *self)
{
  const MorletTransform *transform = self->frames.writer.transform;

  return transform->phase != MORLET_PHASE_RUNNING &&
      morlet_transform_heard (transform) <= samples_before (self, self->frame + 1);
}

static gint64
columns_by_frame_end (const VideoWriter *self)
{
  const MorletTransform *transform = self->frames.writer.transform;
  const guint64 end = samples_before (self, self->frame + 1);

  return (gint64) (end - MIN (transform->offset, end)) / transform->config->hop;
}

static GstFlowReturn
reserve (MorletWriter *writer, McwtSpan *span, gint64 ready)
{
  VideoWriter *self = (VideoWriter *) writer;

  return morlet_frame_writer_reserve (&self->frames, span,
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
  const McwtConfig *config = writer->config;

  morlet_meta_add (&writer->meta, span);
  for (gint i = 0; i < span->columns; i++) {
    const MorletStamp stamp = morlet_frame_writer_stamp (writer, span, i);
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
  return morlet_timeline_stamp (self->frames.writer.timeline, frame_start (self, self->frame),
      frame_start (self, self->frame + 1));
}

static gboolean
due (const MorletWriter *writer, GstClockTime *pts)
{
  const VideoWriter *self = (const VideoWriter *) writer;
  const MorletTransform *transform = writer->transform;
  const guint64 heard = morlet_transform_heard (transform);

  *pts = times_of_frame (self).pts;
  if (is_last (self))
    return morlet_transform_is_drained (transform) &&
        (heard > samples_before (self, self->frame) || morlet_writer_columns (writer) > 0);
  return transform->written >= columns_by_frame_end (self) &&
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

  self->frame++;
  return shown ? morlet_frame_writer_show (&self->frames, times) : GST_FLOW_OK;
}

const MorletWriterClass morlet_video_writer = { sizeof (VideoWriter), plan_engine, configure, reset,
  reserve, commit, due, emit, morlet_frame_writer_finalize };
