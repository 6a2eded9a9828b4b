#include "reducer.h"

#include <assert.h>

/* A span has at most this many columns, and unless it is one column, samples and floats. */
#define SPAN_COLUMNS 128
#define SPAN_SAMPLES 4096
#define SPAN_FLOATS (1 << 19)

static const McwtReducerClass *
choose_class (const McwtConfig *config)
{
  if (mcwt_config_compares (config))
    return &mcwt_compare_reducer;
  if (config->reassign)
    return &mcwt_reassign_reducer;
  if (mcwt_config_is_sampled (config))
    return &mcwt_sample_reducer;
  return config->pooling == MCWT_POOLING_MAX ? &mcwt_max_reducer : &mcwt_mean_reducer;
}

McwtReducer *
mcwt_reducer_new (const McwtConfig *config, const McwtRows *rows, McwtArena *arena)
{
  const McwtReducerClass *class = choose_class (config);
  const int64_t fitting = MCWT_MIN (
      SPAN_SAMPLES / config->hop, SPAN_FLOATS / (mcwt_config_signals (config) * config->bands));
  McwtReducer *self = mcwt_arena_take (arena, 1, class->size);

  if (!self)
    return NULL;
  *self = (McwtReducer){ class, config, rows,
    .needs = { config, config->frequencies, config->bands, .signals_at_once = 1 },
    .longest_span = (int) MCWT_CLAMP (fitting, 1, SPAN_COLUMNS) };
  if (!class->plan (self, arena))
    return NULL;
  assert (
      self->needs.density && self->needs.cost && self->needs.tile_rows > 0 && self->raw_size > 0);
  assert (!self->in_place || self->raw_size == mcwt_config_column_size (config));
  return self;
}

void
mcwt_merge_by_sum (double *column, const float *slice, int64_t size, double share)
{
  (void) share;
  for (int64_t i = 0; i < size; i++)
    column[i] += slice[i];
}
