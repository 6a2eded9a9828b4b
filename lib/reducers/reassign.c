/* Reassignment (Auger and Flandrin), and synchrosqueezing (Daubechies) where nothing moves in time.
 * Each source's energy, at evenly spaced instants, goes to the row and the column that the slope of
 * its coefficient points at.
 *
 * Every group of every signal fills a histogram of its own, in the order of time, and those are
 * added in a fixed order. So the sums round alike for any threads and any batches. */
#include "finish.h"
#include "sources.h"

/* In time nothing is shared between columns, so fewer would leave some of them empty. */
#define INSTANTS_PER_COLUMN 3
/* Larger values, by their area in bandwidths times σ, get so many moves that no pattern shows. */
#define SPREAD_BELOW 0.3
/* Moves that wait to be added up, in the first-level cache. */
#define MOVES 48

/* Columns that are filled before they are added up. */
#define LONGEST_SPAN 64

/* What a group's histograms have in common. */
typedef struct {
  McwtReassignment job;
  int64_t instants;  /* per column */
  int64_t time_move; /* samples */
  int top;           /* the position of the last bin */
  int first_row;     /* of the bins; row -1, and the one past the last, catch what fades out */

  /* Only if the rows are not evenly spaced in ln f. Positions are then in even steps of it. */
  float *row_positions; /* [bins + 1] */
  int *row_below;       /* for each whole position */
} HistogramPlan;

typedef struct {
  _Alignas(MCWT_APART) float *bins; /* a ring of columns */
  int64_t next_instant;
  bool used;
} Histogram;

typedef struct {
  McwtReducer parent;
  McwtSources sources;
  HistogramPlan *plans;  /* [groups] */
  Histogram *histograms; /* [signals][groups] */
  McwtScratch scratch;   /* [moves] of McwtMove */
  int moves;
} Reassigner;

/* Samples by which a source's energy can move in time. The allowance covers rounding. */
static int64_t
time_move (const McwtConfig *config, double frequency)
{
  return config->reassign == MCWT_REASSIGN_TIME_FREQUENCY
      ? (int64_t) (MCWT_MAX_MOVE * mcwt_sigma (config, frequency) * (1 + 1e-5)) + 2
      : 0;
}

/* The interpolator's slope errs with the sixth power of the spacing. That must move a tone's
 * outermost skirts by less than a tenth of the gap, and a click by less than half a sample. */
static double
subband_density (const McwtConfig *config, double frequency, double gap)
{
  const double for_tones = 360 / (mcwt_omega (config, frequency) * gap);
  const double for_clicks = 2.0 * (double) time_move (config, frequency);

  return fmin (fmax (pow (fmax (for_tones, for_clicks), 1 / 6.0), 3), 10);
}

static int64_t
instants_per_column (const McwtConfig *config, double highest)
{
  const double per_sigma = fmax (mcwt_sources_density (config), config->shifts_per_period);
  const double fewest = config->reassign == MCWT_REASSIGN_TIME_FREQUENCY ? INSTANTS_PER_COLUMN : 1;
  const double hop = (double) config->hop;

  return (int64_t) fmin (ceil (fmax (per_sigma * hop / mcwt_sigma (config, highest), fewest)), hop);
}

/* The moves, and the bins that reach past the group's own rows. */
static double
cost (const McwtGroupPlan *group)
{
  const McwtConfig *config = group->needs->config;
  const double instants =
      (double) instants_per_column (config, group->frequencies[group->rows - 1]);

  return ((double) mcwt_round_up (group->rows, MCWT_LANES) * 80 * instants + 1000) /
      (double) config->hop;
}

