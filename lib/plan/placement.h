/* Cuts the rows into tiles, gives each its level and step, and joins tiles into groups. */
#pragma once

#include "plan.h"

/* Fills in the plan's groups, with the direct sum. `wide` tiles are whole vectors of rows. False if
 * some row cannot do with `allowance` samples of look-ahead. */
bool mcwt_place_rows (McwtPlan *plan, const McwtConfig *config, const McwtAnchors *convolved,
    bool wide, int64_t allowance);

/* Joins neighbours where one group, as fine as the upper one needs, is cheaper than two. They then
 * share a block's spectrum, and their anchors if they derive their rows. */
void mcwt_merge_groups (McwtPlan *plan, const McwtConfig *config);
