/* From raw columns to what the reader asked for: channels averaged, dense rows derived, edges
 * truncated, sums taken, and the quantity applied. */
#pragma once

#include "lib/filterbank/bank.h"
#include "lib/plan/anchors.h"

typedef struct {
  const McwtConfig *config;
  const McwtRows *rows;
  const McwtAnchors *anchors;
  const McwtBank *bank;
  float *weights; /* per float of one output: its share of band-power */
  McwtScratch scratch;
} McwtPostprocessor;

void mcwt_postprocess_reserve (McwtPostprocessor *post, const McwtBank *bank, const McwtRows *rows,
    const McwtAnchors *anchors, int longest_span, McwtArena *arena);
void mcwt_postprocess_init (McwtPostprocessor *post);

/* Whether raw columns have the layout of finished ones, so that `raw` may be the span's own. */
bool mcwt_postprocess_works_in_place (const McwtPostprocessor *post);

/* Where the bank is to sum a signal's power while it renders `span`; zeroed if it does not. Signals
 * come in order. */
McwtPowerSums mcwt_postprocess_sums (
    const McwtPostprocessor *post, const McwtSpan *span, int signal, int thread);

void mcwt_postprocess_columns (
    const McwtPostprocessor *post, const float *raw, const McwtSpan *span, int thread);
