#include "arena.h"

#include "apart.h"
#include "lib/mcwt.h"
#include <stdlib.h>

struct McwtArenaEntry {
  McwtArenaEntry *next;
  float **slot; /* NULL for a descriptor */
  uint64_t offset;
  void *descriptors;
};

static McwtArenaEntry *
add_entry (McwtArena *arena)
{
  McwtArenaEntry *entry = calloc (1, sizeof *entry);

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
  McwtArenaEntry *entry = add_entry (arena);

  if (!entry)
    return NULL;
  entry->descriptors = mcwt_allocate_apart ((size_t) MCWT_MAX (count, 1) * size);
  arena->failed |= !entry->descriptors;
  return entry->descriptors;
}

void
mcwt_arena_reserve (McwtArena *arena, float **slot, int64_t count)
{
  McwtArenaEntry *entry = add_entry (arena);

  if (!entry)
    return;
  entry->slot = slot;
  entry->offset = arena->reserved;
  arena->reserved += (uint64_t) mcwt_round_up (count * (int64_t) sizeof (float), MCWT_APART);
}

bool
mcwt_arena_commit (McwtArena *arena)
{
  arena->block = arena->failed ? NULL : mcwt_pages_new (arena->reserved);
  if (!arena->block)
    return false;
  for (McwtArenaEntry *entry = arena->entries; entry; entry = entry->next)
    if (entry->slot)
      *entry->slot = arena->block + entry->offset / sizeof (float);
  return true;
}

void
mcwt_arena_clear (McwtArena *arena)
{
  while (arena->entries) {
    McwtArenaEntry *entry = arena->entries;

    arena->entries = entry->next;
    free (entry->descriptors);
    free (entry);
  }
  mcwt_pages_free (arena->block);
  *arena = (McwtArena){ 0 };
}
