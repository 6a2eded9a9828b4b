#include "mcwt.h"

#include "lib/columns/reader.h"
#include "lib/plan/validate.h"
#include "lib/support/arith.h"
#include <stdlib.h>

#define LONGEST_SPAN 128
#define SPAN_FLOATS (1 << 20)
/* What a thread fills in one read: up to this many spans, and about this many floats. */
#define SPANS_PER_THREAD 32
#define FLOATS_PER_THREAD (1 << 23)
/* More would be so short that starting each took longer than the rest of it. */
#define MOST_STRETCHES 16
/* Samples. More would push their points out of the second-level cache. */
#define ANTICIPATED 4096

struct McwtEngine {
  McwtConfig config;
  McwtRows *rows;
  McwtArena arena;
  McwtAnchors anchors;
  McwtSources sources;
  McwtPlan plan;
  McwtPyramid pyramid;
  McwtBank bank;
  McwtReassigner reassigner;
  McwtQueue queue;
  McwtPostprocessor post;
  McwtReader reader;
  McwtWorkers *workers;
  bool dense;
  int longest_span;
  int64_t window; /* the most samples between the frontier and the newest processed */

  /* In samples from the start of column 0. */
  int64_t start;
  int64_t length;
  int64_t appended; /* more than the length when draining */
  int64_t processed;
  bool draining;
  int64_t position; /* columns read */
};

/* The most samples whose points the threads compute ahead of the columns. */
static int64_t
samples_ahead (const McwtEngine *engine)
{
  const McwtConfig *config = &engine->config;

  return config->threads == 1 || config->reassign || engine->dense ? 0 : ANTICIPATED;
}

static uint64_t
needed_memory (const McwtEngine *engine)
{
  return engine->arena.reserved + engine->config.other_memory;
}

/* Each thread that fills dense columns has points of its own. Fewer do so if those are large. */
static void
reserve_threads_caches (McwtEngine *engine)
{
  McwtBank *bank = &engine->bank;

  while (engine->dense && bank->cache_sets < MCWT_MIN (engine->config.threads, MOST_STRETCHES) &&
      needed_memory (engine) + bank->set_size <= MCWT_MAX_MEMORY / 2)
    mcwt_bank_add_caches (bank, &engine->arena);
}

static bool
reserve (McwtEngine *engine)
{
  const McwtConfig *config = &engine->config;
  const McwtAnchors *anchors = &engine->anchors;
  McwtArena *arena = &engine->arena;
  const int64_t widest_column = (int64_t) 2 * mcwt_config_signals (config) * config->bands;
  McwtReassigner *reassigner = config->reassign ? &engine->reassigner : NULL;
  int64_t history;

  if (!mcwt_anchors_reserve (&engine->anchors, config, arena) ||
      (reassigner && !mcwt_sources_make (&engine->sources, config, arena)))
    return false;
  if (!mcwt_plan_make (&engine->plan, config,
          reassigner ? &(McwtAnchors){ engine->sources.frequencies, .count = engine->sources.count }
                     : anchors,
          arena))
    return false;

  engine->dense = mcwt_plan_is_dense (config);
  engine->longest_span = (int) MCWT_CLAMP (SPAN_FLOATS / widest_column, 1, LONGEST_SPAN);
  engine->window = engine->plan.lookahead + engine->plan.round + MCWT_CHUNK +
      (engine->dense ? engine->longest_span * config->hop : MCWT_CELL);
  /* For the backlog: what an engine like this one, or one with lower rows, reaches behind. */
  history = MCWT_CLAMP (mcwt_engine_delay (engine), 1 << 15, 1 << 20) + MCWT_CHUNK + MCWT_MAX_ROUND;

  if (!mcwt_pyramid_reserve (
          &engine->pyramid, config, &engine->plan, engine->window, history, arena) ||
      !mcwt_bank_reserve (&engine->bank, &engine->pyramid, samples_ahead (engine), arena) ||
      (reassigner && !mcwt_reassigner_reserve (reassigner, &engine->bank, &engine->sources, arena)))
    return false;
  mcwt_postprocess_reserve (
      &engine->post, &engine->bank, engine->rows, anchors, engine->longest_span, arena);
  reserve_threads_caches (engine);
  mcwt_reader_reserve (&engine->reader, &engine->post, engine->dense ? NULL : &engine->queue,
      engine->longest_span, arena);
  return engine->dense ? !arena->failed
                       : mcwt_queue_reserve (&engine->queue, &engine->bank, reassigner,
                             2 * engine->longest_span + 1, arena);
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
      !mcwt_bank_init (&engine->bank))
    return mcwt_refuse_memory (config, needed_memory (engine), error);

  engine->workers = mcwt_workers_new (config->threads);
  if (!engine->workers)
    return mcwt_refuse_memory (config, needed_memory (engine), error);
  mcwt_anchors_init (&engine->anchors, config);
  if (config->reassign)
    mcwt_reassigner_init (&engine->reassigner);
  mcwt_postprocess_init (&engine->post);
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
  return engine->plan.lookahead + engine->plan.round;
}

