#include "workers.h"

#include "kernels/kernels.h"
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

/* Waking a thread takes about as long as a task, so an idle worker first polls for this long. */
#define POLL_NANOSECONDS 200000
#define POLLS_PER_YIELD 64

typedef struct {
  McwtWorkers *workers;
  pthread_t thread;
  int number;
} Worker;

struct McwtWorkers {
  /* The unclaimed tasks: the first in the low half, one past the last in the high half. The caller
   * takes from the front and the workers from the back, so each tends to meet its own data again.
   */
  _Atomic uint64_t unclaimed;
  atomic_int unfinished;
  atomic_int sleepers;
  atomic_bool quit;
  McwtTask task;
  void *data;
  pthread_mutex_t lock;
  pthread_cond_t wake;
  int started;
  Worker threads[];
};

static bool
any_left (uint64_t unclaimed)
{
  return (uint32_t) unclaimed < unclaimed >> 32;
}

static void
work (McwtWorkers *workers, int thread)
{
  uint64_t seen = workers->unclaimed;

  while (any_left (seen)) {
    const uint64_t rest = thread ? seen - (UINT64_C (1) << 32) : seen + 1;

    if (atomic_compare_exchange_weak (&workers->unclaimed, &seen, rest)) {
      workers->task (workers->data, (int) (thread ? rest >> 32 : (uint32_t) seen), thread);
      workers->unfinished--;
      seen = workers->unclaimed;
    }
  }
}

/* Lets another thread have the core now and then: it may be the one that is waited for. */
static void
relax (unsigned poll)
{
  if (poll % POLLS_PER_YIELD == 0)
    sched_yield ();
#if defined(__x86_64__)
  __builtin_ia32_pause ();
#elif defined(__aarch64__)
  __asm__ volatile("yield");
#endif
}

static int64_t
now (void)
{
  struct timespec time;

  clock_gettime (CLOCK_MONOTONIC, &time);
  return time.tv_sec * INT64_C (1000000000) + time.tv_nsec;
}

static bool
needed (McwtWorkers *workers)
{
  return any_left (workers->unclaimed) || workers->quit;
}

static void
wait_until_needed (McwtWorkers *workers)
{
  const int64_t deadline = now () + POLL_NANOSECONDS;

  for (unsigned poll = 1; poll % POLLS_PER_YIELD || now () < deadline; poll++) {
    if (needed (workers))
      return;
    relax (poll);
  }

  pthread_mutex_lock (&workers->lock);
  workers->sleepers++;
  while (!needed (workers))
    pthread_cond_wait (&workers->wake, &workers->lock);
  workers->sleepers--;
  pthread_mutex_unlock (&workers->lock);
}

static void
wake_sleepers (McwtWorkers *workers)
{
  if (workers->sleepers > 0) {
    pthread_mutex_lock (&workers->lock);
    pthread_cond_broadcast (&workers->wake);
    pthread_mutex_unlock (&workers->lock);
  }
}

static void *
worker_main (void *data)
{
  const Worker *worker = data;

  mcwt_flush_denormals_begin ();
  while (!worker->workers->quit) {
    work (worker->workers, worker->number);
    wait_until_needed (worker->workers);
  }
  return NULL;
}

McwtWorkers *
mcwt_workers_new (int threads)
{
  McwtWorkers *workers = calloc (1, sizeof *workers + (size_t) threads * sizeof (Worker));

  if (!workers)
    return NULL;
  pthread_mutex_init (&workers->lock, NULL);
  pthread_cond_init (&workers->wake, NULL);
  while (workers->started < threads - 1) {
    Worker *worker = &workers->threads[workers->started];

    worker->workers = workers;
    worker->number = workers->started + 1;
    if (pthread_create (&worker->thread, NULL, worker_main, worker) != 0)
      break;
    workers->started++;
  }
  return workers;
}

void
mcwt_workers_free (McwtWorkers *workers)
{
  if (!workers)
    return;
  workers->quit = true;
  wake_sleepers (workers);
  for (int i = 0; i < workers->started; i++)
    pthread_join (workers->threads[i].thread, NULL);
  pthread_cond_destroy (&workers->wake);
  pthread_mutex_destroy (&workers->lock);
  free (workers);
}

void
mcwt_workers_run (McwtWorkers *workers, McwtTask task, void *data, int count)
{
  const uint64_t saved = mcwt_flush_denormals_begin ();

  if (workers->started == 0 || count == 1) {
    for (int i = 0; i < count; i++)
      task (data, i, 0);
  } else {
    workers->task = task;
    workers->data = data;
    workers->unfinished = count;
    workers->unclaimed = (uint64_t) count << 32;
    wake_sleepers (workers);
    work (workers, 0);
    for (unsigned poll = 1; workers->unfinished > 0; poll++)
      relax (poll);
  }
  mcwt_flush_denormals_end (saved);
}
