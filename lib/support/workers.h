/* Threads that share out numbered tasks with their caller.
 *
 * Each thread works forwards through a range of its own, so that it meets its own data again in the
 * next job, and then takes from the far end of the others'. The threads flush denormals, and the
 * caller is to do the same. */
#pragma once

typedef struct McwtWorkers McwtWorkers;

/* `thread` is 0 for the caller, and below the count given to mcwt_workers_new(). */
typedef void (*McwtTask) (void *data, int task, int thread);

/* NULL when out of memory. If the system refuses a thread, the others do its share. */
McwtWorkers *mcwt_workers_new (int threads);
void mcwt_workers_free (McwtWorkers *workers);

/* Runs tasks 0 to count - 1, and returns when all are done. */
void mcwt_workers_run (McwtWorkers *workers, McwtTask task, void *data, int count);
