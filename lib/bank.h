/* The filter bank: every group of the plan over every signal of the pyramid. It yields raw columns,
 * [signals][convolved rows], of pooled power or of coefficients. */
#pragma once

#include "group.h"
#include "pyramid.h"
#include "workers.h"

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
} McwtBank;

/* A reader walks along the stream; `readers` of them can be at different places at once. */
bool mcwt_bank_reserve (McwtBank *bank, const McwtPyramid *pyramid, const double *frequencies,
    int rows, int readers, McwtArena *arena);
void mcwt_bank_init (McwtBank *bank);
void mcwt_bank_forget (McwtBank *bank);

/* All on the calling thread. */
void mcwt_bank_render (const McwtBank *bank, const McwtColumns *columns, int reader, int thread);

/* As reader 0, with the groups and signals shared out. */
void mcwt_bank_render_shared (
    const McwtBank *bank, const McwtColumns *columns, McwtWorkers *workers);
