#include "histogram.h"

#include <assert.h>

/* Larger values, by their area in bandwidths times σ, get so many moves that no pattern shows. */
#define SPREAD_BELOW 0.3

/* ln f of the rows -1 to `bands`. */
static double
log_frequency (const McwtConfig *config, int row)
{
  const int inside = MCWT_CLAMP (row, 0, config->bands - 1);
  const double level = log (config->frequencies[inside]);

  return row == inside ? level : 2 * level - log (config->frequencies[2 * inside - row]);
}

static bool
is_evenly_spaced (const McwtConfig *config, int first, int bins)
{
  const double bottom = log_frequency (config, first);
  const double step = (log_frequency (config, first + bins - 1) - bottom) / (bins - 1);

  for (int i = 1; i < bins; i++)
    if (fabs (log_frequency (config, first + i) - bottom - i * step) > 1e-6 * step)
      return false;
  return true;
}

static int64_t
ring_size (const McwtHistogramPlan *plan)
{
  return (plan->job.ring_mask + INT64_C (1)) * 2 * plan->job.bins;
}

bool
mcwt_histogram_plan_reserve (McwtHistogramPlan *plan, int columns, McwtArena *arena)
{
  const McwtConfig *config = plan->config;
  const double lowest = plan->group->frequencies[0];
  const double highest = plan->group->frequencies[plan->group->rows - 1];
  const double bottom = log (lowest * (1 - MCWT_MAX_MOVE / mcwt_omega (config, lowest)));
  const double top = log (highest * (1 + MCWT_MAX_MOVE / mcwt_omega (config, highest)));
  McwtReassignment *job = &plan->job;
  int last_row = config->bands;

  plan->first_row = -1;
  while (log_frequency (config, plan->first_row + 1) < bottom)
    plan->first_row++;
  while (log_frequency (config, last_row - 1) > top)
    last_row--;

  job->bins = last_row + 1 - plan->first_row;
  job->sources = (int) mcwt_round_up (plan->group->rows, MCWT_LANES);
  job->column_move = (int) mcwt_ceil_div (plan->time_move, config->hop);
  while (job->ring_mask < columns - 1 + 2 * job->column_move)
    job->ring_mask = 2 * job->ring_mask + 1;
  plan->top = job->bins - 1;
  job->spreads = mcwt_omega (config, lowest) * (top - bottom) / job->bins * (double) plan->length /
          mcwt_sigma (config, lowest) <
      SPREAD_BELOW;
  mcwt_arena_reserve (arena, &job->constants, (int64_t) MCWT_SOURCE_CONSTANTS * job->sources);
  if (!is_evenly_spaced (config, plan->first_row, job->bins)) {
    plan->top *= 4;
    plan->row_positions = mcwt_arena_take (arena, job->bins + 1, sizeof (float));
    plan->row_below = mcwt_arena_take (arena, plan->top + 1, sizeof (int));
  }
  return !arena->failed;
}

void
mcwt_histogram_plan_init (McwtHistogramPlan *plan, const double *widths)
{
  const McwtConfig *config = plan->config;
  McwtReassignment *job = &plan->job;
  const double bottom = log_frequency (config, plan->first_row);
  const double per_log =
      plan->top / (log_frequency (config, plan->first_row + job->bins - 1) - bottom);
  /* A cell stands for whole samples, which spread less than its length would: one not at all. Nor
   * does one between whose instants the columns are interpolated. */
  const double length =
      plan->factor > 1 ? 0 : sqrt (pow ((double) config->hop / (double) plan->instants, 2) - 1);

  job->per_log = (float) per_log;
  for (int i = 0; i < plan->group->rows; i++) {
    const double f = plan->group->frequencies[i];
    const double sigma = mcwt_sigma (config, f);
    const double constants[MCWT_SOURCE_CONSTANTS] = {
      [MCWT_SOURCE_ENERGY] =
          widths[i] / (2 * mcwt_admissibility (config, f) * (double) plan->instants),
      [MCWT_SOURCE_POSITION] = (log (f) - bottom) * per_log,
      [MCWT_SOURCE_SIGMA] = sigma / plan->group->period,
      [MCWT_SOURCE_BANDWIDTH] = 1 / mcwt_omega (config, f),
      [MCWT_SOURCE_COLUMNS] = plan->time_move ? sigma / (double) config->hop : 0,
      [MCWT_SOURCE_LENGTH] = length / sigma,
      [MCWT_SOURCE_HEIGHT] = widths[i] * mcwt_omega (config, f),
    };

    for (int k = 0; k < MCWT_SOURCE_CONSTANTS; k++)
      job->constants[k * job->sources + i] = (float) constants[k];
  }

  if (!plan->row_positions)
    return;
  for (int bin = 0; bin < job->bins; bin++)
    plan->row_positions[bin] =
        (float) ((log_frequency (config, plan->first_row + bin) - bottom) * per_log);
  plan->row_positions[job->bins] = INFINITY;
  for (int position = 0, bin = 0; position <= plan->top; position++) {
    while (plan->row_positions[bin + 1] <= (float) position)
      bin++;
    plan->row_below[position] = bin;
  }
}

void
mcwt_histogram_reserve (McwtHistogram *histogram, const McwtHistogramPlan *plan, McwtArena *arena)
{
  histogram->plan = plan;
  mcwt_arena_reserve (arena, &histogram->bins, ring_size (plan) + INT64_C (2) * MCWT_LANES);
}

