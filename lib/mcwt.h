/* The streaming Morlet transform: the library's one public header. docs/transform.md defines the
 * terms. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MCWT_MAX_BANDS 8192
#define MCWT_MAX_CHANNELS 64
#define MCWT_MAX_THREADS 64
#define MCWT_MAX_RATE 10000000
#define MCWT_MAX_REACH (INT64_C (1) << 24)
#define MCWT_MAX_MEMORY (UINT64_C (1) << 31)
/* Louder samples are clipped here, so that sums of their power still fit a float. */
#define MCWT_MAX_SAMPLE 1e16f
/* Rows above this share of the rate lie in the fade of the Nyquist guard. */
#define MCWT_FLAT_SHARE 0.46
#define MCWT_FLOOR_DB (-200.0f)
/* Values are written fastest to memory that starts on a multiple of this many bytes. */
#define MCWT_ALIGNMENT 64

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
  MCWT_QUANTITY_CROSS_POWER,
  MCWT_QUANTITY_COHERENCE,
} McwtQuantity;

typedef enum {
  MCWT_EDGES_ZERO,
  MCWT_EDGES_TRUNCATE,
  MCWT_EDGES_REFLECT,
} McwtEdges;

typedef enum {
  MCWT_CHANNELS_AVERAGE,
  MCWT_CHANNELS_MIX,
  MCWT_CHANNELS_SEPARATE,
} McwtChannelMode;

typedef enum {
  MCWT_REASSIGN_NONE,
  MCWT_REASSIGN_FREQUENCY,
  MCWT_REASSIGN_TIME_FREQUENCY,
} McwtReassign;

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
  double sigma_limit; /* seconds; 0: none */
  double support;
  int shifts_per_period;
  int64_t hop;
  McwtPooling pooling;
  McwtReassign reassign;
  McwtQuantity quantity;
  double coherence_window; /* in σ */
  bool exact_peaks;        /* maxima must be smooth enough across the rows to locate peaks */
  McwtEdges edges;
  McwtChannelMode channel_mode;
  int threads;
  int64_t patience;           /* further samples that it stores while its columns are not read */
  uint64_t other_memory;      /* bytes that the caller needs, which count against the limit */
  const McwtKernels *kernels; /* NULL: the fastest that this processor runs */
} McwtConfig;

/* Channels that are transformed. */
static inline int
mcwt_config_signals (const McwtConfig *config)
{
  return config->channel_mode == MCWT_CHANNELS_MIX ? 1 : config->channels;
}

/* Whether each later channel is compared with the first. */
static inline bool
mcwt_config_compares (const McwtConfig *config)
{
  return config->quantity == MCWT_QUANTITY_CROSS_POWER ||
      config->quantity == MCWT_QUANTITY_COHERENCE;
}

/* Channels in a column. */
static inline int
mcwt_config_outputs (const McwtConfig *config)
{
  if (mcwt_config_compares (config))
    return config->channels - 1;
  return config->channel_mode == MCWT_CHANNELS_SEPARATE ? config->channels : 1;
}

/* Floats per value. */
static inline int
mcwt_config_components (const McwtConfig *config)
{
  return config->quantity == MCWT_QUANTITY_COMPLEX || config->quantity == MCWT_QUANTITY_CROSS_POWER
      ? 2
      : 1;
}

/* Floats per column: [outputs][bands][components]. */
static inline int64_t
mcwt_config_column_size (const McwtConfig *config)
{
  return (int64_t) mcwt_config_outputs (config) * config->bands * mcwt_config_components (config);
}

/* Whether a column is the coefficient at one sample rather than a pool of many. */
static inline bool
mcwt_config_is_sampled (const McwtConfig *config)
{
  return config->quantity == MCWT_QUANTITY_COMPLEX || config->pooling == MCWT_POOLING_NONE;
}

/* A power of two: 1, unless energy moves in time. Every column that it can reach must then be kept,
 * so this is a 256th of the lowest row's σ or so. */
int64_t mcwt_config_shortest_useful_hop (const McwtConfig *config);

/* Errors: why a configuration cannot work, in words meant for the user. */

typedef enum {
  MCWT_OK,
  MCWT_ERROR_SETTINGS,
  MCWT_ERROR_MEMORY,
} McwtStatus;

typedef struct {
  McwtStatus status;
  char message[640];
} McwtError;

/* Fills `error` and returns false. Messages name the setting, its value and what would work. Their
 * numbers are written as a property reads them, whatever the locale. */
bool mcwt_fail (McwtError *error, McwtStatus status, const char *format, ...)
    __attribute__ ((format (printf, 3, 4)));
void mcwt_format (McwtError *error, const char *format, va_list arguments)
    __attribute__ ((format (printf, 2, 0)));

/* All limits but that of the memory. */
bool mcwt_validate (const McwtConfig *config, McwtError *error);

/* Zeroed memory for large arrays, aligned for any vector, and quicker to fill for the first time
 * than calloc()'s. NULL when out of memory. */
