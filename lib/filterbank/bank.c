#include "bank.h"

#include <assert.h>

void
mcwt_bank_add_caches (McwtBank *bank, McwtArena *arena)
{
  const int groups = bank->group_count;
  McwtSubbandCache *set = mcwt_arena_take (arena, (int64_t) bank->signals * groups, sizeof *set);
  const uint64_t before = arena->reserved;

  assert (bank->cache_sets < MCWT_MAX_THREADS);
  for (int i = 0; set && i < bank->signals * groups; i++) {
    /* A thread has a whole set, or else mostly whole signals of the first. */
    if (i == 0 || (i % groups == 0 && bank->cache_sets == 0))
      mcwt_arena_leave_gap (arena);
    mcwt_group_reserve_cache (&bank->groups[i % groups], &set[i], arena);
  }
  bank->caches[bank->cache_sets++] = set;
  bank->set_size = arena->reserved - before;
}

bool
mcwt_bank_reserve (McwtBank *bank, const McwtPyramid *pyramid, McwtArena *arena)
{
  const McwtPlan *plan = pyramid->plan;
  int64_t scratch_size = 0;

  *bank = (McwtBank){ pyramid, mcwt_arena_take (arena, plan->group_count, sizeof *bank->groups),
    plan->group_count, .signals = mcwt_config_signals (pyramid->config) };
  if (!bank->groups)
    return false;

  for (int i = 0; i < bank->group_count; i++) {
    if (!mcwt_group_reserve (&bank->groups[i], &plan->groups[i], arena))
      return false;
    scratch_size = MCWT_MAX (scratch_size, mcwt_group_scratch_size (&bank->groups[i]));
  }
  mcwt_bank_add_caches (bank, arena);
  mcwt_arena_reserve_scratch (arena, &bank->scratch, scratch_size);
  return true;
}

bool
mcwt_bank_init (McwtBank *bank)
{
  for (int i = 0; i < bank->group_count; i++)
    if (!mcwt_group_init (&bank->groups[i], bank->scratch.first))
      return false;
  return true;
}

void
mcwt_bank_clear (McwtBank *bank)
{
  for (int i = 0; bank->groups && i < bank->group_count; i++)
    mcwt_group_clear (&bank->groups[i]);
}

void
mcwt_bank_rewind (McwtBank *bank)
{
  for (int set = 0; set < bank->cache_sets; set++)
    for (int i = 0; i < bank->signals * bank->group_count; i++)
      memset (bank->caches[set][i].held, 0, sizeof bank->caches[set][i].held);
}

McwtSubbandReader
mcwt_bank_reader (const McwtBank *bank, McwtPart part)
{
  const McwtGroup *group = &bank->groups[part.group];

  assert (part.signal < bank->signals && part.cache_set < bank->cache_sets);
  return (McwtSubbandReader){ group,
    mcwt_pyramid_level (bank->pyramid, part.signal, group->plan->level),
    &bank->caches[part.cache_set][part.signal * bank->group_count + part.group],
    mcwt_scratch_of (&bank->scratch, part.thread) };
}
