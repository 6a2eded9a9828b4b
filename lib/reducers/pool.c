/* The mean and the maximum of the power over each column. Subband samples are joined by straight
 * lines, whose weights are never negative; a sinc would put ghosts before each onset. */
#include "finish.h"
#include "parseval.h"

/* Samples that are best pooled in one call, however short the columns. */
#define SHORTEST_REQUEST 128
/* Up to this hop, storing the columns costs most. Stores that straddle two cache lines are slow. */
#define STORE_BOUND_HOP 16

typedef struct {
  McwtReducer parent;
  McwtCoarseRows coarse;
  void (*kernel) (const McwtSubband *subband, const McwtColumns *columns);
  McwtParseval *parseval; /* [groups], for means */
  McwtScratch scratch;    /* for those */
} Pooler;

/* The worst case is the beat of two tones on a row's skirts, at about 6 rad per σ. A mean errs only
 * near the column's ends, so by 1 / (density² · length). */
static double
mean_density (const McwtConfig *config, double frequency, double gap)
{
  const double needed = sqrt (32 * mcwt_sigma (config, frequency) / (double) config->hop);

  (void) gap;
  return fmax (fmin (needed, 10), config->shifts_per_period);
}

/* A maximum must catch the crest of that beat. */
static double
max_density (const McwtConfig *config, double frequency, double gap)
{
  (void) frequency;
  (void) gap;
  return fmax (5.5, config->shifts_per_period);
}

static double
cost (const McwtGroupPlan *group)
{
  const double hop = (double) group->needs->config->hop;

  return mcwt_group_lanes (group) * (1.5 / (double) group->spacing + 4 / hop) +
      400 / fmax (hop, 128);
}

static void
plan_pooling (McwtReducer *self)
{
  const McwtConfig *config = self->config;

  self->needs.cost = cost;
  self->needs.form = MCWT_FORM_POWER;
  self->needs.access = MCWT_ACCESS_RANGES;
  self->needs.tile_rows = config->hop <= STORE_BOUND_HOP ? MCWT_LANES : MCWT_TILE;
  self->needs.request = MCWT_CLAMP (config->hop, SHORTEST_REQUEST, MCWT_SLICE);
  self->raw_size = (int64_t) mcwt_config_signals (config) * self->needs.rows;
  self->in_place =
      !((Pooler *) self)->coarse.weights && self->raw_size == mcwt_config_column_size (config);
}

static bool
plan_mean (McwtReducer *self, McwtArena *arena)
{
  Pooler *pooler = (Pooler *) self;

  if (!mcwt_coarse_rows_reserve (&pooler->coarse, self->config, false, arena))
    return false;
  pooler->kernel = self->config->kernels->pool_mean;
  self->needs.frequencies = pooler->coarse.frequencies;
  self->needs.rows = pooler->coarse.count;
  self->needs.density = mean_density;
  self->needs.spread = pooler->coarse.weights ? MCWT_COARSE_SPREAD : 0;
  plan_pooling (self);
  return true;
}

static bool
plan_max (McwtReducer *self, McwtArena *arena)
{
  Pooler *pooler = (Pooler *) self;

  /* Interpolated maxima are within their bound, but too rough to locate a tone between rows. */
  if (!self->config->exact_peaks) {
    if (!mcwt_coarse_rows_reserve (&pooler->coarse, self->config, true, arena))
      return false;
    self->needs.coarse = &pooler->coarse;
  }
  pooler->kernel = self->config->kernels->pool_max;
  self->needs.density = max_density;
  plan_pooling (self);
  return true;
}

static bool
reserve_mean (McwtReducer *self, McwtArena *arena)
{
  Pooler *pooler = (Pooler *) self;
  const McwtPlan *plan = self->bank->pyramid->plan;
  const int64_t length = MCWT_MIN (self->config->hop, MCWT_SLICE);
  int64_t scratch = 0;

  pooler->parseval = mcwt_arena_take (arena, plan->group_count, sizeof (McwtParseval));
  for (int i = 0; pooler->parseval && i < plan->group_count; i++)
    if (mcwt_parseval_reserve (&pooler->parseval[i], plan, i, length, arena))
      scratch = MCWT_MAX (scratch, mcwt_parseval_scratch_size (&pooler->parseval[i]));
  mcwt_arena_reserve_scratch (arena, &pooler->scratch, scratch);
  return !arena->failed;
}