int
mcwt_engine_longest_span (const McwtEngine *engine)
{
  return engine->longest_span;
}

int
mcwt_engine_spans_per_read (const McwtEngine *engine)
{
  const int threads = engine->bank.cache_sets;
  const int64_t span_floats = engine->longest_span * mcwt_config_column_size (&engine->config);

  return threads > 1 ? threads * (int) MCWT_MIN (FLOATS_PER_THREAD / span_floats, SPANS_PER_THREAD)
                     : 1;
}

char *
mcwt_engine_describe (const McwtEngine *engine)
{
  return mcwt_plan_describe (&engine->plan, &engine->config);
}

int64_t
mcwt_engine_length (const McwtEngine *engine)
{
  return engine->length;
}

void
mcwt_engine_reset (McwtEngine *engine, int64_t lead_in)
{
  mcwt_workers_cancel (engine->workers);
  engine->start = engine->length = engine->appended = -lead_in;
  engine->processed = engine->start - engine->pyramid.mirrored;
  engine->draining = false;
  engine->position = 0;
  mcwt_pyramid_rewind (&engine->pyramid, engine->start);
  mcwt_bank_forget (&engine->bank);
  if (engine->config.reassign)
    mcwt_reassigner_rewind (&engine->reassigner, engine->start);
  mcwt_queue_rewind (&engine->queue);
}

static int64_t
column_limit (const McwtEngine *engine)
{
  return engine->draining ? mcwt_ceil_div (MCWT_MAX (engine->length, 0), engine->config.hop)
                          : INT64_MAX;
}

/* Coefficients before this sample can be computed. */
static int64_t
known (const McwtEngine *engine)
{
  return MCWT_MAX (engine->processed - engine->plan.lookahead, 0);
}

/* Columns before this one are ready or read. */
static int64_t
finished (const McwtEngine *engine)
{
  const int64_t past = MCWT_MIN (known (engine) / engine->config.hop, column_limit (engine));

  if (engine->dense)
    return past;
  return engine->draining ? engine->queue.end : MCWT_MIN (engine->queue.end, past);
}

int64_t
mcwt_engine_ready (const McwtEngine *engine)
{
  return finished (engine) - engine->position;
}

/* The first sample that is in no column yet. */
static int64_t
frontier (const McwtEngine *engine)
{
  return engine->dense ? engine->position * engine->config.hop
                       : mcwt_queue_frontier (&engine->queue);
}

/* Samples that can be appended without losing any that are still needed. */
static int
room (const McwtEngine *engine)
{
  const int64_t patience = engine->draining ? 0 : engine->config.patience;

  return (int) MCWT_CLAMP (
      frontier (engine) + engine->window + patience - engine->appended, 0, MCWT_CHUNK);
}

static void
update_task (void *data, int signal, int thread)
{
  McwtEngine *engine = data;

  mcwt_pyramid_update (&engine->pyramid, signal, engine->processed, thread);
}

static void
fill_queue (McwtEngine *engine)
{
  const McwtQueueLimits limits = {
    .first_column = engine->position,
    .end_column = column_limit (engine),
    .known = known (engine),
    .silent = engine->draining && !engine->pyramid.mirrored
        ? engine->length + engine->plan.lookahead
        : INT64_MAX,
  };

  if (!engine->dense)
    mcwt_queue_fill (&engine->queue, &limits, engine->workers);
}

