/* Memory that one thread writes must not share a cache line with any that another uses. Moving a
 * line between cores can take 250 ns. */
#pragma once

#include "arith.h"
#include "lib/mcwt.h"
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

/* Starts to take the lines of some bytes from any other core, for this one to write. */
static inline void
mcwt_claim_lines (const void *memory, size_t size)
{
  const char *bytes = memory;

  for (size_t at = 0; at < size;
       at += MCWT_CACHE_LINE - (uintptr_t) (bytes + at) % MCWT_CACHE_LINE) {
#if defined(__x86_64__)
    /* The built-in would only read, unless the build were for newer processors. */
    __asm__ volatile("prefetchw %0" : : "m"(bytes[at]));
#else
    __builtin_prefetch (bytes + at, 1);
#endif
  }
}
