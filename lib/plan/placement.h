/* Cuts the rows into tiles, gives each its level and step, and joins tiles into groups. */
#pragma once

#include "methods.h"

/* Writes groups that use the direct sum, and returns how many: 0 if some row cannot do with
 * `look_ahead` samples. */
int mcwt_place_rows (McwtGroupPlan *groups, const McwtNeeds *needs, int64_t look_ahead);

/* Joins neighbours where one group, as fine as the upper one needs, is cheaper than two. They then
 * share a segment's spectrum, and their coarse rows. Returns how many groups are left. */
int mcwt_merge_groups (McwtGroupPlan *groups, int count, const McwtTiming *timing);
