/* An estimate of the time that a group takes, to choose between plans. */
#pragma once

#include "geometry.h"

/* What an output of the direct sum costs beyond its taps, in taps. */
#define MCWT_OUTPUT_OVERHEAD 8

/* Per sample, in taps of the direct sum. */
double mcwt_method_cost (const McwtGroupPlan *group, const McwtTiming *timing);