void *mcwt_memory_new (uint64_t size);
void mcwt_memory_free (void *memory);

/* The grid: where the rows lie. */

typedef enum {
  MCWT_SCALE_LOG,
  MCWT_SCALE_LINEAR,
  MCWT_SCALE_MEL,
  MCWT_SCALE_ERB,
  MCWT_SCALE_BARK,
} McwtScale;

typedef struct {
  double min_frequency; /* 0: 20 Hz, or a hundredth of the highest row if that is lower */
  double max_frequency; /* 0: the lower of 20 kHz and 0.45 * rate */
  int bands;            /* 0: default_bands, or one row if the limits are equal */
  int default_bands;
  McwtScale scale;
  int bands_per_octave; /* overrides bands and scale */
  const double *list;   /* overrides everything */
  int list_length;
} McwtGridRequest;

typedef struct {
  double frequencies[MCWT_MAX_BANDS];
  int bands;
  bool lowered; /* max_frequency was above rate / 2 */
} McwtGrid;

/* A frequency on a scale, up to a factor and an offset, which do not move evenly spaced rows. */
double mcwt_to_scale (McwtScale scale, double hz);

bool mcwt_grid_build (McwtGrid *grid, const McwtGridRequest *request, int rate, McwtError *error);

/* Rows: what follows from a row's frequency. */

typedef struct {
  int count;
  double *frequencies;
  float *to_density;    /* 1 / (K f), or if reassigned 1 / Δf */
  float *to_band_power; /* Δf times that */
  float *omega;         /* each row's own omega0 */
  bool reassigned;
  int64_t *reach; /* ceil (support σ), in samples; falls with the row */
  const McwtKernels *kernels;
} McwtRows;

/* Where a range of columns lies in its stream. */
typedef struct {
  int64_t columns;
  int64_t hop;
  int64_t before; /* samples of the stream ahead of the first column */
  int64_t after;  /* samples known to exist from the first column's start on */
} McwtExtent;

typedef struct {
  int64_t first;
  int64_t end;
} McwtRange;

/* Both return NULL when out of memory. Release with free(). */
McwtRows *mcwt_rows_new (const McwtConfig *config);
McwtRows *mcwt_rows_copy (const McwtRows *rows);

bool mcwt_rows_equal (const McwtRows *a, const McwtRows *b);

/* The fractional row at `frequency`, linear in its logarithm; false if outside the rows. */
bool mcwt_rows_locate (const McwtRows *rows, double frequency, double *position);

/* Each row's factor from power to a density or a band's power. NULL for the other quantities. */
const float *mcwt_rows_factors (const McwtRows *rows, McwtQuantity quantity);

/* One spectrum of power in decibels: of `quantity` if that is a density or a band's power. They go
 * down to the quantity's floor, or to `lowest` if that is lower. */
void mcwt_rows_decibels (
    const McwtRows *rows, McwtQuantity quantity, const float *power, float lowest, float *out);

/* For each of some spectra of power, its band-power summed over the rows. */
void mcwt_rows_column_power (const McwtRows *rows, const float *power, int spectra, float *out);

/* The `count` strongest peaks of one spectrum of power, strongest first; 0 where there are fewer.
 */
void mcwt_rows_peaks (
    const McwtRows *rows, const float *power, int count, float *frequencies, float *powers);

/* The columns of `extent` that a row sees whole; first == end if there are none. */
McwtRange mcwt_rows_valid (const McwtRows *rows, int row, const McwtExtent *extent);

/* How many rows are invalid in one column of `extent`. They are always the lowest. */
int mcwt_rows_invalid (const McwtRows *rows, const McwtExtent *extent, int64_t column);

bool mcwt_rows_all_valid (const McwtRows *rows, const McwtExtent *extent);

/* What the comparison of a channel with the first consists of, each smoothed over time. */
enum {
  MCWT_CROSS_RE,
  MCWT_CROSS_IM,
  MCWT_CROSS_POWER,       /* of that channel */
  MCWT_CROSS_FIRST_POWER, /* of the first */
  MCWT_CROSS_PARTS,
};

static inline float
mcwt_coherence (double re, double im, double power, double first_power)
{
  const double coherence = (re * re + im * im) / (power * first_power);

  return power > 0 && first_power > 0 ? (float) (coherence < 1 ? coherence : 1) : 0;
}

/* Spans: consecutive columns as their reader gets them. */

typedef struct {
  /* Given by the reader. */
  int columns;
  float *values;       /* [columns][outputs][bands][components], in the configured quantity */
  float *power_sums;   /* [outputs][bands]: power, summed over the columns */
  float *column_power; /* [columns][outputs]: band-power summed over the rows, the paper's E_t */
  float *power;        /* [columns][outputs][bands], whatever the quantity; NULL if not wanted */

  /* If channels are compared, the MCWT_CROSS_PARTS; NULL if not wanted. */
  float *smoothed;   /* [columns][outputs][parts][bands] */
  float *cross_sums; /* [outputs][parts][bands]: those, summed over the columns */

  /* Given by the engine. */
  int64_t first_column;
  McwtExtent extent;
} McwtSpan;

