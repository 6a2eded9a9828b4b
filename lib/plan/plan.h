/* For each row, the cheapest input rate, time step and method that keep the accuracy and the
 * latency. */
#pragma once

#include "geometry.h"

/* The longest block, in samples. */
#define MCWT_MAX_BLOCK 8192

typedef struct {
  const McwtNeeds *needs;
  McwtGroupPlan *groups; /* in rising frequency */
  int group_count;
  int top_level;
  McwtTiming timing;
} McwtPlan;

/* `needs` must outlive the plan. False when out of memory. */
bool mcwt_plan_make (McwtPlan *plan, const McwtNeeds *needs, McwtArena *arena);
