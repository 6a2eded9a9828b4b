/* The hot loops. plain.c defines what each computes; vector.c is the same for every vector unit.
 *
 * A result never depends on where in a call it falls, which is what makes the engine's output
 * independent of buffer sizes and threads.
 *
 * The kernels interpolate between subband samples, so they call those the nodes. An interval
 * reaches from one node to the next. */
#pragma once

#include "lib/mcwt.h"
#include "lib/support/arith.h"
#include "moves.h"
#include <math.h>

/* Rows that the direct sum convolves together. */
#define MCWT_TILE 4
/* Non-zero taps on one side of the half-band filter, and the samples that it reaches. */
#define MCWT_HALFBAND_TAPS 16
#define MCWT_HALFBAND_REACH (2 * MCWT_HALFBAND_TAPS - 1)
/* Lagrange interpolation within an interval uses the nodes -2 to 3, counted from its start. */
#define MCWT_NODES 6
#define MCWT_NODES_BEFORE 2
/* The carrier's phase at a sample is built from its offset in the interval, one digit at a time. */
#define MCWT_DIGIT_BITS 4
#define MCWT_RADIX (1 << MCWT_DIGIT_BITS)
/* Chebyshev's nodes for MCWT_RADIX samples lie at their middle, and this far to each side. */
#define MCWT_PARABOLA_NODE 6.5f

#define MCWT_MAX_UPSAMPLING 16
/* The inverse FFT of overlap-save has a power of two as its size, between these. */
#define MCWT_SHORTEST_SEGMENT 64
#define MCWT_LONGEST_SEGMENT 512
#define MCWT_FFT_RADIX 8

/* What a subband sample holds. */
typedef enum {
  MCWT_FORM_POWER,   /* re² + im² for each row */
  MCWT_FORM_COMPLEX, /* the re of MCWT_LANES rows, and then their im, which spares shuffles */
} McwtForm;

/* Where a row's power or re lies in a subband sample. */
static inline ptrdiff_t
mcwt_row_offset (McwtForm form, ptrdiff_t row)
{
  return form == MCWT_FORM_POWER ? row : 2 * row - row % MCWT_LANES;
}

/* Up to MCWT_TILE rows over a signal that `polyphase_split` has laid out. */
typedef struct {
  const float *signal; /* padded; output t is centred on signal[t + offsets[0]] */
  const int *offsets;  /* [reach + 1][2]: where the samples k before and after output 0 lie */
  const float *taps;   /* [reach + 1][2][MCWT_TILE]: weights of their sum and their difference */
  int reach;
  McwtForm form;
} McwtConvolution;

/* The bins of a spectrum that MCWT_LANES rows pass. */
typedef struct {
  int first;
  int count;    /* the inverse FFT's size, and any number of its halves */
  float *gains; /* [count][MCWT_LANES] */
  float
      *twiddles; /* [size / MCWT_FFT_RADIX][MCWT_FFT_RADIX] complex: e^(2πj (first + k) t / size) */
} McwtPassband;

/* Output t of a row is the sum over the passband's bins k of gain · value · e^(2πj k t / size). */
typedef struct {
  const float *spectrum; /* complex */
  McwtPassband band;
  int rows; /* at most MCWT_LANES */
  int size;
  const float *twiddles; /* [size] complex: e^(2πj k / size) */
  float *work;           /* aligned; [size + MCWT_FFT_RADIX][MCWT_LANES] complex */
  int count;             /* outputs that are wanted */
  McwtForm form;
} McwtSynthesis;

/* The entries of a row's table of phasors, each the carrier's advance over some time. */
enum {
  /* From each of the nodes to the start of their interval. */
  MCWT_PHASOR_NODES = 0,
  /* From the first half of them to its middle. */
  MCWT_PHASOR_MIDDLE = MCWT_NODES,
  /* Over each value of each digit of an offset, the lowest digit first. */
  MCWT_PHASOR_DIGITS = MCWT_NODES + MCWT_NODES / 2,
};

/* An entry has the cosines of MCWT_LANES rows, and then their sines. */
#define MCWT_PHASOR_FLOATS ((ptrdiff_t) 2 * MCWT_LANES)

/* Consecutive subband samples of neighbouring rows. */
typedef struct {
  const float *values; /* [nodes][pitch]; the padding is finite */
  ptrdiff_t pitch;     /* a multiple of the vector length */
  int rows;
  int64_t spacing;      /* samples from one node to the next */
  const float *phasors; /* for interpolation: [rows / MCWT_LANES][phasor_count] entries */
  ptrdiff_t phasor_count;
} McwtSubband;

/* Where a row's first phasor lies. */
static inline ptrdiff_t
mcwt_phasor_index (ptrdiff_t phasor_count, ptrdiff_t row)
{
  return row / MCWT_LANES * phasor_count * MCWT_PHASOR_FLOATS + row % MCWT_LANES;
}

static inline const float *
mcwt_phasors_at (const McwtSubband *subband, ptrdiff_t row)
{
  return subband->phasors + mcwt_phasor_index (subband->phasor_count, row);
}

/* Columns `hop` samples apart. */
typedef struct {
  int64_t start; /* the first column's (first) sample, counted from node 0 */
  int64_t hop;
  int count;
  float *out;
  ptrdiff_t stride;
  bool as_power; /* coefficients are to be written as (re² + im²) / 2, and not as re and im */
} McwtColumns;

