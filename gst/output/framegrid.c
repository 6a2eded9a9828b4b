#include "framegrid.h"

/* For caps that say 0/1. */
#define FALLBACK_FPS 30

static GstClockTime
time_of (const MorletFrameGrid *grid, guint64 frame)
{
  return grid->base +
      gst_util_uint64_scale (frame, (guint64) grid->fps_d * GST_SECOND, (guint64) grid->fps_n);
}

static gint64
samples_before (const MorletFrameGrid *grid, guint64 frame)
{
  const guint64 rate = (guint64) grid->timeline->rate;
  const GstClockTimeDiff base = (GstClockTimeDiff) grid->base - grid->timeline->offset;
  const gint64 samples =
      (gint64) gst_util_uint64_scale_round ((guint64) ABS (base), rate, GST_SECOND);

  return (base < 0 ? -samples : samples) +
      (gint64) gst_util_uint64_scale (frame, (guint64) grid->fps_d * rate, (guint64) grid->fps_n);
}

void
morlet_frame_grid_set_rate (
    MorletFrameGrid *grid, const MorletTimeline *timeline, gint fps_n, gint fps_d)
{
  if (fps_n <= 0) {
    fps_n = FALLBACK_FPS;
    fps_d = 1;
  }
  if (grid->fps_n && (fps_n != grid->fps_n || fps_d != grid->fps_d)) {
    grid->base = time_of (grid, grid->next);
    grid->next = 0;
  }
  grid->timeline = timeline;
  grid->fps_n = fps_n;
  grid->fps_d = fps_d;
}

void
morlet_frame_grid_restart (MorletFrameGrid *grid, guint64 sample)
{
  const GstClockTimeDiff time = (GstClockTimeDiff) morlet_timeline_to_time (grid->timeline, sample);

  grid->base = (guint64) MAX (grid->timeline->offset + time, 0);
  grid->next = 0;
}

void
morlet_frame_grid_resume (MorletFrameGrid *grid)
{
  const guint64 elapsed =
      (guint64) MAX (grid->timeline->offset - (GstClockTimeDiff) grid->base + 1, 0);
  const guint64 frame =
      gst_util_uint64_scale (elapsed, (guint64) grid->fps_n, (guint64) grid->fps_d * GST_SECOND);
  const guint64 first = frame - (frame > 0 && time_of (grid, frame) >= grid->base + elapsed);

  grid->next = MAX (grid->next, first);
}

void
morlet_frame_grid_advance (MorletFrameGrid *grid)
{
  grid->next++;
}

GstClockTime
morlet_frame_grid_frame_duration (const MorletFrameGrid *grid)
{
  return time_of (grid, 1) - grid->base;
}

MorletTimes
morlet_frame_grid_times (const MorletFrameGrid *grid)
{
  return morlet_timeline_stamp_sequence (
      grid->timeline, time_of (grid, grid->next), time_of (grid, grid->next + 1));
}

gint64
morlet_frame_grid_start (const MorletFrameGrid *grid)
{
  return samples_before (grid, grid->next);
}

gint64
morlet_frame_grid_end (const MorletFrameGrid *grid)
{
  return samples_before (grid, grid->next + 1);
}

gboolean
morlet_frame_grid_spans_break (const MorletFrameGrid *grid)
{
  return grid->timeline->next_offset < (GstClockTimeDiff) time_of (grid, grid->next + 1);
}
