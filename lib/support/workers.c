#include "workers.h"

#include "apart.h"
#include "denormals.h"
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

/* Waking a thread takes about as long as a job, so an idle worker first polls for this long. */
#define POLL_NANOSECONDS 200000
#define POLLS_PER_YIELD 512

typedef struct {
  /* Its unclaimed tasks: the first in the low half, one past the last in the high half. */
  _Alignas(MCWT_APART) _Atomic uint64_t range;
  McwtWorkers *workers;
  pthread_t thread;
  unsigned polls;
} Worker;

struct McwtWorkers {
  McwtTask task;
  void *data;
  int threads; /* with the caller */
  atomic_int sleepers;
  atomic_bool quit;
  pthread_mutex_t lock;
  pthread_cond_t wake;
  _Alignas(MCWT_APART) atomic_uint jobs;
  _Alignas(MCWT_APART) atomic_int finished; /* by the other threads */
  Worker each[];
};

static int
range_length (uint64_t range)
{
  return (int) (range >> 32) - (int) (uint32_t) range;
}

/* Runs one task, unless none is left. The job is read only after the claim, so that a thread that
 * wakes late simply joins the next one. */
static bool
work (McwtWorkers *workers, int thread)
{
  const int threads = workers->threads;

  for (int i = 0; i < threads; i++) {
    _Atomic uint64_t *range = &workers->each[(thread + threads - i) % threads].range;

    for (uint64_t seen = *range; range_length (seen) > 0;) {
      const uint64_t rest = i ? seen - (UINT64_C (1) << 32) : seen + 1;

      if (atomic_compare_exchange_weak (range, &seen, rest)) {
        workers->task (workers->data, (int) (i ? rest >> 32 : (uint32_t) seen), thread);
        return true;
      }
    }
  }
  return false;
}

/* Now and then it lets another thread have the core, which may be the one that is waited for.
 * Returns whether it did. */
static bool
relax (Worker *worker)
{
#if defined(__x86_64__)
  __builtin_ia32_pause ();
#elif defined(__aarch64__)
  __asm__ volatile("yield");
#endif
  if (++worker->polls % POLLS_PER_YIELD)
    return false;
  sched_yield ();
  return true;
}

static int64_t
now (void)
{
  struct timespec time;

  clock_gettime (CLOCK_MONOTONIC, &time);
  return time.tv_sec * INT64_C (1000000000) + time.tv_nsec;
}

static void
wait_for_job (Worker *worker, unsigned last)
{
  McwtWorkers *workers = worker->workers;
  const int64_t deadline = now () + POLL_NANOSECONDS;

  do {
    if (workers->jobs != last)
      return;
  } while (!relax (worker) || now () < deadline);

  pthread_mutex_lock (&workers->lock);
  workers->sleepers++;
  while (workers->jobs == last)
    pthread_cond_wait (&workers->wake, &workers->lock);
  workers->sleepers--;
  pthread_mutex_unlock (&workers->lock);
}

static void
announce_job (McwtWorkers *workers)
{
  workers->jobs++;
  if (workers->sleepers > 0) {
    pthread_mutex_lock (&workers->lock);
    pthread_cond_broadcast (&workers->wake);
    pthread_mutex_unlock (&workers->lock);
  }
}

static void *
worker_main (void *data)
{
  Worker *worker = data;
  McwtWorkers *workers = worker->workers;

  mcwt_flush_denormals_begin ();
  for (unsigned job = 0;;) {
    int done = 0;

    wait_for_job (worker, job);
    job = workers->jobs;
    if (workers->quit)
      return NULL;
    while (work (workers, (int) (worker - workers->each)))
      done++;
    workers->finished += done;
  }
}

McwtWorkers *
mcwt_workers_new (int threads)
{
  McwtWorkers *workers = mcwt_allocate_apart (sizeof *workers + (size_t) threads * sizeof (Worker));

  if (!workers)
    return NULL;
  *workers = (McwtWorkers){ .threads = 1 };
  pthread_mutex_init (&workers->lock, NULL);
  pthread_cond_init (&workers->wake, NULL);
  for (int i = 0; i < threads; i++)
    workers->each[i] = (Worker){ .workers = workers };
  while (workers->threads < threads &&
      pthread_create (&workers->each[workers->threads].thread, NULL, worker_main,
          &workers->each[workers->threads]) == 0)
    workers->threads++;
  return workers;
}

void
mcwt_workers_free (McwtWorkers *workers)
{
  if (!workers)
    return;
  workers->quit = true;
  announce_job (workers);
  for (int i = 1; i < workers->threads; i++)
    pthread_join (workers->each[i].thread, NULL);
  pthread_cond_destroy (&workers->wake);
  pthread_mutex_destroy (&workers->lock);
  free (workers);
}

static void
share_out (McwtWorkers *workers, McwtTask task, void *data, int count)
{
  const uint64_t threads = (uint64_t) workers->threads;

  workers->task = task;
  workers->data = data;
  workers->finished = 0;
  for (uint64_t i = 0; i < threads; i++)
    workers->each[i].range =
        (i + 1) * (uint64_t) count / threads << 32 | i * (uint64_t) count / threads;
  announce_job (workers);

  while (work (workers, 0))
    count--;
  while (workers->finished < count)
    relax (&workers->each[0]);
}

void
mcwt_workers_run (McwtWorkers *workers, McwtTask task, void *data, int count)
{
  if (workers->threads > 1 && count > 1)
    share_out (workers, task, data, count);
  else
    for (int i = 0; i < count; i++)
      task (data, i, 0);
}
