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

  *transform = (MorletTransform){ engine, config, .spans = g_new (McwtSpan, count),
    .sums = g_try_new (gfloat, (gsize) (count * size)) };
  mcwt_engine_reset (engine, lead_in);
  morlet_clock_start (&transform->clock, config->hop, offset, lead_in);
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
  morlet_clock_start (&transform->clock, transform->config->hop, offset, 0);
}

void
morlet_transform_drain (MorletTransform *transform)
{
  morlet_clock_set_stage (&transform->clock, MORLET_STAGE_DRAINING);
  mcwt_engine_drain (transform->engine);
}

guint
morlet_transform_push (MorletTransform *transform, MorletSamples *samples)
{
  const gboolean silent = !samples->planes[0];
  guint flags = 0;
  const gint64 taken = mcwt_engine_push (
      transform->engine, silent ? NULL : samples->planes, samples->stride, samples->frames, &flags);

  morlet_clock_hear (&transform->clock, taken);
  g_assert (transform->clock.length == mcwt_engine_length (transform->engine));
  samples->frames -= taken;
  for (gint i = 0; !silent && samples->frames > 0 && i < transform->config->channels; i++)
    samples->planes[i] += taken * samples->stride;
  return flags;
}

gint64
morlet_transform_longest_span (const MorletTransform *transform, gint64 column)
{
  const MorletColumnClock *clock = &transform->clock;
  const gint64 longest = mcwt_engine_longest_span (transform->engine);
  const gint64 heard = (gint64) morlet_clock_heard (clock);
  gint64 end;

  if (morlet_clock_is_running (clock))
    return longest;
  end = morlet_clock_columns_ended (clock, heard);
  if (column >= end)
    end = morlet_clock_columns_begun (clock, heard);
  return MIN (longest, end - column);
}
