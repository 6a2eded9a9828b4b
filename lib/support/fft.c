#include "fft.h"

#include "lib/mcwt.h"
#include <complex.h>
#include <pthread.h>

/* Measured plans would change the bits from run to run. */
#define FLAGS FFTW_ESTIMATE

static pthread_mutex_t planner = PTHREAD_MUTEX_INITIALIZER;

/* FFTW's planner is one for the whole process. Its own lock keeps the host's planning apart from
 * ours. In a host that links libfftw3f_omp it does nothing, so our instances have one of their own
 * too. */
void
mcwt_init (void)
{
  static pthread_once_t once = PTHREAD_ONCE_INIT;

  pthread_once (&once, fftwf_make_planner_thread_safe);
}

static void
lock_planner (void)
{
  mcwt_init ();
  pthread_mutex_lock (&planner);
}

/* They take 0.6 of FFTW's time with AVX-512 and 0.9 with AVX2. Shorter vectors would lose. */
static bool
suits (const McwtKernels *kernels, int size)
{
  const int odd = size >> __builtin_ctz ((unsigned) size);

  return kernels->lanes >= 8 && odd <= 3 && size % 32 == 0;
}

void
mcwt_fft_reserve (McwtFft *fft, int size, int sign, const McwtKernels *kernels, McwtArena *arena)
{
  *fft = (McwtFft){ kernels, { size, .sign = (float) sign }, NULL };
  if (suits (kernels, size))
    mcwt_arena_reserve (arena, &fft->transform.twiddles, INT64_C (3) * size / 2);
}

static void
design_twiddles (const McwtTransform *transform)
{
  float *out = transform->twiddles;

  for (int k = 1; k < 4; k++) {
    const double complex step = cexp (transform->sign * 2 * MCWT_PI * I * k / transform->size);
    double complex twiddle = 1;

    for (int i = 0; i < transform->size / 4; i++, twiddle *= step) {
      *out++ = (float) creal (twiddle);
      *out++ = (float) cimag (twiddle);
    }
  }
}

bool
mcwt_fft_init (McwtFft *fft, float *in, float *out)
{
  const McwtTransform *transform = &fft->transform;

  if (transform->twiddles) {
    design_twiddles (transform);
    return true;
  }
  lock_planner ();
  fft->plan = fftwf_plan_dft_1d (
      transform->size, (fftwf_complex *) in, (fftwf_complex *) out, (int) transform->sign, FLAGS);
  pthread_mutex_unlock (&planner);
  return fft->plan != NULL;
}

void
mcwt_fft_clear (McwtFft *fft)
{
  if (!fft->plan)
    return;
  lock_planner ();
  fftwf_destroy_plan (fft->plan);
  pthread_mutex_unlock (&planner);
}

void
mcwt_fft_run (const McwtFft *fft, float *in, float *out)
{
  if (fft->plan)
    fftwf_execute_dft (fft->plan, (fftwf_complex *) in, (fftwf_complex *) out);
  else
    fft->kernels->fft (&fft->transform, in, out);
}
