/* The hot loops. plain.c defines what each computes; vector.c is the same for every vector unit.
 *
 * A result never depends on where in a call it falls, which is what makes the engine's output
 * independent of buffer sizes and threads. */
#pragma once

#include "lib/plan/wavelet.h"
#include <stdbool.h>
#include <stddef.h>

/* Floats in the widest vector. Arrays marked "padded" may be read this far past their end. */
#define MCWT_LANES 16
/* Rows that are convolved together. */
#define MCWT_TILE 4
/* Non-zero taps on one side of the half-band filter, and the samples that it reaches. */
#define MCWT_HALVE_TAPS 16
#define MCWT_HALVE_REACH (2 * MCWT_HALVE_TAPS - 1)
/* Coefficients between points come from the points -2 to 3 around them. */
#define MCWT_STENCIL 6
#define MCWT_STENCIL_BEFORE 2
/* A sample's offset from its point is turned into a phase one base-16 digit at a time. */
#define MCWT_DIGIT_BITS 4
#define MCWT_RADIX (1 << MCWT_DIGIT_BITS)
/* Chebyshev's nodes for a run of MCWT_RADIX samples lie at its middle, and this far to each side.
 */
#define MCWT_PARABOLA_NODE 6.5f

#define MCWT_MAX_UPSAMPLING 16
/* A block's inverse FFT has a power of two of points, between these. A longer one would
 * outgrow the first-level cache. */
#define MCWT_SHORTEST_SYNTHESIS 64
#define MCWT_LONGEST_SYNTHESIS 256
/* Its passes take this many values together, or half as many. */
#define MCWT_BLOCK_RADIX 16
/* Instants that are reassigned together. */
#define MCWT_INSTANTS 64
/* A cell that lands on several values is cut into parts, on a lattice of the golden ratio. Whole,
 * each source would draw a line of its own around the zeros of the transform. */
#define MCWT_PARTS_PER_COLUMN 1.5f
#define MCWT_PARTS_PER_BIN 0.9f
#define MCWT_MAX_PARTS 48
#define MCWT_GOLDEN 0.618034f

/* What a point holds. */
typedef enum {
  MCWT_POINT_POWER,  /* re² + im² for each row */
  MCWT_POINT_PAIRS,  /* re and im for each row, as in a tensor */
  MCWT_POINT_PLANES, /* the re of MCWT_LANES rows, and then their im, which spares shuffles */
} McwtPointForm;

/* Where a row's power or re lies in a point, */
static inline ptrdiff_t
mcwt_point_index (McwtPointForm form, ptrdiff_t row)
{
  return form == MCWT_POINT_POWER ? row
      : form == MCWT_POINT_PAIRS  ? 2 * row
                                  : 2 * row - row % MCWT_LANES;
}

/* and how far after that its im. */
static inline ptrdiff_t
mcwt_point_im_offset (McwtPointForm form)
{
  return form == MCWT_POINT_PAIRS ? 1 : MCWT_LANES;
}

/* Up to MCWT_TILE rows over a signal that `split` has dealt into phases. */
typedef struct {
  const float *signal; /* padded; point t is centred on signal[t + offsets[0]] */
  const int *offsets;  /* [reach + 1][2]: where samples k before and after point 0 lie */
  const float *taps;   /* [reach + 1][2][MCWT_TILE]: weights of their sum and their difference */
  int reach;
  McwtPointForm form;
} McwtConvolution;

/* A complex FFT, whose size is 32 or 96 times a power of two. */
typedef struct {
  int size;
  float sign;      /* of the exponent */
  float *twiddles; /* [3][size / 4] complex: e^(sign 2πj k i / size), for k from 1 */
} McwtTransform;

/* The bins of a spectrum that MCWT_LANES rows hear. */
typedef struct {
  int first;
  int count;       /* the inverse FFT's size, and any number of its halves */
  float *gains;    /* [count][MCWT_LANES] */
  float *twiddles; /* [size / 8][MCWT_BLOCK_RADIX] complex: e^(2πj (first + k) t / size) */
} McwtBand;

/* Point t of a row is the sum over the band's bins k of gain · value · e^(2πj k t / size). */
typedef struct {
  const float *spectrum; /* complex */
  McwtBand band;
  int rows; /* at most MCWT_LANES */
  int size;
  const float *twiddles; /* [size] complex: e^(2πj k / size) */
  float *work;           /* aligned; [size + MCWT_BLOCK_RADIX][MCWT_LANES] complex */
  int count;             /* points that are wanted */
  McwtPointForm form;
} McwtSynthesis;

