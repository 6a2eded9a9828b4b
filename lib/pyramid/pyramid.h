/* The input, and each transformed signal at every rate that the plan uses. */
#pragma once

#include "guard.h"
#include "lib/kernels/kernels.h"
#include "lib/plan/plan.h"

/* The most samples in one append. */
#define MCWT_CHUNK 8192

typedef struct {
  const McwtConfig *config;
  const McwtPlan *plan;
  McwtDelayLine *lines;  /* [signals][guard level to top level] */
  McwtDelayLine *inputs; /* [channels] when mixing; otherwise level 0 is the input */
  int64_t *behind;       /* per level: samples that rows reach behind a column */
  int64_t mirrored;      /* samples that `reflect` puts before the start */
  McwtGuard guard;
  int64_t guard_lag; /* it runs this late, so that its rows find their samples in the cache */
  float halfband_taps[MCWT_HALFBAND_TAPS];
} McwtPyramid;

/* Rows may be computed as far as `window` samples behind the newest. The input is kept for
 * `history` samples more. */
bool mcwt_pyramid_reserve (McwtPyramid *pyramid, const McwtConfig *config, const McwtPlan *plan,
    int64_t window, int64_t history, McwtArena *arena);
bool mcwt_pyramid_init (McwtPyramid *pyramid);
void mcwt_pyramid_clear (McwtPyramid *pyramid);

/* Forgets everything. The next sample is at `start`. */
void mcwt_pyramid_rewind (McwtPyramid *pyramid, int64_t start);

/* Takes samples as mcwt_engine_push() does. Returns MCWT_INPUT_*. */
unsigned mcwt_pyramid_append (
    McwtPyramid *pyramid, const float *const *planes, ptrdiff_t stride, int count);

/* Makes the samples of `target` the mirror image of those of `stream`, as often as it takes. They
 * lie just before the stream, or else are appended. */
void mcwt_pyramid_reflect (McwtPyramid *pyramid, McwtRange stream, McwtRange target);

/* Brings one signal's other levels up to the input before `end`. */
void mcwt_pyramid_update (McwtPyramid *pyramid, int signal, int64_t end, int thread);

McwtDelayLine *mcwt_pyramid_level (const McwtPyramid *pyramid, int signal, int level);
McwtDelayLine *mcwt_pyramid_input (const McwtPyramid *pyramid, int channel);
