#include "scheduler.h"

#include <assert.h>

/* Threads share out the parts of a batch. Up to this hop they would spend their time on each
 * other's cache lines in the columns, so each takes its own spans of a longer read instead. */
#define LONGEST_HOP_SPLIT_IN_TIME 16
/* More threads would get so few spans that starting took longer than the rest. */
#define MOST_THREADS_IN_TIME 16
/* What each of them fills in one read: up to this many spans, and about this many floats. */
#define SPANS_PER_THREAD 32
#define FLOATS_PER_THREAD (1 << 23)

bool
mcwt_scheduler_reserve (McwtScheduler *scheduler, McwtReducer *reducer, McwtBank *bank,
    uint64_t memory, McwtArena *arena)
{
  const McwtConfig *config = reducer->config;
  const bool split_in_time = config->hop <= LONGEST_HOP_SPLIT_IN_TIME && !reducer->class->rewind;

  *scheduler = (McwtScheduler){ reducer, .hop = config->hop,
    .parts = bank->signals / reducer->needs.signals_at_once * bank->group_count,
    .first_columns = mcwt_arena_take (arena, bank->group_count, sizeof (int64_t)) };
  if (config->hop > MCWT_SLICE)
    scheduler->column = mcwt_arena_take (arena, reducer->raw_size, sizeof (double));
  if (scheduler->column || !reducer->in_place)
    mcwt_arena_reserve_scratch (arena, &scheduler->raw, reducer->longest_span * reducer->raw_size);
  while (split_in_time && bank->cache_sets < MCWT_MIN (config->threads, MOST_THREADS_IN_TIME) &&
      arena->reserved + bank->set_size <= memory)
    mcwt_bank_add_caches (bank, arena);
  return !arena->failed;
}

static McwtPart
part_at (const McwtScheduler *scheduler, int index, int cache_set, int thread)
{
  const McwtReducer *reducer = scheduler->reducer;
  const int groups = reducer->bank->group_count;

  return (McwtPart){ index / groups * reducer->needs.signals_at_once, index % groups, cache_set,
    thread };
}

/* The lowest row of a column that a group bears on. */
static int
lowest_row_fed (const McwtReducer *reducer, const McwtGroupPlan *group)
{
  const McwtConfig *config = reducer->config;
  const double frequency = reducer->needs.frequencies[group->first_row];
  const double lowest = frequency * (1 - reducer->needs.spread / mcwt_omega (config, frequency));
  int row = 0;

  while (row + 1 < config->bands && config->frequencies[row + 1] <= lowest)
    row++;
  return row;
}

void
mcwt_scheduler_rewind (
    McwtScheduler *scheduler, int64_t first_column, int64_t start, const int64_t *wanted)
{
  McwtReducer *reducer = scheduler->reducer;
  const McwtBank *bank = reducer->bank;

  scheduler->next_column = first_column;
  scheduler->known = first_column * scheduler->hop;
  scheduler->end_column = scheduler->silent = INT64_MAX;
  scheduler->merged = 0;
  for (int i = 0; i < bank->group_count; i++)
    scheduler->first_columns[i] = wanted
        ? MCWT_MAX (wanted[lowest_row_fed (reducer, bank->groups[i].plan)], first_column)
        : first_column;
  for (int i = 0; reducer->class->rewind && i < scheduler->parts; i++)
    reducer->class->rewind (reducer, part_at (scheduler, i, 0, 0),
        scheduler->first_columns[i % bank->group_count], start);
}

void
mcwt_scheduler_end (McwtScheduler *scheduler, int64_t length, int64_t silent)
{
  scheduler->end_column = MCWT_MAX (mcwt_ceil_div (length, scheduler->hop), scheduler->next_column);
  scheduler->silent = silent;
}

int64_t
mcwt_scheduler_frontier (const McwtScheduler *scheduler)
{
  return scheduler->next_column * scheduler->hop + scheduler->merged;
}

int64_t
mcwt_scheduler_longest_wait (const McwtReducer *reducer)
{
  const int64_t hop = reducer->config->hop;

  assert (hop <= MCWT_SLICE || reducer->longest_span == 1);
  return reducer->longest_span * MCWT_MIN (hop, MCWT_SLICE);
}

int64_t
mcwt_scheduler_ready (const McwtScheduler *scheduler)
{
  if (scheduler->column)
    return scheduler->merged == scheduler->hop;
  return MCWT_MIN (mcwt_floor_div (scheduler->known, scheduler->hop), scheduler->end_column) -
      scheduler->next_column;
}

int
mcwt_scheduler_spans_per_read (const McwtScheduler *scheduler)
{
  const McwtReducer *reducer = scheduler->reducer;
  const int threads = reducer->bank->cache_sets;
  const int64_t span_floats = reducer->longest_span * mcwt_config_column_size (reducer->config);

  return threads > 1 ? threads * (int) MCWT_MIN (FLOATS_PER_THREAD / span_floats, SPANS_PER_THREAD)
                     : 1;
}

typedef struct {
  _Alignas(MCWT_APART) const McwtScheduler *scheduler;
  McwtBatch batch;
  int cache_set;
} BatchJob;

