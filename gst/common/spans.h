/* Room for what an engine gives besides the values of the spans of one read. */
#pragma once

#include "lib/mcwt.h"
#include <glib.h>

/* What the reader wants of each column, besides its values. */
enum {
  MORLET_SPANS_POWER = 1,
  MORLET_SPANS_SMOOTHED = 2,
};

typedef struct {
  McwtSpan *spans;
  gfloat *floats;
} MorletSpans;

/* `spans` starts zeroed, and may be reserved again. `extras` are MORLET_SPANS_*. FALSE when out of
 * memory. */
gboolean morlet_spans_reserve (
    MorletSpans *spans, const McwtEngine *engine, gint count, guint extras);
void morlet_spans_clear (MorletSpans *spans);

/* [columns][outputs][bands], of a span that was reserved with MORLET_SPANS_POWER. */
static inline const gfloat *
morlet_span_power (const McwtSpan *span)
{
  return span->power ? span->power : span->values;
}
