#include "group.h"

#include <string.h>

/* A multiple of every kernel set's batch. */
#define BATCH 48
/* Points per pass over the tiles: their samples stay in the first-level cache. */
#define PASS 192

static int
components (const McwtGroup *group)
{
  return mcwt_points_are_complex (group->config) ? 2 : 1;
}

static int
tile_count (const McwtGroup *group)
{
  return (group->plan.rows + MCWT_TILE - 1) / MCWT_TILE;
}

static int
turn_count (const McwtGroup *group)
{
  int digits = 1;

  while (group->plan.spacing > INT64_C (1) << digits * MCWT_DIGIT_BITS)
    digits++;
  return MCWT_STENCIL + (group->config->reassign ? 0 : digits * MCWT_RADIX);
}

static bool
reserve_taps (McwtGroup *group, McwtArena *arena)
{
  const McwtGroupPlan *plan = &group->plan;
  const int64_t reach = mcwt_plan_reach (group->config, group->frequencies[0], plan->level);

  group->phase_pitch = mcwt_round_up (PASS + 2 * reach / plan->step + 1, MCWT_LANES);
  group->tiles = mcwt_arena_take (arena, tile_count (group), sizeof *group->tiles);
  group->offsets = mcwt_arena_take (arena, 2 * (reach + 1), sizeof *group->offsets);
  for (int row = 0; !arena->failed && row < plan->rows; row += MCWT_TILE) {
    McwtTile *tile = &group->tiles[row / MCWT_TILE];

    tile->reach = mcwt_plan_reach (group->config, group->frequencies[row], plan->level);
    mcwt_arena_reserve (arena, &tile->taps, (int64_t) (tile->reach + 1) * 2 * MCWT_TILE);
  }
  return !arena->failed;
}

bool
mcwt_group_reserve (McwtGroup *group, const McwtConfig *config, const McwtGroupPlan *plan,
    const double *frequencies, McwtArena *arena)
{
  const int64_t cell = mcwt_points_are_complex (config) ? 0 : MCWT_MIN (config->hop, MCWT_CELL);
  const int together = config->reassign ? MCWT_LANES
      : plan->fft_points                ? MCWT_BAND_ROWS
                                        : MCWT_TILE;

  group->config = config;
  group->frequencies = frequencies + plan->first_row;
  group->plan = *plan;
  group->pitch = mcwt_round_up (
      mcwt_round_up (plan->rows, together) * components (group), config->kernels->lanes);
  group->fill = cell / plan->spacing + MCWT_STENCIL + BATCH;
  group->capacity =
      group->fill + MCWT_LANES + (plan->fft_points ? 2 * mcwt_plan_block (plan) : BATCH);
  if (mcwt_points_are_complex (config))
    mcwt_arena_reserve (arena, &group->turns, 2 * group->pitch * turn_count (group));
  if (plan->fft_points)
    return mcwt_overlap_save_reserve (
        &group->blocks, config, &group->plan, group->frequencies, arena);
  return reserve_taps (group, arena);
}

void
mcwt_group_reserve_cache (
    const McwtGroup *group, McwtPointCache *cache, int64_t ahead, McwtArena *arena)
{
  mcwt_arena_reserve (
      arena, &cache->values, (group->capacity + ahead / group->plan.spacing) * group->pitch);
}

int64_t
mcwt_group_scratch_size (const McwtGroup *group)
{
  return group->tiles ? group->plan.step * group->phase_pitch
                      : mcwt_overlap_save_scratch_size (&group->plan);
}

/* The Morlet wavelet, scaled so that its gain at the row's frequency is exact whatever the support:
 * 2 for coefficients, and √2 where their squares are to be power. */
