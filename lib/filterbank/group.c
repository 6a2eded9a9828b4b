#include "group.h"

#include <string.h>

/* A multiple of every kernel set's batch. */
#define BATCH 48
/* Samples that are best rendered in one call where columns are dense. */
#define DENSE_FILL 256
/* Points. From here on it is cheaper to derive rows for each column than to store them. */
#define LONG_COLUMN 24

static int
turn_count (const McwtGroup *group)
{
  int digits = 1;

  while (group->plan.spacing > INT64_C (1) << digits * MCWT_DIGIT_BITS)
    digits++;
  return MCWT_STENCIL + (mcwt_config_is_sampled (group->config) ? digits * MCWT_RADIX : 2);
}

static bool
blends_while_pooling (const McwtGroup *group)
{
  return group->plan.blends &&
      MCWT_MIN (group->config->hop, MCWT_CELL) >= LONG_COLUMN * group->plan.spacing;
}

static McwtBlending
blending_of (const McwtGroupPlan *plan, const float *anchors, ptrdiff_t pitch)
{
  return (McwtBlending){ plan->blends, plan->rows, anchors, plan->first_convolved, pitch };
}

static void
add_layer (McwtGroup *group, McwtLayerKind kind, int block, int64_t floats)
{
  group->layers[++group->top] = (McwtLayer){ kind, block,
    mcwt_round_up (floats, group->config->kernels->lanes), .fill = MCWT_STENCIL + BATCH };
}

bool
mcwt_group_reserve (
    McwtGroup *group, const McwtConfig *config, const McwtGroupPlan *plan, McwtArena *arena)
{
  /* The rows that the kernels take together. */
  const int together = plan->form == MCWT_POINT_PLANES || plan->fft_points ? MCWT_LANES : MCWT_TILE;
  const int64_t rows = mcwt_round_up (plan->convolved, together);

  *group = (McwtGroup){ config, *plan, .top = -1 };
  add_layer (group, plan->fft_points ? MCWT_LAYER_BLOCKS : MCWT_LAYER_SUMMED,
      plan->fft_points ? mcwt_plan_block (plan) : 1,
      rows * (plan->form == MCWT_POINT_POWER ? 1 : 2));
  /* An inverse FFT stores points that lie a power of two apart, which would share a few sets of the
   * cache. */
  if (plan->fft_points && group->layers[0].pitch % ((int64_t) 2 * MCWT_LANES) == 0)
    group->layers[0].pitch += MCWT_LANES;
  if (plan->upsampling > 1)
    add_layer (group, MCWT_LAYER_UPSAMPLED, plan->upsampling, rows);
  if (plan->blends && !blends_while_pooling (group))
    add_layer (group, MCWT_LAYER_DERIVED, 1, plan->rows);

  if (mcwt_plan_is_dense (config) && !plan->blends)
    group->layers[group->top].fill += MCWT_MIN (DENSE_FILL / plan->spacing, DENSE_FILL / 2);
  if (!mcwt_points_are_complex (config))
    group->layers[group->top].fill += MCWT_MIN (config->hop, MCWT_CELL) / plan->spacing;
  for (McwtLayer *layer = group->layers; layer <= &group->layers[group->top]; layer++)
    layer->capacity =
        layer->fill + MCWT_LANES + MCWT_MAX (layer->block, BATCH) + MCWT_MAX_UPSAMPLING;

  if (plan->form != MCWT_POINT_POWER && !plan->on_columns)
    mcwt_arena_reserve (arena, &group->turns,
        2 * mcwt_round_up (group->layers[0].pitch, MCWT_LANES) * turn_count (group));
  return plan->fft_points ? mcwt_overlap_save_reserve (&group->blocks, config, &group->plan, arena)
                          : mcwt_direct_sum_reserve (&group->sum, config, &group->plan, arena);
}

void
mcwt_group_reserve_cache (
    const McwtGroup *group, McwtPointCache *cache, int64_t ahead, McwtArena *arena)
{
  for (int i = 0; i <= group->top; i++)
    mcwt_arena_reserve (arena, &cache->values[i],
        (group->layers[i].capacity + (i == group->top ? ahead / group->plan.spacing : 0)) *
            group->layers[i].pitch);
}

void
mcwt_group_empty_cache (McwtPointCache *cache)
{
  memset (cache->held, 0, sizeof cache->held);
}

int64_t
mcwt_group_scratch_size (const McwtGroup *group)
{
  return group->plan.fft_points ? mcwt_overlap_save_scratch_size (&group->plan)
                                : mcwt_direct_sum_scratch_size (&group->sum);
}

