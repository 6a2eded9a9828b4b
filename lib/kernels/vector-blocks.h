/* Vector kernels of block convolution. In its inverse FFT a lane is a row, so that takes no
 * shuffles, and weighs the bins and squares the points on its way. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "lib/support/arith.h"
#include "simd.h"

#define RADIX MCWT_BLOCK_RADIX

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
inverse_dft_4 (Complex out[4], const Complex *in, ptrdiff_t stride)
{
  Complex even[2], odd[2];

  butterfly (&even[0], &even[1], in[0], in[2 * stride]);
  butterfly (&odd[0], &odd[1], in[stride], in[3 * stride]);
  butterfly (&out[0], &out[2], even[0], odd[0]);
  crossed_butterfly (&out[1], &out[3], even[1], odd[1]);
}

/* Of 2, 4 or 8 values. */
INLINE void
inverse_dft (Complex *out, const Complex *in, ptrdiff_t stride, int size)
{
  Complex even[4], odd[4];

  if (size == 2) {
    butterfly (&out[0], &out[1], in[0], in[stride]);
  } else if (size == 4) {
    inverse_dft_4 (out, in, stride);
  } else {
    inverse_dft_4 (even, in, 2 * stride);
    inverse_dft_4 (odd, in + stride, 2 * stride);
    butterfly (&out[0], &out[4], even[0], odd[0]);
    crossed_butterfly (&out[2], &out[6], even[2], odd[2]);
    diagonal_butterfly (
        &out[1], &out[5], even[1], (Complex){ odd[1].re - odd[1].im, odd[1].re + odd[1].im });
    diagonal_butterfly (
        &out[7], &out[3], even[3], (Complex){ odd[3].re + odd[3].im, odd[3].im - odd[3].re });
  }
}

/* The first pass weighs the bins, and leaves RADIX transforms of `length` values each. They lie one
 * value further apart than that, or they would share their sets in the cache. */
INLINE void
weigh_bins (Complex *work, const McwtSynthesis *job, const float *gains, ptrdiff_t length)
{
  const ptrdiff_t first = job->band.first;
  const ptrdiff_t slices = job->band.count / length;

  for (ptrdiff_t bin = first; bin < first + length; bin++, gains += MCWT_LANES) {
    const float *twiddles = job->twiddles + (bin & (RADIX * length - 1)) * 2 * RADIX;
    const float *value = job->spectrum + 2 * bin;
    Complex *slot = work + (bin & (length - 1));
    Complex in[RADIX], out[RADIX];

    UNROLLED
    for (ptrdiff_t k = 0; k < RADIX; k++) {
      Vec gain = load (gains + k * length * MCWT_LANES);

      KEEP_IN_REGISTER (gain);
      prefetch (gains, (k * length + 2) * MCWT_LANES);
      in[k] = (Complex){ gain * value[2 * k * length], gain * value[2 * k * length + 1] };
    }
    for (ptrdiff_t slice = RADIX; slice < slices; slice += RADIX) {
      UNROLLED
      for (ptrdiff_t k = 0; k < RADIX; k++) {
        const ptrdiff_t at = (slice + k) * length;
        const Vec gain = load (gains + at * MCWT_LANES);

        in[k].re = mul_add (gain, splat (value[2 * at]), in[k].re);
        in[k].im = mul_add (gain, splat (value[2 * at + 1]), in[k].im);
      }
    }
    inverse_dft (out, in, 1, RADIX);
    UNROLLED
    for (ptrdiff_t n = 0; n < RADIX; n++)
      slot[n * (length + 1)] = n ? turn_by (out[n], twiddles + 2 * n) : out[0];
  }
}

/* Each is used twice, and would be loaded twice. */
INLINE void
load_values (Complex *out, const Complex *in, ptrdiff_t stride, int size)
{
  UNROLLED
  for (ptrdiff_t k = 0; k < size; k++) {
    Complex z = in[k * stride];

    if (2 * size < REGISTERS) {
      KEEP_IN_REGISTER (z.re);
      KEEP_IN_REGISTER (z.im);
    }
    out[k] = z;
  }
}

/* The middle pass cuts one of those transforms into `parts` of RADIX values. */
INLINE void
divide (Complex *values, const float *twiddles, int parts)
{
  UNROLLED
  for (ptrdiff_t k = 0; k < RADIX; k++) {
    Complex in[RADIX], out[RADIX];

    load_values (in, values + k, RADIX, parts);
    inverse_dft (out, in, 1, parts);
    UNROLLED
    for (ptrdiff_t n = 0; n < parts; n++)
      values[k + n * RADIX] =
          n && k ? turn_by (out[n], twiddles + 2 * (k * RADIX * RADIX + n)) : out[n];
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
finish_parts (const McwtSynthesis *job, const Complex *values, ptrdiff_t first, float *out,
    ptrdiff_t pitch, McwtPointForm form)
{
  const ptrdiff_t length = job->size / RADIX;

  for (ptrdiff_t point = first; point < length; point += RADIX, values += RADIX) {
    float *to = out + point * pitch;
    Complex in[RADIX], points[RADIX];

    load_values (in, values, 1, RADIX);
    inverse_dft (points, in, 1, RADIX);
    UNROLLED
    for (ptrdiff_t n = 0; n < RADIX; n++, to += length * pitch) {
      KEEP_AS_POINTER (to);
      if (point + n * length < job->count)
        store_point (to, points[n], form);
    }
  }
}

static __attribute__ ((noinline)) void
finish (const McwtSynthesis *shared, const Complex *values, ptrdiff_t first, float *out,
    ptrdiff_t pitch)
{
  const McwtSynthesis job = *shared; /* stores cannot change a copy */

  if (job.form == MCWT_POINT_POWER)
    finish_parts (&job, values, first, out, pitch, MCWT_POINT_POWER);
  else if (job.form == MCWT_POINT_PAIRS)
    finish_parts (&job, values, first, out, pitch, MCWT_POINT_PAIRS);
  else
    finish_parts (&job, values, first, out, pitch, MCWT_POINT_PLANES);
}

INLINE void
synthesise_rows (const McwtSynthesis *shared, float *out, ptrdiff_t pitch, int parts)
{
  const McwtSynthesis job = *shared;
  const ptrdiff_t length = (ptrdiff_t) parts * RADIX;

  for (ptrdiff_t row = 0; row < job.rows; row += LANES) {
    Complex *work = (Complex *) (void *) job.work;

    weigh_bins (work, &job, job.band.gains + row, length);
    for (ptrdiff_t first = 0; first < RADIX; first++, work += length + 1) {
      if (parts > 1)
        divide (work, job.twiddles, parts);
      finish (shared, work, first, out + mcwt_point_index (job.form, row), pitch);
    }
  }
}

static void
synthesise (const McwtSynthesis *job, float *out, ptrdiff_t pitch)
{
  if (job->size == 64)
    synthesise_rows (job, out, pitch, 1);
  else if (job->size == 128)
    synthesise_rows (job, out, pitch, 2);
  else if (job->size == 256)
    synthesise_rows (job, out, pitch, 4);
  else
    synthesise_rows (job, out, pitch, 8);
}
