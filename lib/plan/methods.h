/* How a group's subband samples are computed: from which level, at what step, and by what. Both
 * functions take the cheapest way that keeps the timing. They return its cost, or infinity if there
 * is none. */
#pragma once

#include "costs.h"

/* The direct sum at every subband sample, which needs the least look-ahead. */
double mcwt_choose_direct_sum (McwtGroupPlan *group, const McwtTiming *timing);

/* That or overlap-save, at every subband sample or at fewer. */
double mcwt_choose_method (McwtGroupPlan *group, const McwtTiming *timing);
