#include "bank.h"

#include "lib/support/arith.h"

/* Samples. More would push the points out of the second-level cache. */
#define ANTICIPATED 4096

static int
parts (const McwtBank *bank)
{
  return bank->signals * bank->group_count;
}

bool
mcwt_bank_reserve (McwtBank *bank, const McwtPyramid *pyramid, const double *frequencies, int rows,
    bool by_time, McwtArena *arena)
{
  const McwtConfig *config = pyramid->config;
  const int readers = by_time ? config->threads : 1;
  const int64_t ahead = config->threads > readers && !config->reassign ? ANTICIPATED : 0;

  bank->pyramid = pyramid;
  bank->group_count = pyramid->plan->group_count;
  bank->signals = mcwt_config_signals (config);
  bank->signal_size =
      config->reassign ? config->bands : (int64_t) rows * (mcwt_config_is_sampled (config) ? 2 : 1);
  bank->column_size = bank->signals * bank->signal_size;
  bank->readers = readers;
  bank->groups = mcwt_arena_take (arena, bank->group_count, sizeof *bank->groups);
  bank->caches = mcwt_arena_take (arena, (int64_t) readers * parts (bank), sizeof *bank->caches);
  bank->inputs = mcwt_arena_take (arena, bank->signals, sizeof *bank->inputs);
  if (arena->failed)
    return false;

  for (int i = 0; i < bank->group_count; i++) {
    if (!mcwt_group_reserve (
            &bank->groups[i], config, &pyramid->plan->groups[i], frequencies, arena))
      return false;
    bank->scratch_size = MCWT_MAX (bank->scratch_size, mcwt_group_scratch_size (&bank->groups[i]));
  }
  for (int i = 0; i < readers * parts (bank); i++)
    mcwt_group_reserve_cache (&bank->groups[i % bank->group_count], &bank->caches[i], ahead, arena);
  mcwt_arena_reserve (arena, &bank->scratch, config->threads * bank->scratch_size);
  return true;
}

bool
mcwt_bank_init (McwtBank *bank)
{
  for (int i = 0; i < bank->group_count; i++)
    if (!mcwt_group_init (&bank->groups[i], bank->scratch))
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
mcwt_bank_forget (McwtBank *bank)
{
  for (int i = 0; i < bank->readers * parts (bank); i++)
    bank->caches[i].first = bank->caches[i].end = 0;
}

static void
render_part (const McwtBank *bank, McwtColumns columns, int part, int reader, int thread)
{
  const McwtGroup *group = &bank->groups[part % bank->group_count];
  const int signal = part / bank->group_count;

  columns.out += signal * bank->signal_size;
  mcwt_group_render (group, mcwt_pyramid_level (bank->pyramid, signal, group->plan.level),
      &bank->caches[reader * parts (bank) + part], bank->scratch + thread * bank->scratch_size,
      columns);
}

void
mcwt_bank_render (const McwtBank *bank, const McwtColumns *columns, int thread)
{
  for (int part = 0; part < parts (bank); part++)
    render_part (bank, *columns, part, thread, thread);
}

McwtPoints
mcwt_bank_points (const McwtBank *bank, int part, McwtRange wanted, int thread)
{
  const McwtGroup *group = &bank->groups[part % bank->group_count];

  return mcwt_group_points (group,
      mcwt_pyramid_level (bank->pyramid, part / bank->group_count, group->plan.level),
      &bank->caches[part], bank->scratch + thread * bank->scratch_size, wanted);
}

typedef struct {
  const McwtBank *bank;
  McwtColumns columns;
} SharedRender;

static void
render_task (void *data, int part, int thread)
{
  const SharedRender *job = data;

  render_part (job->bank, job->columns, part, 0, thread);
}

void
mcwt_bank_render_shared (const McwtBank *bank, const McwtColumns *columns, McwtWorkers *workers)
{
  SharedRender job = { bank, *columns };

  mcwt_workers_run (workers, render_task, &job, parts (bank));
}

static void
anticipate_task (void *data, int part, int thread)
{
  const McwtBank *bank = data;
  const McwtGroup *group = &bank->groups[part % bank->group_count];
  const int signal = part / bank->group_count;
  const McwtDelayLine *level = group->plan.level
      ? mcwt_pyramid_level (bank->pyramid, signal, group->plan.level)
      : &bank->inputs[signal];

  mcwt_group_anticipate (group, level, &bank->caches[part],
      bank->scratch + thread * bank->scratch_size, bank->anticipated);
}

void
mcwt_bank_anticipate (McwtBank *bank, int64_t start, int64_t end, McwtWorkers *workers)
{
  mcwt_workers_cancel (workers);
  bank->anticipated = (McwtRange){ start, start + ANTICIPATED };
  for (int signal = 0; signal < bank->signals; signal++) {
    bank->inputs[signal] = *mcwt_pyramid_level (bank->pyramid, signal, 0);
    bank->inputs[signal].end = end - MCWT_LANES; /* the kernels read whole vectors */
  }
  mcwt_workers_start (workers, anticipate_task, bank, parts (bank));
}
