#include "reader.h"

void
mcwt_reader_reserve (McwtReader *reader, const McwtPostprocessor *post, McwtBank *bank,
    const McwtQueue *queue, int spans, int longest_span, McwtArena *arena)
{
  *reader = (McwtReader){ post, bank, queue,
    .block_size = mcwt_round_up (longest_span * bank->column_size, MCWT_LANES) };
  if (spans > 1)
    reader->states = mcwt_arena_take (arena, spans, sizeof *reader->states);
  if (!queue && !mcwt_postprocess_works_in_place (post))
    mcwt_arena_reserve (arena, &reader->blocks, post->config->threads * reader->block_size);
}

static void
compute_span (const McwtReader *reader, const McwtSpan *span, int thread)
{
  const McwtConfig *config = reader->post->config;
  const int64_t within_column = mcwt_config_is_sampled (config) ? config->hop / 2 : 0;
  const McwtColumns columns = {
    .start = span->first_column * config->hop + within_column,
    .hop = config->hop,
    .count = span->columns,
    .out = reader->blocks ? reader->blocks + thread * reader->block_size : span->values,
    .stride = reader->bank->column_size,
  };

  for (int signal = 0; signal < reader->bank->signals; signal++)
    mcwt_bank_render (reader->bank, &columns,
        mcwt_postprocess_sums (reader->post, span, signal, thread), signal, thread);
  mcwt_postprocess_columns (reader->post, columns.out, span, thread);
}

static void
span_task (void *data, int index, int thread)
{
  const McwtReader *reader = data;

  compute_span (reader, &reader->spans[index], thread);
  reader->states[index].done = true;
}

/* Each span is delivered as soon as it is filled. Once all are, the workers go on to the points for
 * a next read like this one. */
static void
read_with_workers (McwtReader *reader, const McwtRead *read, McwtWorkers *workers)
{
  const McwtSpan *last = &read->spans[read->count - 1];
  const int64_t hop = last->extent.hop;
  const McwtRange samples = { read->spans[0].first_column * hop,
    (last->first_column + last->columns) * hop };
  const McwtRange next = { samples.end, 2 * samples.end - samples.first };
  bool filling = true;

  mcwt_bank_prepare (reader->bank, samples, workers);
  for (int i = 0; i < read->count; i++)
    atomic_store_explicit (&reader->states[i].done, false, memory_order_relaxed);
  reader->spans = read->spans;
  mcwt_workers_start (workers, span_task, reader, read->count);

  for (int i = 0; i < read->count; i++) {
    while (!reader->states[i].done)
      mcwt_workers_help (workers);
    if (filling && mcwt_workers_idle (workers)) {
      mcwt_bank_anticipate (reader->bank, next, read->processed, workers);
      filling = false;
    }
    if (read->deliver)
      read->deliver (&read->spans[i], read->data);
  }
  if (filling)
    mcwt_workers_finish (workers);
}

static void
read_alone (const McwtReader *reader, const McwtRead *read, McwtWorkers *workers)
{
  /* Dense columns are made of the points that the workers may be anticipating. */
  if (!reader->queue)
    mcwt_workers_cancel (workers);
  for (const McwtSpan *span = read->spans; span < read->spans + read->count; span++) {
    const uint64_t saved = mcwt_flush_denormals_begin ();

    if (reader->queue)
      mcwt_postprocess_columns (
          reader->post, mcwt_queue_column (reader->queue, span->first_column), span, 0);
    else
      compute_span (reader, span, 0);
    mcwt_flush_denormals_end (saved);
    if (read->deliver)
      read->deliver (span, read->data);
  }
}

void
mcwt_reader_read (McwtReader *reader, const McwtRead *read, McwtWorkers *workers)
{
  if (reader->states && read->count > 1)
    read_with_workers (reader, read, workers);
  else
    read_alone (reader, read, workers);
}
