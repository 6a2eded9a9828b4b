#include "guard.h"

#include "lib/kernels/kernels.h"
#include "lib/plan/plan.h"
#include <math.h>
#include <string.h>

typedef struct {
  float *samples;  /* [2 size] */
  float *spectrum; /* [size + 1] complex */
} Buffers;

static int64_t
scratch_size (const McwtGuard *guard)
{
  return 4 * guard->size + MCWT_LANES;
}

static Buffers
buffers_of (const McwtGuard *guard, int thread)
{
  float *samples = guard->scratch + thread * scratch_size (guard);

  return (Buffers){ samples, samples + (ptrdiff_t) 2 * guard->size };
}

void
mcwt_guard_reserve (McwtGuard *guard, int size, int threads, McwtArena *arena)
{
  guard->size = size;
  mcwt_arena_reserve (arena, &guard->gains, size);
  mcwt_arena_reserve (arena, &guard->scratch, threads * scratch_size (guard));
}

bool
mcwt_guard_init (McwtGuard *guard)
{
  const Buffers buffers = buffers_of (guard, 0);

  for (int i = 0; i < guard->size; i++) {
    const int bin = i / 2;
    const double fade = ((double) bin / guard->size - 0.48) / (0.004 * sqrt (2));

    guard->gains[i] = (float) (0.5 * erfc (fade) / guard->size);
  }

  guard->forward = mcwt_fft_plan_forward (guard->size, buffers.samples, buffers.spectrum);
  guard->inverse = mcwt_fft_plan_inverse (2 * guard->size, buffers.spectrum, buffers.samples);
  return guard->forward && guard->inverse;
}

void
mcwt_guard_clear (McwtGuard *guard)
{
  mcwt_fft_destroy (guard->forward);
  mcwt_fft_destroy (guard->inverse);
}

void
mcwt_guard_run (
    const McwtGuard *guard, const McwtDelayLine *in, int64_t end, McwtDelayLine *out, int thread)
{
  const Buffers buffers = buffers_of (guard, thread);
  fftwf_complex *spectrum = (fftwf_complex *) buffers.spectrum;
  const size_t size = (size_t) guard->size;
  const int64_t fresh = 2 * (guard->size - INT64_C (2) * MCWT_GUARD_REACH);

  for (int64_t start = out->end / 2 - MCWT_GUARD_REACH; start + guard->size <= end;
       start += fresh / 2) {
    memcpy (buffers.samples, mcwt_delay_line_at (in, start), size * sizeof (float));
    fftwf_execute_dft_r2c (guard->forward, buffers.samples, spectrum);
    for (size_t i = 0; i < size; i++)
      buffers.spectrum[i] *= guard->gains[i];
    memset (buffers.spectrum + size, 0, (size + 2) * sizeof (float));
    fftwf_execute_dft_c2r (guard->inverse, spectrum, buffers.samples);
    memcpy (mcwt_delay_line_append (out, fresh), buffers.samples + (ptrdiff_t) 2 * MCWT_GUARD_REACH,
        (size_t) fresh * sizeof (float));
  }
}