static bool
plan_sources (McwtReducer *self, McwtArena *arena)
{
  const McwtConfig *config = self->config;
  McwtSources *sources = &((Reassigner *) self)->sources;

  if (!mcwt_sources_make (sources, config, arena))
    return false;
  self->needs.frequencies = sources->frequencies;
  self->needs.rows = sources->count;
  self->needs.form = MCWT_FORM_COMPLEX;
  self->needs.access = MCWT_ACCESS_INSTANTS;
  self->needs.tile_rows = MCWT_LANES;
  self->needs.cost = cost;
  self->needs.density = subband_density;
  self->needs.reach = time_move;
  self->needs.spread = MCWT_MAX_MOVE;
  self->raw_size = (int64_t) mcwt_config_signals (config) * config->bands;
  self->in_place = self->raw_size == mcwt_config_column_size (config);
  self->longest_span = MCWT_MIN (self->longest_span, LONGEST_SPAN);
  return true;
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
ring_size (const HistogramPlan *plan)
{
  return (plan->job.ring_mask + INT64_C (1)) * 2 * plan->job.bins;
}

static bool
plan_histogram (HistogramPlan *plan, const McwtGroup *group, int batch, McwtArena *arena)
{
  const McwtConfig *config = group->plan->needs->config;
  const double lowest = group->plan->frequencies[0];
  const double highest = group->plan->frequencies[group->plan->rows - 1];
  const double bottom = log (lowest * (1 - MCWT_MAX_MOVE / mcwt_omega (config, lowest)));
  const double top = log (highest * (1 + MCWT_MAX_MOVE / mcwt_omega (config, highest)));
  McwtReassignment *job = &plan->job;
  int last_row = config->bands;

  plan->instants = instants_per_column (config, highest);
  plan->time_move = time_move (config, lowest);
  plan->first_row = -1;
  while (log_frequency (config, plan->first_row + 1) < bottom)
    plan->first_row++;
  while (log_frequency (config, last_row - 1) > top)
    last_row--;

  job->bins = last_row + 1 - plan->first_row;
  job->sources = (int) mcwt_round_up (group->plan->rows, MCWT_LANES);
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

static bool
reserve (McwtReducer *parent, McwtArena *arena)
{
  Reassigner *self = (Reassigner *) parent;
  const McwtBank *bank = parent->bank;
  const int parts = bank->signals * bank->group_count;

  self->moves = MOVES;
  self->plans = mcwt_arena_take (arena, bank->group_count, sizeof *self->plans);
  self->histograms = mcwt_arena_take (arena, parts, sizeof *self->histograms);
  for (int i = 0; !arena->failed && i < bank->group_count; i++)
    if (plan_histogram (&self->plans[i], &bank->groups[i], parent->longest_span, arena))
      self->moves = MCWT_MAX (self->moves, self->plans[i].job.sources / MCWT_LANES);
  for (int i = 0; !arena->failed && i < parts; i++)
    mcwt_arena_reserve (arena, &self->histograms[i].bins,
        ring_size (&self->plans[i % bank->group_count]) + INT64_C (2) * MCWT_LANES);
  mcwt_arena_reserve_scratch (
      arena, &self->scratch, self->moves * (int64_t) (sizeof (McwtMove) / sizeof (float)));
  return !arena->failed;
}

static void
init_histogram (HistogramPlan *plan, const McwtGroup *group, const double *widths)
{
  const McwtConfig *config = group->plan->needs->config;
  McwtReassignment *job = &plan->job;
  const double bottom = log_frequency (config, plan->first_row);
  const double per_log =
      plan->top / (log_frequency (config, plan->first_row + job->bins - 1) - bottom);
  /* A cell stands for whole samples, which spread less than its length would: one not at all. */
  const double length = sqrt (pow ((double) config->hop / (double) plan->instants, 2) - 1);

  job->per_log = (float) per_log;
  for (int i = 0; i < group->plan->rows; i++) {
    const double f = group->plan->frequencies[i];
    const double sigma = mcwt_sigma (config, f);
    const double constants[MCWT_SOURCE_CONSTANTS] = {
      [MCWT_SOURCE_ENERGY] =
          widths[i] / (2 * mcwt_admissibility (config, f) * (double) plan->instants),
      [MCWT_SOURCE_POSITION] = (log (f) - bottom) * per_log,
      [MCWT_SOURCE_SIGMA] = sigma / group->plan->period,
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

static void
init (McwtReducer *parent)
{
  const Reassigner *self = (const Reassigner *) parent;

  for (int i = 0; i < parent->bank->group_count; i++) {
    const McwtGroup *group = &parent->bank->groups[i];

    init_histogram (&self->plans[i], group, self->sources.widths + group->plan->first_row);
  }
}

static Histogram *
histogram_of (const Reassigner *self, int signal, int group)
{
  return &self->histograms[signal * self->parent.bank->group_count + group];
}

/* Instant k of a column lies at the middle of the k-th of its equal parts. */
static int64_t
instants_before (const HistogramPlan *plan, int64_t hop, int64_t sample)
{
  const int64_t column = mcwt_floor_div (sample, hop);
  const double share = (double) (sample - column * hop) / (double) hop;

  return column * plan->instants + (int64_t) ceil (share * (double) plan->instants - 0.5);
}

static void
rewind_part (McwtReducer *parent, McwtPart part, int64_t column, int64_t start)
{
  const Reassigner *self = (const Reassigner *) parent;
  const HistogramPlan *plan = &self->plans[part.group];
  Histogram *histogram = histogram_of (self, part.signal, part.group);
  const int64_t hop = parent->config->hop;

  if (histogram->used)
    memset (histogram->bins, 0, (size_t) ring_size (plan) * sizeof (float));
  histogram->used = false;
  histogram->next_instant =
      instants_before (plan, hop, MCWT_MAX (start, column * hop - plan->time_move));
}

/* The instants from `first` on, as many up to `most` as one request serves. Their columns
 * count from `origin`. Returns the subband samples that they need, from which their nodes count. */
static McwtRange
list_instants (McwtInstants *instants, const HistogramPlan *plan, const McwtGroup *group,
    int64_t first, int most, int64_t origin)
{
  const double hop = (double) group->plan->needs->config->hop;
  const double share = 1 / (double) plan->instants;
  const double per_sample = 1 / group->plan->period;
  int64_t column = mcwt_floor_div (first, plan->instants);
  int64_t within = first - column * plan->instants;
  McwtRange nodes = { 0, 0 };

  for (instants->count = 0; instants->count < most; instants->count++) {
    const int i = instants->count;
    const double offset = ((double) within + 0.5) * share;
    const double position = ((double) column * hop + offset * hop - 0.5) * per_sample;
    const int64_t node = (int64_t) position - (position < 0);

    if (i == 0)
      nodes.first = node - MCWT_NODES_BEFORE;
    if (node - MCWT_NODES_BEFORE + MCWT_NODES - nodes.first > mcwt_group_longest_request (group))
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
place_on_rows (const HistogramPlan *plan, McwtMove *moves, int count)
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

/* Moves all energy that can land in the batch. */
static void
reduce (McwtReducer *parent, const McwtBatch *batch, McwtPart part)
{
  const Reassigner *self = (const Reassigner *) parent;
  const McwtConfig *config = parent->config;
  const McwtSubbandReader reader = mcwt_bank_reader (parent->bank, part);
  const HistogramPlan *plan = &self->plans[part.group];
  Histogram *histogram = histogram_of (self, part.signal, part.group);
  McwtReassignment job = plan->job;
  McwtMove *moves = (McwtMove *) (void *) mcwt_scratch_of (&self->scratch, part.thread);
  const int64_t most = MCWT_MIN (self->moves * MCWT_LANES / job.sources, MCWT_INSTANTS);
  int64_t end = instants_before (
      plan, config->hop, batch->start + batch->count * batch->length + plan->time_move);
  McwtInstants instants = { 0 };

  if (end / plan->instants >= batch->end_column)
    end = batch->end_column * plan->instants;
  job.first_slot = (int) (batch->first_column & job.ring_mask);
  histogram->used = true;
  for (; histogram->next_instant < end; histogram->next_instant += instants.count) {
    const McwtRange wanted = list_instants (&instants, plan, reader.group, histogram->next_instant,
        (int) MCWT_MIN (end - histogram->next_instant, most), batch->first_column);
    const McwtSubband subband = mcwt_subband_read (&reader, wanted);

    config->kernels->reassign (&subband, &instants, &job, moves);
    if (plan->row_positions)
      place_on_rows (plan, moves, instants.count * job.sources / MCWT_LANES);
    config->kernels->deposit (histogram->bins, &instants, &job, moves);
  }
}

/* Adds a column of a histogram to `rows`, and empties it. */
static void
collect_column (const McwtConfig *config, const HistogramPlan *plan, const Histogram *histogram,
    int64_t column, float *rows)
{
  const McwtReassignment *job = &plan->job;
  float *bins = histogram->bins + (column & job->ring_mask) * 2 * job->bins;
  const int last = MCWT_MIN (plan->first_row + job->bins, config->bands) - 1;

  if (plan->first_row >= 0)
    rows[plan->first_row] += bins[0];
  config->kernels->collect (rows + plan->first_row + 1, bins, last - plan->first_row);
  memset (bins, 0, 2 * (size_t) job->bins * sizeof *bins);
}

/* A slice gets what has landed in its column since the slice before. */
static void
gather (McwtReducer *parent, const McwtBatch *batch)
{
  const Reassigner *self = (const Reassigner *) parent;
  const McwtBank *bank = parent->bank;
  float *rows = batch->raw;

  memset (rows, 0, (size_t) (batch->count * parent->raw_size) * sizeof *rows);
  for (int j = 0; j < batch->count; j++)
    for (int signal = 0; signal < bank->signals; signal++, rows += parent->config->bands)
      for (int group = 0; group < bank->group_count; group++)
        collect_column (parent->config, &self->plans[group], histogram_of (self, signal, group),
            batch->first_column + j, rows);
}

const McwtReducerClass mcwt_reassign_reducer = { "reassign", sizeof (Reassigner), plan_sources,
  reserve, init, rewind_part, reduce, gather, mcwt_merge_by_sum, mcwt_finish_power };