/* The engine: push samples, read finished columns, drain at the end.
 *
 * Nothing is allocated or planned after mcwt_engine_new(). The values depend neither on how the
 * input is cut nor on the threads. One thread at a time may call an engine. */

typedef struct McwtEngine McwtEngine;

/* NULL, with the reason in `error`, if the configuration cannot work. */
McwtEngine *mcwt_engine_new (const McwtConfig *config, McwtError *error);
void mcwt_engine_free (McwtEngine *engine);

const McwtConfig *mcwt_engine_config (const McwtEngine *engine);
const McwtRows *mcwt_engine_rows (const McwtEngine *engine);

/* A column is ready at the latest when this many samples have been pushed after its last. */
int64_t mcwt_engine_delay (const McwtEngine *engine);

/* Samples after a column's last that still change a row's value by more than rounding. It never
 * rises with the row. */
int64_t mcwt_engine_row_look_ahead (const McwtEngine *engine, int row);

/* The most columns in a span. A reader may wait for that many before it reads any. */
int mcwt_engine_longest_span (const McwtEngine *engine);

/* The most spans in one read. Reading that many together is fastest. */
int mcwt_engine_spans_per_read (const McwtEngine *engine);

/* How the rows are computed, as a table for a log. Release with free(); NULL when out of memory. */
char *mcwt_engine_describe (const McwtEngine *engine);

/* Sample i of channel c is planes[c][i * stride]; NULL `planes` are silence. Returns how many
 * samples it took: read what is ready, then push the rest. Adds MCWT_INPUT_* to `flags`. */
int64_t mcwt_engine_push (McwtEngine *engine, const float *const *planes, ptrdiff_t stride,
    int64_t count, unsigned *flags);

/* Ends the stream. Reading then goes on until ceil (length / hop) columns have been read. */
void mcwt_engine_drain (McwtEngine *engine);

/* Columns that can be read now. */
int64_t mcwt_engine_ready (const McwtEngine *engine);

/* Fills consecutive spans, which together hold at most the columns that are ready. */
void mcwt_engine_read (McwtEngine *engine, McwtSpan *spans, int count);

/* Forgets everything; the next column is `first_column`. The first `lead_in` samples pushed precede
 * it. With the delay as the lead-in, values are those of an engine that ran from the start.
 *
 * `wanted`, unless NULL, has a column for each row, and never falls. Before that column a row's
 * values may be anything finite, which saves time. */
void mcwt_engine_seek (
    McwtEngine *engine, int64_t first_column, int64_t lead_in, const int64_t *wanted);

static inline void
mcwt_engine_reset (McwtEngine *engine, int64_t lead_in)
{
  mcwt_engine_seek (engine, 0, lead_in, NULL);
}

/* Samples pushed since the start of column 0. */
int64_t mcwt_engine_length (const McwtEngine *engine);

/* The input around the first unread column, for another engine to carry on from. */
typedef struct {
  const float *planes[MCWT_MAX_CHANNELS]; /* at that column's start; good until the next push */
  int64_t before;
  int64_t after;
} McwtBacklog;

/* False if that input is gone. It never is right after reading a span that just became ready. */
bool mcwt_engine_backlog (const McwtEngine *engine, McwtBacklog *backlog);

/* Totals: power per row, averaged over spans. They are the paper's MPS and P_i. */

typedef struct {
  McwtRows *rows;
  int channels;
  double *sums;    /* [channels][bands]: power times weight */
  double *cross;   /* [channels][MCWT_CROSS_PARTS][bands]: likewise, where channels were compared */
  double *missing; /* [bands]: the weight that a row had no valid value for */
  double weight;
  bool any_missing;
  bool any_cross;
} McwtTotals;

/* Starts a zeroed `totals`, or carries one over to other rows or channels. That keeps the density,
 * interpolated; rows outside the old range start empty. False when out of memory. */
bool mcwt_totals_adapt (McwtTotals *totals, const McwtRows *rows, int channels);
void mcwt_totals_clear (McwtTotals *totals);
void mcwt_totals_reset (McwtTotals *totals);

/* Every column weighs 1. With truncated edges, invalid values are left out. */
void mcwt_totals_add_columns (McwtTotals *totals, const McwtSpan *span, McwtEdges edges);

/* Every column weighs its seconds of the stream, so a last column that is mostly padding does not
 * dilute the mean. That column must come in a span of its own. */
void mcwt_totals_add_seconds (McwtTotals *totals, const McwtSpan *span, const McwtConfig *config);

/* [channels][bands]: the mean power, times a factor per row unless NULL; 0 without values. */
void mcwt_totals_mean (const McwtTotals *totals, const float *factors, float *out);

/* Both [channels][bands], over all that was added; the phase is in radians, and may be NULL. False
 * if no channels were compared. */
bool mcwt_totals_coherence (const McwtTotals *totals, float *coherence, float *phase);