static void
design_turns (const McwtGroup *group, ptrdiff_t row)
{
  const double per_sample = 2 * MCWT_PI * group->plan.frequencies[row] / group->config->rate;
  const bool pairs = group->plan.form == MCWT_POINT_PAIRS;
  const double unit = group->plan.upsampling > 1 ? (double) group->plan.spacing : 1;

  for (int64_t entry = 0; entry < turn_count (group); entry++) {
    const int64_t digit = entry - MCWT_STENCIL;
    const double samples = digit < 0
        ? (double) (MCWT_STENCIL_BEFORE - entry) * group->plan.period
        : (double) (digit % MCWT_RADIX << digit / MCWT_RADIX * MCWT_DIGIT_BITS) * unit;
    float *cosine = group->turns + mcwt_turn_index (turn_count (group), pairs ? 2 * row : row) +
        entry * MCWT_TURN_FLOATS;
    float *sine = cosine + MCWT_LANES;

    cosine[0] = (float) cos (per_sample * samples);
    sine[0] = (float) sin (per_sample * samples);
    if (pairs) {
      cosine[1] = cosine[0];
      sine[1] = sine[0];
      sine[0] = -sine[1];
    }
  }
}

bool
mcwt_group_init (McwtGroup *group, float *scratch)
{
  for (int row = 0; group->turns && row < group->plan.convolved; row++)
    design_turns (group, row);
  if (group->plan.fft_points)
    return mcwt_overlap_save_init (&group->blocks, scratch);
  mcwt_direct_sum_init (&group->sum);
  return true;
}

void
mcwt_group_clear (McwtGroup *group)
{
  mcwt_overlap_save_clear (&group->blocks);
}

/* The points of a layer that the level's samples allow. */
static int64_t
computable_points (const McwtGroupWork *work, int layer)
{
  const McwtGroup *group = work->group;
  const McwtGroupPlan *plan = &group->plan;
  const int block = group->layers[layer].block;
  const int64_t end = work->level->end - plan->origin;

  switch (group->layers[layer].kind) {
    case MCWT_LAYER_SUMMED:
      return mcwt_ceil_div (end - group->sum.tiles[0].reach, plan->step);
    case MCWT_LAYER_BLOCKS:
      return mcwt_floor_div (mcwt_floor_div (end, plan->step) - plan->overlap, block) * block;
    case MCWT_LAYER_UPSAMPLED:
      return (computable_points (work, layer - 1) - (MCWT_STENCIL - MCWT_STENCIL_BEFORE - 1)) *
          block;
    default:
      return computable_points (work, layer - 1);
  }
}

static const float *fill_layer (const McwtGroupWork *work, int layer, McwtRange wanted);

/* Makes some of `points`, from the first on, and returns how many. */
static int64_t
make_points (const McwtGroupWork *work, int layer, McwtRange points, float *out)
{
  const McwtGroup *group = work->group;
  const McwtGroupPlan *plan = &group->plan;
  const McwtLayer *own = &group->layers[layer];
  const McwtLayer *below = &group->layers[MCWT_MAX (layer - 1, 0)];
  const McwtKernels *kernels = group->config->kernels;
  const int64_t count = points.end - points.first;
  McwtBlending blending;

  if (own->kind == MCWT_LAYER_SUMMED) {
    mcwt_direct_sum_run (&group->sum, work->level, points, work->scratch, out, own->pitch);
    return count;
  }
  if (own->kind == MCWT_LAYER_BLOCKS) {
    mcwt_overlap_save_run (
        &group->blocks, work->level, points.first, work->scratch, out, own->pitch);
    return own->block;
  }
  if (own->kind == MCWT_LAYER_UPSAMPLED) {
    const int64_t first = mcwt_floor_div (points.first, own->block) - MCWT_STENCIL_BEFORE;
    const int intervals = (int) MCWT_MIN ((int) count / own->block, BATCH);
    const McwtPoints coarse = { fill_layer (work, layer - 1,
                                    (McwtRange){ first, first + intervals + MCWT_STENCIL - 1 }),
      below->pitch, (int) (2 * mcwt_round_up (plan->convolved, MCWT_LANES)), own->block,
      group->turns, turn_count (group) };

    kernels->upsample (&coarse, intervals, out, own->pitch);
    return (int64_t) intervals * own->block;
  }

  points.end = points.first + MCWT_MIN (count, BATCH);
  blending = blending_of (plan, fill_layer (work, layer - 1, points), below->pitch);
  kernels->blend (&blending, (int) (points.end - points.first), out, own->pitch);
  return points.end - points.first;
}

