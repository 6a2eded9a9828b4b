/* Reassignment (Auger and Flandrin), and synchrosqueezing (Daubechies) where nothing moves in time.
 * Each source's energy, at evenly spaced instants, goes to the row and the column that the slope of
 * its coefficient points at.
 *
 * Every group of every signal fills a histogram of its own, in the order of time, and those are
 * added in a fixed order. So the sums round alike for any threads and any batches. */
#include "finish.h"
#include "histogram.h"
#include "sources.h"

/* In time nothing is shared between columns, so fewer would leave some of them empty. */
#define INSTANTS_PER_COLUMN 3
/* Instants for each row that a tone can glide over, where the columns between are interpolated. */
#define INSTANTS_PER_GLIDE 2
/* Columns that are filled before they are added up. */
#define LONGEST_SPAN 64

/* One group of one signal. */
typedef struct {
  McwtHistogram histogram;
  int64_t first_column;
  /* If the histogram's columns are coarse: the one at or before the last column that was gathered,
   * and the next. Each is in the slot of its number's parity. */
  float *coarse[2];
  int64_t next_coarse;
} Part;

typedef struct {
  McwtReducer parent;
  McwtSources sources;
  McwtHistogramPlan *plans; /* [groups] */
  Part *parts;              /* [signals][groups] */
  McwtScratch moves;
} Reassigner;

/* Samples by which a source's energy can move in time. The allowance covers rounding. */
static int64_t
time_move (const McwtConfig *config, double frequency)
{
  return config->reassign == MCWT_REASSIGN_TIME_FREQUENCY
      ? (int64_t) (MCWT_MAX_MOVE * mcwt_sigma (config, frequency) * (1 + 1e-5)) + 2
      : 0;
}

/* Without moves in time, the picture changes only as fast as tones glide: about a bandwidth per σ.
 * Where columns come much faster, the histogram takes only every so many. */
static int
coarse_factor (const McwtConfig *config, double frequency, double gap)
{
  const double rows_per_sigma = fmax (1 / (mcwt_omega (config, frequency) * gap), 4);
  const double per_sigma = fmax (INSTANTS_PER_GLIDE * rows_per_sigma, config->shifts_per_period);

  if (config->reassign == MCWT_REASSIGN_TIME_FREQUENCY || config->hop > MCWT_SLICE)
    return 1;
  return (int) fmax (mcwt_sigma (config, frequency) / per_sigma / (double) config->hop, 1);
}

/* A column needs the middles of the coarse ones on both sides, and the end of the later. */
static int64_t
reach (const McwtConfig *config, double frequency)
{
  const int factor = coarse_factor (config, frequency, INFINITY);

  return time_move (config, frequency) + (factor > 1 ? 2 * config->hop * factor : 0);
}

