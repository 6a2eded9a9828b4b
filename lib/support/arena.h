/* An engine's memory. Arrays are reserved first and allocated together, so that the total is known
 * before anything large is allocated. Everything is zeroed and freed with the arena. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct McwtArenaEntry McwtArenaEntry;

typedef struct {
  McwtArenaEntry *entries;
  uint64_t reserved; /* bytes */
  float *block;
  bool failed;
} McwtArena;

/* Small descriptors, at once. NULL when out of memory. */
void *mcwt_arena_take (McwtArena *arena, int64_t count, size_t size);

/* `*slot` points to `count` floats, cache-line aligned, after a successful commit. */
void mcwt_arena_reserve (McwtArena *arena, float **slot, int64_t count);

bool mcwt_arena_commit (McwtArena *arena);
void mcwt_arena_clear (McwtArena *arena);
