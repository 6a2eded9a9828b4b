#include "reader.h"

void
mcwt_reader_reserve (McwtReader *reader, const McwtPostprocessor *post, const McwtQueue *queue,
    int longest_span, McwtArena *arena)
{
  *reader = (McwtReader){ post, .queue = queue };
  if (!queue && !mcwt_postprocess_works_in_place (post))
    mcwt_arena_reserve_scratch (arena, &reader->blocks, longest_span * post->bank->column_size);
}

static void
compute_span (const McwtReader *reader, const McwtSpan *span, int thread)
{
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

typedef struct {
  const McwtReader *reader;
  const McwtSpan *spans;
  int count;
  int parts;
} Read;

/* Whoever runs it, a part is filled with the caches of its own number. */
static void
fill_part (void *data, int part, int thread)
{
  const Read *read = data;
  const McwtReader *reader = read->reader;

  (void) thread;
  for (int i = read->count * part / read->parts; i < read->count * (part + 1) / read->parts; i++) {
    const McwtSpan *span = &read->spans[i];

    if (reader->queue)
      mcwt_postprocess_columns (
          reader->post, mcwt_queue_column (reader->queue, span->first_column), span, 0);
    else
      compute_span (reader, span, part);
  }
}

void
mcwt_reader_read (McwtReader *reader, const McwtSpan *spans, int count, McwtWorkers *workers)
{
  Read read = { reader, spans, count, MCWT_MIN (reader->post->bank->cache_sets, count) };

  mcwt_workers_run (workers, fill_part, &read, read.parts);
}
