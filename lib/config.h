/* What an engine computes. docs/transform.md defines the terms. */
#pragma once

#include <stdint.h>

#define MCWT_MAX_BANDS 8192
#define MCWT_MAX_CHANNELS 64
#define MCWT_MAX_THREADS 64
#define MCWT_MAX_RATE 10000000
#define MCWT_MAX_REACH (INT64_C (1) << 24)
#define MCWT_MAX_MEMORY (UINT64_C (1) << 31)
/* Louder samples are clipped here, so that sums of their power still fit a float. */
#define MCWT_MAX_SAMPLE 1e16f
#define MCWT_FLOOR_DB (-200.0f)

typedef enum {
  MCWT_POOLING_MEAN,
  MCWT_POOLING_MAX,
  MCWT_POOLING_NONE,
} McwtPooling;

typedef enum {
  MCWT_QUANTITY_POWER,
  MCWT_QUANTITY_AMPLITUDE,
  MCWT_QUANTITY_DECIBELS,
  MCWT_QUANTITY_DENSITY,
  MCWT_QUANTITY_BAND_POWER,
  MCWT_QUANTITY_COMPLEX,
} McwtQuantity;

typedef enum {
  MCWT_EDGES_ZERO,
  MCWT_EDGES_TRUNCATE,
} McwtEdges;

typedef enum {
  MCWT_CHANNELS_AVERAGE,
  MCWT_CHANNELS_MIX,
  MCWT_CHANNELS_SEPARATE,
} McwtChannelMode;

/* What was wrong with the samples of a push, as flags. */
enum {
  MCWT_INPUT_NOT_FINITE = 1, /* taken as silence */
  MCWT_INPUT_CLIPPED = 2,    /* beyond MCWT_MAX_SAMPLE */
};

typedef struct McwtKernels McwtKernels;

typedef struct {
  int rate;
  int channels;
  const double *frequencies; /* rising, up to rate / 2 */
  int bands;
  double omega0;
  double support;
  int shifts_per_period;
  int64_t hop;
  McwtPooling pooling;
  McwtQuantity quantity;
  McwtEdges edges;
  McwtChannelMode channel_mode;
  int threads;
  uint64_t other_memory;      /* bytes that the caller needs, which count against the limit */
  const McwtKernels *kernels; /* NULL: the fastest that this processor runs */
} McwtConfig;

/* Channels that are transformed. */
static inline int
mcwt_config_signals (const McwtConfig *config)
{
  return config->channel_mode == MCWT_CHANNELS_MIX ? 1 : config->channels;
}

/* Channels in a column. */
static inline int
mcwt_config_outputs (const McwtConfig *config)
{
  return config->channel_mode == MCWT_CHANNELS_SEPARATE ? config->channels : 1;
}

/* Floats per value. */
static inline int
mcwt_config_components (const McwtConfig *config)
{
  return config->quantity == MCWT_QUANTITY_COMPLEX ? 2 : 1;
}

/* Floats per column: [outputs][bands][components]. */
static inline int64_t
mcwt_config_column_size (const McwtConfig *config)
{
  return (int64_t) mcwt_config_outputs (config) * config->bands * mcwt_config_components (config);
}

/* Whether a column is the coefficient at one sample rather than a pool of many. */
static inline int
mcwt_config_is_sampled (const McwtConfig *config)
{
  return config->quantity == MCWT_QUANTITY_COMPLEX || config->pooling == MCWT_POOLING_NONE;
}
