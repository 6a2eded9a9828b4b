/* An estimate of the time that a group takes, to choose between plans. */
#pragma once

#include "geometry.h"

/* Per sample, in taps of the direct sum. */
double mcwt_method_cost (const McwtGroupPlan *group, const McwtTiming *timing);

/* For one column, of a forward FFT of `period` and a segment of `seam`. */
double mcwt_parseval_cost (const McwtGroupPlan *period, const McwtGroupPlan *seam);