/* A group's rows at evenly spaced instants. */
typedef struct {
  const float *values; /* [points][pitch] */
  ptrdiff_t pitch;     /* a multiple of the vector length */
  int width;           /* floats in use */
  int64_t spacing;     /* samples from one point to the next */

  /* For coefficients: the carrier's advance from each point of the stencil to point 0, and then
   * by each digit of an offset; unless they are sampled, only by 0 and 1. An entry has MCWT_LANES
   * cosines and then as many sines. A plane's lane is a row; a pair has two lanes, and the first
   * sine negated. */
  const float *turns; /* [lanes / MCWT_LANES][turn_count][MCWT_TURN_FLOATS] */
  ptrdiff_t turn_count;
} McwtPoints;

#define MCWT_TURN_FLOATS ((ptrdiff_t) 2 * MCWT_LANES)

/* Where the first entry of lane `i` lies. */
static inline ptrdiff_t
mcwt_turn_index (ptrdiff_t turn_count, ptrdiff_t i)
{
  return i / MCWT_LANES * turn_count * MCWT_TURN_FLOATS + i % MCWT_LANES;
}

static inline const float *
mcwt_turns_at (const McwtPoints *points, ptrdiff_t i)
{
  return points->turns + mcwt_turn_index (points->turn_count, i);
}

/* Columns `hop` samples apart. */
typedef struct {
  int64_t start; /* the first column's (first) sample, counted from point 0 */
  int64_t hop;
  int count;
  float *out;
  ptrdiff_t stride;
  bool as_power; /* coefficients are to be written as (re² + im²) / 2, and not as pairs */
} McwtColumns;

/* Sums of the power of coefficients, to be added to. */
typedef struct {
  float scale;          /* from re² + im² to power */
  const float *weights; /* [rows], for a column's sum */
  float *rows;
  float *columns; /* [columns][lanes]: a column's sum is that of its lanes */
} McwtPowerSums;

typedef struct {
  int count;
  int points[MCWT_INSTANTS];      /* the point at or before each instant, */
  float fractions[MCWT_INSTANTS]; /* and how far it lies towards the next */
  int columns[MCWT_INSTANTS];     /* the same for its column */
  float phases[MCWT_INSTANTS];
} McwtInstants;

enum {
  MCWT_SOURCE_ENERGY,    /* per re² + im² */
  MCWT_SOURCE_POSITION,  /* of its own frequency */
  MCWT_SOURCE_SIGMA,     /* in points */
  MCWT_SOURCE_BANDWIDTH, /* 1 / omega */
  MCWT_SOURCE_COLUMNS,   /* σ in columns, or 0 to move nothing in time */
  MCWT_SOURCE_LENGTH,    /* of its cell, in σ */
  MCWT_SOURCE_HEIGHT,    /* and in bandwidths */
  MCWT_SOURCE_CONSTANTS,
};

/* A group's sources, and the histogram that they move to. That is [ring_mask + 1][bins][2]: each
 * bin has its own share, and the share of the bin above. */
typedef struct {
  int sources;      /* a multiple of MCWT_LANES */
  float *constants; /* [MCWT_SOURCE_CONSTANTS][sources] */
  float per_log;    /* positions per unit of ln f */
  bool spreads;     /* moves have sides */
  int bins;
  int column_move; /* nothing moves further */
  int first_slot;  /* of column 0 in the ring; what lands before that column is dropped */
  int ring_mask;
} McwtReassignment;

/* Where the energy of MCWT_LANES sources goes, at one instant. Each stands for a cell of time and
 * frequency, which becomes a parallelogram there. */
typedef struct {
  float energy[MCWT_LANES];
  float position[MCWT_LANES];
  float time[MCWT_LANES];        /* in columns, from the start of the instant's */
  float sides[2][2][MCWT_LANES]; /* of the cell's length and height, each in time and in position */
} McwtMove;

/* MCWT_LANES consecutive rows, each a weighted sum of `count` inputs from `first` on. Neither end
 * of that range falls from one block to the next. */
typedef struct {
  int first;
  int count;
  float *weights; /* [count][MCWT_LANES] */
} McwtBlend;

typedef struct {
  const McwtBlend *blends;
  int rows;
  const float *in; /* [spectra][pitch] */
  int first;       /* the input that each spectrum starts with */
  ptrdiff_t pitch;
} McwtBlending;

/* Sums over a block of values, [columns][stride], along both of its axes. */
typedef struct {
  const float *values;
  ptrdiff_t stride;
  int columns;
  int width;
  bool square;          /* sum the squares of the values */
  const float *weights; /* [width] */
  float *row_sums;      /* [width], added to */
  float *column_sums;   /* [columns][column_stride]: weighted, overwritten */
  ptrdiff_t column_stride;
} McwtMeasurement;

struct McwtKernels {
  const char *name;
  int lanes;
  int batch; /* `convolve` is fastest for a multiple of this many points */

