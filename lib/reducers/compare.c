/* Cross-power and coherence of each later channel with the first. The products of their subband
 * samples are pooled like power, and then smoothed by a Gaussian over the columns.
 *
 * Where columns are much shorter than σ, that Gaussian would take thousands of them. So a group
 * pools into coarse columns, each an odd number of columns long, and interpolates between their
 * middles. */
#include "finish.h"

/* The Gaussian is cut at this many standard deviations. */
#define CUT 3
/* The fewest coarse columns per σ, which keep the place of that cut. */
#define COARSE_PER_SIGMA 8
/* Samples. With longer requests the products would leave the first-level cache. */
#define REQUEST 64
/* A raw column is [pairs][PARTS][bands]: the smoothed parts, and the later channel's own power. */
#define OWN_POWER MCWT_CROSS_PARTS
#define PARTS (MCWT_CROSS_PARTS + 1)

typedef struct {
  _Alignas(MCWT_APART) int factor; /* columns in a coarse one */
  int radius;                      /* of the Gaussian, in coarse columns */
  int64_t length;                  /* samples in a coarse column */
  int64_t longest_range;           /* that is pooled at once; it divides MCWT_SLICE */
  ptrdiff_t width;                 /* the rows, padded */
  ptrdiff_t pitch;                 /* of a coarse column: [pairs][MCWT_CROSS_PARTS][width] */
  float *weights;                  /* [radius + 1][width]; with their mirror image they sum to 1 */

  McwtDelayLine coarse; /* the recent coarse columns */
  McwtRange stream;     /* the samples of its columns */
  int64_t pooled;       /* the first sample that is in no coarse column */
} Smoother;

typedef struct {
  McwtReducer parent;
  int pairs;
  Smoother *smoothers; /* [groups] */
  McwtScratch scratch;
} Comparer;

/* The Gaussian's standard deviation in columns. */
static double
deviation (const McwtConfig *config, double frequency)
{
  return config->coherence_window * mcwt_sigma (config, frequency) / (double) config->hop;
}

static int
coarse_factor (const McwtConfig *config, double frequency)
{
  const int most =
      (int) (mcwt_sigma (config, frequency) / (COARSE_PER_SIGMA * (double) config->hop));

  return MCWT_MAX (most - 1, 0) | 1;
}

/* Coarse columns round the radius up, and so does the interpolation between them. */
static int64_t
reach (const McwtConfig *config, double frequency)
{
  const int factor = coarse_factor (config, frequency);

  return ((int64_t) (CUT * deviation (config, frequency)) + (factor > 1 ? 2 * factor + 1 : 0)) *
      config->hop;
}

/* Coherence is a ratio, so it must be right in the quiet tail of a loud click too. */
static double
density (const McwtConfig *config, double frequency, double gap)
{
  (void) frequency;
  (void) gap;
  return fmax (5.5, config->shifts_per_period);
}

/* The products, and the smoothing, for which a wide group is slow. */
static double
cost (const McwtGroupPlan *group)
{
  const McwtConfig *config = group->needs->config;
  const double factor = coarse_factor (config, group->frequencies[group->rows - 1]);
  const double radius = CUT * deviation (config, group->frequencies[0]) / factor;

  return (double) mcwt_round_up (group->rows, MCWT_LANES) *
      (5 / (double) group->spacing + (3 * radius / factor + 50) / (double) config->hop);
}

static bool
plan (McwtReducer *parent, McwtArena *arena)
{
  Comparer *self = (Comparer *) parent;

  (void) arena;
  self->pairs = mcwt_config_outputs (parent->config);
  parent->needs.form = MCWT_FORM_COMPLEX;
  parent->needs.access = MCWT_ACCESS_RANGES;
  parent->needs.signals_at_once = parent->config->channels;
  parent->needs.tile_rows = MCWT_TILE;
  parent->needs.request = REQUEST;
  parent->needs.cost = cost;
  parent->needs.density = density;
  parent->needs.reach = reach;
  parent->needs.promised_reach = CUT * parent->config->coherence_window;
  parent->raw_size = (int64_t) self->pairs * PARTS * parent->config->bands;
  return true;
}

