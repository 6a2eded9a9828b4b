/* One group of the plan at work: a level's samples become subband samples. */
#pragma once

#include "directsum.h"
#include "lib/support/apart.h"
#include "overlapsave.h"

#define MCWT_MAX_STAGES 3

typedef enum {
  MCWT_STAGE_DIRECT_SUM,   /* the first stage is this, */
  MCWT_STAGE_OVERLAP_SAVE, /* or this */
  MCWT_STAGE_UPSAMPLING,   /* the power between outputs, from their coefficients */
  MCWT_STAGE_SCALE,        /* the rows' power, from that of coarse rows */
} McwtStageKind;

typedef struct {
  McwtStageKind kind;
  int unit;         /* outputs that are made together, at fixed positions */
  int64_t pitch;    /* floats per output */
  int64_t request;  /* the most outputs that are asked for at once */
  int64_t capacity; /* of its cache */
} McwtStage;

typedef struct {
  const McwtGroupPlan *plan;
  const McwtKernels *kernels;
  McwtDirectSum direct_sum;
  McwtOverlapSave overlap_save;
  float *phasors;
  int phasor_count;
  McwtStage stages[MCWT_MAX_STAGES]; /* each reads the one before */
  int last_stage;
} McwtGroup;

/* Outputs are computed in whole vectors or segments, often ahead of need, and wait here. Each
 * depends only on its position, so any cache gives the same bits. */
typedef struct {
  _Alignas(MCWT_APART) float *values[MCWT_MAX_STAGES];
  McwtRange held[MCWT_MAX_STAGES];
} McwtSubbandCache;

bool mcwt_group_reserve (McwtGroup *group, const McwtGroupPlan *plan, McwtArena *arena);
void mcwt_group_reserve_cache (const McwtGroup *group, McwtSubbandCache *cache, McwtArena *arena);
int64_t mcwt_group_scratch_size (const McwtGroup *group);
bool mcwt_group_init (McwtGroup *group, float *scratch);
void mcwt_group_clear (McwtGroup *group);

/* The most subband samples in one request. */
static inline int64_t
mcwt_group_longest_request (const McwtGroup *group)
{
  return group->stages[group->last_stage].request;
}

/* A group on one signal, in the hands of one thread. */
typedef struct {
  const McwtGroup *group;
  const McwtDelayLine *level;
  McwtSubbandCache *cache;
  float *scratch;
} McwtSubbandReader;

/* The `wanted` subband samples, counted from the first. They are good until the next request. */
McwtSubband mcwt_subband_read (const McwtSubbandReader *reader, McwtRange wanted);

/* The same for columns, whose start is a position in the stream. It shortens them to what one
 * request covers, and makes their start count from the first subband sample. */
McwtSubband mcwt_subband_read_columns (const McwtSubbandReader *reader, McwtColumns *columns);
