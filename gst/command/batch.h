/* All the tasks, shared out among the cores. */
#pragma once

#include "tasks.h"

/* Both return whether every task that was begun succeeded. `interruptions` is as for a job, and
 * after the first no further task is begun. */
gboolean morlet_batch_run (
    const MorletRequest *request, const GArray *tasks, const gint *interruptions);
gboolean morlet_batch_print (
    const MorletRequest *request, const GArray *tasks, const gchar *program);
