#include "fft.h"

#include <pthread.h>

/* Measured plans would change the bits from run to run. */
#define FLAGS FFTW_ESTIMATE

static pthread_mutex_t planner = PTHREAD_MUTEX_INITIALIZER;

/* FFTW's own lock keeps the host's planning apart from ours. In a host that links libfftw3f_omp it
 * does nothing, so our instances have one of their own too. */
static void
lock_planner (void)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;

  pthread_once (&once, fftwf_make_planner_thread_safe);
  pthread_mutex_lock (&planner);
}

static fftwf_plan
unlock_planner (fftwf_plan plan)
{
  pthread_mutex_unlock (&planner);
  return plan;
}

fftwf_plan
mcwt_fft_plan (int size, int sign, float *in, float *out)
{
  lock_planner ();
  return unlock_planner (
      fftwf_plan_dft_1d (size, (fftwf_complex *) in, (fftwf_complex *) out, sign, FLAGS));
}

void
mcwt_fft_destroy (fftwf_plan plan)
{
  if (!plan)
    return;
  lock_planner ();
  fftwf_destroy_plan (plan);
  unlock_planner (NULL);
}
