/* The vector kernels for one signal's spectrum: a pair of lanes is a complex value. The FFT is
 * Stockham's, whose passes read in order and leave the result in order. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "simd.h"

#define PAIRS (LANES / 2)

/* Runs of `length` lanes from each of two vectors in turn. */
#define LANE_RUNS(i, length) \
  ((i) / (2 * (length)) * (length) + (i) % (length) + (i) / (length) % 2 * LANES)
#define LANE_QUADS_LOW(i) LANE_RUNS (i, 4)
#define LANE_QUADS_HIGH(i) (LANE_RUNS (i, 4) + LANES / 2)
#define LANE_HALVES_LOW(i) LANE_RUNS (i, LANES / 2)
#define LANE_HALVES_HIGH(i) (LANE_RUNS (i, LANES / 2) + LANES / 2)
#define LANE_FIRST_OF_HALF(i) ((i) & (LANES / 2))

/* What turns a swapped pair by a quarter, forwards if `sign` is 1. */
INLINE Vec
quarter_turn (float sign)
{
  return __builtin_convertvector(2 * (lane_numbers () & 1) - 1, Vec) * sign;
}

INLINE Vec
times_pairs (Vec z, Vec re, Vec im)
{
#if LANES > 4
  return NATIVE (fmaddsub_ps) (z, re, swapped (z) * im);
#else
  return mul_add (z, re, swapped (z) * (im * quarter_turn (1)));
#endif
}

INLINE void
dft_2 (Vec *a, Vec *b)
{
  const Vec sum = *a + *b;

  *b = *a - *b;
  *a = sum;
}

INLINE void
dft_3 (Vec *a, Vec *b, Vec *c, Vec turn)
{
  const Vec sum = *b + *c, difference = swapped (*b - *c);
  const Vec middle = mul_add (sum, splat (-0.5f), *a);

  *a += sum;
  *b = mul_add (difference, turn * 0.8660254f, middle);
  *c = mul_add (difference, turn * -0.8660254f, middle);
}

/* Of 2, 3, 4 or 6 values. Two and three are coprime, so six need only another order. */
INLINE void
dft (Vec y[6], const float *in, ptrdiff_t stride, int size, Vec turn)
{
  UNROLLED
  for (int k = 0; k < size; k++) {
    Vec x = load (in + (size == 6 ? (6 - k) % 6 : k) * stride);

    KEEP_IN_REGISTER (x);
    y[k] = x;
  }
  if (size == 2) {
    dft_2 (&y[0], &y[1]);
  } else if (size == 3) {
    dft_3 (&y[0], &y[1], &y[2], turn);
  } else if (size == 4) {
    const Vec even = y[0] - y[2], odd = swapped (y[1] - y[3]);

    y[0] += y[2];
    y[2] = y[1] + y[3];
    dft_2 (&y[0], &y[2]);
    y[1] = mul_add (odd, turn, even);
    y[3] = mul_add (odd, -turn, even);
  } else {
    dft_2 (&y[0], &y[3]);
    dft_2 (&y[4], &y[1]);
    dft_2 (&y[2], &y[5]);
    dft_3 (&y[0], &y[4], &y[2], turn);
    dft_3 (&y[3], &y[1], &y[5], turn);
  }
}

/* Stores half of each vector, and then the other halves. */
INLINE void
store_by_halves (float *out, Vec a, Vec b, Vec c, Vec d)
{
  store (out, SHUFFLE (a, b, LANE_HALVES_LOW));
  store (out + LANES, SHUFFLE (c, d, LANE_HALVES_LOW));
  store (out + (ptrdiff_t) 2 * LANES, SHUFFLE (a, b, LANE_HALVES_HIGH));
  store (out + (ptrdiff_t) 3 * LANES, SHUFFLE (c, d, LANE_HALVES_HIGH));
}

/* Stores a pair of each vector in turn. */
INLINE void
store_by_pairs (float *out, const Vec y[4])
{
#if LANES == 4
  store_by_halves (out, y[0], y[1], y[2], y[3]);
#else
  const Vec a = SHUFFLE (y[0], y[1], LANE_PAIRS_LOW), b = SHUFFLE (y[2], y[3], LANE_PAIRS_LOW);
  const Vec c = SHUFFLE (y[0], y[1], LANE_PAIRS_HIGH), d = SHUFFLE (y[2], y[3], LANE_PAIRS_HIGH);

  if (LANES == 8) {
    store_by_halves (out, a, b, c, d);
  } else {
    const Vec ab = SHUFFLE (a, b, LANE_QUADS_LOW), later_ab = SHUFFLE (a, b, LANE_QUADS_HIGH);
    const Vec cd = SHUFFLE (c, d, LANE_QUADS_LOW), later_cd = SHUFFLE (c, d, LANE_QUADS_HIGH);

    store (out, SHUFFLE (ab, cd, LANE_HALVES_LOW));
    store (out + LANES, SHUFFLE (ab, cd, LANE_HALVES_HIGH));
    store (out + (ptrdiff_t) 2 * LANES, SHUFFLE (later_ab, later_cd, LANE_HALVES_LOW));
    store (out + (ptrdiff_t) 3 * LANES, SHUFFLE (later_ab, later_cd, LANE_HALVES_HIGH));
  }
#endif
}

