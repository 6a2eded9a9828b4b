/* What a reducer asks of the filter bank. The plan follows from this alone. */
#pragma once

#include "coarse.h"

/* Where in time a reducer looks. */
typedef enum {
  /* At all samples of a column, joining subband samples by straight lines. Those must lie on whole
   * samples. */
  MCWT_ACCESS_RANGES,
  /* At each column's middle sample, with its phase. The spacing must be a power of two, unless the
   * subband samples are the columns themselves. */
  MCWT_ACCESS_MIDDLES,
  /* At any instants, by Lagrange interpolation at baseband. */
  MCWT_ACCESS_INSTANTS,
} McwtAccess;

typedef struct McwtGroupPlan McwtGroupPlan;

typedef struct {
  const McwtConfig *config;
  const double *frequencies; /* of the rows that the bank is to yield, rising */
  int rows;
  const McwtCoarseRows *coarse; /* if set, their power is interpolated from these */
  McwtForm form;
  McwtAccess access;
  int signals_at_once;
  int tile_rows;   /* that its kernels take together: a multiple of MCWT_TILE */
  int64_t request; /* samples that one request must be able to cover */

  /* The fewest subband samples per σ, for rows that lie `gap` apart in ln f. */
  double (*density) (const McwtConfig *config, double frequency, double gap);
  /* Samples before and after a column at which it reads a row too. NULL for none. */
  int64_t (*reach) (const McwtConfig *config, double frequency);
  /* How many σ of that the manual adds to the delay. The rest must fit the latency budget. */
  double promised_reach;
  /* Its own work on a group, per sample, in the unit of costs.c. */
  double (*cost) (const McwtGroupPlan *group);
  /* Bandwidths to each side within which a row of the bank bears on the rows of a column. */
  double spread;
} McwtNeeds;

static inline int64_t
mcwt_needs_reach (const McwtNeeds *needs, double frequency)
{
  return needs->reach ? needs->reach (needs->config, frequency) : 0;
}