static int
group_factor (const McwtGroupPlan *group)
{
  const double *f = group->needs->frequencies;
  const int end = group->first_row + group->rows;
  double gap = INFINITY;

  /* Sources lie as close as the rows, or closer. */
  for (int i = MCWT_MAX (group->first_row, 1); i < MCWT_MIN (end + 1, group->needs->rows); i++)
    gap = fmin (gap, f[i] / f[i - 1] - 1);
  return coarse_factor (group->needs->config, f[end - 1], gap);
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
instants_per_column (const McwtGroupPlan *group)
{
  const McwtConfig *config = group->needs->config;
  const double hop = (double) config->hop;
  const double highest = group->frequencies[group->rows - 1];
  const double wanted =
      mcwt_instants_per_sigma (config, highest) * hop / mcwt_sigma (config, highest);
  const double fewest = config->reassign == MCWT_REASSIGN_TIME_FREQUENCY ? INSTANTS_PER_COLUMN : 1;

  return (int64_t) fmin (ceil (fmax (wanted, fewest)), hop);
}

/* The moves, and the bins that reach past the group's own rows. */
static double
cost (const McwtGroupPlan *group)
{
  const double moves =
      (double) (mcwt_round_up (group->rows, MCWT_LANES) * instants_per_column (group));

  return ((60 * moves + 500) / group_factor (group) + 150) / (double) group->needs->config->hop;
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
  self->needs.reach = reach;
  self->needs.promised_reach = config->reassign == MCWT_REASSIGN_TIME_FREQUENCY ? MCWT_MAX_MOVE : 0;
  self->needs.spread = MCWT_MAX_MOVE;
  self->raw_size = (int64_t) mcwt_config_signals (config) * config->bands;
  self->in_place = self->raw_size == mcwt_config_column_size (config);
  self->longest_span = MCWT_MIN (self->longest_span, LONGEST_SPAN);
  return true;
}

static Part *
part_of (const Reassigner *self, int signal, int group)
{
  return &self->parts[signal * self->parent.bank->group_count + group];
}

static bool
reserve (McwtReducer *parent, McwtArena *arena)
{
  Reassigner *self = (Reassigner *) parent;
  const McwtConfig *config = parent->config;
  const McwtBank *bank = parent->bank;
  int moves = 0;

  self->plans = mcwt_arena_take (arena, bank->group_count, sizeof *self->plans);
  self->parts = mcwt_arena_take (arena, (int64_t) bank->signals * bank->group_count, sizeof (Part));
  for (int i = 0; !arena->failed && i < bank->group_count; i++) {
    const McwtGroupPlan *group = bank->groups[i].plan;
    const int factor = group_factor (group);
    McwtHistogramPlan *plan = &self->plans[i];

    *plan = (McwtHistogramPlan){ config, group, .factor = factor, factor * config->hop,
      instants_per_column (group), time_move (config, group->frequencies[0]) };
    mcwt_histogram_plan_reserve (plan, parent->longest_span / factor + (factor > 1 ? 3 : 0), arena);
    moves = MCWT_MAX (moves, mcwt_histogram_moves (plan));
    for (int signal = 0; signal < bank->signals; signal++) {
      Part *part = part_of (self, signal, i);

      mcwt_histogram_reserve (&part->histogram, plan, arena);
      for (int slot = 0; factor > 1 && slot < 2; slot++)
        mcwt_arena_reserve (arena, &part->coarse[slot], plan->job.bins + MCWT_LANES);
    }
  }
  mcwt_arena_reserve_scratch (
      arena, &self->moves, moves * (int64_t) (sizeof (McwtMove) / sizeof (float)));
  return !arena->failed;
}

static bool
init (McwtReducer *parent)
{
  const Reassigner *self = (const Reassigner *) parent;

  for (McwtHistogramPlan *plan = self->plans; plan < self->plans + parent->bank->group_count;
       plan++)
    mcwt_histogram_plan_init (plan, self->sources.widths + plan->group->first_row);
  return true;
}

static void
print (const McwtReducer *parent, int group, FILE *stream)
{
  const McwtHistogramPlan *plan = &((const Reassigner *) parent)->plans[group];

  fprintf (stream, "%d instants%s%s", (int) plan->instants,
      plan->job.spreads ? ", cells spread" : "", plan->row_positions ? ", uneven rows" : "");
  if (plan->factor > 1)
    fprintf (stream, ", coarse columns of %d", plan->factor);
}

/* The histogram's column whose middle is at or before that of a column. */
static int64_t
coarse_before (const McwtHistogramPlan *plan, int64_t column)
{
  return mcwt_floor_div (column - plan->factor / 2, plan->factor);
}

static void
rewind_part (McwtReducer *parent, McwtPart at, int64_t column, int64_t start)
{
  Part *part = part_of ((Reassigner *) parent, at.signal, at.group);
  const McwtHistogramPlan *plan = part->histogram.plan;
  const int64_t first = coarse_before (plan, column) * plan->length - plan->time_move;

  part->first_column = column;
  part->next_coarse = coarse_before (plan, column);
  /* No energy moves in from outside the stream. */
  mcwt_histogram_rewind (&part->histogram, plan->time_move ? MCWT_MAX (start, first) : first);
}

/* Moves all energy that can land in the batch. */
static void
reduce (McwtReducer *parent, const McwtBatch *batch, McwtPart at)
{
  const Reassigner *self = (const Reassigner *) parent;
  const McwtSubbandReader reader = mcwt_bank_reader (parent->bank, at);
  McwtHistogram *histogram = &part_of (self, at.signal, at.group)->histogram;
  const McwtHistogramPlan *plan = histogram->plan;
  int64_t end = batch->start + batch->count * batch->length + plan->time_move;

  if (plan->factor > 1)
    end = (coarse_before (plan, batch->first_column + batch->count - 1) + 2) * plan->length;
  else if (end / plan->length >= batch->end_column)
    end = batch->end_column * plan->length;
  mcwt_histogram_fill (histogram, &reader, coarse_before (plan, batch->first_column), end,
      (McwtMove *) (void *) mcwt_scratch_of (&self->moves, at.thread));
}

/* Adds to `columns` of `rows` rows, whose start counts columns, from the coarse ones around them.
 */
static void
interpolate (const McwtKernels *kernels, Part *part, McwtColumns columns, int rows)
{
  const McwtHistogramPlan *plan = part->histogram.plan;

  while (columns.count > 0) {
    const int64_t left = coarse_before (plan, columns.start);
    const int into = (int) (columns.start - left * plan->factor) - plan->factor / 2;
    McwtColumns between = columns;

    for (; part->next_coarse <= left + 1; part->next_coarse++) {
      float *coarse = part->coarse[part->next_coarse & 1];

      memset (coarse, 0, (size_t) rows * sizeof *coarse);
      mcwt_histogram_collect (&part->histogram, part->next_coarse, coarse);
    }
    /* In half columns, since an even number of them has its middle between two. */
    between.start = 2 * into + 1 - plan->factor % 2;
    between.hop = 2;
    between.count = MCWT_MIN (columns.count, plan->factor - into);
    kernels->add_line (
        part->coarse[left & 1], part->coarse[(left + 1) & 1], 2 * plan->factor, &between, rows);
    mcwt_columns_skip (&columns, between.count);
  }
}

/* A slice gets what has landed in its column since the slice before. */
static void
gather (McwtReducer *parent, const McwtBatch *batch)
{
  const McwtBank *bank = parent->bank;

  memset (batch->raw, 0, (size_t) (batch->count * parent->raw_size) * sizeof *batch->raw);
  for (int i = 0; i < bank->signals * bank->group_count; i++) {
    Part *part = &((Reassigner *) parent)->parts[i];
    const McwtRange rows = mcwt_histogram_rows (part->histogram.plan);
    McwtColumns columns = { batch->first_column, 1, batch->count,
      batch->raw + (ptrdiff_t) (i / bank->group_count) * parent->config->bands + rows.first,
      .stride = parent->raw_size };

    mcwt_columns_skip (
        &columns, (int) MCWT_CLAMP (part->first_column - columns.start, 0, columns.count));
    if (part->coarse[0])
      interpolate (parent->config->kernels, part, columns, (int) (rows.end - rows.first));
    else
      for (; columns.count > 0; mcwt_columns_skip (&columns, 1))
        mcwt_histogram_collect (&part->histogram, columns.start, columns.out);
  }
}

const McwtReducerClass mcwt_reassign_reducer = { "reassign", sizeof (Reassigner), plan_sources,
  reserve, init, .rewind = rewind_part, .print = print, .reduce = reduce, .gather = gather,
  .merge = mcwt_merge_by_sum, .finish = mcwt_finish_power };
