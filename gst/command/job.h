/* Does one task, and reports what goes wrong. */
#pragma once

#include "tasks.h"

/* What a model that is fed from many files needs to be the same. */
typedef struct {
  GBytes *frequencies; /* NULL if there was no output */
  guint rate;
  guint hop;
} MorletAxes;

/* `interruptions` is an atomic count: the first finishes the output with what has been read, and
 * the second abandons it. The caller frees `axes->frequencies`. */
gboolean morlet_job_run (const MorletRequest *request, const MorletTask *task, guint threads,
    const gint *interruptions, MorletAxes *axes);

/* Prints its gst-launch-1.0 line instead, which begins with `program`. */
gboolean morlet_job_print (
    const MorletRequest *request, const MorletTask *task, guint threads, const gchar *program);
