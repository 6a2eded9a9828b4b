#include "queue.h"

#include "lib/support/arith.h"
#include <string.h>

bool
mcwt_queue_reserve (McwtQueue *queue, const McwtBank *bank, McwtReassigner *reassigner,
    int64_t capacity, McwtArena *arena)
{
  const McwtConfig *config = bank->pyramid->config;

  queue->config = config;
  queue->bank = bank;
  queue->reassigner = reassigner;
  queue->capacity = capacity;
  mcwt_arena_reserve (arena, &queue->columns, capacity * bank->column_size);
  if (config->hop > MCWT_CELL && !mcwt_config_is_sampled (config)) {
    mcwt_arena_reserve (arena, &queue->cell, bank->column_size);
    queue->pooled = mcwt_arena_take (arena, bank->column_size, sizeof *queue->pooled);
  }
  return !arena->failed;
}

void
mcwt_queue_rewind (McwtQueue *queue)
{
  queue->first = queue->end = queue->pooled_samples = 0;
}

int64_t
mcwt_queue_frontier (const McwtQueue *queue)
{
  const int64_t hop = queue->config->hop;

  return queue->end * hop +
      (mcwt_config_is_sampled (queue->config) ? hop / 2 : queue->pooled_samples);
}

static void
render (const McwtQueue *queue, const McwtColumns *columns, const McwtQueueLimits *limits,
    McwtWorkers *workers)
{
  if (queue->reassigner)
    mcwt_reassigner_render (queue->reassigner, columns, limits->end_column, workers);
  else
    mcwt_bank_render_shared (queue->bank, columns, workers);
}

/* Each of these does one piece of work and returns whether there was any. */

static bool
add_columns (McwtQueue *queue, const McwtQueueLimits *limits, int64_t room, McwtWorkers *workers)
{
  const int64_t hop = queue->config->hop;
  const int64_t start = mcwt_queue_frontier (queue);
  const int64_t length = mcwt_config_is_sampled (queue->config) ? 1 : hop;
  const int64_t known = mcwt_floor_div (limits->known - start - length, hop) + 1;
  const McwtColumns columns = { start, hop, (int) MCWT_CLAMP (known, 0, room),
    mcwt_queue_column (queue, queue->end), .stride = queue->bank->column_size };

  if (start >= limits->silent) {
    memset (columns.out, 0, (size_t) columns.stride * sizeof (float));
    queue->end++;
    return true;
  }
  if (columns.count > 0)
    render (queue, &columns, limits, workers);
  queue->end += columns.count;
  return columns.count > 0;
}

static bool
add_cell (McwtQueue *queue, const McwtQueueLimits *limits, McwtWorkers *workers)
{
  const bool mean = queue->config->pooling == MCWT_POOLING_MEAN;
  const int64_t hop = queue->config->hop;
  const int64_t size = queue->bank->column_size;
  const int64_t start = mcwt_queue_frontier (queue);
  const McwtColumns cell = { start, MCWT_MIN (hop - queue->pooled_samples, MCWT_CELL), 1,
    queue->cell, .stride = size };
  const double share = queue->reassigner ? 1 : (double) cell.hop / (double) hop;

  if (queue->pooled_samples == 0)
    memset (queue->pooled, 0, (size_t) size * sizeof *queue->pooled);

  if (start >= limits->silent) {
    queue->pooled_samples = hop;
  } else if (start + cell.hop <= limits->known) {
    render (queue, &cell, limits, workers);
    for (int64_t i = 0; i < size; i++)
      queue->pooled[i] = mean ? queue->pooled[i] + share * queue->cell[i]
                              : MCWT_MAX (queue->pooled[i], queue->cell[i]);
    queue->pooled_samples += cell.hop;
  } else {
    return false;
  }

  if (queue->pooled_samples == hop) {
    float *column = mcwt_queue_column (queue, queue->end++);

    for (int64_t i = 0; i < size; i++)
      column[i] = (float) queue->pooled[i];
    queue->pooled_samples = 0;
  }
  return true;
}

void
mcwt_queue_fill (McwtQueue *queue, const McwtQueueLimits *limits, McwtWorkers *workers)
{
  int64_t end;

  /* Columns move only when more have been read than are left, or there is no other room. */
  if (limits->first_column - queue->first >= queue->end - limits->first_column ||
      (limits->first_column > queue->first && queue->end - queue->first == queue->capacity)) {
    memmove (queue->columns, mcwt_queue_column (queue, limits->first_column),
        (size_t) ((queue->end - limits->first_column) * queue->bank->column_size) * sizeof (float));
    queue->first = limits->first_column;
  }

  end = MCWT_MIN (queue->first + queue->capacity, limits->end_column);
  while (queue->end < end &&
      (queue->pooled ? add_cell (queue, limits, workers)
                     : add_columns (queue, limits, end - queue->end, workers)))
    continue;
}
