#include "spans.h"

gboolean
morlet_spans_reserve (MorletSpans *spans, const McwtEngine *engine, gint count, gboolean with_power)
{
  const McwtConfig *config = mcwt_engine_config (engine);
  const gint64 longest = mcwt_engine_longest_span (engine);
  const gint64 row_sums = (gint64) mcwt_config_outputs (config) * config->bands;
  const gint64 cross_sums = mcwt_config_compares (config) ? 4 * row_sums : 0;
  const gint64 power =
      with_power && config->quantity != MCWT_QUANTITY_POWER ? longest * row_sums : 0;
  const gint64 size = row_sums + cross_sums + power + longest * mcwt_config_outputs (config);

  morlet_spans_clear (spans);
  spans->spans = g_new0 (McwtSpan, (gsize) count);
  spans->floats = g_try_new (gfloat, (gsize) (count * size));
  for (gint i = 0; spans->floats && i < count; i++) {
    McwtSpan *span = &spans->spans[i];

    span->power_sums = spans->floats + i * size;
    span->cross_sums = cross_sums ? span->power_sums + row_sums : NULL;
    span->column_power = span->power_sums + row_sums + cross_sums + power;
  }
  return spans->floats != NULL;
}

void
morlet_spans_clear (MorletSpans *spans)
{
  g_clear_pointer (&spans->spans, g_free);
  g_clear_pointer (&spans->floats, g_free);
}
