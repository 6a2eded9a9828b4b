/* Memory that one thread writes must not share a cache line with any that another uses. Moving a
 * line between cores can take 250 ns. */
#pragma once

#include "arith.h"
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define MCWT_CACHE_LINE 64
/* Two lines, as they are fetched in pairs. */
#define MCWT_APART 128

/* Zeroed, and on lines of its own. NULL when out of memory; release with free(). */
static inline void *
mcwt_allocate_apart (size_t size)
{
  const size_t whole = (size_t) mcwt_round_up ((int64_t) size, MCWT_APART);
  void *memory = aligned_alloc (MCWT_APART, whole);

  return memory ? memset (memory, 0, whole) : NULL;
}
