/* The filter bank: every group of the plan over every signal of the pyramid. It yields subband
 * samples on request, and knows nothing of what they are for. */
#pragma once

#include "group.h"
#include "lib/pyramid/pyramid.h"

typedef struct {
  const McwtPyramid *pyramid;
  McwtGroup *groups;
  int group_count;
  int signals;
  /* Threads that read the same group of the same signal need a set of caches each. */
  McwtSubbandCache *caches[MCWT_MAX_THREADS]; /* [cache_sets][signals][groups] */
  int cache_sets;
  uint64_t set_size; /* bytes */
  McwtScratch scratch;
} McwtBank;

/* With one set of caches. */
bool mcwt_bank_reserve (McwtBank *bank, const McwtPyramid *pyramid, McwtArena *arena);
void mcwt_bank_add_caches (McwtBank *bank, McwtArena *arena);
bool mcwt_bank_init (McwtBank *bank);
void mcwt_bank_clear (McwtBank *bank);

/* Empties the caches. */
void mcwt_bank_rewind (McwtBank *bank);

/* What a thread works on. No two may have the same signal, group and set of caches at once. */
typedef struct {
  int signal;
  int group;
  int cache_set;
  int thread;
} McwtPart;

McwtSubbandReader mcwt_bank_reader (const McwtBank *bank, McwtPart part);
