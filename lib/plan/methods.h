/* Cheaper ways to a group's points than the direct sum at each of them. */
#pragma once

#include "plan.h"

/* Takes the FFT, upsampling, both or neither: whichever costs least and adds no delay to `plan`. */
void mcwt_choose_method (McwtGroupPlan *group, const McwtPlan *plan, const McwtConfig *config);
