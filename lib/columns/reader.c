#include "reader.h"

/* How far the caller's share moves after a read, as a part of an even one. */
#define SHARE_STEP (1.0 / 64)

void
mcwt_reader_reserve (McwtReader *reader, const McwtPostprocessor *post, const McwtQueue *queue,
    int longest_span, McwtArena *arena)
{
  const int threads = post->bank->cache_sets;

  *reader = (McwtReader){ post, queue, .threads = threads, 1.0 / threads,
    mcwt_arena_take (arena, threads, sizeof *reader->stretches) };
  if (!queue && !mcwt_postprocess_works_in_place (post))
    mcwt_arena_reserve_scratch (arena, &reader->blocks, longest_span * post->bank->column_size);
}

int
mcwt_reader_thread_at (const McwtReader *reader, double position)
{
  const double share = reader->callers_share;
  const int others = reader->threads - 1;

  if (others == 0 || position <= share)
    return 0;
  return MCWT_MIN (1 + (int) ((position - share) / (1 - share) * others), others);
}

static void
compute_span (const McwtReader *reader, const McwtSpan *span)
{
  const int thread = span->thread;
  const McwtConfig *config = reader->post->config;
  const McwtBank *bank = reader->post->bank;
  const int64_t within_column = mcwt_config_is_sampled (config) ? config->hop / 2 : 0;
  const McwtColumns columns = {
    .start = span->first_column * config->hop + within_column,
    .hop = config->hop,
    .count = span->columns,
    .out = reader->blocks.first ? mcwt_scratch_of (&reader->blocks, thread) : span->values,
    .stride = bank->column_size,
  };

  for (int signal = 0; signal < bank->signals; signal++)
    mcwt_bank_render (
        bank, &columns, mcwt_postprocess_sums (reader->post, span, signal, thread), signal, thread);
  mcwt_postprocess_columns (reader->post, columns.out, span, thread);
}

static bool
deliver (const McwtRead *read, const McwtSpan *span)
{
  return !read->deliver || read->deliver (span, read->data);
}

/* These two return false once the caller wants no more. */
static bool
fill_and_deliver (const McwtReader *reader, const McwtRead *read)
{
  for (const McwtSpan *span = read->spans; span < read->spans + read->count && span->thread == 0;
       span++) {
    const uint64_t saved = mcwt_flush_denormals_begin ();

    if (reader->queue)
      mcwt_postprocess_columns (
          reader->post, mcwt_queue_column (reader->queue, span->first_column), span, 0);
    else
      compute_span (reader, span);
    mcwt_flush_denormals_end (saved);
    if (!deliver (read, span))
      return false;
  }
  return true;
}

static bool
deliver_stretch (McwtStretch *stretch, const McwtRead *read, McwtWorkers *workers, bool *waited)
{
  const McwtSpan *spans = stretch->spans;
  const int count = stretch->count;

  /* Each look at the stretch takes its line from the thread, so we look only when we must. */
  for (int i = 0, filled = 0; i < count; i++) {
    while (filled == i && (filled = stretch->filled) == i) {
      *waited = true;
      mcwt_workers_help (workers);
    }
    if (!deliver (read, &spans[i]))
      return false;
  }
  return true;
}

/* The caller's core has read them last. */
static void
claim_sums (const McwtConfig *config, const McwtSpan *span)
{
  const size_t size = (size_t) mcwt_config_outputs (config) * sizeof (float);

  mcwt_claim_lines (span->power_sums, (size_t) config->bands * size);
  mcwt_claim_lines (span->column_power, (size_t) span->columns * size);
}

/* Whoever runs it, a stretch is filled with the caches of its own thread. */
static void
fill_stretch (void *data, int task, int thread)
{
  const McwtReader *reader = data;
  McwtStretch *stretch = &reader->stretches[task];

  (void) thread;
  for (int i = 0; i < stretch->count; i++) {
    if (i + 1 < stretch->count)
      claim_sums (reader->post->config, &stretch->spans[i + 1]);
    compute_span (reader, &stretch->spans[i]);
    atomic_store_explicit (&stretch->filled, i + 1, memory_order_release);
  }
}

static void
start_stretches (McwtReader *reader, const McwtRead *read, McwtWorkers *workers)
{
  for (int thread = reader->threads - 1, first = read->count; thread > 0; thread--) {
    const int end = first;

    while (first > 0 && read->spans[first - 1].thread == thread)
      first--;
    reader->stretches[thread] = (McwtStretch){ read->spans + first, .count = end - first };
  }
  mcwt_workers_start (workers, fill_stretch, reader, reader->threads);
}

void
mcwt_reader_read (McwtReader *reader, const McwtRead *read, McwtWorkers *workers)
{
  const bool shared = read->count > 0 && read->spans[read->count - 1].thread > 0;
  bool wanted, waited = false;

  if (shared)
    start_stretches (reader, read, workers);
  wanted = fill_and_deliver (reader, read);
  for (int thread = 1; shared && wanted && thread < reader->threads; thread++)
    wanted = deliver_stretch (&reader->stretches[thread], read, workers, &waited);
  if (shared)
    mcwt_workers_cancel (workers);
  if (read->count > 1)
    reader->callers_share = MCWT_CLAMP (
        reader->callers_share + (waited ? SHARE_STEP : -SHARE_STEP) / reader->threads, 0, 1);
}