static bool
reserve (McwtReducer *parent, McwtArena *arena)
{
  Comparer *self = (Comparer *) parent;
  const McwtConfig *config = parent->config;
  int64_t scratch = 0;

  self->smoothers = mcwt_arena_take (arena, parent->bank->group_count, sizeof (Smoother));
  for (int i = 0; self->smoothers && i < parent->bank->group_count; i++) {
    const McwtGroup *group = &parent->bank->groups[i];
    const double *f = group->plan->frequencies;
    const int64_t request = mcwt_group_longest_request (group);
    const double cut = floor (CUT * deviation (config, f[0])) + 0.5;
    Smoother *smoother = &self->smoothers[i];
    int nodes;

    smoother->factor = coarse_factor (config, f[group->plan->rows - 1]);
    smoother->radius = (int) ceil (cut / smoother->factor - 0.5);
    smoother->length = smoother->factor * config->hop;
    smoother->longest_range = MCWT_SLICE;
    while (smoother->longest_range > (request - MCWT_NODES) * group->plan->spacing)
      smoother->longest_range /= 2;
    smoother->width = mcwt_round_up (group->plan->rows, MCWT_LANES);
    smoother->pitch = smoother->width * MCWT_CROSS_PARTS * self->pairs;
    nodes = parent->longest_span / smoother->factor + 3;

    mcwt_arena_reserve (arena, &smoother->weights, (smoother->radius + 1) * smoother->width);
    mcwt_delay_line_reserve (&smoother->coarse, (2 * smoother->radius + nodes) * smoother->pitch,
        smoother->pitch, arena);
    scratch = MCWT_MAX (
        scratch, MCWT_MAX ((request + 1) * MCWT_CROSS_PARTS, nodes * PARTS + 1) * smoother->width);
  }
  mcwt_arena_reserve_scratch (arena, &self->scratch, scratch);
  return !arena->failed;
}

/* A coarse column that the cut runs through counts in part. */
static void
design_weights (const Smoother *smoother, int row, double columns)
{
  const double cut = (floor (CUT * columns) + 0.5) / smoother->factor;
  float *weights = smoother->weights + row;
  double sum = 0;

  for (int k = 0; k <= smoother->radius; k++) {
    const double z = k * smoother->factor / columns;

    weights[k * smoother->width] = (float) (exp (-z * z / 2) * MCWT_CLAMP (cut - k + 0.5, 0, 1));
    sum += (k ? 2.0 : 1.0) * weights[k * smoother->width];
  }
  for (int k = 0; k <= smoother->radius; k++)
    weights[k * smoother->width] /= (float) sum;
}

static bool
init (McwtReducer *parent)
{
  for (int i = 0; i < parent->bank->group_count; i++) {
    const McwtGroupPlan *group = parent->bank->groups[i].plan;

    for (int row = 0; row < group->rows; row++)
      design_weights (&((Comparer *) parent)->smoothers[i], row,
          deviation (parent->config, group->frequencies[row]));
  }
  return true;
}

static void
print (const McwtReducer *parent, int group, FILE *stream)
{
  const Smoother *smoother = &((const Comparer *) parent)->smoothers[group];

  fprintf (stream, "smoothed over %d", 2 * smoother->radius + 1);
  if (smoother->factor > 1)
    fprintf (stream, " coarse columns of %d", smoother->factor);
}

/* The coarse column whose middle is at or before a column. */
static int64_t
coarse_before (const Smoother *smoother, int64_t column)
{
  return mcwt_floor_div (column - smoother->factor / 2, smoother->factor);
}

static void
rewind_part (McwtReducer *parent, McwtPart part, int64_t column, int64_t start)
{
  Smoother *smoother = &((Comparer *) parent)->smoothers[part.group];
  const int64_t oldest = coarse_before (smoother, column) - smoother->radius;
  int64_t first;

  smoother->stream.first = mcwt_round_up (start, parent->config->hop);
  smoother->pooled = MCWT_MAX (oldest * smoother->length, smoother->stream.first);
  first = mcwt_floor_div (smoother->pooled, smoother->length);
  mcwt_delay_line_rewind (
      &smoother->coarse, first * smoother->pitch, (first - oldest) * smoother->pitch);
}

