/* The pipeline for one task: a source, the element, and what the output needs. */
#pragma once

#include "launch.h"
#include "source/filesrc.h"
#include "tasks.h"

typedef struct {
  const MorletRequest *request;
  const MorletTask *task;
  guint threads;

  MorletLaunch launch;
  MorletSourceFormat format;
  GstElement *source;
  GstElement *transform;
  GstElement *sink;    /* the file's or the window's */
  GstElement *speaker; /* beside a window, or NULL */
} MorletPipeline;

void morlet_pipeline_init (
    MorletPipeline *pipeline, const MorletRequest *request, const MorletTask *task, guint threads);
void morlet_pipeline_clear (MorletPipeline *pipeline);

/* Adds the source, and learns its format. `cancelled` is an atomic flag. */
gboolean morlet_pipeline_open (MorletPipeline *pipeline, const gint *cancelled, GError **error);

/* Adds the rest, to write to `path`, which is NULL for a window. `scratch` is a folder for
 * temporary files, or NULL for the system's. */
gboolean morlet_pipeline_complete (
    MorletPipeline *pipeline, const gchar *path, const gchar *scratch, GError **error);