static bool
init (McwtReducer *self)
{
  Pooler *pooler = (Pooler *) self;

  mcwt_coarse_rows_init (&pooler->coarse);
  for (int i = 0; pooler->parseval && i < self->bank->group_count; i++)
    if (!mcwt_parseval_init (&pooler->parseval[i], pooler->scratch.first))
      return false;
  return true;
}

static void
clear (McwtReducer *self)
{
  Pooler *pooler = (Pooler *) self;

  for (int i = 0; pooler->parseval && i < self->bank->group_count; i++)
    mcwt_parseval_clear (&pooler->parseval[i]);
}

static void
print (const McwtReducer *self, int group, FILE *stream)
{
  const Pooler *pooler = (const Pooler *) self;

  fputs (pooler->parseval && pooler->parseval[group].length ? "by Parseval"
          : self->config->hop == 1                          ? "joined"
                                                            : "pooled",
      stream);
}

static McwtColumns
columns_of (const McwtReducer *self, const McwtBatch *batch, McwtPart part)
{
  const int first_row = self->bank->groups[part.group].plan->first_row;

  return (McwtColumns){ batch->start, batch->length, batch->count,
    batch->raw + (ptrdiff_t) part.signal * self->needs.rows + first_row, .stride = self->raw_size };
}

static void
pool (const Pooler *self, const McwtSubbandReader *reader, McwtColumns rest)
{
  while (rest.count > 0) {
    McwtColumns columns = rest;
    const McwtSubband subband = mcwt_subband_read_columns (reader, &columns);

    self->kernel (&subband, &columns);
    mcwt_columns_skip (&rest, columns.count);
  }
}

static void
reduce (McwtReducer *self, const McwtBatch *batch, McwtPart part)
{
  const Pooler *pooler = (const Pooler *) self;
  const McwtSubbandReader reader = mcwt_bank_reader (self->bank, part);
  McwtColumns rest = columns_of (self, batch, part);

  if (!pooler->parseval || pooler->parseval[part.group].length != batch->length) {
    pool (pooler, &reader, rest);
    return;
  }
  for (; rest.count > 0; mcwt_columns_skip (&rest, 1))
    if (!mcwt_parseval_run (&pooler->parseval[part.group], reader.level, rest.start,
            mcwt_scratch_of (&pooler->scratch, part.thread), rest.out))
      pool (pooler, &reader, (McwtColumns){ rest.start, rest.hop, 1, .out = rest.out });
}

static void
merge_means (double *column, const float *slice, int64_t size, double share)
{
  for (int64_t i = 0; i < size; i++)
    column[i] += share * slice[i];
}

static void
merge_maxima (double *column, const float *slice, int64_t size, double share)
{
  (void) share;
  for (int64_t i = 0; i < size; i++)
    column[i] = MCWT_MAX (column[i], slice[i]);
}

static void
finish_mean (const McwtReducer *self, float *raw, const McwtSpan *span, int thread)
{
  const McwtConfig *config = self->config;
  const McwtCoarseRows *coarse = &((const Pooler *) self)->coarse;
  const int spectra = span->columns * mcwt_config_outputs (config);
  const int averaged = mcwt_config_signals (config) / mcwt_config_outputs (config);

  if (!coarse->weights) {
    mcwt_finish_power (self, raw, span, thread);
    return;
  }
  if (averaged > 1)
    config->kernels->average (raw, raw, spectra, averaged, coarse->count);
  config->kernels->interpolate_scale (
      &(McwtScaleInterpolation){ coarse->weights, config->bands, raw, 0, coarse->count }, spectra,
      span->values, config->bands);
  mcwt_finish_values (self, span);
}

const McwtReducerClass mcwt_mean_reducer = { "mean", sizeof (Pooler), plan_mean, reserve_mean, init,
  clear, .print = print, .reduce = reduce, .merge = merge_means, .finish = finish_mean };

const McwtReducerClass mcwt_max_reducer = { "max", sizeof (Pooler), plan_max, .init = init,
  .print = print, .reduce = reduce, .merge = merge_maxima, .finish = mcwt_finish_power };
