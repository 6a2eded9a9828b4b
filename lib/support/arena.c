#include "arena.h"

#include "arith.h"
#include <stdlib.h>

#define ALIGNMENT 64

struct McwtArenaEntry {
  McwtArenaEntry *next;
  float **slot; /* NULL for a descriptor */
  uint64_t offset;
  max_align_t descriptor[];
};

static McwtArenaEntry *
add_entry (McwtArena *arena, size_t extra)
{
  McwtArenaEntry *entry = calloc (1, sizeof *entry + extra);

  if (!entry) {
    arena->failed = true;
    return NULL;
  }
  entry->next = arena->entries;
  arena->entries = entry;
  return entry;
}

void *
mcwt_arena_take (McwtArena *arena, int64_t count, size_t size)
{
  McwtArenaEntry *entry = add_entry (arena, (size_t) count * size);

  return entry ? entry->descriptor : NULL;
}

void
mcwt_arena_reserve (McwtArena *arena, float **slot, int64_t count)
{
  McwtArenaEntry *entry = add_entry (arena, 0);

  if (!entry)
    return;
  entry->slot = slot;
  entry->offset = arena->reserved;
  arena->reserved += (uint64_t) mcwt_round_up (count * (int64_t) sizeof (float), ALIGNMENT);
}

bool
mcwt_arena_commit (McwtArena *arena)
{
  char *base;

  if (arena->failed || arena->reserved > SIZE_MAX - ALIGNMENT)
    return false;
  arena->block = calloc (1, (size_t) arena->reserved + ALIGNMENT);
  if (!arena->block)
    return false;

  base = (char *) arena->block + ALIGNMENT - (uintptr_t) arena->block % ALIGNMENT;
  for (McwtArenaEntry *entry = arena->entries; entry; entry = entry->next)
    if (entry->slot)
      *entry->slot = (float *) (void *) (base + entry->offset);
  return true;
}

void
mcwt_arena_clear (McwtArena *arena)
{
  while (arena->entries) {
    McwtArenaEntry *entry = arena->entries;

    arena->entries = entry->next;
    free (entry);
  }
  free (arena->block);
  *arena = (McwtArena){ 0 };
}
