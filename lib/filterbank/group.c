#include "group.h"

#include <assert.h>
#include <string.h>

/* Outputs. A multiple of every kernel set's batch. */
#define BATCH 48

/* Only middles are modulated back from baseband. */
static int
count_phasors (const McwtGroupPlan *plan)
{
  int digits = plan->needs->access == MCWT_ACCESS_MIDDLES;

  while (digits > 0 && plan->spacing > INT64_C (1) << digits * MCWT_DIGIT_BITS)
    digits++;
  return MCWT_PHASOR_DIGITS + digits * MCWT_RADIX;
}

static McwtStage *
add_stage (McwtGroup *group, McwtStageKind kind, int unit, int64_t floats)
{
  McwtStage *stage = &group->stages[++group->last_stage];

  *stage = (McwtStage){ kind, unit, mcwt_round_up (floats, group->kernels->lanes),
    .request = MCWT_NODES + BATCH };
  return stage;
}

bool
mcwt_group_reserve (McwtGroup *group, const McwtGroupPlan *plan, McwtArena *arena)
{
  const bool complex = mcwt_group_form (plan) == MCWT_FORM_COMPLEX;
  const int64_t rows =
      mcwt_round_up (plan->convolved, complex || plan->segment ? MCWT_LANES : MCWT_TILE);
  const int64_t floats = complex ? 2 * rows : rows;
  McwtStage *last;

  *group = (McwtGroup){ plan, plan->needs->config->kernels, .last_stage = -1 };
  /* An inverse FFT stores outputs that lie a power of two apart. With an even number of cache lines
   * each, they would share a few sets of the cache. */
  last = plan->segment
      ? add_stage (group, MCWT_STAGE_OVERLAP_SAVE, mcwt_group_outputs (plan), floats | MCWT_LANES)
      : add_stage (group, MCWT_STAGE_DIRECT_SUM, 1, floats);
  if (plan->upsampling > 1)
    last = add_stage (group, MCWT_STAGE_UPSAMPLING, plan->upsampling, rows);
  if (plan->scale)
    last = add_stage (group, MCWT_STAGE_SCALE, 1, plan->rows);

  last->request += plan->needs->request / plan->spacing;
  for (McwtStage *stage = group->stages; stage <= last; stage++)
    stage->capacity =
        stage->request + MCWT_LANES + MCWT_MAX (stage->unit, BATCH) + MCWT_MAX_UPSAMPLING;

  if (mcwt_group_is_interpolated (plan)) {
    group->phasor_count = count_phasors (plan);
    mcwt_arena_reserve (arena, &group->phasors, 2 * rows * group->phasor_count);
  }
  return plan->segment ? mcwt_overlap_save_reserve (&group->overlap_save, plan, arena)
                       : mcwt_direct_sum_reserve (&group->direct_sum, plan, arena);
}

void
mcwt_group_reserve_cache (const McwtGroup *group, McwtSubbandCache *cache, McwtArena *arena)
{
  for (int i = 0; i <= group->last_stage; i++)
    mcwt_arena_reserve (
        arena, &cache->values[i], group->stages[i].capacity * group->stages[i].pitch);
}

int64_t
mcwt_group_scratch_size (const McwtGroup *group)
{
  return group->plan->segment ? mcwt_overlap_save_scratch_size (group->plan)
                              : mcwt_direct_sum_scratch_size (&group->direct_sum);
}

/* The samples over which a phasor advances the carrier. */
static double
phasor_samples (const McwtGroupPlan *plan, int64_t entry)
{
  const int64_t digit = entry - MCWT_PHASOR_DIGITS;

  if (entry < MCWT_PHASOR_MIDDLE)
    return (double) (MCWT_NODES_BEFORE - entry) * plan->period;
  if (entry < MCWT_PHASOR_DIGITS)
    return (MCWT_NODES_BEFORE + 0.5 - (double) (entry - MCWT_PHASOR_MIDDLE)) * plan->period;
  return (double) (digit % MCWT_RADIX << digit / MCWT_RADIX * MCWT_DIGIT_BITS);
}

static void
design_phasors (const McwtGroup *group, int row)
{
  const McwtGroupPlan *plan = group->plan;
  const double per_sample = 2 * MCWT_PI * plan->frequencies[row] / plan->needs->config->rate;
  float *cosine = group->phasors + mcwt_phasor_index (group->phasor_count, row);

  for (int entry = 0; entry < group->phasor_count; entry++, cosine += MCWT_PHASOR_FLOATS) {
    cosine[0] = (float) cos (per_sample * phasor_samples (plan, entry));
    cosine[MCWT_LANES] = (float) sin (per_sample * phasor_samples (plan, entry));
  }
}

bool
mcwt_group_init (McwtGroup *group, float *scratch)
{
  for (int row = 0; group->phasors && row < group->plan->convolved; row++)
    design_phasors (group, row);
  if (group->plan->segment)
    return mcwt_overlap_save_init (&group->overlap_save, scratch);
  mcwt_direct_sum_init (&group->direct_sum);
  return true;
}

void
mcwt_group_clear (McwtGroup *group)
{
  mcwt_overlap_save_clear (&group->overlap_save);
}

static const float *read_stage (const McwtSubbandReader *reader, int index, McwtRange wanted);