/* Takes `count` columns off the front, or all if there are fewer. */
static inline void
mcwt_columns_skip (McwtColumns *columns, int count)
{
  columns->start += count * columns->hop;
  columns->count -= count;
  if (columns->count > 0)
    columns->out += count * columns->stride;
}

/* MCWT_LANES consecutive rows, each a weighted sum of `count` coarse rows from `first` on. */
typedef struct {
  int first;
  int count;
  float *weights; /* [count][MCWT_LANES] */
} McwtScaleWeights;

typedef struct {
  const McwtScaleWeights *tiles;
  int rows;
  const float *in; /* [spectra][pitch] */
  int first;       /* the coarse row that each spectrum starts with */
  ptrdiff_t pitch;
} McwtScaleInterpolation;

/* Sums over some values, [columns][stride], along both of its axes. */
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
  int batch; /* `convolve` is fastest for a multiple of this many outputs */

  /* Copies every `stride`th sample, mends bad ones, and returns MCWT_INPUT_* flags. */
  unsigned (*sanitise) (float *out, const float *in, ptrdiff_t stride, int count);
  /* out[i] is the half-band filter centred on in[2 i]. */
  void (*decimate) (float *out, const float *in, int count, const float *taps);
  /* out[(i % branches) * pitch + i / branches] = in[i] */
  void (*polyphase_split) (float *out, ptrdiff_t pitch, const float *in, int count, int branches);
  /* Writes [count][pitch], and junk up to the next multiple of `lanes` outputs. */
  void (*convolve) (const McwtConvolution *job, int count, float *out, ptrdiff_t pitch);
  /* out[k] = weights[k] · in[k] + weights[count + k] · conj (in[count - k]), all of them complex.
   * The count is a multiple of MCWT_LANES / 2. */
  void (*real_fft_post) (float *out, const float *in, const float *weights, int count);
  /* Writes [count][pitch], and junk up to the next multiple of `lanes` rows. */
  void (*synthesise) (const McwtSynthesis *job, float *out, ptrdiff_t pitch);
  /* The power at `spacing` instants in each of `count` intervals, the first of which starts at node
   * MCWT_NODES_BEFORE. Writes junk up to the next multiple of `lanes` rows. */
  void (*upsample) (const McwtSubband *subband, int count, float *out, ptrdiff_t pitch);
  /* Writes [spectra][pitch], never negative. */
  void (*interpolate_scale) (
      const McwtScaleInterpolation *job, int spectra, float *out, ptrdiff_t pitch);

  /* Mean or maximum over each column's samples, with the nodes joined by straight lines. */
  void (*pool_mean) (const McwtSubband *subband, const McwtColumns *columns);
  void (*pool_max) (const McwtSubband *subband, const McwtColumns *columns);
  /* For MCWT_LANES rows, the sum over the passband of gain · |bin|². Its count is a multiple of
   * that too. */
  void (*passband_power) (const float *spectrum, const McwtPassband *band, float *out);
  /* Column j is the coefficient at node j. */
  void (*copy) (const McwtSubband *subband, const McwtColumns *columns);
  /* Coefficients at single samples; the spacing is a power of two. */
  void (*sample) (const McwtSubband *subband, const McwtColumns *columns);
  /* The same at a hop of 1. In an interval of over MCWT_RADIX samples, each piece of that many is a
   * parabola at baseband, which adds at most 1e-5 of a tone to the error. */
  void (*sample_every) (const McwtSubband *subband, const McwtColumns *columns);

  /* Where the energy of each source goes: [instants][sources / MCWT_LANES]. */
  void (*reassign) (const McwtSubband *subband, const McwtInstants *instants,
      const McwtReassignment *job, McwtMove *moves);
  /* Adds those moves, whose positions are fractional bins, instant by instant. */
  void (*deposit) (float *bins, const McwtInstants *instants, const McwtReassignment *job,
      const McwtMove *moves);
  /* Adds to out[i] both shares of bin i + 1. The bins are padded twice. */
  void (*collect) (float *out, const float *bins, int count);
  /* Adds to each column its place on the straight line from `left` at 0 to `right` at `length`.
   * Both are padded. */
  void (*add_line) (
      const float *left, const float *right, int length, const McwtColumns *columns, int rows);

  /* The MCWT_CROSS_PARTS at each of `count` nodes, as [count][parts][width]. The width is the rows,
   * rounded up to MCWT_LANES. */
  void (*cross_products) (
      const McwtSubband *later, const McwtSubband *first, int count, float *out, ptrdiff_t width);
  /* The weighted sum of such parts, from `radius` pitches before `in` to as many after it. The
   * weights are [radius + 1][width], by distance. */
  void (*smooth) (
      float *out, const float *in, ptrdiff_t pitch, const float *weights, int radius, int width);

  void (*measure) (const McwtMeasurement *job);

  /* These may work in place. */
  /* From [spectra][signals][count] to the mean of the signals, [spectra][count]. */
  void (*average) (float *out, const float *in, int spectra, int signals, int count);
  void (*add_scaled) (float *out, const float *in, float factor, int count);
  void (*add_ramp) (float *out, const float *in, float slope, int count); /* in[i] + slope · i */
  void (*multiply) (float *out, const float *in, const float *weights, int count); /* saturates */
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