static void
design_taps (const McwtGroup *group, int row)
{
  const McwtTile *tile = &group->tiles[row / MCWT_TILE];
  const double sigma =
      ldexp (mcwt_sigma (group->config, group->frequencies[row]), -group->plan.level);
  const double omega = mcwt_omega (group->config, group->frequencies[row]);
  float *taps = tile->taps + row % MCWT_TILE;
  double gain = mcwt_points_are_complex (group->config) ? 2 : sqrt (2);
  double area = 1;

  for (int k = 1; k <= tile->reach; k++)
    area += 2 * exp (-0.5 * (k / sigma) * (k / sigma));
  gain /= area;

  for (ptrdiff_t k = 0; k <= tile->reach; k++) {
    const double t = (double) k / sigma;
    /* The centre sample is its own mirror image, so it enters twice. */
    const double envelope = gain * (k ? exp (-0.5 * t * t) : 0.5);

    taps[2 * k * MCWT_TILE] = (float) (envelope * cos (omega * t));
    taps[(2 * k + 1) * MCWT_TILE] = (float) (envelope * sin (omega * t));
  }
}

static void
design_turns (const McwtGroup *group, ptrdiff_t row)
{
  const double per_sample = 2 * MCWT_PI * group->frequencies[row] / group->config->rate;

  for (int64_t entry = 0; entry < turn_count (group); entry++) {
    const int64_t digit = entry - MCWT_STENCIL;
    const double samples = digit < 0
        ? (double) (MCWT_STENCIL_BEFORE - entry) * group->plan.period
        : (double) (digit % MCWT_RADIX << digit / MCWT_RADIX * MCWT_DIGIT_BITS);
    float *cosine = group->turns + 2 * entry * group->pitch + 2 * row;
    float *sine = cosine + group->pitch;

    cosine[0] = cosine[1] = (float) cos (per_sample * samples);
    sine[1] = (float) sin (per_sample * samples);
    sine[0] = -sine[1];
  }
}

bool
mcwt_group_init (McwtGroup *group, float *scratch)
{
  const int step = group->plan.step;
  int reach;

  for (int row = 0; group->turns && row < group->plan.rows; row++)
    design_turns (group, row);
  if (!group->tiles)
    return mcwt_overlap_save_init (&group->blocks, scratch);

  reach = group->tiles[0].reach;
  for (int i = 0; i < 2 * (reach + 1); i++) {
    const int sample = i % 2 ? reach + i / 2 : reach - i / 2;

    group->offsets[i] = (int) (sample % step * group->phase_pitch) + sample / step;
  }
  for (int row = 0; row < group->plan.rows; row++)
    design_taps (group, row);
  return true;
}

void
mcwt_group_clear (McwtGroup *group)
{
  mcwt_overlap_save_clear (&group->blocks);
}

static void
append_points (const McwtGroup *group, const McwtDelayLine *level, McwtPointCache *cache,
    float *scratch, int count)
{
  const McwtKernels *kernels = group->config->kernels;
  const int reach = group->tiles[0].reach;
  const int step = group->plan.step;
  float *out = cache->values + (cache->end - cache->first) * group->pitch;
  McwtConvolution job = {
    .signal = mcwt_delay_line_at (level, cache->end * step - reach),
    .offsets = group->offsets,
    .coefficients = mcwt_points_are_complex (group->config),
  };

  if (step > 1) {
    kernels->split (
        scratch, group->phase_pitch, job.signal, (count - 1) * step + 2 * reach + 1, step);
    job.signal = scratch;
  }
  for (ptrdiff_t i = 0; i < tile_count (group); i++) {
    job.taps = group->tiles[i].taps;
    job.reach = group->tiles[i].reach;
    kernels->convolve (&job, count, out + i * MCWT_TILE * components (group), group->pitch);
  }
  cache->end += count;
}

/* The points that columns within `samples` are made of. */
static McwtRange
points_for (const McwtGroup *group, McwtRange samples)
{
  const bool sampled = mcwt_config_is_sampled (group->config);
  const int before = sampled ? MCWT_STENCIL_BEFORE : 0;

  return (McwtRange){ samples.first / group->plan.spacing - before,
    (samples.end - 1) / group->plan.spacing - before + (sampled ? MCWT_STENCIL : 2) };
}

static int64_t
computable_points (const McwtGroup *group, const McwtDelayLine *level)
{
  const McwtGroupPlan *plan = &group->plan;

  if (group->tiles)
    return mcwt_ceil_div (level->end - group->tiles[0].reach, plan->step);
  return mcwt_floor_div (
             mcwt_floor_div (level->end, plan->step) - plan->overlap, mcwt_plan_block (plan)) *
      mcwt_plan_block (plan);
}

