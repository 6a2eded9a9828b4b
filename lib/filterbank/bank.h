/* The filter bank: every group of the plan over every signal of the pyramid. It yields raw columns,
 * [signals][convolved rows], of pooled power or of coefficients. Reassigned ones have the rows
 * that were asked for. */
#pragma once

#include "group.h"
#include "lib/pyramid/pyramid.h"
#include "lib/support/workers.h"

typedef struct {
  const McwtPyramid *pyramid;
  McwtGroup *groups;
  int group_count;
  int signals;
  int64_t signal_size;                      /* floats per signal in a raw column */
  int64_t column_size;                      /* floats per raw column */
  McwtPointCache *caches[MCWT_MAX_THREADS]; /* [cache_sets][signals][groups] */
  int cache_sets;
  uint64_t set_size; /* bytes */
  McwtScratch scratch;

  /* For the job that computes points ahead. */
  McwtRange anticipated;
  McwtDelayLine *inputs; /* [signals]: level 0 as it was at the start */
} McwtBank;

/* With one set of caches, which has room to anticipate `ahead` samples. */
bool mcwt_bank_reserve (
    McwtBank *bank, const McwtPyramid *pyramid, int64_t ahead, McwtArena *arena);
/* A set for one more thread. */
void mcwt_bank_add_caches (McwtBank *bank, McwtArena *arena);
bool mcwt_bank_init (McwtBank *bank);
void mcwt_bank_clear (McwtBank *bank);
void mcwt_bank_forget (McwtBank *bank);

/* With the caches of `thread`, which must have a set. */
void mcwt_bank_render (
    const McwtBank *bank, const McwtColumns *columns, McwtPowerSums sums, int signal, int thread);

/* With the groups shared out. */
void mcwt_bank_render_shared (
    const McwtBank *bank, const McwtColumns *columns, McwtWorkers *workers);

/* Points of one signal's group. Parts are numbered as [signals][groups]. */
McwtPoints mcwt_bank_points (const McwtBank *bank, int part, McwtRange wanted, int thread);

/* Has idle workers compute the points for `samples`, which all but the lowest
 * rows already can. Until that job is cancelled, the pyramid may only be appended to, in place,
 * past `end`. */
void mcwt_bank_anticipate (McwtBank *bank, McwtRange samples, int64_t end, McwtWorkers *workers);
