/* Standard error: messages of one line each, and on a terminal a progress bar below them. Any
 * thread may call these. */
#pragma once

#include <glib.h>

/* `label` names the file that it is about, or is NULL. */
void morlet_report (const gchar *label, const gchar *format, ...) G_GNUC_PRINTF (2, 3);

void morlet_progress_begin (guint tasks);

/* Adds a share of one task. */
void morlet_progress_add (gdouble share);

/* For a task of unknown length: how much audio it has taken. */
void morlet_progress_show_time (const gchar *activity, gdouble seconds);

void morlet_progress_end (void);
