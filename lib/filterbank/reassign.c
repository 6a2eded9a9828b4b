#include "reassign.h"

#include <string.h>

/* In time nothing is shared between columns, so fewer would leave some of them empty. */
#define INSTANTS_PER_COLUMN 3
/* Larger values, by their area in bandwidths times σ, get so many moves that no pattern shows. */
#define SPREAD_BELOW 0.3
/* Moves that wait to be added up, in the first-level cache. */
#define MOVES 48

static int
part_count (const McwtReassigner *reassigner)
{
  return reassigner->bank->signals * reassigner->bank->group_count;
}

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
instants_per_column (const McwtConfig *config, double density, double highest)
{
  const double per_sigma = fmax (density, config->shifts_per_period);
  const double fewest = config->reassign == MCWT_REASSIGN_TIME_FREQUENCY ? INSTANTS_PER_COLUMN : 1;
  const double hop = (double) config->hop;

  return (int64_t) fmin (ceil (fmax (per_sigma * hop / mcwt_sigma (config, highest), fewest)), hop);
}

static int64_t
ring_size (const McwtHistogramPlan *plan)
{
  return (plan->job.ring_mask + INT64_C (1)) * 2 * plan->job.bins;
}

static bool
plan_histogram (
    McwtHistogramPlan *plan, const McwtGroup *group, double density, int batch, McwtArena *arena)
{
  const McwtConfig *config = group->config;
  const double lowest = group->plan.frequencies[0];
  const double highest = group->plan.frequencies[group->plan.rows - 1];
  const double bottom = log (lowest * (1 - MCWT_MAX_MOVE / mcwt_omega (config, lowest)));
  const double top = log (highest * (1 + MCWT_MAX_MOVE / mcwt_omega (config, highest)));
  McwtReassignment *job = &plan->job;
  int last_row = config->bands;

  plan->instants = instants_per_column (config, density, highest);
  plan->time_move = mcwt_time_move (config, lowest);
  plan->first_row = -1;
  while (log_frequency (config, plan->first_row + 1) < bottom)
    plan->first_row++;
  while (log_frequency (config, last_row - 1) > top)
    last_row--;

  job->bins = last_row + 1 - plan->first_row;
  job->sources = (int) mcwt_round_up (group->plan.rows, MCWT_LANES);
  job->column_move = (int) mcwt_ceil_div (plan->time_move, config->hop);
  while (job->ring_mask < batch - 1 + 2 * job->column_move)
    job->ring_mask = 2 * job->ring_mask + 1;
  plan->top = job->bins - 1;
  job->spreads = mcwt_omega (config, lowest) * (top - bottom) / job->bins * (double) config->hop /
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

bool
mcwt_reassigner_reserve (
    McwtReassigner *reassigner, const McwtBank *bank, const McwtSources *sources, McwtArena *arena)
{
  const McwtConfig *config = bank->pyramid->config;
  int moves = MOVES;

  *reassigner = (McwtReassigner){ config, bank, .sources = sources };
  reassigner->batch = (int) MCWT_CLAMP (4096 / config->hop, 1, 64);
  reassigner->plans = mcwt_arena_take (arena, bank->group_count, sizeof (McwtHistogramPlan));
  reassigner->histograms = mcwt_arena_take (arena, part_count (reassigner), sizeof (McwtHistogram));
  for (int i = 0; !arena->failed && i < bank->group_count; i++)
    if (plan_histogram (
            &reassigner->plans[i], &bank->groups[i], sources->density, reassigner->batch, arena))
      moves = MCWT_MAX (moves, reassigner->plans[i].job.sources / MCWT_LANES);
  for (int part = 0; !arena->failed && part < part_count (reassigner); part++)
    mcwt_arena_reserve (arena, &reassigner->histograms[part].bins,
        ring_size (&reassigner->plans[part % bank->group_count]) + INT64_C (2) * MCWT_LANES);
  reassigner->moves = moves;
  mcwt_arena_reserve_scratch (
      arena, &reassigner->scratch, moves * (int64_t) (sizeof (McwtMove) / sizeof (float)));
  return !arena->failed;
}

static void
init_histogram (McwtHistogramPlan *plan, const McwtGroup *group, const double *widths)
{
  const McwtConfig *config = group->config;
  McwtReassignment *job = &plan->job;
  const double bottom = log_frequency (config, plan->first_row);
  const double per_log =
      plan->top / (log_frequency (config, plan->first_row + job->bins - 1) - bottom);
  /* A cell stands for whole samples, which spread less than its length would: one not at all. */
  const double length = sqrt (pow ((double) config->hop / (double) plan->instants, 2) - 1);

  job->per_log = (float) per_log;
  for (int i = 0; i < group->plan.rows; i++) {
    const double f = group->plan.frequencies[i];
    const double sigma = mcwt_sigma (config, f);
    const double constants[MCWT_SOURCE_CONSTANTS] = {
      [MCWT_SOURCE_ENERGY] =
          widths[i] / (2 * mcwt_admissibility (config, f) * (double) plan->instants),
      [MCWT_SOURCE_POSITION] = (log (f) - bottom) * per_log,
      [MCWT_SOURCE_SIGMA] = sigma / group->plan.period,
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
mcwt_reassigner_init (McwtReassigner *reassigner)
{
  for (int i = 0; i < reassigner->bank->group_count; i++) {
    const McwtGroup *group = &reassigner->bank->groups[i];

    init_histogram (
        &reassigner->plans[i], group, reassigner->sources->widths + group->plan.first_row);
  }
}

/* Instant k of a column lies at the middle of the k-th of its equal parts. */
static int64_t
instants_before (const McwtHistogramPlan *plan, int64_t hop, int64_t sample)
{
  const int64_t column = mcwt_floor_div (sample, hop);
  const double share = (double) (sample - column * hop) / (double) hop;

  return column * plan->instants + (int64_t) ceil (share * (double) plan->instants - 0.5);
}

void
mcwt_reassigner_rewind (McwtReassigner *reassigner, int64_t start)
{
  for (int part = 0; part < part_count (reassigner); part++) {
    const McwtHistogramPlan *plan = &reassigner->plans[part % reassigner->bank->group_count];
    McwtHistogram *histogram = &reassigner->histograms[part];

    if (reassigner->used)
      memset (histogram->bins, 0, (size_t) ring_size (plan) * sizeof (float));
    histogram->next_instant =
        instants_before (plan, reassigner->config->hop, MCWT_MAX (start, -plan->time_move));
  }
  reassigner->used = false;
}

/* The instants from `first` on, as many up to `most` as one fill of the cache serves. Their columns
 * count from `origin`. Returns the points that they need, from which their own points count. */
static McwtRange
list_instants (McwtInstants *instants, const McwtHistogramPlan *plan, const McwtGroup *group,
    int64_t first, int most, int64_t origin)
{
  const double hop = (double) group->config->hop;
  const double share = 1 / (double) plan->instants;
  const double per_sample = 1 / group->plan.period;
  int64_t column = mcwt_floor_div (first, plan->instants);
  int64_t within = first - column * plan->instants;
  McwtRange points = { 0, 0 };

  for (instants->count = 0; instants->count < most; instants->count++) {
    const int i = instants->count;
    const double phase = ((double) within + 0.5) * share;
    const double position = ((double) column * hop + phase * hop - 0.5) * per_sample;
    const int64_t point = (int64_t) position - (position < 0);

    if (i == 0)
      points.first = point - MCWT_STENCIL_BEFORE;
    if (point - MCWT_STENCIL_BEFORE + MCWT_STENCIL - points.first > group->layers[0].fill)
      break;
    points.end = point - MCWT_STENCIL_BEFORE + MCWT_STENCIL;
    instants->points[i] = (int) (point - points.first);
    instants->fractions[i] = (float) (position - (double) point);
    instants->columns[i] = (int) (column - origin);
    instants->phases[i] = (float) phase;
    if (++within == plan->instants) {
      within = 0;
      column++;
    }
  }
  return points;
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

typedef struct {
  _Alignas(MCWT_APART) McwtReassigner *reassigner;
  int64_t first_column;
  int64_t end; /* the sample before which the columns are to be complete */
  int64_t end_column;
} Batch;

static void
fill_histogram (void *data, int part, int thread)
{
  const Batch *batch = data;
  const McwtReassigner *reassigner = batch->reassigner;
  const McwtConfig *config = reassigner->config;
  const McwtBank *bank = reassigner->bank;
  const McwtGroup *group = &bank->groups[part % bank->group_count];
  const McwtHistogramPlan *plan = &reassigner->plans[part % bank->group_count];
  McwtHistogram *histogram = &reassigner->histograms[part];
  McwtReassignment job = plan->job;
  McwtMove *moves = (McwtMove *) (void *) mcwt_scratch_of (&reassigner->scratch, thread);
  const int64_t most = MCWT_MIN (reassigner->moves * MCWT_LANES / job.sources, MCWT_INSTANTS);
  int64_t end = instants_before (plan, config->hop, batch->end + plan->time_move);
  McwtInstants instants = { 0 };

  if (end / plan->instants >= batch->end_column)
    end = batch->end_column * plan->instants;
  job.first_slot = (int) (batch->first_column & job.ring_mask);
  for (; histogram->next_instant < end; histogram->next_instant += instants.count) {
    const McwtRange wanted = list_instants (&instants, plan, group, histogram->next_instant,
        (int) MCWT_MIN (end - histogram->next_instant, most), batch->first_column);
    const McwtPoints points = mcwt_bank_points (bank, part, wanted, thread);

    config->kernels->reassign (&points, &instants, &job, moves);
    if (plan->row_positions)
      place_on_rows (plan, moves, instants.count * job.sources / MCWT_LANES);
    config->kernels->deposit (histogram->bins, &instants, &job, moves);
  }
}

/* Adds a column of every histogram to `out`, and empties it. */
static void
collect_column (const McwtReassigner *reassigner, int64_t column, float *out)
{
  const McwtConfig *config = reassigner->config;
  const int groups = reassigner->bank->group_count;

  memset (out, 0, (size_t) reassigner->bank->column_size * sizeof *out);
  for (int part = 0; part < part_count (reassigner); part++) {
    const McwtHistogramPlan *plan = &reassigner->plans[part % groups];
    const McwtReassignment *job = &plan->job;
    float *bins = reassigner->histograms[part].bins + (column & job->ring_mask) * 2 * job->bins;
    float *rows = out + (ptrdiff_t) (part / groups) * config->bands;
    const int last = MCWT_MIN (plan->first_row + job->bins, config->bands) - 1;

    if (plan->first_row >= 0)
      rows[plan->first_row] += bins[0];
    config->kernels->collect (rows + plan->first_row + 1, bins, last - plan->first_row);
    memset (bins, 0, 2 * (size_t) job->bins * sizeof *bins);
  }
}

void
mcwt_reassigner_render (McwtReassigner *reassigner, const McwtColumns *columns, int64_t end_column,
    McwtWorkers *workers)
{
  reassigner->used = true;
  for (int done = 0; done < columns->count; done += reassigner->batch) {
    const int count = MCWT_MIN (columns->count - done, reassigner->batch);
    Batch batch = { reassigner, columns->start / reassigner->config->hop + done,
      columns->start + (done + count) * columns->hop, end_column };

    mcwt_workers_run (workers, fill_histogram, &batch, part_count (reassigner));
    for (int i = 0; i < count; i++)
      collect_column (
          reassigner, batch.first_column + i, columns->out + (done + i) * columns->stride);
  }
}