/* Instant k of a column lies at the middle of the k-th of its equal parts. */
static int64_t
instants_before (const McwtHistogramPlan *plan, int64_t sample)
{
  const int64_t column = mcwt_floor_div (sample, plan->length);
  const double share = (double) (sample - column * plan->length) / (double) plan->length;

  return column * plan->instants + (int64_t) ceil (share * (double) plan->instants - 0.5);
}

void
mcwt_histogram_rewind (McwtHistogram *histogram, int64_t start)
{
  if (histogram->used)
    memset (histogram->bins, 0, (size_t) ring_size (histogram->plan) * sizeof (float));
  histogram->used = false;
  histogram->next_instant = instants_before (histogram->plan, start);
}

/* The instants from `first` on, as many up to `most` as one request serves. Their columns
 * count from `origin`. Returns the subband samples that they need, from which their nodes count. */
static McwtRange
list_instants (McwtInstants *instants, const McwtHistogramPlan *plan, int64_t request,
    int64_t first, int most, int64_t origin)
{
  const double length = (double) plan->length;
  const double share = 1 / (double) plan->instants;
  const double per_sample = 1 / plan->group->period;
  int64_t column = mcwt_floor_div (first, plan->instants);
  int64_t within = first - column * plan->instants;
  McwtRange nodes = { 0, 0 };

  for (instants->count = 0; instants->count < most; instants->count++) {
    const int i = instants->count;
    const double offset = ((double) within + 0.5) * share;
    const double position = ((double) column * length + offset * length - 0.5) * per_sample;
    const int64_t node = (int64_t) position - (position < (double) (int64_t) position);

    if (i == 0)
      nodes.first = node - MCWT_NODES_BEFORE;
    if (node - MCWT_NODES_BEFORE + MCWT_NODES - nodes.first > request)
      break;
    nodes.end = node - MCWT_NODES_BEFORE + MCWT_NODES;
    instants->nodes[i] = (int) (node - nodes.first);
    instants->fractions[i] = (float) (position - (double) node);
    instants->columns[i] = (int) (column - origin);
    instants->offsets[i] = (float) offset;
    if (++within == plan->instants) {
      within = 0;
      column++;
    }
  }
  return nodes;
}

/* From even steps of ln f to fractional bins. */
static void
place_on_rows (const McwtHistogramPlan *plan, McwtMove *moves, int count)
{
  const float *rows = plan->row_positions;

  for (McwtMove *move = moves; move < moves + count; move++) {
    for (int lane = 0; lane < MCWT_LANES; lane++) {
      const float position = MCWT_CLAMP (move->position[lane], 0, (float) plan->top);
      int bin = plan->row_below[(int) position];
      float slope;

      while (rows[bin + 1] <= position)
        bin++;
      slope = 1 / (rows[bin + 1] - rows[bin]);
      move->position[lane] = (float) bin + (position - rows[bin]) * slope;
      /* What has left the rows must not reach back into them. */
      for (int side = 0; plan->job.spreads && side < 2; side++)
        move->sides[side][1][lane] *= position > 0 ? slope : 0;
    }
  }
}

void
mcwt_histogram_fill (McwtHistogram *histogram, const McwtSubbandReader *reader, int64_t column,
    int64_t end, McwtMove *moves)
{
  const McwtHistogramPlan *plan = histogram->plan;
  const McwtKernels *kernels = plan->config->kernels;
  const int tiles = plan->job.sources / MCWT_LANES;
  const int64_t most = MCWT_MIN (mcwt_histogram_moves (plan) / tiles, MCWT_INSTANTS);
  const int64_t last = instants_before (plan, end);
  McwtReassignment job = plan->job;
  McwtInstants instants = { 0 };

  job.first_slot = (int) (column & job.ring_mask);
  histogram->used = true;
  for (; histogram->next_instant < last; histogram->next_instant += instants.count) {
    const McwtRange wanted =
        list_instants (&instants, plan, mcwt_group_longest_request (reader->group),
            histogram->next_instant, (int) MCWT_MIN (last - histogram->next_instant, most), column);
    const McwtSubband subband = mcwt_subband_read (reader, wanted);

    assert (instants.columns[instants.count - 1] + job.column_move <= job.ring_mask);
    kernels->reassign (&subband, &instants, &job, moves);
    if (plan->row_positions)
      place_on_rows (plan, moves, instants.count * tiles);
    kernels->deposit (histogram->bins, &instants, &job, moves);
  }
}

McwtRange
mcwt_histogram_rows (const McwtHistogramPlan *plan)
{
  return (McwtRange){ MCWT_MAX (plan->first_row, 0),
    MCWT_MIN (plan->first_row + plan->job.bins, plan->config->bands) };
}

void
mcwt_histogram_collect (McwtHistogram *histogram, int64_t column, float *out)
{
  const McwtHistogramPlan *plan = histogram->plan;
  float *bins = histogram->bins + (column & plan->job.ring_mask) * 2 * plan->job.bins;

  if (plan->first_row >= 0)
    *out++ += bins[0];
  plan->config->kernels->collect (
      out, bins, (int) mcwt_histogram_rows (plan).end - plan->first_row - 1);
  memset (bins, 0, 2 * (size_t) plan->job.bins * sizeof *bins);
}
