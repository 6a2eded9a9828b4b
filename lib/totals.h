/* Power per row, averaged over spans: the paper's MPS and P_i, and from them its E_f. */
#pragma once

#include "span.h"

typedef struct {
  McwtRows *rows;
  int channels;
  double *sums;    /* [channels][bands]: power times weight */
  double *missing; /* [bands]: the weight that a row had no valid value for */
  double weight;
  bool any_missing;
} McwtTotals;

/* Starts a zeroed `totals`, or carries one over to other rows or channels. That keeps the density,
 * interpolated; rows outside the old range start empty. False when out of memory. */
bool mcwt_totals_adapt (McwtTotals *totals, const McwtRows *rows, int channels);
void mcwt_totals_clear (McwtTotals *totals);
void mcwt_totals_reset (McwtTotals *totals);

/* Every column weighs 1. With truncated edges, invalid values are left out. */
void mcwt_totals_add_columns (McwtTotals *totals, const McwtSpan *span, McwtEdges edges);

/* Every column weighs its seconds of the stream, so a last column that is mostly padding does not
 * dilute the mean. That column must come in a span of its own. */
void mcwt_totals_add_seconds (McwtTotals *totals, const McwtSpan *span, const McwtConfig *config);

/* [channels][bands]: the mean power, times a factor per row unless that is NULL; 0 without values.
 */
void mcwt_totals_mean (const McwtTotals *totals, const float *factors, float *out);