/* A pass makes four transforms of each of the `count` that are interleaved. Here they fill less
 * than a vector: one, or four in half of it. */
INLINE void
narrow_pass (McwtTransform job, const float *in, float *out, int count)
{
  const ptrdiff_t quarter = job.size / 2; /* in floats */

  for (ptrdiff_t i = 0; i < quarter; i += LANES) {
    Vec y[6];

    dft (y, in + i, quarter, 4, quarter_turn (job.sign));
    UNROLLED
    for (int k = 1; k < 4; k++) {
      const Vec w = load (job.twiddles + (k - 1) * quarter + i),
                im = SHUFFLE (w, w, LANE_IMAGINARY);

      y[k] = count == 1 ? times_pairs (y[k], SHUFFLE (w, w, LANE_REAL), im)
                        : times_pairs (y[k], SHUFFLE (w, w, LANE_FIRST_OF_HALF),
                              SHUFFLE (im, im, LANE_FIRST_OF_HALF));
    }
    if (count == 1)
      store_by_pairs (out + 4 * i, y);
    else
      store_by_halves (out + 4 * i, y[0], y[1], y[2], y[3]);
  }
}

INLINE void
wide_pass (McwtTransform job, const float *in, float *out, ptrdiff_t count)
{
  const ptrdiff_t quarter = job.size / 2, run = 2 * count;

  for (ptrdiff_t start = 0; start < quarter; start += run) {
    Complex twiddles[4];

    UNROLLED
    for (int k = 1; k < 4; k++) {
      const float *w = job.twiddles + (k - 1) * quarter + start;

      twiddles[k] = (Complex){ splat (w[0]), splat (w[1]) };
    }
    for (ptrdiff_t i = 0; i < run; i += LANES) {
      Vec y[6];

      dft (y, in + start + i, quarter, 4, quarter_turn (job.sign));
      UNROLLED
      for (int k = 0; k < 4; k++)
        store (out + 4 * start + k * run + i,
            k ? times_pairs (y[k], twiddles[k].re, twiddles[k].im) : y[k]);
    }
  }
}

/* It may work in place. */
INLINE void
last_pass (McwtTransform job, const float *in, float *out, int radix)
{
  const ptrdiff_t run = 2 * job.size / radix;

  for (ptrdiff_t i = 0; i < run; i += LANES) {
    Vec y[6];

    dft (y, in + i, run, radix, quarter_turn (job.sign));
    UNROLLED
    for (int k = 0; k < radix; k++)
      store (out + k * run + i, y[k]);
  }
}

static void
fft (const McwtTransform *job, float *in, float *out)
{
  float *from = in, *to = out;
  int rest = job->size;

  for (int count = 1; rest > 6; count *= 4, rest /= 4) {
    float *const written = to;

    if (count == 1)
      narrow_pass (*job, from, to, 1);
    else if (count < PAIRS)
      narrow_pass (*job, from, to, 4);
    else
      wide_pass (*job, from, to, count);
    to = from;
    from = written;
  }
  if (rest == 2)
    last_pass (*job, from, out, 2);
  else if (rest == 3)
    last_pass (*job, from, out, 3);
  else if (rest == 4)
    last_pass (*job, from, out, 4);
  else
    last_pass (*job, from, out, 6);
}

static void
untangle (float *out, const float *in, const float *weights, int count)
{
  const Vec conjugate = quarter_turn (-1);
  const ptrdiff_t floats = (ptrdiff_t) 2 * count;

  for (ptrdiff_t i = 0; i < floats; i += LANES) {
    const Vec z = load (in + i), a = load (weights + i), b = load (weights + floats + i);
    const Vec far = load (in + floats - i - (LANES - 2));
    const Vec mirror = SHUFFLE (far, far, LANE_PAIRS_REVERSED) * conjugate;
    const Vec by_re = mul_add (z, SHUFFLE (a, a, LANE_REAL), mirror * SHUFFLE (b, b, LANE_REAL));
    const Vec by_im =
        mul_add (z, SHUFFLE (a, a, LANE_IMAGINARY), mirror * SHUFFLE (b, b, LANE_IMAGINARY));

    store (out + i, mul_add (swapped (by_im), -conjugate, by_re));
  }
}

static void
rotate (float *values, const float *factors, int count)
{
  for (ptrdiff_t i = 0; i < (ptrdiff_t) 2 * count; i += LANES) {
    const Vec z = load (values + i), w = load (factors + i);

    store (values + i, times_pairs (z, SHUFFLE (w, w, LANE_REAL), SHUFFLE (w, w, LANE_IMAGINARY)));
  }
}
