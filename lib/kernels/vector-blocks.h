/* Vector kernels of block convolution. In its inverse FFT a lane is a row, so that takes no
 * shuffles, and weighs the bins and squares the points on its way. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"
#include "simd.h"

#define RADIX 8

/* Where sixteen values all but fit the registers, they spare the middle pass. */
INLINE int
first_radix (int size)
{
  return LANES == 16 && size >= 128 ? 16 : RADIX;
}

INLINE Complex
turn_by (Complex z, const float *twiddle)
{
  return times (z, (Complex){ splat (twiddle[0]), splat (twiddle[1]) });
}

/* a + b and a - b. */
INLINE void
butterfly (Complex *sum, Complex *difference, Complex a, Complex b)
{
  *sum = (Complex){ a.re + b.re, a.im + b.im };
  *difference = (Complex){ a.re - b.re, a.im - b.im };
}

/* a + j b and a - j b. */
INLINE void
crossed_butterfly (Complex *sum, Complex *difference, Complex a, Complex b)
{
  *sum = (Complex){ a.re - b.im, a.im + b.re };
  *difference = (Complex){ a.re + b.im, a.im - b.re };
}

/* a + b / √2 and a - b / √2. */
INLINE void
diagonal_butterfly (Complex *sum, Complex *difference, Complex a, Complex b)
{
  const Vec scale = splat (0.70710678f);

  *sum = (Complex){ mul_add (b.re, scale, a.re), mul_add (b.im, scale, a.im) };
  *difference = (Complex){ mul_add (b.re, -scale, a.re), mul_add (b.im, -scale, a.im) };
}

INLINE void
inverse_dft_4 (Complex out[4], const Complex in[4])
{
  Complex even[2], odd[2];

  butterfly (&even[0], &even[1], in[0], in[2]);
  butterfly (&odd[0], &odd[1], in[1], in[3]);
  butterfly (&out[0], &out[2], even[0], odd[0]);
  crossed_butterfly (&out[1], &out[3], even[1], odd[1]);
}

/* A transform of 8 or 16 values is made of those of every second or fourth one, its quartets. This
 * gives its results k, k + 4 and so on. */
INLINE void
join_quartets (Complex out[4], Complex quartets[][4], int k, int radix)
{
  static const float sixteenths[][2] = { [1] = { 0.92387953f, 0.38268343f },
    [2] = { 0.70710678f, 0.70710678f },
    [3] = { 0.38268343f, 0.92387953f },
    [6] = { -0.70710678f, 0.70710678f },
    [9] = { -0.92387953f, -0.38268343f } };
  const Complex a = quartets[0][k], b = quartets[1][k];

  if (radix == 16) {
    Complex in[4];

    UNROLLED
    for (int q = 0; q < 4; q++) {
      const Complex z = quartets[q][k];

      in[q] = q * k == 0 ? z
          : q * k == 4   ? (Complex){ -z.im, z.re }
                         : turn_by (z, sixteenths[(ptrdiff_t) q * k]);
    }
    inverse_dft_4 (out, in);
  } else if (k == 0) {
    butterfly (&out[0], &out[1], a, b);
  } else if (k == 1) {
    diagonal_butterfly (&out[0], &out[1], a, (Complex){ b.re - b.im, b.re + b.im });
  } else if (k == 2) {
    crossed_butterfly (&out[0], &out[1], a, b);
  } else {
    diagonal_butterfly (&out[1], &out[0], a, (Complex){ b.re + b.im, b.im - b.re });
  }
}

/* Each is used twice, and would be loaded twice. */
INLINE Complex
load_value (const Complex *p)
{
  Complex z = *p;

  KEEP_IN_REGISTER (z.re);
  KEEP_IN_REGISTER (z.im);
  return z;
}

/* Of `radix` values that lie `stride` apart. */
INLINE void
load_quartets (Complex quartets[][4], const Complex *values, ptrdiff_t stride, int radix)
{
  UNROLLED
  for (ptrdiff_t q = 0; q < radix / 4; q++) {
    Complex in[4];

    UNROLLED
    for (ptrdiff_t k = 0; k < 4; k++)
      in[k] = load_value (values + (q + k * (radix / 4)) * stride);
    inverse_dft_4 (quartets[q], in);
  }
}

/* Four bins that lie a quarter of the size apart, each with those that fold onto it. */
INLINE void
weigh_quartet (
    Complex out[4], const float *value, const float *gains, ptrdiff_t size, ptrdiff_t bins)
{
  Complex in[4];

  UNROLLED
  for (ptrdiff_t k = 0; k < 4; k++) {
    const ptrdiff_t at = k * size / 4;
    Vec gain = load (gains + at * MCWT_LANES);

    KEEP_IN_REGISTER (gain);
    prefetch (gains, (at + 2) * MCWT_LANES);
    in[k] = (Complex){ gain * value[2 * at], gain * value[2 * at + 1] };
  }
  for (ptrdiff_t fold = size; __builtin_expect (fold < bins, 0); fold += size) {
    UNROLLED
    for (ptrdiff_t k = 0; k < 4; k++) {
      const ptrdiff_t at = fold + k * size / 4;
      Vec gain;

      if (k == 2 && at == bins)
        break;
      gain = load (gains + at * MCWT_LANES);
      in[k].re = mul_add (gain, splat (value[2 * at]), in[k].re);
      in[k].im = mul_add (gain, splat (value[2 * at + 1]), in[k].im);
    }
  }
  inverse_dft_4 (out, in);
}

/* The first pass weighs the bins, and leaves `radix` transforms. They lie one value further apart
 * than their length, or they would share their sets in the cache. */