  /* Copies every `stride`th sample, mends bad ones, and returns MCWT_INPUT_* flags. */
  unsigned (*admit) (float *out, const float *in, ptrdiff_t stride, int count);
  /* out[i] is the half-band filter centred on in[2 i]. */
  void (*halve) (float *out, const float *in, int count, const float *taps);
  /* out[(i % phases) * pitch + i / phases] = in[i] */
  void (*split) (float *out, ptrdiff_t pitch, const float *in, int count, int phases);
  /* Writes [count][pitch], and junk up to the next multiple of `lanes` points. */
  void (*convolve) (const McwtConvolution *job, int count, float *out, ptrdiff_t pitch);
  /* Spoils `in`. */
  void (*fft) (const McwtTransform *job, float *in, float *out);
  /* out[k] = weights[k] · in[k] + weights[count + k] · conj (in[count - k]), all of them complex.
   * The count is a multiple of MCWT_LANES / 2. */
  void (*untangle) (float *out, const float *in, const float *weights, int count);
  /* values[k] *= factors[k], both complex, for such a count too. */
  void (*rotate) (float *values, const float *factors, int count);
  /* Writes [count][pitch], and junk up to the next multiple of `lanes` rows. */
  void (*synthesise) (const McwtSynthesis *job, float *out, ptrdiff_t pitch);
  /* The power at `spacing` instants in each of `count` intervals, from the planes around
   * them. The width is a multiple of 2 MCWT_LANES. */
  void (*upsample) (const McwtPoints *points, int count, float *out, ptrdiff_t pitch);

  /* Mean or maximum over each column's samples, with the points joined by straight lines. */
  void (*pool_mean) (const McwtPoints *points, const McwtColumns *columns);
  void (*pool_max) (const McwtPoints *points, const McwtColumns *columns);
  /* Column j is point j, as it is. */
  void (*pick) (const McwtPoints *points, const McwtColumns *columns);
  /* Coefficients at single samples, from pairs; the spacing is a power of two. */
  void (*sample) (const McwtPoints *points, const McwtColumns *columns);
  /* The same at a hop of 1, from planes whose padding is finite. In an interval of several runs of
   * MCWT_RADIX samples, each run is a parabola at baseband, which adds at most 1e-5 of a tone to
   * the error. */
  void (*sample_all) (
      const McwtPoints *points, const McwtColumns *columns, const McwtPowerSums *sums);

  /* Where the energy of each source in the planes goes: [instants][sources / MCWT_LANES]. */
  void (*reassign) (const McwtPoints *points, const McwtInstants *instants,
      const McwtReassignment *job, McwtMove *moves);
  /* Adds those moves, whose positions are fractional bins, instant by instant. */
  void (*deposit) (float *bins, const McwtInstants *instants, const McwtReassignment *job,
      const McwtMove *moves);
  /* Adds to out[i] both shares of bin i + 1. The bins are padded twice. */
  void (*collect) (float *out, const float *bins, int count);

  /* From [spectra][signals][count] to the mean of the signals, [spectra][count]. */
  void (*average) (float *out, const float *in, int spectra, int signals, int count);
  /* Writes [spectra][pitch], never negative. */
  void (*blend) (const McwtBlending *job, int spectra, float *out, ptrdiff_t pitch);
  /* `pool_max` of the rows that the points' anchors give, without storing those. */
  void (*blend_max) (const McwtBlending *points, int64_t spacing, const McwtColumns *columns);
  void (*measure) (const McwtMeasurement *job);
  /* out[i * stride] is the sum of in[i][lanes]; it saturates. */
  void (*sum_lanes) (float *out, ptrdiff_t stride, const float *in, int count);

  /* Long sums need doubles: sums[i] += factor * in[i], and out[i] = factor * sums[i]. */
  void (*sum_up) (double *sums, const float *in, double factor, int count);
  void (*narrow) (float *out, const double *sums, double factor, int count);

  /* These may work in place. */
  void (*add_scaled) (float *out, const float *in, float factor, int count);
  void (*weigh) (float *out, const float *in, const float *weights, int count); /* saturates */
  void (*amplitude) (float *out, const float *power, int count);
  /* 10 log10 (factor * in), at least `lowest`. What is too small for a normal float is that low. */
  void (*decibels) (float *out, const float *in, float factor, float lowest, int count);
};

extern const McwtKernels mcwt_kernels_plain;
extern const McwtKernels mcwt_kernels_baseline;
extern const McwtKernels mcwt_kernels_avx2;
extern const McwtKernels mcwt_kernels_avx512;

/* The sets that this processor runs, slowest first; NULL past the last. */
const McwtKernels *mcwt_kernels_at (int index);

/* The fastest of those, or the one that MORLETCWT_KERNELS names. */
const McwtKernels *mcwt_kernels_best (void);

/* Denormal numbers cost a hundred times more on some processors and lie far below any signal.
 * `begin` makes this thread flush them to zero; `end` restores what it returned. */
uint64_t mcwt_flush_denormals_begin (void);
void mcwt_flush_denormals_end (uint64_t saved);