static void
process (McwtEngine *engine, int64_t end)
{
  const McwtRange run = { engine->start, engine->length };

  /* The mirror image before the start waits for the samples that it is made of. */
  if (engine->processed < engine->start) {
    if (run.end - run.first <= engine->pyramid.mirrored && !engine->draining)
      return;
    end = MCWT_MAX (end, engine->start);
    mcwt_pyramid_reflect (&engine->pyramid, run, (McwtRange){ engine->processed, engine->start });
  }
  while (engine->processed < end) {
    engine->processed = MCWT_MIN (end, engine->processed + MCWT_CHUNK + engine->plan.round);
    mcwt_workers_run (engine->workers, update_task, engine, engine->bank.signals);
  }
  fill_queue (engine);
  /* The workers need not rest while the caller delivers columns and fetches more input. */
  if (samples_ahead (engine) > 0)
    mcwt_bank_anticipate (&engine->bank,
        (McwtRange){ frontier (engine), frontier (engine) + samples_ahead (engine) }, end,
        engine->workers);
}

/* Processes the whole rounds that the window has room for, and returns whether there were any. */
static bool
advance (McwtEngine *engine)
{
  const int64_t round = engine->plan.round, before = engine->processed;
  const int64_t end =
      mcwt_floor_div (MCWT_MIN (engine->appended, frontier (engine) + engine->window), round) *
      round;

  if (end > before)
    process (engine, end);
  return engine->processed > before;
}

static unsigned
append (McwtEngine *engine, const float *const *planes, ptrdiff_t stride, int count)
{
  uint64_t saved;
  unsigned flags = 0;

  if (!mcwt_delay_line_has_room (mcwt_pyramid_level (&engine->pyramid, 0, 0), count))
    mcwt_workers_cancel (engine->workers);
  saved = mcwt_flush_denormals_begin ();
  if (engine->draining && engine->pyramid.mirrored)
    mcwt_pyramid_reflect (&engine->pyramid, (McwtRange){ engine->start, engine->length },
        (McwtRange){ engine->appended, engine->appended + count });
  else
    flags = mcwt_pyramid_append (&engine->pyramid, planes, stride, count);
  mcwt_flush_denormals_end (saved);

  engine->appended += count;
  advance (engine);
  return flags;
}

/* Queues what there is room for. After the stream's end, what lies outside it brings out the last
 * columns. */
static void
catch_up (McwtEngine *engine)
{
  fill_queue (engine);
  while (engine->config.patience && advance (engine))
    continue;
  while (engine->draining && finished (engine) < column_limit (engine) && room (engine) > 0)
    append (engine, NULL, 0, (int) MCWT_MIN (room (engine), engine->plan.round));
}

int64_t
mcwt_engine_push (McwtEngine *engine, const float *const *planes, ptrdiff_t stride, int64_t count,
    unsigned *flags)
{
  const int taken = (int) MCWT_MIN (count, room (engine));

  engine->length += taken;
  *flags |= append (engine, planes, stride, taken);
  return taken;
}

void
mcwt_engine_drain (McwtEngine *engine)
{
  engine->draining = true;
  catch_up (engine);
}

void
mcwt_engine_read (McwtEngine *engine, McwtSpan *spans, int count)
{
  const int64_t hop = engine->config.hop;

  for (McwtSpan *span = spans; span < spans + count; span++) {
    const int64_t start = engine->position * hop;

    span->first_column = engine->position;
    span->extent =
        (McwtExtent){ span->columns, hop, start - engine->start, engine->length - start };
    engine->position += span->columns;
  }
  mcwt_reader_read (&engine->reader, spans, count, engine->workers);
  catch_up (engine);
}

bool
mcwt_engine_backlog (const McwtEngine *engine, McwtBacklog *backlog)
{
  const McwtDelayLine *line = mcwt_pyramid_input (&engine->pyramid, 0);
  const int64_t start = engine->position * engine->config.hop;
  const int64_t oldest = MCWT_MAX (line->end - line->keep, engine->start);

  if (engine->draining || start < oldest)
    return false;
  for (int channel = 0; channel < engine->config.channels; channel++)
    backlog->planes[channel] =
        mcwt_delay_line_at (mcwt_pyramid_input (&engine->pyramid, channel), start);
  backlog->before = start - oldest;
  backlog->after = engine->length - start;
  return true;
}
