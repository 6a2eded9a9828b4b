/* The coefficient at each column's middle sample, as it is or as power. A single sample has nulls
 * that interpolation across scale would fill, so every row is convolved. */
#include "finish.h"

/* Samples that are best taken in one call. */
#define REQUEST 128

typedef struct {
  McwtReducer parent;
  int components;
  /* For the power of coefficients. */
  float *weights;   /* [bands][2]: from the square of re or im to band-power */
  McwtScratch sums; /* [bands][2] */
} Sampler;

/* Lagrange interpolation then errs by 1.3e-5 of a tone. */
static double
density (const McwtConfig *config, double frequency, double gap)
{
  (void) config;
  (void) frequency;
  (void) gap;
  return 4;
}

/* These are counts of operations, not measurements. */
static double
cost (const McwtGroupPlan *group)
{
  const double hop = (double) group->needs->config->hop;

  return mcwt_group_lanes (group) *
      (group->on_columns ? 2 / hop : 8 / hop + 8 / fmax (hop, (double) group->spacing));
}

static bool
plan (McwtReducer *self, McwtArena *arena)
{
  const McwtConfig *config = self->config;
  Sampler *sampler = (Sampler *) self;

  sampler->components = mcwt_config_components (config);
  self->needs.form = MCWT_FORM_COMPLEX;
  self->needs.access = MCWT_ACCESS_MIDDLES;
  self->needs.tile_rows = config->hop == 1 ? MCWT_LANES : MCWT_TILE;
  self->needs.request = REQUEST;
  self->needs.cost = cost;
  self->needs.density = density;
  self->raw_size = (int64_t) mcwt_config_signals (config) * config->bands * sampler->components;
  self->in_place = self->raw_size == mcwt_config_column_size (config);
  mcwt_arena_reserve (arena, &sampler->weights, INT64_C (2) * config->bands);
  mcwt_arena_reserve_scratch (arena, &sampler->sums, INT64_C (2) * config->bands);
  return !arena->failed;
}

static bool
init (McwtReducer *self)
{
  for (int i = 0; i < 2 * self->config->bands; i++)
    ((Sampler *) self)->weights[i] = self->rows->to_band_power[i / 2] / 2;
  return true;
}

static void
print (const McwtReducer *self, int group, FILE *stream)
{
  const McwtGroupPlan *plan = self->bank->groups[group].plan;

  fputs (plan->on_columns              ? "copied"
          : self->config->hop > 1      ? "interpolated"
          : plan->spacing > MCWT_RADIX ? "every sample by parabolas"
                                       : "every sample by intervals",
      stream);
}

static void
reduce (McwtReducer *self, const McwtBatch *batch, McwtPart part)
{
  const McwtConfig *config = self->config;
  const McwtKernels *kernels = config->kernels;
  const McwtSubbandReader reader = mcwt_bank_reader (self->bank, part);
  const McwtGroupPlan *group = reader.group->plan;
  const ptrdiff_t components = ((const Sampler *) self)->components;
  McwtColumns rest = { batch->first_column * config->hop + config->hop / 2, config->hop,
    batch->count,
    batch->raw + ((ptrdiff_t) part.signal * config->bands + group->first_row) * components,
    self->raw_size, .as_power = components == 1 };

  /* A slice without the middle adds nothing. */
  if (rest.start < batch->start || rest.start >= batch->start + batch->length) {
    memset (rest.out, 0, (size_t) (group->rows * components) * sizeof *rest.out);
    return;
  }
  while (rest.count > 0) {
    McwtColumns columns = rest;
    const McwtSubband subband = mcwt_subband_read_columns (&reader, &columns);

    if (group->on_columns)
      kernels->copy (&subband, &columns);
    else if (config->hop == 1)
      kernels->sample_every (&subband, &columns);
    else
      kernels->sample (&subband, &columns);
    mcwt_columns_skip (&rest, columns.count);
  }
}

static void
finish_coefficients (const Sampler *self, const McwtSpan *span, int thread)
{
  const McwtConfig *config = self->parent.config;
  const int outputs = mcwt_config_outputs (config);
  const ptrdiff_t bands = config->bands;
  float *sums = mcwt_scratch_of (&self->sums, thread);

  mcwt_finish_edges (&self->parent, span, span->values, outputs, 2);
  for (ptrdiff_t output = 0; output < outputs; output++) {
    memset (sums, 0, 2 * (size_t) bands * sizeof *sums);
    config->kernels->measure (&(McwtMeasurement){ .values = span->values + 2 * output * bands,
        .stride = self->parent.raw_size,
        .columns = span->columns,
        .width = 2 * config->bands,
        .square = true,
        .weights = self->weights,
        .row_sums = sums,
        .column_sums = span->column_power + output,
        .column_stride = outputs });
    for (ptrdiff_t i = 0; i < bands; i++)
      span->power_sums[output * bands + i] = (sums[2 * i] + sums[2 * i + 1]) / 2;
  }
  for (ptrdiff_t i = 0; span->power && i < span->columns * bands * outputs; i++) {
    const float *z = span->values + 2 * i;

    span->power[i] = (z[0] * z[0] + z[1] * z[1]) / 2;
  }
}

static void
finish (const McwtReducer *self, float *raw, const McwtSpan *span, int thread)
{
  const Sampler *sampler = (const Sampler *) self;

  if (sampler->components == 1) {
    mcwt_finish_power (self, raw, span, thread);
    return;
  }
  if (raw != span->values)
    memcpy (span->values, raw, (size_t) (span->columns * self->raw_size) * sizeof *raw);
  finish_coefficients (sampler, span, thread);
}

const McwtReducerClass mcwt_sample_reducer = { "sample", sizeof (Sampler), plan, .init = init,
  .print = print, .reduce = reduce, .merge = mcwt_merge_by_sum, .finish = finish };
