/* Threads that share out numbered tasks with their caller. */
#pragma once

typedef struct McwtWorkers McwtWorkers;

/* `thread` is 0 for the caller, and below the count given to mcwt_workers_new(). */
typedef void (*McwtTask) (void *data, int task, int thread);

/* NULL when out of memory. If the system refuses a thread, the others do its share. */
McwtWorkers *mcwt_workers_new (int threads);
void mcwt_workers_free (McwtWorkers *workers);

/* Returns when tasks 0 to count - 1 are done. Denormals are flushed inside them. */
void mcwt_workers_run (McwtWorkers *workers, McwtTask task, void *data, int count);
