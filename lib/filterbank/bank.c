#include "bank.h"

#include "lib/support/arith.h"

static int
parts (const McwtBank *bank)
{
  return bank->signals * bank->group_count;
}

static void
reserve_caches (McwtBank *bank, int64_t ahead, McwtArena *arena)
{
  McwtPointCache *set = mcwt_arena_take (arena, parts (bank), sizeof *set);
  const uint64_t before = arena->reserved;

  bank->caches[bank->cache_sets++] = set;
  for (int i = 0; set && i < parts (bank); i++) {
    /* A thread has a whole set, or else mostly whole signals. */
    if (i == 0 || (i % bank->group_count == 0 && !mcwt_plan_is_dense (bank->pyramid->config)))
      mcwt_arena_leave_gap (arena);
    mcwt_group_reserve_cache (&bank->groups[i % bank->group_count], &set[i], ahead, arena);
  }
  bank->set_size = arena->reserved - before;
}

void
mcwt_bank_add_caches (McwtBank *bank, McwtArena *arena)
{
  reserve_caches (bank, 0, arena);
}

bool
mcwt_bank_reserve (McwtBank *bank, const McwtPyramid *pyramid, int64_t ahead, McwtArena *arena)
{
  const McwtConfig *config = pyramid->config;
  int64_t scratch_size = 0;

  bank->pyramid = pyramid;
  bank->group_count = pyramid->plan->group_count;
  bank->signals = mcwt_config_signals (config);
  bank->signal_size = config->reassign
      ? config->bands
      : (int64_t) pyramid->plan->rows * mcwt_config_components (config);
  bank->column_size = bank->signals * bank->signal_size;
  bank->groups = mcwt_arena_take (arena, bank->group_count, sizeof *bank->groups);
  bank->inputs = mcwt_arena_take (arena, bank->signals, sizeof *bank->inputs);
  if (arena->failed)
    return false;

  for (int i = 0; i < bank->group_count; i++) {
    if (!mcwt_group_reserve (&bank->groups[i], config, &pyramid->plan->groups[i], arena))
      return false;
    scratch_size = MCWT_MAX (scratch_size, mcwt_group_scratch_size (&bank->groups[i]));
  }
  reserve_caches (bank, ahead, arena);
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
mcwt_bank_forget (McwtBank *bank)
{
  for (int set = 0; set < bank->cache_sets; set++)
    for (int part = 0; part < parts (bank); part++)
      mcwt_group_empty_cache (&bank->caches[set][part]);
}

static McwtGroupWork
work_of (const McwtBank *bank, int part, int thread)
{
  const McwtGroup *group = &bank->groups[part % bank->group_count];
  const int set = bank->cache_sets > 1 ? thread : 0;

  return (McwtGroupWork){ group,
    mcwt_pyramid_level (bank->pyramid, part / bank->group_count, group->plan.level),
    &bank->caches[set][part], mcwt_scratch_of (&bank->scratch, thread) };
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
  _Alignas(MCWT_APART) const McwtBank *bank;
  McwtColumns columns;
} SharedRender;

/* The reader's core still holds these lines. Claimed together they arrive together, where stores
 * would wait for each in turn. */
static void
claim_columns (const McwtBank *bank, const McwtColumns *columns, int part)
{
  const McwtGroupPlan *plan = &bank->groups[part % bank->group_count].plan;
  const ptrdiff_t components = mcwt_config_components (bank->pyramid->config);
  const float *rows =
      columns->out + part / bank->group_count * bank->signal_size + plan->first_row * components;

  for (int i = 0; i < columns->count; i++)
    mcwt_claim_lines (
        rows + i * columns->stride, (size_t) (plan->rows * components) * sizeof *rows);
}

static void
render_task (void *data, int part, int thread)
{
  const SharedRender *job = data;

  if (thread > 0)
    claim_columns (job->bank, &job->columns, part);
  render_part (job->bank, job->columns, (McwtPowerSums){ 0 }, part, thread);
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
  for (int signal = 0; signal < bank->signals; signal++) {
    bank->inputs[signal] = *mcwt_pyramid_level (bank->pyramid, signal, 0);
    bank->inputs[signal].end = end - MCWT_LANES; /* the kernels read whole vectors */
  }
  mcwt_workers_start (workers, anticipate_task, bank, parts (bank));
}
