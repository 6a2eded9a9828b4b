/* Cheaper ways to a group's subband samples than the direct sum at each of them. */
#pragma once

#include "costs.h"

/* The most subband samples that one output of a group's convolution can stand for. */
int mcwt_most_upsampling (const McwtGroupPlan *group);

/* Takes the direct sum or overlap-save, at every subband sample or at fewer: whichever costs least
 * and keeps the timing. Returns that cost. */
double mcwt_choose_method (McwtGroupPlan *group, const McwtTiming *timing);