/* Adds the products over some samples to a coarse column. */
static void
pool_range (const Comparer *self, McwtPart part, McwtColumns range, float *column)
{
  const McwtKernels *kernels = self->parent.config->kernels;
  const Smoother *smoother = &self->smoothers[part.group];
  const int size = (int) smoother->width * MCWT_CROSS_PARTS;
  const McwtSubbandReader reader = mcwt_bank_reader (self->parent.bank, part);
  float *means = mcwt_scratch_of (&self->scratch, part.thread), *products = means + size;
  McwtColumns local = range;
  const McwtSubband first = mcwt_subband_read_columns (&reader, &local);
  const int nodes = (int) ((local.start + local.hop - 1) / first.spacing) + 2;

  for (part.signal = 1; part.signal <= self->pairs; part.signal++, column += size) {
    const McwtSubbandReader other = mcwt_bank_reader (self->parent.bank, part);
    McwtColumns columns = range;
    const McwtSubband later = mcwt_subband_read_columns (&other, &columns);

    columns.out = means;
    kernels->cross_products (&later, &first, nodes, products, smoother->width);
    kernels->pool_mean (&(McwtSubband){ products, size, size, .spacing = first.spacing }, &columns);
    kernels->add_scaled (column, means, (float) range.hop / (float) smoother->length, size);
  }
}

/* Ranges have fixed bounds, so that their sums round alike for any batches. */
static void
pool_until (const Comparer *self, McwtPart part, int64_t end)
{
  Smoother *smoother = &self->smoothers[part.group];

  while (smoother->pooled < end) {
    const int64_t index = mcwt_floor_div (smoother->pooled, smoother->length);
    const int64_t offset = smoother->pooled - index * smoother->length;
    McwtColumns range = { smoother->pooled, smoother->length - offset, .count = 1 };

    if (smoother->coarse.end == index * smoother->pitch)
      memset (mcwt_delay_line_append (&smoother->coarse, smoother->pitch), 0,
          (size_t) smoother->pitch * sizeof (float));
    if (range.start < smoother->stream.end) {
      range.hop = MCWT_MIN (MCWT_MIN (range.start + range.hop, smoother->stream.end) - range.start,
          smoother->longest_range - offset % smoother->longest_range);
      pool_range (
          self, part, range, mcwt_delay_line_rewrite (&smoother->coarse, index * smoother->pitch));
    }
    smoother->pooled += range.hop;
  }
}

/* The share of a coarse column that lies in the stream. */
static float
coverage (const Smoother *smoother, int64_t index)
{
  const int64_t first = MCWT_MAX (index * smoother->length, smoother->stream.first);
  const int64_t end = MCWT_MIN ((index + 1) * smoother->length, smoother->stream.end);

  return end > first ? (float) (end - first) / (float) smoother->length : 0;
}

/* Writes [PARTS][width] for one pair and coarse column. `totals` is scratch for one part. */
static void
smooth (const McwtKernels *kernels, const Smoother *smoother, int pair, int64_t index, float *out,
    float *totals)
{
  const ptrdiff_t width = smoother->width, pitch = smoother->pitch, radius = smoother->radius;
  const float *middle = (radius * pitch + width * MCWT_CROSS_PARTS * pair) +
      mcwt_delay_line_read (&smoother->coarse, (index - radius) * pitch, (2 * radius + 1) * pitch);
  /* The own power is held past the stream's ends. */
  const int inwards = coverage (smoother, index) > 0 ? 0
      : coverage (smoother, index + 1) > 0           ? 1
                                                     : -1;
  const float *own = middle + inwards * pitch + MCWT_CROSS_POWER * width;
  const float scale = 1 / coverage (smoother, index + inwards);

  kernels->smooth (out, middle, pitch, smoother->weights, smoother->radius, (int) width);
  for (ptrdiff_t i = 0; i < width; i++)
    out[OWN_POWER * width + i] = own[i] * scale;
  if (coverage (smoother, index - radius) == 1 && coverage (smoother, index + radius) == 1)
    return;

  /* Near those ends, the mean is over the columns that there are. */
  memset (totals, 0, (size_t) width * sizeof *totals);
  for (ptrdiff_t k = -radius; k <= radius; k++)
    kernels->add_scaled (totals, smoother->weights + MCWT_MAX (k, -k) * width,
        coverage (smoother, index + k), (int) width);
  for (ptrdiff_t i = 0; i < MCWT_CROSS_PARTS * width; i++)
    out[i] = totals[i % width] > 0 ? out[i] / totals[i % width] : 0;
}

