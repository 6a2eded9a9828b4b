/* The engine: it puts the stages together, and feeds the pyramid in blocks. */
#include "mcwt.h"

#include "describe.h"
#include "lib/support/denormals.h"
#include "lib/wavelet/validate.h"
#include "scheduler.h"
#include <assert.h>
#include <stdlib.h>

struct McwtEngine {
  McwtConfig config;
  McwtRows *rows;
  McwtArena arena;
  McwtReducer *reducer;
  McwtPlan plan;
  McwtPyramid pyramid;
  McwtBank bank;
  McwtScheduler scheduler;
  McwtWorkers *workers;
  int64_t window; /* the most samples between the scheduler's frontier and `processed` */

  /* In samples from the start of column 0. */
  McwtRange stream;  /* what has been pushed */
  int64_t appended;  /* to the input; past the stream's end when draining */
  int64_t processed; /* into the other levels */
  bool draining;
};

static uint64_t
needed_memory (const McwtEngine *engine)
{
  return engine->arena.reserved + engine->config.other_memory;
}

static bool
reserve (McwtEngine *engine)
{
  const McwtConfig *config = &engine->config;
  McwtArena *arena = &engine->arena;
  McwtReducer *reducer = engine->reducer = mcwt_reducer_new (config, engine->rows, arena);
  /* Speed must not cost a setting its place in memory. */
  const uint64_t spare = MCWT_MAX_MEMORY / 2 - MCWT_MIN (config->other_memory, MCWT_MAX_MEMORY / 2);
  int64_t history;

  if (!reducer || !mcwt_plan_make (&engine->plan, &reducer->needs, arena))
    return false;
  engine->window = mcwt_engine_delay (engine) + MCWT_CHUNK + mcwt_scheduler_longest_wait (reducer);
  /* For the backlog: what an engine like this one, or one with lower rows, reaches behind. */
  history = MCWT_CLAMP (mcwt_engine_delay (engine), 1 << 15, 1 << 20) + MCWT_CHUNK + MCWT_MAX_BLOCK;

  reducer->bank = &engine->bank;
  return mcwt_pyramid_reserve (
             &engine->pyramid, config, &engine->plan, engine->window, history, arena) &&
      mcwt_bank_reserve (&engine->bank, &engine->pyramid, arena) &&
      (!reducer->class->reserve || reducer->class->reserve (reducer, arena)) &&
      mcwt_scheduler_reserve (&engine->scheduler, reducer, &engine->bank, spare, arena);
}

static bool
build (McwtEngine *engine, McwtError *error)
{
  McwtConfig *config = &engine->config;

  engine->rows = mcwt_rows_new (config);
  if (engine->rows)
    config->frequencies = engine->rows->frequencies;
  if (!engine->rows || !reserve (engine) || needed_memory (engine) > MCWT_MAX_MEMORY ||
      !mcwt_arena_commit (&engine->arena) || !mcwt_pyramid_init (&engine->pyramid) ||
      !mcwt_bank_init (&engine->bank) || !engine->reducer->class->init (engine->reducer))
    return mcwt_refuse_memory (config, needed_memory (engine), error);

  engine->workers = mcwt_workers_new (config->threads);
  if (!engine->workers)
    return mcwt_refuse_memory (config, needed_memory (engine), error);
  engine->scheduler.workers = engine->workers;
  mcwt_engine_reset (engine, 0);
  return true;
}

McwtEngine *
mcwt_engine_new (const McwtConfig *config, McwtError *error)
{
  McwtEngine *engine;

  if (!mcwt_validate (config, error))
    return NULL;
  engine = mcwt_allocate_apart (sizeof *engine);
  if (!engine) {
    mcwt_refuse_memory (config, sizeof *engine, error);
    return NULL;
  }

  engine->config = *config;
  engine->arena.threads = config->threads;
  if (!config->kernels)
    engine->config.kernels = mcwt_kernels_best ();
  if (!build (engine, error)) {
    mcwt_engine_free (engine);
    return NULL;
  }
  return engine;
}

