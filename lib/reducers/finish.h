/* The last steps of a span, which the reducers share. */
#pragma once

#include "reducer.h"

/* With `edges=truncate`, zeroes what is not valid in [columns][spectra][bands][components]. */
void mcwt_finish_edges (
    const McwtReducer *reducer, const McwtSpan *span, float *values, int spectra, int components);

/* From power as [columns][outputs][bands] to the span's sums, and to its `power` if it has one. */
void mcwt_finish_sums (const McwtReducer *reducer, const McwtSpan *span, const float *power);

/* All of it, from raw power as [columns][signals][bands]: channels averaged, edges truncated, sums
 * taken and the quantity applied. */
void mcwt_finish_power (const McwtReducer *reducer, float *raw, const McwtSpan *span, int thread);

/* The same from power that the span's values hold. */
void mcwt_finish_values (const McwtReducer *reducer, const McwtSpan *span);
