/* The vector kernel of overlap-save: an inverse FFT of radix 8 with a row in each lane. It takes no
 * shuffles, and applies the rows' gains and squares the results on its way, which makes it over
 * twice as fast as FFTW's batches. Part of vector.c. */
#pragma once

#include "kernels.h"
#include "simd.h"

#define RADIX MCWT_FFT_RADIX

INLINE Complex
twiddled (Complex z, const float *twiddle)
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

/* A transform of 8 values is made of those of the even and of the odd ones. This gives its results
 * k and k + 4. */
INLINE void
join_halves (Complex out[2], Complex halves[2][4], int k)
{
  const Complex a = halves[0][k], b = halves[1][k];

  if (k == 0)
    butterfly (&out[0], &out[1], a, b);
  else if (k == 1)
    diagonal_butterfly (&out[0], &out[1], a, (Complex){ b.re - b.im, b.re + b.im });
  else if (k == 2)
    crossed_butterfly (&out[0], &out[1], a, b);
  else
    diagonal_butterfly (&out[1], &out[0], a, (Complex){ b.re + b.im, b.im - b.re });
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

/* The transform of four values that lie `stride` apart. */
INLINE void
transform_four (Complex out[4], const Complex *values, ptrdiff_t stride)
{
  Complex in[4];

  UNROLLED
  for (ptrdiff_t k = 0; k < 4; k++)
    in[k] = load_value (values + k * stride);
  inverse_dft_4 (out, in);
}

INLINE void
transform_halves (Complex halves[2][4], const Complex *values, ptrdiff_t stride)
{
  transform_four (halves[0], values, 2 * stride);
  transform_four (halves[1], values + stride, 2 * stride);
}

/* The transform of four filtered bins a quarter of the size apart, each with those that alias onto
 * it. */
INLINE void
transform_four_bins (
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

/* The first pass filters the bins, and leaves RADIX transforms. They lie one value further apart
 * than their length, or they would share their sets in the cache. */
INLINE void
first_pass (Complex *work, const McwtSynthesis *job, const float *gains, ptrdiff_t size)
{
  const ptrdiff_t first = job->band.first, length = size / RADIX;

  for (ptrdiff_t bin = first; bin < first + length; bin++, gains += MCWT_LANES) {
    const float *twiddles = job->band.twiddles + 2 * (bin - first) * RADIX;
    Complex *slot = work + (bin & (length - 1));
    Complex halves[2][4];

    UNROLLED
    for (ptrdiff_t h = 0; h < 2; h++)
      transform_four_bins (halves[h], job->spectrum + 2 * (bin + h * length),
          gains + h * length * MCWT_LANES, size, job->band.count);
    UNROLLED
    for (ptrdiff_t k = 0; k < 4; k++) {
      Complex out[2];

      join_halves (out, halves, (int) k);
      slot[k * (length + 1)] = k ? twiddled (out[0], twiddles + 2 * k) : out[0];
      slot[(k + 4) * (length + 1)] = twiddled (out[1], twiddles + 2 * (k + 4));
    }
  }
}

/* The middle pass cuts one of those transforms into 2, 4 or 8 `parts` of RADIX values. */
INLINE void
middle_pass (Complex *values, const float *twiddles, int parts)
{
  UNROLLED
  for (ptrdiff_t i = 0; i < RADIX; i++, values++) {
    Complex halves[2][4], out[2];

    if (parts == 2)
      butterfly (&halves[0][0], &halves[0][1], load_value (values), load_value (values + RADIX));
    else if (parts == 4)
      transform_four (halves[0], values, RADIX);
    else
      transform_halves (halves, values, RADIX);
    UNROLLED
    for (int k = 0; k < MCWT_MIN (parts, 4); k++) {
      out[0] = halves[0][k];
      if (parts == 8)
        join_halves (out, halves, k);
      UNROLLED
      for (ptrdiff_t n = k; n < parts; n += 4)
        values[n * RADIX] =
            n && i ? twiddled (out[n / 4], twiddles + 2 * i * n * RADIX) : out[n / 4];
    }
  }
}

INLINE void
store_rows_as (float *out, Complex z, McwtForm form)
{
  if (form == MCWT_FORM_COMPLEX) {
    store (out, z.re);
    store (out + MCWT_LANES, z.im);
  } else {
    store (out, norm_of (z));
  }
}

/* Each part gives the outputs that lie `length` apart, from `first` on, and then from RADIX later.
 */
INLINE void
last_pass_as (McwtSynthesis job, const Complex *values, ptrdiff_t first, float *out,
    ptrdiff_t pitch, McwtForm form)
{
  const ptrdiff_t length = job.size / RADIX;

  for (ptrdiff_t t = first; t < length; t += RADIX, values += RADIX) {
    Complex halves[2][4];

    transform_halves (halves, values, 1);
    UNROLLED
    for (int k = 0; k < 4; k++) {
      float *to = out + (t + k * length) * pitch;
      Complex results[2];

      join_halves (results, halves, k);
      UNROLLED
      for (ptrdiff_t n = k; n < RADIX; n += 4, to += 4 * length * pitch) {
        KEEP_AS_POINTER (to);
        if (t + n * length < job.count)
          store_rows_as (to, results[n / 4], form);
      }
    }
  }
}

static __attribute__ ((noinline)) void
last_pass (
    const McwtSynthesis *job, const Complex *values, ptrdiff_t first, float *out, ptrdiff_t pitch)
{
  if (job->form == MCWT_FORM_POWER)
    last_pass_as (*job, values, first, out, pitch, MCWT_FORM_POWER);
  else
    last_pass_as (*job, values, first, out, pitch, MCWT_FORM_COMPLEX);
}

INLINE void
synthesise_size (const McwtSynthesis *shared, float *out, ptrdiff_t pitch, int size)
{
  const McwtSynthesis job = *shared; /* stores cannot change a copy */
  const int length = size / RADIX;

  for (ptrdiff_t row = 0; row < job.rows; row += LANES) {
    Complex *work = (Complex *) (void *) job.work;

    first_pass (work, &job, job.band.gains + row, size);
    for (ptrdiff_t first = 0; first < RADIX; first++, work += length + 1) {
      if (length > RADIX)
        middle_pass (work, job.twiddles, length / RADIX);
      last_pass (shared, work, first, out + mcwt_row_offset (job.form, row), pitch);
    }
  }
}

static void
synthesise (const McwtSynthesis *job, float *out, ptrdiff_t pitch)
{
  if (job->size == 64)
    synthesise_size (job, out, pitch, 64);
  else if (job->size == 128)
    synthesise_size (job, out, pitch, 128);
  else if (job->size == 256)
    synthesise_size (job, out, pitch, 256);
  else
    synthesise_size (job, out, pitch, 512);
}
