#include "arena.h"

#include "apart.h"
#include "lib/mcwt.h"
#include <stdlib.h>

#define GAP ((uint64_t) 64 << 10)

struct McwtArenaEntry {
  McwtArenaEntry *next;
  /* One of the three pointers is set. */
  float **slot;
  McwtScratch *scratch;
  void *descriptors;
  uint64_t offset;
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

static uint64_t
bytes_for (int64_t floats)
{
  return (uint64_t) mcwt_round_up (floats * (int64_t) sizeof (float), MCWT_APART);
}

void
mcwt_arena_reserve (McwtArena *arena, float **slot, int64_t count)
{
  McwtArenaEntry *entry = add_entry (arena);

  if (!entry)
    return;
  entry->slot = slot;
  entry->offset = arena->shared;
  arena->shared += bytes_for (count);
  arena->reserved += bytes_for (count);
}

void
mcwt_arena_reserve_scratch (McwtArena *arena, McwtScratch *scratch, int64_t count)
{
  McwtArenaEntry *entry = add_entry (arena);

  if (!entry)
    return;
  entry->scratch = scratch;
  entry->offset = arena->per_thread;
  arena->per_thread += bytes_for (count);
  arena->reserved += (uint64_t) arena->threads * bytes_for (count);
}

static uint64_t
gap (const McwtArena *arena)
{
  return arena->threads > 1 ? GAP : 0;
}

void
mcwt_arena_leave_gap (McwtArena *arena)
{
  arena->shared += gap (arena);
}

bool
mcwt_arena_commit (McwtArena *arena)
{
  const uint64_t pitch = gap (arena) + arena->per_thread;

  arena->block =
      arena->failed ? NULL : mcwt_memory_new (arena->shared + (uint64_t) arena->threads * pitch);
  if (!arena->block)
    return false;
  for (McwtArenaEntry *entry = arena->entries; entry; entry = entry->next) {
    if (entry->slot)
      *entry->slot = arena->block + entry->offset / sizeof (float);
    if (entry->scratch)
      *entry->scratch = (McwtScratch){ arena->block +
            (arena->shared + gap (arena) + entry->offset) / sizeof (float),
        (ptrdiff_t) (pitch / sizeof (float)) };
  }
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
  mcwt_memory_free (arena->block);
  *arena = (McwtArena){ 0 };
}
