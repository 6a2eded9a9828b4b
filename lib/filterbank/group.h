/* One group of the plan at work: a level's samples become points, and points become columns. */
#pragma once

#include "directsum.h"
#include "lib/support/apart.h"
#include "overlapsave.h"

/* The most samples that one pooled column may span. Longer ones are pooled in cells. */
#define MCWT_CELL 2048

/* Points come in up to three layers, each made of the one before. */
#define MCWT_LAYERS 3

typedef enum {
  MCWT_LAYER_SUMMED,    /* convolved by the direct sum, */
  MCWT_LAYER_BLOCKS,    /* or by FFT */
  MCWT_LAYER_UPSAMPLED, /* power between those, from their coefficients */
  MCWT_LAYER_DERIVED,   /* the rows' power, from that of their anchors */
} McwtLayerKind;

typedef struct {
  McwtLayerKind kind;
  int block;        /* points that are made together, at fixed positions */
  int64_t pitch;    /* floats per point */
  int64_t fill;     /* the most points that are asked for at once */
  int64_t capacity; /* points of a cache that this takes */
} McwtLayer;

typedef struct {
  const McwtConfig *config;
  McwtGroupPlan plan;
  McwtDirectSum sum;
  McwtOverlapSave blocks;
  float *turns;
  McwtLayer layers[MCWT_LAYERS];
  int top; /* the layer that columns are made of */
} McwtGroup;

/* Points are computed in whole vectors, often ahead of need, and wait here. A point depends only on
 * its position, so any cache gives the same columns. */
typedef struct {
  _Alignas(MCWT_APART) float *values[MCWT_LAYERS];
  McwtRange held[MCWT_LAYERS];
} McwtPointCache;

bool mcwt_group_reserve (
    McwtGroup *group, const McwtConfig *config, const McwtGroupPlan *plan, McwtArena *arena);
/* With room to anticipate `ahead` samples. */
void mcwt_group_reserve_cache (
    const McwtGroup *group, McwtPointCache *cache, int64_t ahead, McwtArena *arena);
void mcwt_group_empty_cache (McwtPointCache *cache);
bool mcwt_group_init (McwtGroup *group, float *scratch);
void mcwt_group_clear (McwtGroup *group);

/* Floats of scratch that rendering needs. */
int64_t mcwt_group_scratch_size (const McwtGroup *group);

/* What a group works on, for one signal and one thread. */
typedef struct {
  const McwtGroup *group;
  const McwtDelayLine *level;
  McwtPointCache *cache;
  float *scratch;
} McwtGroupWork;

/* The `wanted` points, counted from the first. They are good until the cache is used again. */
McwtPoints mcwt_group_points (const McwtGroupWork *work, McwtRange wanted);

/* Writes the group's rows of `columns`, whose start is a position in the stream. */
void mcwt_group_render (const McwtGroupWork *work, McwtColumns columns, McwtPowerSums sums);

/* Computes the points for `samples` of the stream, if the level holds all that they need. */
void mcwt_group_anticipate (const McwtGroupWork *work, McwtRange samples);