/* For those of the batch's columns that the part's group is wanted for. */
static void
reduce_part (void *data, int index, int thread)
{
  const BatchJob *job = data;
  const McwtScheduler *scheduler = job->scheduler;
  McwtReducer *reducer = scheduler->reducer;
  const McwtPart part = part_at (scheduler, index, job->cache_set, thread);
  const int64_t skipped =
      MCWT_MAX (scheduler->first_columns[part.group] - job->batch.first_column, 0);
  McwtBatch batch = job->batch;

  if (skipped >= batch.count)
    return;
  batch.first_column += skipped;
  batch.count -= (int) skipped;
  batch.start += skipped * scheduler->hop;
  batch.raw += skipped * reducer->raw_size;
  reducer->class->reduce (reducer, &batch, part);
}

/* With the parts shared out, or if `workers` is NULL on this thread and its own caches. */
static void
reduce_batch (const McwtScheduler *scheduler, McwtBatch batch, McwtWorkers *workers, int thread)
{
  McwtReducer *reducer = scheduler->reducer;
  BatchJob job = { scheduler, batch, thread };

  assert (batch.start + batch.count * batch.length <= scheduler->known);
  if (batch.first_column < scheduler->first_columns[reducer->bank->group_count - 1])
    memset (batch.raw, 0, (size_t) (batch.count * reducer->raw_size) * sizeof *batch.raw);
  if (workers)
    mcwt_workers_run (workers, reduce_part, &job, scheduler->parts);
  for (int i = 0; !workers && i < scheduler->parts; i++)
    reduce_part (&job, i, thread);
  if (reducer->class->gather)
    reducer->class->gather (reducer, &batch);
}

/* Takes into a long column the slices that are known. */
static void
merge_slices (McwtScheduler *scheduler)
{
  const McwtReducer *reducer = scheduler->reducer;
  const int64_t hop = scheduler->hop;

  while (scheduler->column && scheduler->next_column < scheduler->end_column &&
      scheduler->merged < hop) {
    const McwtBatch slice = { scheduler->next_column, 1, mcwt_scheduler_frontier (scheduler),
      MCWT_MIN (hop - scheduler->merged, MCWT_SLICE), scheduler->end_column, scheduler->raw.first };

    /* The padding of a last column can last for hours. */
    if (slice.start >= scheduler->silent) {
      scheduler->merged = hop;
      return;
    }
    if (slice.start + slice.length > scheduler->known)
      return;
    reduce_batch (scheduler, slice, scheduler->workers, 0);
    if (scheduler->merged == 0)
      memset (scheduler->column, 0, (size_t) reducer->raw_size * sizeof *scheduler->column);
    reducer->class->merge (
        scheduler->column, slice.raw, reducer->raw_size, (double) slice.length / (double) hop);
    scheduler->merged += slice.length;
  }
}

void
mcwt_scheduler_advance (McwtScheduler *scheduler, int64_t known)
{
  scheduler->known = MCWT_MAX (scheduler->known, known);
  merge_slices (scheduler);
}

static void
fill_span (const McwtScheduler *scheduler, const McwtSpan *span, McwtWorkers *workers, int thread)
{
  const McwtReducer *reducer = scheduler->reducer;
  float *raw = scheduler->raw.first ? mcwt_scratch_of (&scheduler->raw, thread) : span->values;

  if (scheduler->column)
    for (int64_t i = 0; i < reducer->raw_size; i++)
      raw[i] = (float) scheduler->column[i];
  else
    reduce_batch (scheduler,
        (McwtBatch){ span->first_column, span->columns, span->first_column * scheduler->hop,
            scheduler->hop, scheduler->end_column, raw },
        workers, thread);
  reducer->class->finish (reducer, raw, span, thread);
}

typedef struct {
  const McwtScheduler *scheduler;
  const McwtSpan *spans;
  int count;
  int shares;
} ReadJob;

/* Whichever thread takes a share uses the caches and the scratch of that share's number. */
static void
fill_share (void *data, int share, int thread)
{
  const ReadJob *job = data;

  (void) thread;
  for (int i = job->count * share / job->shares; i < job->count * (share + 1) / job->shares; i++)
    fill_span (job->scheduler, &job->spans[i], NULL, share);
}

void
mcwt_scheduler_read (McwtScheduler *scheduler, McwtSpan *spans, int count, McwtRange stream)
{
  const int sets = scheduler->reducer->bank->cache_sets;
  int64_t column = scheduler->next_column;

  for (McwtSpan *span = spans; span < spans + count; column += span++->columns) {
    const int64_t start = column * scheduler->hop;

    assert (span->columns > 0 && span->columns <= scheduler->reducer->longest_span);
    span->first_column = column;
    span->extent =
        (McwtExtent){ span->columns, scheduler->hop, start - stream.first, stream.end - start };
  }
  assert (count <= mcwt_scheduler_spans_per_read (scheduler));
  assert (column - scheduler->next_column <= mcwt_scheduler_ready (scheduler));

  if (sets > 1) {
    ReadJob job = { scheduler, spans, count, MCWT_MIN (sets, count) };

    mcwt_workers_run (scheduler->workers, fill_share, &job, job.shares);
  } else if (count > 0) {
    fill_span (scheduler, spans, scheduler->workers, 0);
  }
  if (count > 0)
    scheduler->merged = 0;
  scheduler->next_column = column;
  merge_slices (scheduler);
}
