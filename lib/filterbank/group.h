/* One group of the plan at work: a level's samples become points, and points become columns. */
#pragma once

#include "lib/plan/wavelet.h"
#include "overlapsave.h"

/* The most samples that one pooled column may span. Longer ones are pooled in cells. */
#define MCWT_CELL 2048

typedef struct {
  float *taps;
  int reach;
} McwtTile;

typedef struct {
  const McwtConfig *config;
  const double *frequencies; /* of its rows */
  McwtGroupPlan plan;
  McwtTile *tiles; /* for the direct sum, or else */
  McwtOverlapSave blocks;
  int *offsets;
  float *turns;
  int64_t phase_pitch;
  int64_t pitch;    /* floats per point */
  int64_t fill;     /* the most points that are asked for at once */
  int64_t capacity; /* points of a cache that this takes */
} McwtGroup;

/* Points are computed in whole vectors, often ahead of need, and wait here. A point depends only on
 * its position, so any cache gives the same columns. */
typedef struct {
  float *values;
  int64_t first;
  int64_t end;
  char apart[64 - 3 * sizeof (int64_t)]; /* threads work on neighbouring caches */
} McwtPointCache;

bool mcwt_group_reserve (McwtGroup *group, const McwtConfig *config, const McwtGroupPlan *plan,
    const double *frequencies, McwtArena *arena);
/* With room to anticipate `ahead` samples. */
void mcwt_group_reserve_cache (
    const McwtGroup *group, McwtPointCache *cache, int64_t ahead, McwtArena *arena);
bool mcwt_group_init (McwtGroup *group, float *scratch);
void mcwt_group_clear (McwtGroup *group);

/* Floats of scratch that rendering needs. */
int64_t mcwt_group_scratch_size (const McwtGroup *group);

/* The `wanted` points, counted from the first of them. They are good until the cache is used again.
 */
McwtPoints mcwt_group_points (const McwtGroup *group, const McwtDelayLine *level,
    McwtPointCache *cache, float *scratch, McwtRange wanted);

/* Writes the group's rows of `columns`, whose start is a position in the stream. */
void mcwt_group_render (const McwtGroup *group, const McwtDelayLine *level, McwtPointCache *cache,
    float *scratch, McwtColumns columns);

/* Computes the points for `samples` of the stream ahead of need, if the level holds them all. */
void mcwt_group_anticipate (const McwtGroup *group, const McwtDelayLine *level,
    McwtPointCache *cache, float *scratch, McwtRange samples);
