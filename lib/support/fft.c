#include "fft.h"

#include <pthread.h>

/* Measured plans would change the last bits from run to run. So would the host's wisdom, which even
 * an estimate uses, but only if it was gathered under the same restrictions. Hosts hardly ever ask
 * to conserve memory, and at our sizes that restricts nothing. */
#define FLAGS (FFTW_ESTIMATE | FFTW_CONSERVE_MEMORY)

/* In a host that links libfftw3f_omp, FFTW's lock does nothing, so our instances have their own. */
static pthread_mutex_t planner = PTHREAD_MUTEX_INITIALIZER;

/* FFTW's lock is a semaphore. If it is installed while the host is planning, the end of that plan
 * raises it, and from then on it admits two planners. So this runs as soon as we are loaded. */
__attribute__ ((constructor)) static void
install_planner_lock (void)
{
  fftwf_make_planner_thread_safe ();
}

fftwf_plan
mcwt_fft_new (int size, int sign, float *in, float *out)
{
  fftwf_plan plan;

  pthread_mutex_lock (&planner);
  plan = fftwf_plan_dft_1d (size, (fftwf_complex *) in, (fftwf_complex *) out, sign, FLAGS);
  pthread_mutex_unlock (&planner);
  return plan;
}

void
mcwt_fft_free (fftwf_plan plan)
{
  if (!plan)
    return;
  pthread_mutex_lock (&planner);
  fftwf_destroy_plan (plan);
  pthread_mutex_unlock (&planner);
}