/* Makes some of the `wanted` outputs of a stage, from the first on, and returns how many. */
static int64_t
run_stage (const McwtSubbandReader *reader, int index, McwtRange wanted, float *out)
{
  const McwtGroup *group = reader->group;
  const McwtGroupPlan *plan = group->plan;
  const McwtStage *stage = &group->stages[index];
  const int count = (int) (wanted.end - wanted.first);

  switch (stage->kind) {
    case MCWT_STAGE_DIRECT_SUM:
      mcwt_direct_sum_run (
          &group->direct_sum, reader->level, wanted, reader->scratch, out, stage->pitch);
      return count;
    case MCWT_STAGE_OVERLAP_SAVE:
      mcwt_overlap_save_run (
          &group->overlap_save, reader->level, wanted.first, reader->scratch, out, stage->pitch);
      return stage->unit;
    case MCWT_STAGE_UPSAMPLING: {
      const int64_t first = mcwt_floor_div (wanted.first, stage->unit) - MCWT_NODES_BEFORE;
      const int intervals = MCWT_MIN (count / stage->unit, BATCH);
      const McwtSubband outputs = { read_stage (reader, index - 1,
                                        (McwtRange){ first, first + intervals + MCWT_NODES - 1 }),
        stage[-1].pitch, plan->convolved, stage->unit, group->phasors, group->phasor_count };

      group->kernels->upsample (&outputs, intervals, out, stage->pitch);
      return (int64_t) intervals * stage->unit;
    }
    default: {
      const int spectra = MCWT_MIN (count, BATCH);
      const McwtScaleInterpolation job = { plan->scale, plan->rows,
        read_stage (reader, index - 1, (McwtRange){ wanted.first, wanted.first + spectra }),
        plan->first_convolved, stage[-1].pitch };

      group->kernels->interpolate_scale (&job, spectra, out, stage->pitch);
      return spectra;
    }
  }
}

/* How far a stage that holds outputs up to `held` is to go, in order to reach `wanted`. The direct
 * sum takes whole batches as far as the level's samples allow. */
static int64_t
end_of_work (const McwtSubbandReader *reader, const McwtStage *stage, int64_t held, int64_t wanted)
{
  const McwtGroup *group = reader->group;
  const McwtGroupPlan *plan = group->plan;

  if (stage->kind != MCWT_STAGE_DIRECT_SUM || plan->sparse)
    return held + mcwt_round_up (wanted - held, stage->unit);
  return MCWT_MIN (held + mcwt_round_up (wanted - held, group->kernels->batch),
      mcwt_ceil_div (
          reader->level->end - plan->origin - group->direct_sum.tiles[0].reach, plan->step));
}

/* Makes the cache hold the wanted outputs, and returns the first. */
static const float *
read_stage (const McwtSubbandReader *reader, int index, McwtRange wanted)
{
  const McwtStage *stage = &reader->group->stages[index];
  McwtRange *held = &reader->cache->held[index];
  float *values = reader->cache->values[index];

  assert (wanted.end - wanted.first <= stage->request);
  if (wanted.first < held->first || wanted.first >= held->end)
    held->first = held->end = mcwt_floor_div (wanted.first, stage->unit) * stage->unit;

  if (wanted.end > held->end) {
    const int64_t end = end_of_work (reader, stage, held->end, wanted.end);

    assert (end >= wanted.end);
    while (held->end < end) {
      if (end + MCWT_LANES - held->first > stage->capacity && wanted.first < held->end &&
          wanted.first > held->first) {
        memmove (values, values + (wanted.first - held->first) * stage->pitch,
            (size_t) ((held->end - wanted.first) * stage->pitch) * sizeof (float));
        held->first = wanted.first;
      }
      held->end += run_stage (reader, index, (McwtRange){ held->end, end },
          values + (held->end - held->first) * stage->pitch);
      assert (held->end + MCWT_LANES - held->first <= stage->capacity);
    }
  }
  return values + (wanted.first - held->first) * stage->pitch;
}

McwtSubband
mcwt_subband_read (const McwtSubbandReader *reader, McwtRange wanted)
{
  const McwtGroup *group = reader->group;

  return (McwtSubband){ read_stage (reader, group->last_stage, wanted),
    group->stages[group->last_stage].pitch, group->plan->rows, group->plan->spacing, group->phasors,
    group->phasor_count };
}

McwtSubband
mcwt_subband_read_columns (const McwtSubbandReader *reader, McwtColumns *columns)
{
  const McwtGroupPlan *plan = reader->group->plan;
  const bool ranges = plan->needs->access == MCWT_ACCESS_RANGES;
  const int64_t length = ranges ? columns->hop : 1; /* what one column looks at */
  const int64_t most =
      plan->sparse ? 1 : (mcwt_group_longest_request (reader->group) - MCWT_NODES) * plan->spacing;
  McwtRange wanted;

  assert (columns->count > 0 && length <= most);
  if ((columns->count - 1) * columns->hop + length > most)
    columns->count = (int) mcwt_floor_div (most - length, columns->hop) + 1;
  wanted.first = mcwt_floor_div (columns->start, plan->spacing);
  wanted.end = 1 +
      mcwt_floor_div (
          columns->start + (columns->count - 1) * columns->hop + length - 1, plan->spacing);
  if (ranges) {
    wanted.end++;
  } else if (!plan->on_columns) {
    wanted.first -= MCWT_NODES_BEFORE;
    wanted.end += MCWT_NODES - MCWT_NODES_BEFORE - 1;
  }
  columns->start -= wanted.first * plan->spacing;
  return mcwt_subband_read (reader, wanted);
}
