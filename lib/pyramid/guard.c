#include "guard.h"

#include "lib/plan/geometry.h"
#include <complex.h>
#include <math.h>
#include <string.h>

typedef struct {
  float *spectrum; /* [size] complex */
  float *samples;  /* the forward FFT's scratch, and then [2 size] */
} Buffers;

static Buffers
buffers_of (const McwtGuard *guard, int thread)
{
  float *spectrum = mcwt_scratch_of (&guard->scratch, thread);

  return (Buffers){ spectrum, spectrum + (ptrdiff_t) 2 * guard->forward.size };
}

void
mcwt_guard_reserve (McwtGuard *guard, int size, const McwtConfig *config, McwtArena *arena)
{
  mcwt_real_fft_reserve (&guard->forward, size, 2, config->kernels, arena);
  mcwt_arena_reserve_scratch (
      arena, &guard->scratch, INT64_C (2) * size + mcwt_real_fft_scratch_size (size));
}

/* The inverse FFT's real parts are then the guarded samples, and its imaginary parts those half a
 * sample later. */
static double complex
response (double frequency)
{
  const double fade = (fabs (frequency) - 0.48) / (0.004 * sqrt (2));

  return 0.5 * erfc (fade) * (1 + I * cexp (MCWT_PI * I * frequency));
}

bool
mcwt_guard_init (McwtGuard *guard)
{
  const Buffers buffers = buffers_of (guard, 0);
  const int size = guard->forward.size;

  guard->inverse = mcwt_fft_new (size, FFTW_BACKWARD, buffers.spectrum, buffers.samples);
  return guard->inverse &&
      mcwt_real_fft_init (&guard->forward, response, 1.0 / size, buffers.samples);
}

void
mcwt_guard_clear (McwtGuard *guard)
{
  mcwt_real_fft_clear (&guard->forward);
  mcwt_fft_free (guard->inverse);
}

void
mcwt_guard_run (
    const McwtGuard *guard, const McwtDelayLine *in, int64_t end, McwtDelayLine *out, int thread)
{
  const Buffers buffers = buffers_of (guard, thread);
  const int size = guard->forward.size;
  const int64_t fresh = 2 * (size - INT64_C (2) * MCWT_GUARD_REACH);

  for (int64_t start = out->end / 2 - MCWT_GUARD_REACH; start + size <= end; start += fresh / 2) {
    memcpy (
        buffers.samples, mcwt_delay_line_read (in, start, size), (size_t) size * sizeof (float));
    mcwt_real_fft_run (&guard->forward, buffers.samples, buffers.spectrum);
    mcwt_fft_run (guard->inverse, buffers.spectrum, buffers.samples);
    memcpy (mcwt_delay_line_append (out, fresh), buffers.samples + (ptrdiff_t) 2 * MCWT_GUARD_REACH,
        (size_t) fresh * sizeof (float));
  }
}
