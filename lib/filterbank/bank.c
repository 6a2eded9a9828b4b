#include "bank.h"

#include "lib/support/arith.h"

static int
parts (const McwtBank *bank)
{
  return bank->signals * bank->group_count;
}

bool
mcwt_bank_reserve (McwtBank *bank, const McwtPyramid *pyramid, int64_t ahead, McwtArena *arena)
{
  const McwtConfig *config = pyramid->config;

  bank->pyramid = pyramid;
  bank->group_count = pyramid->plan->group_count;
  bank->signals = mcwt_config_signals (config);
  bank->signal_size = config->reassign
      ? config->bands
      : (int64_t) pyramid->plan->rows * mcwt_config_components (config);
  bank->column_size = bank->signals * bank->signal_size;
  bank->groups = mcwt_arena_take (arena, bank->group_count, sizeof *bank->groups);
  bank->caches = mcwt_arena_take (arena, parts (bank), sizeof *bank->caches);
  bank->inputs = mcwt_arena_take (arena, bank->signals, sizeof *bank->inputs);
  if (arena->failed)
    return false;

  for (int i = 0; i < bank->group_count; i++) {
    if (!mcwt_group_reserve (&bank->groups[i], config, &pyramid->plan->groups[i], arena))
      return false;
    bank->scratch_size = MCWT_MAX (bank->scratch_size, mcwt_group_scratch_size (&bank->groups[i]));
  }
  for (int i = 0; i < parts (bank); i++)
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
  for (int i = 0; i < parts (bank); i++)
    mcwt_group_empty_cache (&bank->caches[i]);
}

static McwtGroupWork
work_of (const McwtBank *bank, int part, int thread)
{
  const McwtGroup *group = &bank->groups[part % bank->group_count];

  return (McwtGroupWork){ group,
    mcwt_pyramid_level (bank->pyramid, part / bank->group_count, group->plan.level),
    &bank->caches[part], bank->scratch + thread * bank->scratch_size };
}

static void
render_part (const McwtBank *bank, McwtColumns columns, McwtPowerSums sums, int part, int thread)
{
  const McwtGroupWork work = work_of (bank, part, thread);

  columns.out += part / bank->group_count * bank->signal_size;
  mcwt_group_render (&work, columns, sums);
}

void
mcwt_bank_render (
    const McwtBank *bank, const McwtColumns *columns, McwtPowerSums sums, int signal, int thread)
{
  for (int group = 0; group < bank->group_count; group++)
    render_part (bank, *columns, sums, signal * bank->group_count + group, thread);
}

McwtPoints
mcwt_bank_points (const McwtBank *bank, int part, McwtRange wanted, int thread)
{
  const McwtGroupWork work = work_of (bank, part, thread);

  return mcwt_group_points (&work, wanted);
}

typedef struct {
  const McwtBank *bank;
  McwtColumns columns;
} SharedRender;

static void
render_task (void *data, int part, int thread)
{
  const SharedRender *job = data;

  render_part (job->bank, job->columns, (McwtPowerSums){ 0 }, part, thread);
}

void
mcwt_bank_render_shared (const McwtBank *bank, const McwtColumns *columns, McwtWorkers *workers)
{
  SharedRender job = { bank, *columns };

  mcwt_workers_run (workers, render_task, &job, parts (bank));
}

static void
prepare_task (void *data, int part, int thread)
{
  const McwtBank *bank = data;
  const McwtGroupWork work = work_of (bank, part, thread);

  mcwt_group_prepare (&work, bank->anticipated);
}

void
mcwt_bank_prepare (McwtBank *bank, McwtRange samples, McwtWorkers *workers)
{
  mcwt_workers_finish (workers);
  bank->anticipated = samples;
  mcwt_workers_run (workers, prepare_task, bank, parts (bank));
}

/* Where the threads share the columns by time, no part belongs to one of them. The highest rows
 * then go first, so that no long task is left for last. */
static int
take_dearest_part (McwtBank *bank)
{
  const int taken = bank->taken++;

  return (taken % bank->signals + 1) * bank->group_count - 1 - taken / bank->signals;
}

static void
anticipate_task (void *data, int task, int thread)
{
  McwtBank *bank = data;
  const int part = mcwt_plan_is_dense (bank->pyramid->config) ? take_dearest_part (bank) : task;
  McwtGroupWork work = work_of (bank, part, thread);

  if (work.group->plan.level == 0)
    work.level = &bank->inputs[part / bank->group_count];
  mcwt_group_anticipate (&work, bank->anticipated);
}

void
mcwt_bank_anticipate (McwtBank *bank, McwtRange samples, int64_t end, McwtWorkers *workers)
{
  mcwt_workers_cancel (workers);
  bank->anticipated = samples;
  bank->taken = 0;
  for (int signal = 0; signal < bank->signals; signal++) {
    bank->inputs[signal] = *mcwt_pyramid_level (bank->pyramid, signal, 0);
    bank->inputs[signal].end = end - MCWT_LANES; /* the kernels read whole vectors */
  }
  mcwt_workers_start (workers, anticipate_task, bank, parts (bank));
}
