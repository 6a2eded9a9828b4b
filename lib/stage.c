#include "stage.h"

#include "arith.h"
#include <string.h>

bool
mcwt_stage_reserve (McwtStage *stage, const McwtBank *bank, int64_t capacity, McwtArena *arena)
{
  const McwtConfig *config = bank->pyramid->config;

  stage->config = config;
  stage->bank = bank;
  stage->capacity = capacity;
  mcwt_arena_reserve (arena, &stage->columns, capacity * bank->column_size);
  if (config->hop > MCWT_CELL && !mcwt_config_is_sampled (config)) {
    mcwt_arena_reserve (arena, &stage->cell, bank->column_size);
    stage->pooled = mcwt_arena_take (arena, bank->column_size, sizeof *stage->pooled);
  }
  return !arena->failed;
}

void
mcwt_stage_rewind (McwtStage *stage)
{
  stage->first = stage->end = stage->pooled_samples = 0;
}

int64_t
mcwt_stage_frontier (const McwtStage *stage)
{
  const int64_t hop = stage->config->hop;

  return stage->end * hop +
      (mcwt_config_is_sampled (stage->config) ? hop / 2 : stage->pooled_samples);
}

/* Each of these does one piece of work and returns whether there was any. */

static bool
add_columns (McwtStage *stage, const McwtStageLimits *limits, int64_t room, McwtWorkers *workers)
{
  const int64_t hop = stage->config->hop;
  const int64_t start = mcwt_stage_frontier (stage);
  const int64_t length = mcwt_config_is_sampled (stage->config) ? 1 : hop;
  const int64_t known = mcwt_floor_div (limits->known - start - length, hop) + 1;
  const McwtColumns columns = { start, hop, (int) MCWT_CLAMP (known, 0, room),
    mcwt_stage_column (stage, stage->end), stage->bank->column_size };

  if (start >= limits->silent) {
    memset (columns.out, 0, (size_t) columns.stride * sizeof (float));
    stage->end++;
    return true;
  }
  if (columns.count > 0)
    mcwt_bank_render_shared (stage->bank, &columns, workers);
  stage->end += columns.count;
  return columns.count > 0;
}

static bool
add_cell (McwtStage *stage, const McwtStageLimits *limits, McwtWorkers *workers)
{
  const bool mean = stage->config->pooling == MCWT_POOLING_MEAN;
  const int64_t hop = stage->config->hop;
  const int64_t size = stage->bank->column_size;
  const int64_t start = mcwt_stage_frontier (stage);
  const McwtColumns cell = { start, MCWT_MIN (hop - stage->pooled_samples, MCWT_CELL), 1,
    stage->cell, size };
  const double share = (double) cell.hop / (double) hop;

  if (stage->pooled_samples == 0)
    memset (stage->pooled, 0, (size_t) size * sizeof *stage->pooled);

  if (start >= limits->silent) {
    stage->pooled_samples = hop;
  } else if (start + cell.hop <= limits->known) {
    mcwt_bank_render_shared (stage->bank, &cell, workers);
    for (int64_t i = 0; i < size; i++)
      stage->pooled[i] = mean ? stage->pooled[i] + share * stage->cell[i]
                              : MCWT_MAX (stage->pooled[i], stage->cell[i]);
    stage->pooled_samples += cell.hop;
  } else {
    return false;
  }

  if (stage->pooled_samples == hop) {
    float *column = mcwt_stage_column (stage, stage->end++);

    for (int64_t i = 0; i < size; i++)
      column[i] = (float) stage->pooled[i];
    stage->pooled_samples = 0;
  }
  return true;
}

void
mcwt_stage_fill (McwtStage *stage, const McwtStageLimits *limits, McwtWorkers *workers)
{
  int64_t end;

  /* Columns move only when more have been read than are left, or there is no other room. */
  if (limits->first_column - stage->first >= stage->end - limits->first_column ||
      (limits->first_column > stage->first && stage->end - stage->first == stage->capacity)) {
    memmove (stage->columns, mcwt_stage_column (stage, limits->first_column),
        (size_t) ((stage->end - limits->first_column) * stage->bank->column_size) * sizeof (float));
    stage->first = limits->first_column;
  }

  end = MCWT_MIN (stage->first + stage->capacity, limits->end_column);
  while (stage->end < end &&
      (stage->pooled ? add_cell (stage, limits, workers)
                     : add_columns (stage, limits, end - stage->end, workers)))
    continue;
}
