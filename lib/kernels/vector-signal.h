/* Vector kernels along time: a lane is a sample or a node. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"
#include "simd.h"

/* Vectors of nodes that one pass over the taps serves, as many as leave the sums in registers. */
#define DEPTH 3

/* The compiler turns this into shuffles when `stride` is a constant. */
INLINE const float *
gather (float *restrict out, const float *restrict in, ptrdiff_t stride, int count)
{
#pragma GCC unroll 8
  for (int i = 0; i < count; i++)
    out[i] = in[i * stride];
  return out;
}

static unsigned
sanitise (float *out, const float *in, ptrdiff_t stride, int count)
{
  IntVec good = ~(IntVec){ 0 };
  int all_good = -1;

  if (stride == 2)
    in = gather (out, in, 2, count);
  else if (stride != 1)
    in = gather (out, in, stride, count);
  for (int i = 0; i < count; i += LANES) {
    const Vec x = load_some (in + i, count - i);

    good &= absolute (x) <= MCWT_MAX_SAMPLE;
    store_some (out + i, x, count - i);
  }
  for (int i = 0; i < LANES; i++)
    all_good &= good[i];
  return all_good ? 0 : mcwt_kernels_plain.sanitise (out, out, 1, count);
}

static void
split_in_two (float *even, ptrdiff_t pitch, const float *in, int count)
{
  float *odd = even + pitch;
  const int pairs = count / 2;

  if (pairs < LANES) {
    mcwt_kernels_plain.polyphase_split (even, pitch, in, count, 2);
    return;
  }
  for (int next = 0; next < pairs; next += LANES) {
    /* The last vector overlaps the one before it. */
    const ptrdiff_t i = MCWT_MIN (next, pairs - LANES);
    const Vec a = load (in + 2 * i);
    const Vec b = load (in + 2 * i + LANES);

    store (even + i, SHUFFLE (a, b, LANE_EVEN));
    store (odd + i, SHUFFLE (a, b, LANE_ODD));
  }
  if (count % 2)
    even[pairs] = in[count - 1];
}

/* The compiler turns this into shuffles when `branches` is a constant. */
INLINE void
split_by (float *restrict out, ptrdiff_t pitch, const float *restrict in, int count, int branches)
{
  const ptrdiff_t whole = count / branches;

  NO_OVERLAP
  for (ptrdiff_t i = 0; i < whole; i++)
    for (int branch = 0; branch < branches; branch++)
      out[branch * pitch + i] = in[i * branches + branch];
  for (int branch = 0; branch < count % branches; branch++)
    out[branch * pitch + whole] = in[whole * branches + branch];
}

static void
polyphase_split (float *out, ptrdiff_t pitch, const float *in, int count, int branches)
{
  if (branches == 1)
    memcpy (out, in, (size_t) count * sizeof *in);
  else if (branches == 2)
    split_in_two (out, pitch, in, count);
  else if (branches == 3)
    split_by (out, pitch, in, count, 3);
  else if (branches == 4)
    split_by (out, pitch, in, count, 4);
  else
    split_by (out, pitch, in, count, branches);
}

/* Vectors of output that are made together. They lie MCWT_HALFBAND_TAPS apart, so that the later
 * half of one's samples is the earlier half of the next one's. */
#define DECIMATED 4
#define DECIMATED_SPAN (DECIMATED * MCWT_HALFBAND_TAPS)

INLINE void
decimate_vectors (
    float *out, const float *sides, const float *centres, const float *taps, int count)
{
  Vec sums[DECIMATED] = { 0 };

  KEEP_AS_POINTER (sides); /* or what the next call loads too is passed on the stack */
  UNROLLED
  for (int inner = MCWT_HALFBAND_TAPS / 2 - 1; inner >= 0; inner--) {
    const int outer = MCWT_HALFBAND_TAPS - 1 - inner;
    Vec early = load_shifted (sides, inner), late = load_shifted (sides, outer);

    UNROLLED
    for (int v = 0; v < DECIMATED; v++) {
      Vec next_early = load_shifted (sides, (v + 1) * MCWT_HALFBAND_TAPS + inner);
      Vec next_late = load_shifted (sides, (v + 1) * MCWT_HALFBAND_TAPS + outer);

      KEEP_IN_REGISTER (next_early);
      KEEP_IN_REGISTER (next_late);
      sums[v] = mul_add (splat (taps[outer]), early + next_late, sums[v]);
      sums[v] = mul_add (splat (taps[inner]), late + next_early, sums[v]);
      KEEP_IN_REGISTER (sums[v]); /* or all sums are put off until the end */
      early = next_early;
      late = next_late;
    }
  }
  UNROLLED
  for (int v = 0; v < DECIMATED; v++) {
    const int i = v * MCWT_HALFBAND_TAPS;

    if (i < count)
      store_some (out + i,
          mul_add (splat (0.5f), load_shifted (centres, i + MCWT_HALFBAND_TAPS - 1), sums[v]),
          count - i);
  }
}