/* A slice gives its column as far as that is known. */
static void
reduce (McwtReducer *parent, const McwtBatch *batch, McwtPart part)
{
  const Comparer *self = (const Comparer *) parent;
  const McwtConfig *config = parent->config;
  const McwtGroupPlan *group = parent->bank->groups[part.group].plan;
  Smoother *smoother = &self->smoothers[part.group];
  const int factor = smoother->factor;
  const ptrdiff_t pitch = PARTS * smoother->width;
  const int64_t first = coarse_before (smoother, batch->first_column);
  const int64_t end =
      coarse_before (smoother, batch->first_column + batch->count - 1) + 1 + (factor > 1);
  float *totals = mcwt_scratch_of (&self->scratch, part.thread), *nodes = totals + smoother->width;
  McwtColumns columns = { batch->first_column - factor / 2 - first * factor, 1, batch->count,
    batch->raw + group->first_row, .stride = parent->raw_size };

  smoother->stream.end =
      batch->end_column == INT64_MAX ? INT64_MAX : batch->end_column * config->hop;
  pool_until (self, part,
      smoother->radius * smoother->length +
          (factor > 1 ? end * smoother->length : batch->start + batch->count * batch->length));

  for (int pair = 0; pair < self->pairs; pair++) {
    for (int64_t i = first; i < end; i++)
      smooth (config->kernels, smoother, pair, i, nodes + (i - first) * pitch, totals);
    for (ptrdiff_t i = 0; i < PARTS; i++, columns.out += config->bands)
      config->kernels->pool_mean (
          &(McwtSubband){ nodes + i * smoother->width, pitch, group->rows, .spacing = factor },
          &columns);
  }
}

static void
merge_by_replacing (double *column, const float *slice, int64_t size, double share)
{
  (void) share;
  for (int64_t i = 0; i < size; i++)
    column[i] = slice[i];
}

static void
finish (const McwtReducer *parent, float *raw, const McwtSpan *span, int thread)
{
  const McwtConfig *config = parent->config;
  const int pairs = ((const Comparer *) parent)->pairs;
  const ptrdiff_t bands = config->bands, size = MCWT_CROSS_PARTS * bands;

  (void) thread;
  mcwt_finish_edges (parent, span, raw, pairs * PARTS, 1);
  if (span->cross_sums)
    memset (span->cross_sums, 0, (size_t) (pairs * size) * sizeof *raw);

  for (ptrdiff_t i = 0; i < (ptrdiff_t) span->columns * pairs; i++) {
    const float *parts = raw + i * PARTS * bands;
    const float *re = parts + MCWT_CROSS_RE * bands, *im = parts + MCWT_CROSS_IM * bands;
    float *values = span->values + i * bands * mcwt_config_components (config);

    for (ptrdiff_t row = 0; config->quantity == MCWT_QUANTITY_COHERENCE && row < bands; row++)
      values[row] = mcwt_coherence (re[row], im[row], parts[MCWT_CROSS_POWER * bands + row],
          parts[MCWT_CROSS_FIRST_POWER * bands + row]);
    for (ptrdiff_t row = 0; config->quantity == MCWT_QUANTITY_CROSS_POWER && row < bands; row++) {
      values[2 * row] = re[row];
      values[2 * row + 1] = im[row];
    }
    if (span->smoothed)
      memcpy (span->smoothed + i * size, parts, (size_t) size * sizeof *raw);
    if (span->cross_sums)
      config->kernels->add_scaled (span->cross_sums + i % pairs * size, parts, 1, (int) size);
    /* The own powers gather at the start, over what is done with. */
    memcpy (raw + i * bands, parts + OWN_POWER * bands, (size_t) bands * sizeof *raw);
  }
  mcwt_finish_sums (parent, span, raw);
}

const McwtReducerClass mcwt_compare_reducer = { "compare", sizeof (Comparer), plan, reserve, init,
  .rewind = rewind_part, .print = print, .reduce = reduce, .merge = merge_by_replacing,
  .finish = finish };
