/* Threads that share out numbered tasks with their caller.
 *
 * Each thread works forwards through a range of its own, so that it meets its own data again in the
 * next job, and then takes from the far end of the others'. Denormals are flushed inside tasks. */
#pragma once

#include "apart.h"
#include <stdbool.h>

typedef struct McwtWorkers McwtWorkers;

/* `thread` is 0 for the caller, and below the count given to mcwt_workers_new(). */
typedef void (*McwtTask) (void *data, int task, int thread);

/* NULL when out of memory. If the system refuses a thread, the others do its share. */
McwtWorkers *mcwt_workers_new (int threads);
void mcwt_workers_free (McwtWorkers *workers);

/* Starts tasks 0 to count - 1 in the background. The job before must be over. */
void mcwt_workers_start (McwtWorkers *workers, McwtTask task, void *data, int count);

/* Does one task, or if none is left to take waits a moment. */
void mcwt_workers_help (McwtWorkers *workers);

/* Drops the tasks that are not yet begun, and waits for the others. */
void mcwt_workers_cancel (McwtWorkers *workers);

/* Cancels the job before, starts this one and finishes it. */
void mcwt_workers_run (McwtWorkers *workers, McwtTask task, void *data, int count);
