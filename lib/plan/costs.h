/* An estimate of the time that a group takes, to choose between plans. */
#pragma once

#include "plan.h"

/* Per sample, in taps of the direct sum. */
double mcwt_method_cost (
    const McwtGroupPlan *group, const McwtPlan *plan, const McwtConfig *config);