void
mcwt_engine_free (McwtEngine *engine)
{
  if (!engine)
    return;
  mcwt_workers_free (engine->workers);
  if (engine->reducer && engine->reducer->class->clear)
    engine->reducer->class->clear (engine->reducer);
  mcwt_bank_clear (&engine->bank);
  mcwt_pyramid_clear (&engine->pyramid);
  mcwt_arena_clear (&engine->arena);
  free (engine->rows);
  free (engine);
}

const McwtConfig *
mcwt_engine_config (const McwtEngine *engine)
{
  return &engine->config;
}

const McwtRows *
mcwt_engine_rows (const McwtEngine *engine)
{
  return engine->rows;
}

int64_t
mcwt_engine_delay (const McwtEngine *engine)
{
  return engine->plan.timing.look_ahead + engine->plan.timing.block;
}

int64_t
mcwt_engine_row_look_ahead (const McwtEngine *engine, int row)
{
  const McwtConfig *config = &engine->config;
  const McwtNeeds *needs = &engine->reducer->needs;
  /* A shorter support holds only for a group's lowest row, and only in the direct sum. */
  const double support = fmax (config->support, 4.5);
  /* Energy comes from as far down as the row below, and the spread below that. */
  const double below = config->frequencies[needs->spread > 0 ? MCWT_MAX (row - 1, 0) : row];
  const double lowest =
      fmax (below * (1 - needs->spread / mcwt_omega (config, below)), config->frequencies[0]);

  return (int64_t) ceil (support * mcwt_sigma (config, lowest)) + mcwt_needs_reach (needs, lowest) +
      (engine->plan.timing.guard_size ? MCWT_GUARD_REACH : 0);
}

int
mcwt_engine_longest_span (const McwtEngine *engine)
{
  return engine->reducer->longest_span;
}

int
mcwt_engine_spans_per_read (const McwtEngine *engine)
{
  return mcwt_scheduler_spans_per_read (&engine->scheduler);
}

char *
mcwt_engine_describe (const McwtEngine *engine)
{
  return mcwt_describe (engine->reducer);
}

int64_t
mcwt_engine_length (const McwtEngine *engine)
{
  return engine->stream.end;
}

void
mcwt_engine_seek (McwtEngine *engine, int64_t first_column, int64_t lead_in, const int64_t *wanted)
{
  const int64_t start = first_column * engine->config.hop - lead_in;

  assert (first_column >= 0 && lead_in >= 0 && lead_in <= mcwt_engine_delay (engine));
  engine->stream = (McwtRange){ start, start };
  engine->appended = start;
  engine->processed = start - engine->pyramid.mirrored;
  engine->draining = false;
  mcwt_pyramid_rewind (&engine->pyramid, start);
  mcwt_bank_rewind (&engine->bank);
  mcwt_scheduler_rewind (&engine->scheduler, first_column, start, wanted);
}

int64_t
mcwt_engine_ready (const McwtEngine *engine)
{
  return mcwt_scheduler_ready (&engine->scheduler);
}

/* The sample up to which the pyramid can advance without losing any that are still needed. */
static int64_t
horizon (const McwtEngine *engine)
{
  return mcwt_scheduler_frontier (&engine->scheduler) + engine->window;
}

/* Samples that can be appended now. */
static int
room (const McwtEngine *engine)
{
  const int64_t patience = engine->draining ? 0 : engine->config.patience;

  return (int) MCWT_CLAMP (horizon (engine) + patience - engine->appended, 0, MCWT_CHUNK);
}

static void
update_signal (void *data, int signal, int thread)
{
  McwtEngine *engine = data;

  mcwt_pyramid_update (&engine->pyramid, signal, engine->processed, thread);
}

