/* Cheaper ways to a group's points than the direct sum at each of them. */
#pragma once

#include "plan.h"

/* The most points that one convolved point of a group can stand for. */
int mcwt_most_upsampling (const McwtGroupPlan *group, const McwtConfig *config);

/* Takes the direct sum or the FFT, at all points or at fewer: whichever costs least and adds no
 * delay to `plan`. Returns that cost. */
double mcwt_choose_method (McwtGroupPlan *group, const McwtPlan *plan, const McwtConfig *config);