static void
decimate (float *out, const float *in, int count, const float *taps)
{
  enum {
    BLOCK = 512,
    SIZE = BLOCK + 2 * MCWT_HALFBAND_TAPS + DECIMATED_SPAN
  };
  /* Counted from the first sample in reach, the centres are the odd samples. */
  _Alignas(Vec) float sides[2 * SIZE];
  float *centres = sides + SIZE;

  for (ptrdiff_t done = 0; done < count; done += BLOCK) {
    const int n = (int) MCWT_MIN (count - done, BLOCK);

    for (int i = n + MCWT_HALFBAND_REACH; i < n + MCWT_HALFBAND_REACH + DECIMATED_SPAN;
         i += LANES) {
      store (sides + i, splat (0));
      store (centres + i - 1, splat (0));
    }
    split_in_two (
        sides, SIZE, in + 2 * done - MCWT_HALFBAND_REACH, 2 * (n + MCWT_HALFBAND_REACH) - 1);

    for (int span = 0; span < n; span += DECIMATED_SPAN)
      for (int i = span; i < span + MCWT_HALFBAND_TAPS; i += LANES)
        decimate_vectors (out + done + i, sides + i, centres + i, taps, n - i);
  }
}

/* One pass over the taps, for the real parts, the imaginary parts, or both. */
INLINE void
accumulate (const McwtConvolution *job, const float *signal, int depth, Vec (*re)[MCWT_TILE],
    Vec (*im)[MCWT_TILE])
{
  for (ptrdiff_t k = job->reach; k >= 0; k--) {
    const float *before = signal + job->offsets[2 * k];
    const float *after = signal + job->offsets[2 * k + 1];
    const float *taps = job->taps + 2 * k * MCWT_TILE;
    Vec sum[DEPTH], difference[DEPTH];

    UNROLLED
    for (ptrdiff_t d = 0; d < depth; d++) {
      Vec a = load (before + d * LANES);
      Vec b = load (after + d * LANES);

      if (re && im) {
        KEEP_IN_REGISTER (a);
        KEEP_IN_REGISTER (b);
      }
      sum[d] = a + b;
      difference[d] = a - b;
    }
    UNROLLED
    for (int row = 0; row < MCWT_TILE; row++) {
      UNROLLED
      for (int d = 0; d < depth; d++)
        if (re)
          re[d][row] = mul_add (splat (taps[row]), sum[d], re[d][row]);
      UNROLLED
      for (int d = 0; d < depth; d++)
        if (im)
          im[d][row] = mul_add (splat (taps[MCWT_TILE + row]), difference[d], im[d][row]);
    }
  }
}

INLINE void
convolve_vectors (
    const McwtConvolution *job, const float *signal, int depth, float *out, ptrdiff_t pitch)
{
  Vec re[DEPTH][MCWT_TILE] = { 0 };
  Vec im[DEPTH][MCWT_TILE] = { 0 };

  if (2 * depth * MCWT_TILE < REGISTERS) {
    accumulate (job, signal, depth, re, im);
  } else {
    accumulate (job, signal, depth, re, NULL);
    accumulate (job, signal, depth, NULL, im);
  }

  UNROLLED
  for (int d = 0; d < depth; d++, out += LANES * pitch) {
    if (job->form == MCWT_FORM_COMPLEX) {
      store_transposed (out, pitch, re[d][0], re[d][1], re[d][2], re[d][3]);
      store_transposed (out + MCWT_LANES, pitch, im[d][0], im[d][1], im[d][2], im[d][3]);
    } else {
      Vec norm[MCWT_TILE];

      UNROLLED
      for (int row = 0; row < MCWT_TILE; row++)
        norm[row] = norm_of ((Complex){ re[d][row], im[d][row] });
      store_transposed (out, pitch, norm[0], norm[1], norm[2], norm[3]);
    }
  }
}

static void
convolve (const McwtConvolution *job, int count, float *out, ptrdiff_t pitch)
{
  const McwtConvolution local = *job; /* stores to `out` cannot change a copy */
  int t = 0;

  for (; count - t > (DEPTH - 1) * LANES; t += DEPTH * LANES)
    convolve_vectors (&local, local.signal + t, DEPTH, out + t * pitch, pitch);
  for (; t < count; t += LANES)
    convolve_vectors (&local, local.signal + t, 1, out + t * pitch, pitch);
}

static void
real_fft_post (float *out, const float *in, const float *weights, int count)
{
  const Vec conjugate = __builtin_convertvector(1 - 2 * (lane_numbers () & 1), Vec);
  const ptrdiff_t floats = (ptrdiff_t) 2 * count;

  for (ptrdiff_t i = 0; i < floats; i += LANES) {
    const Vec z = load (in + i), a = load (weights + i), b = load (weights + floats + i);
    const Vec far = load (in + floats - i - (LANES - 2));
    const Vec mirror = SHUFFLE (far, far, LANE_PAIRS_REVERSED) * conjugate;
    const Vec by_re = mul_add (z, SHUFFLE (a, a, LANE_REAL), mirror * SHUFFLE (b, b, LANE_REAL));
    const Vec by_im =
        mul_add (z, SHUFFLE (a, a, LANE_IMAGINARY), mirror * SHUFFLE (b, b, LANE_IMAGINARY));

    store (out + i, mul_add (SHUFFLE (by_im, by_im, LANE_SWAPPED), -conjugate, by_re));
  }
}
