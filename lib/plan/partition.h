/* Which rows form a group. The rows are cut into tiles, and consecutive tiles are joined in the way
 * that costs least. */
#pragma once

#include "methods.h"

/* Writes the tiles as groups without a method, at most one for each row, and returns how many. */
int mcwt_cut_tiles (McwtGroupPlan *tiles, const McwtNeeds *needs);

/* Replaces the tiles by groups with their methods, and returns how many; 0 when out of memory. Each
 * tile alone must be able to keep the timing. */
int mcwt_join_tiles (McwtGroupPlan *tiles, int count, const McwtTiming *timing);
