/* From raw columns to what the reader asked for: channels averaged, dense rows derived, edges
 * truncated, sums taken, and the quantity applied. */
#pragma once

#include "anchors.h"
#include "bank.h"
#include "span.h"

typedef struct {
  const McwtConfig *config;
  const McwtRows *rows;
  const McwtAnchors *anchors;
  const McwtBank *bank;
  float *weights; /* per float of one output: its share of band-power */
  float *scratch;
  int64_t scratch_size;
} McwtFinish;

void mcwt_finish_reserve (McwtFinish *finish, const McwtBank *bank, const McwtRows *rows,
    const McwtAnchors *anchors, McwtArena *arena);
void mcwt_finish_init (McwtFinish *finish);

/* Whether raw columns have the layout of finished ones, so that `raw` may be the span's own values.
 */
bool mcwt_finish_works_in_place (const McwtFinish *finish);

/* Finishes `count` columns of `span`, from its column `first` on. A span's columns come in order
 * and on one thread. */
void mcwt_finish_columns (const McwtFinish *finish, const float *raw, const McwtSpan *span,
    int first, int count, int thread);