INLINE void
weigh_bins (Complex *work, const McwtSynthesis *job, const float *gains, ptrdiff_t size, int radix,
    ptrdiff_t bins)
{
  const ptrdiff_t first = job->band.first, length = size / radix;

  for (ptrdiff_t bin = first; bin < first + length; bin++, gains += MCWT_LANES) {
    const float *twiddles = job->band.twiddles + 2 * (bin - first) * MCWT_BLOCK_RADIX;
    Complex *slot = work + (bin & (length - 1));
    Complex quartets[4][4];

    UNROLLED
    for (ptrdiff_t q = 0; q < radix / 4; q++)
      weigh_quartet (quartets[q], job->spectrum + 2 * (bin + q * length),
          gains + q * length * MCWT_LANES, size, bins);
    UNROLLED
    for (int k = 0; k < 4; k++) {
      Complex out[4];

      join_quartets (out, quartets, k, radix);
      UNROLLED
      for (ptrdiff_t n = k; n < radix; n += 4)
        slot[n * (length + 1)] = n ? turn_by (out[n / 4], twiddles + 2 * n) : out[0];
    }
  }
}

/* The middle pass cuts one of those transforms into 2 or 4 `parts` of RADIX values. */
INLINE void
divide (Complex *values, const float *twiddles, int parts)
{
  UNROLLED
  for (ptrdiff_t i = 0; i < RADIX; i++, values++) {
    Complex out[1][4];

    if (parts == 2)
      butterfly (&out[0][0], &out[0][1], load_value (values), load_value (values + RADIX));
    else
      load_quartets (out, values, RADIX, parts);
    UNROLLED
    for (ptrdiff_t n = 0; n < parts; n++)
      values[n * RADIX] = n && i ? turn_by (out[0][n], twiddles + 2 * i * n * RADIX) : out[0][n];
  }
}

INLINE void
store_point (float *out, Complex z, McwtPointForm form)
{
  if (form == MCWT_POINT_PLANES) {
    store (out, z.re);
    store (out + MCWT_LANES, z.im);
  } else if (form == MCWT_POINT_PAIRS) {
    store (out, SHUFFLE (z.re, z.im, LANE_WEAVE_LOW));
    store (out + LANES, SHUFFLE (z.re, z.im, LANE_WEAVE_HIGH));
  } else {
    store (out, norm_of (z));
  }
}

/* The last pass, for the points from `first` on that lie `length` apart, and then for each next
 * part. */
INLINE void
finish_parts (const McwtSynthesis *job, const Complex *values, ptrdiff_t first, int radix,
    float *out, ptrdiff_t pitch, McwtPointForm form)
{
  const ptrdiff_t length = job->size / radix;

  for (ptrdiff_t point = first; point < length; point += first_radix (job->size), values += radix) {
    Complex quartets[4][4];

    load_quartets (quartets, values, 1, radix);
    UNROLLED
    for (int k = 0; k < 4; k++) {
      float *to = out + (point + k * length) * pitch;
      Complex points[4];

      join_quartets (points, quartets, k, radix);
      UNROLLED
      for (ptrdiff_t n = k; n < radix; n += 4, to += 4 * length * pitch) {
        KEEP_AS_POINTER (to);
        if (point + n * length < job->count)
          store_point (to, points[n / 4], form);
      }
    }
  }
}

INLINE void
finish_any_form (McwtSynthesis job, const Complex *values, ptrdiff_t first, int radix, float *out,
    ptrdiff_t pitch)
{
  if (job.form == MCWT_POINT_POWER)
    finish_parts (&job, values, first, radix, out, pitch, MCWT_POINT_POWER);
  else if (job.form == MCWT_POINT_PAIRS)
    finish_parts (&job, values, first, radix, out, pitch, MCWT_POINT_PAIRS);
  else
    finish_parts (&job, values, first, radix, out, pitch, MCWT_POINT_PLANES);
}

static __attribute__ ((noinline)) void
finish (
    const McwtSynthesis *job, const Complex *values, ptrdiff_t first, float *out, ptrdiff_t pitch)
{
  finish_any_form (*job, values, first, RADIX, out, pitch);
}

INLINE void
synthesise_rows (const McwtSynthesis *shared, float *out, ptrdiff_t pitch, int size)
{
  McwtSynthesis job = *shared; /* stores cannot change a copy */
  const int radix = first_radix (size), length = size / radix;

  job.size = size; /* the same, but as a constant */
  for (ptrdiff_t row = 0; row < job.rows; row += LANES) {
    Complex *work = (Complex *) (void *) job.work;
    float *rows = out + mcwt_point_index (job.form, row);

    if (radix == 16 && job.band.count == size)
      weigh_bins (work, &job, job.band.gains + row, size, radix, size);
    else
      weigh_bins (work, &job, job.band.gains + row, size, radix, job.band.count);
    for (ptrdiff_t first = 0; first < radix; first++, work += length + 1) {
      if (radix == 16 && length == 16) {
        finish_any_form (job, work, first, 16, rows, pitch);
        continue;
      }
      if (length > RADIX)
        divide (work, job.twiddles, length / RADIX);
      finish (shared, work, first, rows, pitch);
    }
  }
}

static void
synthesise (const McwtSynthesis *job, float *out, ptrdiff_t pitch)
{
  if (job->size == 64)
    synthesise_rows (job, out, pitch, 64);
  else if (job->size == 128)
    synthesise_rows (job, out, pitch, 128);
  else
    synthesise_rows (job, out, pitch, 256);
}
