/* The Nyquist guard: the input through G(ν), at twice its rate, so that rows near Nyquist can use
 * the same short wavelets as all others. G's 353 taps are convolved by overlap-save. */
#pragma once

#include "delayline.h"
#include "realfft.h"

typedef struct {
  McwtRealFft forward;
  fftwf_plan inverse;
  McwtScratch scratch;
} McwtGuard;

void mcwt_guard_reserve (McwtGuard *guard, int size, const McwtConfig *config, McwtArena *arena);
bool mcwt_guard_init (McwtGuard *guard);
void mcwt_guard_clear (McwtGuard *guard);

/* Appends every segment that the input up to `end` completes. Segments lie at fixed positions. */
void mcwt_guard_run (
    const McwtGuard *guard, const McwtDelayLine *in, int64_t end, McwtDelayLine *out, int thread);
