#include "spans.h"

/* NULL for none. */
static gfloat *
take (gfloat **next, gint64 count)
{
  *next += count;
  return count ? *next - count : NULL;
}

gboolean
morlet_spans_reserve (MorletSpans *spans, const McwtEngine *engine, gint count, guint extras)
{
  const McwtConfig *config = mcwt_engine_config (engine);
  const gint64 longest = mcwt_engine_longest_span (engine);
  const gint64 sums = (gint64) mcwt_config_outputs (config) * config->bands;
  const gint64 column_power = longest * mcwt_config_outputs (config);
  const gint64 cross_sums = mcwt_config_compares (config) ? MCWT_CROSS_PARTS * sums : 0;
  const gint64 power =
      extras & MORLET_SPANS_POWER && config->quantity != MCWT_QUANTITY_POWER ? longest * sums : 0;
  const gint64 smoothed = extras & MORLET_SPANS_SMOOTHED ? longest * cross_sums : 0;
  gfloat *next;

  morlet_spans_clear (spans);
  spans->spans = g_new0 (McwtSpan, (gsize) count);
  next = spans->floats =
      g_try_new (gfloat, (gsize) (count * (sums + column_power + cross_sums + power + smoothed)));
  for (gint i = 0; next && i < count; i++) {
    McwtSpan *span = &spans->spans[i];

    span->power_sums = take (&next, sums);
    span->column_power = take (&next, column_power);
    span->cross_sums = take (&next, cross_sums);
    span->power = take (&next, power);
    span->smoothed = take (&next, smoothed);
  }
  return spans->floats != NULL;
}

void
morlet_spans_clear (MorletSpans *spans)
{
  g_clear_pointer (&spans->spans, g_free);
  g_clear_pointer (&spans->floats, g_free);
}