/* Makes the cache hold the wanted points, going on to a whole batch if it can. Blocks lie at fixed
 * positions. */
static void
fill_cache (const McwtGroup *group, const McwtDelayLine *level, McwtPointCache *cache,
    float *scratch, McwtRange wanted)
{
  const int block = mcwt_plan_block (&group->plan);
  const int batch =
      mcwt_plan_is_sparse (&group->plan, group->config) ? 1 : group->config->kernels->batch;
  int64_t end;

  if (wanted.first < cache->first || wanted.first >= cache->end)
    cache->first = cache->end = block ? mcwt_floor_div (wanted.first, block) * block : wanted.first;
  if (wanted.end <= cache->end)
    return;

  end = cache->end + mcwt_round_up (wanted.end - cache->end, block ? block : batch);
  end = MCWT_MIN (end, computable_points (group, level));
  if (end + MCWT_LANES - cache->first > group->capacity && wanted.first < cache->end) {
    memmove (cache->values, cache->values + (wanted.first - cache->first) * group->pitch,
        (size_t) ((cache->end - wanted.first) * group->pitch) * sizeof (float));
    cache->first = wanted.first;
  }
  for (; block && cache->end < end; cache->end += block)
    mcwt_overlap_save_run (&group->blocks, level, cache->end, scratch,
        cache->values + (cache->end - cache->first) * group->pitch, group->pitch);
  while (cache->end < end)
    append_points (group, level, cache, scratch, (int) MCWT_MIN (end - cache->end, PASS));
}

McwtPoints
mcwt_group_points (const McwtGroup *group, const McwtDelayLine *level, McwtPointCache *cache,
    float *scratch, McwtRange wanted)
{
  fill_cache (group, level, cache, scratch, wanted);
  return (McwtPoints){ cache->values + (wanted.first - cache->first) * group->pitch, group->pitch,
    group->plan.rows * components (group), group->plan.spacing };
}

void
mcwt_group_anticipate (const McwtGroup *group, const McwtDelayLine *level, McwtPointCache *cache,
    float *scratch, McwtRange samples)
{
  const McwtRange wanted = points_for (group, samples);

  if (!mcwt_plan_is_sparse (&group->plan, group->config) &&
      wanted.end <= computable_points (group, level))
    fill_cache (group, level, cache, scratch, wanted);
}

void
mcwt_group_render (const McwtGroup *group, const McwtDelayLine *level, McwtPointCache *cache,
    float *scratch, McwtColumns columns)
{
  const McwtKernels *kernels = group->config->kernels;
  const bool sampled = mcwt_config_is_sampled (group->config);
  const int64_t spacing = group->plan.spacing;
  const int64_t length = sampled ? 1 : columns.hop; /* what one column looks at */
  const int64_t samples_per_fill = (group->fill - MCWT_STENCIL) * spacing;
  const int64_t per_fill = mcwt_plan_is_sparse (&group->plan, group->config)
      ? 1
      : (samples_per_fill - length) / columns.hop + 1;
  const McwtPoints points = { cache->values, group->pitch, group->plan.rows * components (group),
    spacing };

  columns.out += (ptrdiff_t) group->plan.first_row * components (group);
  while (columns.count > 0) {
    McwtColumns part = columns;

    part.count = (int) MCWT_MIN (columns.count, per_fill);
    fill_cache (group, level, cache, scratch,
        points_for (
            group, (McwtRange){ part.start, part.start + (part.count - 1) * part.hop + length }));

    part.start -= cache->first * spacing;
    if (sampled)
      kernels->sample (&points, &part, group->turns);
    else if (group->config->pooling == MCWT_POOLING_MAX)
      kernels->pool_max (&points, &part);
    else
      kernels->pool_mean (&points, &part);

    columns.start += part.count * columns.hop;
    columns.out += part.count * columns.stride;
    columns.count -= part.count;
  }
}