/* Processes the whole blocks up to the horizon, and returns whether there were any. */
static bool
process (McwtEngine *engine)
{
  const McwtRange stream = engine->stream;
  const McwtTiming *timing = &engine->plan.timing;
  int64_t end =
      mcwt_floor_div (MCWT_MIN (engine->appended, horizon (engine)), timing->block) * timing->block;

  if (end <= engine->processed)
    return false;
  /* The mirror image before the start waits for the samples that it is made of. */
  if (engine->processed < stream.first) {
    if (stream.end - stream.first <= engine->pyramid.mirrored && !engine->draining)
      return false;
    end = MCWT_MAX (end, stream.first);
    mcwt_pyramid_reflect (&engine->pyramid, stream, (McwtRange){ engine->processed, stream.first });
  }
  while (engine->processed < end) {
    engine->processed = MCWT_MIN (end, engine->processed + MCWT_CHUNK + timing->block);
    mcwt_workers_run (engine->workers, update_signal, engine, engine->bank.signals);
  }
  mcwt_scheduler_advance (&engine->scheduler, engine->processed - timing->look_ahead);
  return true;
}

/* Goes as far as the horizon allows. After the stream's end, what lies outside it brings out the
 * last columns. */
static void
catch_up (McwtEngine *engine)
{
  const McwtScheduler *scheduler = &engine->scheduler;

  while (process (engine))
    continue;
  while (engine->draining && room (engine) > 0 &&
      scheduler->next_column + mcwt_engine_ready (engine) < scheduler->end_column) {
    const int count = (int) MCWT_MIN (room (engine), engine->plan.timing.block);

    if (engine->pyramid.mirrored)
      mcwt_pyramid_reflect (&engine->pyramid, engine->stream,
          (McwtRange){ engine->appended, engine->appended + count });
    else
      mcwt_pyramid_append (&engine->pyramid, NULL, 0, count);
    engine->appended += count;
    process (engine);
  }
}

int64_t
mcwt_engine_push (McwtEngine *engine, const float *const *planes, ptrdiff_t stride, int64_t count,
    unsigned *flags)
{
  const int taken = (int) MCWT_MIN (count, room (engine));
  const uint64_t saved = mcwt_flush_denormals_begin ();

  assert (!engine->draining && count >= 0);
  *flags |= mcwt_pyramid_append (&engine->pyramid, planes, stride, taken);
  engine->appended = engine->stream.end += taken;
  catch_up (engine);
  mcwt_flush_denormals_end (saved);
  return taken;
}

void
mcwt_engine_drain (McwtEngine *engine)
{
  const int64_t length = engine->stream.end;
  const uint64_t saved = mcwt_flush_denormals_begin ();

  engine->draining = true;
  mcwt_scheduler_end (&engine->scheduler, length,
      engine->pyramid.mirrored ? INT64_MAX : length + engine->plan.timing.look_ahead);
  catch_up (engine);
  mcwt_flush_denormals_end (saved);
}

void
mcwt_engine_read (McwtEngine *engine, McwtSpan *spans, int count)
{
  const uint64_t saved = mcwt_flush_denormals_begin ();

  mcwt_scheduler_read (&engine->scheduler, spans, count, engine->stream);
  catch_up (engine);
  mcwt_flush_denormals_end (saved);
}

bool
mcwt_engine_backlog (const McwtEngine *engine, McwtBacklog *backlog)
{
  const McwtDelayLine *line = mcwt_pyramid_input (&engine->pyramid, 0);
  const int64_t start = engine->scheduler.next_column * engine->config.hop;
  const int64_t oldest = MCWT_MAX (line->end - line->keep, engine->stream.first);

  if (engine->draining || start < oldest)
    return false;
  for (int channel = 0; channel < engine->config.channels; channel++)
    backlog->planes[channel] =
        mcwt_delay_line_at (mcwt_pyramid_input (&engine->pyramid, channel), start);
  backlog->before = start - oldest;
  backlog->after = engine->stream.end - start;
  return true;
}
