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
  int64_t signal_size;    /* floats per signal in a raw column */
  int64_t column_size;    /* floats per raw column */
  McwtPointCache *caches; /* [readers][signals][groups] */
  int readers;
  float *scratch; /* [threads][scratch_size] */
  int64_t scratch_size;

  /* For the background job. */
  McwtRange anticipated;
  McwtDelayLine *inputs; /* [signals]: level 0 as it was at the start */
} McwtBank;

/* Each thread either reads a stretch of its own (`by_time`), or they share out the groups. */
bool mcwt_bank_reserve (McwtBank *bank, const McwtPyramid *pyramid, bool by_time, McwtArena *arena);
bool mcwt_bank_init (McwtBank *bank);
void mcwt_bank_clear (McwtBank *bank);
void mcwt_bank_forget (McwtBank *bank);

/* By time. */
void mcwt_bank_render (const McwtBank *bank, const McwtColumns *columns, int thread);

/* By group. */
void mcwt_bank_render_shared (
    const McwtBank *bank, const McwtColumns *columns, McwtWorkers *workers);

/* By group: points of one signal's group. Parts are numbered as [signals][groups]. */
McwtPoints mcwt_bank_points (const McwtBank *bank, int part, McwtRange wanted, int thread);

/* By group: has idle workers compute the points from sample `start` on, which all but the lowest
 * rows already can. Until that job is cancelled, the pyramid may only be appended to, in place,
 * past `end`. */
void mcwt_bank_anticipate (McwtBank *bank, int64_t start, int64_t end, McwtWorkers *workers);
