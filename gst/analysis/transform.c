#include "transform.h"

void
morlet_transform_init (
    MorletTransform *transform, McwtEngine *engine, guint64 offset, gint64 lead_in)
{
  *transform = (MorletTransform){ .engine = engine, .config = mcwt_engine_config (engine) };
  mcwt_engine_reset (engine, lead_in);
  morlet_clock_start (&transform->clock, transform->config->hop, offset, lead_in);
}

gboolean
morlet_transform_reserve (MorletTransform *transform, guint extras)
{
  return morlet_spans_reserve (
      &transform->read, transform->engine, mcwt_engine_spans_per_read (transform->engine), extras);
}

void
morlet_transform_clear (MorletTransform *transform)
{
  mcwt_engine_free (transform->engine);
  morlet_spans_clear (&transform->read);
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

gint64
morlet_transform_push (MorletTransform *transform, const MorletSamples *samples, guint *flags)
{
  const gint64 taken = mcwt_engine_push (transform->engine,
      samples->planes[0] ? samples->planes : NULL, samples->stride, samples->frames, flags);

  morlet_clock_hear (&transform->clock, taken);
  g_assert (transform->clock.length == mcwt_engine_length (transform->engine));
  return taken;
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
