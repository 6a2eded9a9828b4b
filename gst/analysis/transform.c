#include "transform.h"

gboolean
morlet_transform_init (
    MorletTransform *transform, McwtEngine *engine, guint64 offset, gint64 lead_in)
{
  const McwtConfig *config = mcwt_engine_config (engine);
  const gint count = mcwt_engine_spans_per_read (engine);
  const gint64 row_sums = (gint64) mcwt_config_outputs (config) * config->bands;
  const gint64 cross_sums = mcwt_config_compares (config) ? 3 * row_sums : 0;
  const gint64 size = row_sums + cross_sums +
      (gint64) mcwt_config_outputs (config) * mcwt_engine_longest_span (engine);

  *transform = (MorletTransform){ engine, config, offset, .spans = g_new (McwtSpan, count),
    .sums = g_try_new (gfloat, (gsize) (count * size)) };
  mcwt_engine_reset (engine, lead_in);
  for (gint i = 0; transform->sums && i < count; i++) {
    transform->spans[i].power_sums = transform->sums + i * size;
    transform->spans[i].cross_sums = transform->spans[i].power_sums + row_sums;
    transform->spans[i].column_power = transform->spans[i].cross_sums + cross_sums;
  }
  return transform->sums != NULL;
}

void
morlet_transform_clear (MorletTransform *transform)
{
  mcwt_engine_free (transform->engine);
  g_free (transform->spans);
  g_free (transform->sums);
  *transform = (MorletTransform){ 0 };
}

void
morlet_transform_restart (MorletTransform *transform, guint64 offset)
{
  mcwt_engine_reset (transform->engine, 0);
  transform->offset = offset;
  transform->written = 0;
  transform->phase = MORLET_PHASE_RUNNING;
}

void
morlet_transform_set_phase (MorletTransform *transform, MorletPhase phase)
{
  transform->phase = phase;
  if (phase == MORLET_PHASE_DRAINING)
    mcwt_engine_drain (transform->engine);
}

guint
morlet_transform_push (MorletTransform *transform, MorletSamples *samples)
{
  const gboolean silent = !samples->planes[0];
  guint flags = 0;
  const gint64 taken = mcwt_engine_push (
      transform->engine, silent ? NULL : samples->planes, samples->stride, samples->frames, &flags);

  samples->frames -= taken;
  for (gint i = 0; !silent && samples->frames > 0 && i < transform->config->channels; i++)
    samples->planes[i] += taken * samples->stride;
  return flags;
}

gint64
morlet_transform_longest_span (const MorletTransform *transform, gint64 column)
{
  const gint64 longest = mcwt_engine_longest_span (transform->engine);
  const gint64 hop = transform->config->hop;
  const gint64 samples = MAX (mcwt_engine_length (transform->engine), 0);

  if (transform->phase == MORLET_PHASE_RUNNING)
    return longest;
  return MIN (longest, (column < samples / hop ? samples : samples + hop - 1) / hop - column);
}

void
morlet_transform_mark_written (MorletTransform *transform, const McwtSpan *span)
{
  transform->written = span->first_column + span->columns;
}
