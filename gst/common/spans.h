/* Room for what an engine gives besides the values of the spans of one read. */
#pragma once

#include "lib/mcwt.h"
#include <glib.h>

typedef struct {
  McwtSpan *spans;
  gfloat *floats;
} MorletSpans;

/* `spans` starts zeroed, and may be reserved again. `with_power` if each column's power is wanted
 * whatever the quantity. FALSE when out of memory. */
gboolean morlet_spans_reserve (
    MorletSpans *spans, const McwtEngine *engine, gint count, gboolean with_power);
void morlet_spans_clear (MorletSpans *spans);

/* [columns][outputs][bands], of a span that was reserved `with_power`. */
static inline const gfloat *
morlet_span_power (const McwtSpan *span)
{
  return span->values;
}
