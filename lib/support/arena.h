/* An engine's memory. Arrays are reserved first and allocated together, so that the total is known
 * before anything large is allocated. Everything is zeroed and freed with the arena. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct McwtArenaEntry McwtArenaEntry;

typedef struct {
  int threads;
  McwtArenaEntry *entries;
  uint64_t reserved;   /* bytes, without the gaps */
  uint64_t shared;     /* bytes ahead of the threads' scratch, with them */
  uint64_t per_thread; /* bytes of scratch */
  float *block;
  bool failed;
} McwtArena;

/* An array for each thread. */
typedef struct {
  float *first;
  ptrdiff_t pitch;
} McwtScratch;

static inline float *
mcwt_scratch_of (const McwtScratch *scratch, int thread)
{
  return scratch->first + thread * scratch->pitch;
}

/* Small descriptors, at once, aligned to MCWT_APART. NULL when out of memory. */
void *mcwt_arena_take (McwtArena *arena, int64_t count, size_t size);

/* `*slot` points to `count` floats, cache-line aligned, after a successful commit. */
void mcwt_arena_reserve (McwtArena *arena, float **slot, int64_t count);

/* The same for each thread. All of a thread's scratch lies together, behind a gap. */
void mcwt_arena_reserve_scratch (McwtArena *arena, McwtScratch *scratch, int64_t count);

/* Between arrays that different threads write. A core's prefetchers follow a stride far past the
 * end of an array, and would take the next one's lines from the core that is using them. */
void mcwt_arena_leave_gap (McwtArena *arena);

bool mcwt_arena_commit (McwtArena *arena);
void mcwt_arena_clear (McwtArena *arena);
