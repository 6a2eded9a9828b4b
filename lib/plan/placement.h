/* Cuts the rows into tiles, gives each its level and step, and joins tiles into groups. */
#pragma once

#include "plan.h"

/* Fills in the plan's groups, with the direct sum. `wide` tiles are whole vectors of rows. False if
 * some row cannot do with `allowance` samples of look-ahead. */
bool mcwt_place_rows (McwtPlan *plan, const McwtConfig *config, const McwtAnchors *convolved,
    bool wide, int64_t allowance);

/* Neighbours that derive their rows convolve many of the same anchors, so it can be cheaper to do
 * both as finely as the upper one needs. */
void mcwt_merge_derived (McwtPlan *plan, const McwtConfig *config);
