/* When the frames of a moving picture start. They lie on one grid through a sequence of runs. */
#pragma once

#include "gst/common/timeline.h"

typedef struct {
  const MorletTimeline *timeline;
  gint fps_n; /* 0 before the first rate */
  gint fps_d;
  GstClockTime base; /* where in the sequence frame 0 starts */
  guint64 next;      /* the frame that is to be sent next */
} MorletFrameGrid;

/* The next frame keeps its start. */
void morlet_frame_grid_set_rate (
    MorletFrameGrid *grid, const MorletTimeline *timeline, gint fps_n, gint fps_d);

/* A new grid, from a sample of the run on. */
void morlet_frame_grid_restart (MorletFrameGrid *grid, guint64 sample);

/* For a run that resumes the sequence: leaves out the frames that lie wholly in the hole. */
void morlet_frame_grid_resume (MorletFrameGrid *grid);
void morlet_frame_grid_advance (MorletFrameGrid *grid);

GstClockTime morlet_frame_grid_frame_duration (const MorletFrameGrid *grid);

/* Of the next frame: its timestamps, and the samples of the run before its start and its end. Those
 * are negative if the run starts later. */
MorletTimes morlet_frame_grid_times (const MorletFrameGrid *grid);
gint64 morlet_frame_grid_start (const MorletFrameGrid *grid);
gint64 morlet_frame_grid_end (const MorletFrameGrid *grid);

/* Whether the run after this one is known to start within the next frame. */
gboolean morlet_frame_grid_spans_break (const MorletFrameGrid *grid);