/* Makes the cache hold the wanted points, and a whole batch if it can. Returns the first. */
static const float *
fill_layer (const McwtGroupWork *work, int layer, McwtRange wanted)
{
  const McwtGroup *group = work->group;
  const McwtLayer *own = &group->layers[layer];
  McwtRange *held = &work->cache->held[layer];
  float *values = work->cache->values[layer];

  if (wanted.first < held->first || wanted.first >= held->end)
    held->first = held->end = mcwt_floor_div (wanted.first, own->block) * own->block;

  if (wanted.end > held->end) {
    const bool exact =
        own->kind == MCWT_LAYER_BLOCKS || own->kind == MCWT_LAYER_UPSAMPLED || group->plan.sparse;
    const int batch = exact ? own->block : group->config->kernels->batch;
    const int64_t whole = held->end + mcwt_round_up (wanted.end - held->end, batch);
    const int64_t end =
        whole > wanted.end && !exact ? MCWT_MIN (whole, computable_points (work, layer)) : whole;

    while (held->end < end) {
      if (end + MCWT_LANES - held->first > own->capacity && wanted.first < held->end &&
          wanted.first > held->first) {
        memmove (values, values + (wanted.first - held->first) * own->pitch,
            (size_t) ((held->end - wanted.first) * own->pitch) * sizeof (float));
        held->first = wanted.first;
      }
      held->end += make_points (work, layer, (McwtRange){ held->end, end },
          values + (held->end - held->first) * own->pitch);
    }
  }
  return values + (wanted.first - held->first) * own->pitch;
}

McwtPoints
mcwt_group_points (const McwtGroupWork *work, McwtRange wanted)
{
  const McwtGroup *group = work->group;

  return (McwtPoints){ fill_layer (work, group->top, wanted), group->layers[group->top].pitch,
    group->plan.rows * (mcwt_plan_gives_power (&group->plan) ? 1 : 2), group->plan.spacing,
    group->turns, turn_count (group) };
}

/* The points that columns within `samples` are made of. */
static McwtRange
points_for (const McwtGroup *group, McwtRange samples)
{
  const int64_t first = mcwt_floor_div (samples.first, group->plan.spacing);
  const int64_t last = mcwt_floor_div (samples.end - 1, group->plan.spacing);

  if (group->plan.on_columns)
    return (McwtRange){ first, last + 1 };
  if (mcwt_config_is_sampled (group->config))
    return (McwtRange){ first - MCWT_STENCIL_BEFORE, last - MCWT_STENCIL_BEFORE + MCWT_STENCIL };
  return (McwtRange){ first, last + 2 };
}

void
mcwt_group_anticipate (const McwtGroupWork *work, McwtRange samples)
{
  const McwtGroup *group = work->group;
  const McwtRange wanted = points_for (group, samples);

  if (!group->plan.sparse && wanted.end <= computable_points (work, group->top))
    fill_layer (work, group->top, wanted);
}

static void
pool (const McwtGroup *group, const McwtPoints *points, const McwtColumns *columns)
{
  const McwtKernels *kernels = group->config->kernels;

  if (blends_while_pooling (group)) {
    const McwtBlending anchors = blending_of (&group->plan, points->values, points->pitch);

    kernels->blend_max (&anchors, points->spacing, columns);
  } else if (group->config->pooling == MCWT_POOLING_MAX) {
    kernels->pool_max (points, columns);
  } else {
    kernels->pool_mean (points, columns);
  }
}

void
mcwt_group_render (const McwtGroupWork *work, McwtColumns columns, McwtPowerSums sums)
{
  const McwtGroup *group = work->group;
  const McwtKernels *kernels = group->config->kernels;
  const bool sampled = mcwt_config_is_sampled (group->config);
  const int components = mcwt_config_components (group->config);
  const int64_t spacing = group->plan.spacing;
  const int64_t length = sampled ? 1 : columns.hop; /* what one column looks at */
  const int64_t samples_per_fill =
      group->plan.sparse ? 1 : (group->layers[group->top].fill - MCWT_STENCIL) * spacing;

  columns.as_power = components == 1;
  columns.out += (ptrdiff_t) group->plan.first_row * components;
  if (sums.rows) {
    sums.rows += group->plan.first_row;
    sums.weights += group->plan.first_row;
  }
  while (columns.count > 0) {
    McwtColumns part = columns;
    McwtRange wanted;
    McwtPoints points;

    if ((part.count - 1) * part.hop + length > samples_per_fill)
      part.count = (int) mcwt_floor_div (samples_per_fill - length, part.hop) + 1;
    wanted = points_for (
        group, (McwtRange){ part.start, part.start + (part.count - 1) * part.hop + length });
    points = mcwt_group_points (work, wanted);

    part.start -= wanted.first * spacing;
    if (sums.rows) {
      kernels->sample_all (&points, &part, &sums);
      sums.columns += (ptrdiff_t) part.count * kernels->lanes;
    } else if (group->plan.on_columns)
      kernels->pick (&points, &part);
    else if (sampled)
      kernels->sample (&points, &part);
    else
      pool (group, &points, &part);

    columns.start += part.count * columns.hop;
    columns.out += part.count * columns.stride;
    columns.count -= part.count;
  }
}
