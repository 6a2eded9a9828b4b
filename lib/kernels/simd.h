/* One vector type for SSE2, AVX2, AVX-512 and NEON: the compiler's flags choose its width. */
#pragma once

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#if defined(__AVX512F__) && defined(MCWT_AVX512)
#define LANES 16
#define REGISTERS 32
#define NATIVE(name) _mm512_##name
#define EACH_LANE(F) \
  F (0), F (1), F (2), F (3), F (4), F (5), F (6), F (7), F (8), F (9), F (10), F (11), F (12), \
      F (13), F (14), F (15)
#elif defined(__AVX2__) && defined(MCWT_AVX2)
#define LANES 8
#define REGISTERS 16
#define NATIVE(name) _mm256_##name
#define EACH_LANE(F) F (0), F (1), F (2), F (3), F (4), F (5), F (6), F (7)
#else
#define LANES 4
#define EACH_LANE(F) F (0), F (1), F (2), F (3)
#ifdef __x86_64__
#define NATIVE(name) _mm_##name
#endif
#ifdef __aarch64__
#define REGISTERS 32
#else
#define REGISTERS 16
#endif
#endif

#define INLINE static inline __attribute__ ((always_inline))
/* With AddressSanitizer's checks in every copy, the kernels would take minutes to compile. */
#ifdef __SANITIZE_ADDRESS__
#define UNROLLED
#else
#define UNROLLED _Pragma ("GCC unroll 16")
#endif
/* The next loop's stores do not overlap. */
#ifdef __clang__
#define NO_OVERLAP
#else
#define NO_OVERLAP _Pragma ("GCC ivdep")
#endif

/* Stops x86 compilers from loading a value again for each instruction that uses it. */
#ifdef __x86_64__
#define KEEP_IN_REGISTER(v) __asm__("" : "+v"(v))
#else
#define KEEP_IN_REGISTER(v) (void) (v)
#endif

/* Stops them from making several pointers out of one and an index. With an index, an instruction
 * that both loads and computes takes two of Intel's slots. */
#define KEEP_AS_POINTER(p) __asm__("" : "+r"(p))

typedef float Vec __attribute__ ((vector_size (LANES * sizeof (float))));
typedef int32_t IntVec __attribute__ ((vector_size (LANES * sizeof (float))));
typedef float Quad __attribute__ ((vector_size (4 * sizeof (float))));

typedef struct {
  Vec re;
  Vec im;
} Complex;

/* Lane i of a shuffle, as an index into its two inputs laid end to end. */
#define LANE_SAME(i) (i)
#define LANE_SWAPPED(i) ((i) ^ 1)
#define LANE_REAL(i) ((i) & ~1)
#define LANE_IMAGINARY(i) ((i) | 1)
#define LANE_PAIRS_REVERSED(i) ((i) ^ (LANES - 2))
#define LANE_EVEN(i) (2 * (i))
#define LANE_ODD(i) (2 * (i) + 1)
#define LANE_WEAVE_LOW(i) ((i) / 2 + (i) % 2 * LANES)
#define LANE_WEAVE_HIGH(i) (LANE_WEAVE_LOW (i) + LANES / 2)
#define LANE_ZIP_LOW(i) ((i) / 4 * 4 + (i) % 4 / 2 + (i) % 2 * LANES)
#define LANE_ZIP_HIGH(i) (LANE_ZIP_LOW (i) + 2)
#define LANE_PAIRS_LOW(i) ((i) / 4 * 4 + (i) % 2 + (i) % 4 / 2 * LANES)
#define LANE_PAIRS_HIGH(i) (LANE_PAIRS_LOW (i) + 2)
#define SHUFFLE(a, b, LANE) __builtin_shufflevector (a, b, EACH_LANE (LANE))
#define QUAD(v, q) __builtin_shufflevector (v, v, 4 * (q), 4 * (q) + 1, 4 * (q) + 2, 4 * (q) + 3)

INLINE Vec
splat (float x)
{
  return x - (Vec){ 0 };
}

INLINE IntVec
lane_numbers (void)
{
  return (IntVec){ EACH_LANE (LANE_SAME) };
}

INLINE Vec
load (const float *p)
{
  Vec v;

  memcpy (&v, p, sizeof v);
  return v;
}

INLINE void
store (float *p, Vec v)
{
  memcpy (p, &v, sizeof v);
}

/* load (aligned + shift) for a constant shift; it may read to the end of the next vector. A 64-byte
 * load that is not aligned always straddles cache lines, and a shuffle is cheaper. */
INLINE Vec
load_shifted (const float *aligned, int shift)
{
#if LANES == 16
  const __m512i low = (__m512i) load (aligned + (shift - shift % LANES));
  const __m512i high = (__m512i) load (aligned + (shift - shift % LANES) + LANES);
  /* The instruction takes only a literal. The unused ones are optimised away. */
#define SHIFTED(by) _mm512_alignr_epi32 (high, low, by)
  const __m512i shifted[] = { EACH_LANE (SHIFTED) };

  return (Vec) shifted[shift % LANES];
#else
  return load (aligned + shift);
#endif
}

/* The first `count` lanes, if that is fewer than all; the others read as zero. */
INLINE Vec
load_some (const float *p, int count)
{
  Vec v = { 0 };

  if (count >= LANES)
    return load (p);
#if LANES == 16
  v = _mm512_maskz_loadu_ps ((__mmask16) ((1U << count) - 1), p);
#elif LANES == 8
  v = _mm256_maskload_ps (p, (__m256i) (lane_numbers () < count));
#else
  for (int i = 0; i < count; i++)
    v[i] = p[i];
#endif
  return v;
}

INLINE void
store_some (float *p, Vec v, int count)
{
  if (count >= LANES) {
    store (p, v);
    return;
  }
#if LANES == 16
  _mm512_mask_storeu_ps (p, (__mmask16) ((1U << count) - 1), v);
#else
  /* A loop would become a call of memcpy(), around which no vector stays in its register. */
  Quad quad = QUAD (v, 0);

  if (LANES == 8 && count & 4) {
    memcpy (p, &quad, sizeof quad);
    quad = QUAD (v, LANES / 4 - 1);
    p += 4;
  }
  if (count & 2) {
    p[0] = quad[0];
    p[1] = quad[1];
  }
  if (count & 1)
    p[count & 2] = count & 2 ? quad[2] : quad[0];
#endif
}

/* What is `ahead` floats after `p`, which need not exist. */
INLINE void
prefetch (const float *p, ptrdiff_t ahead)
{
  __builtin_prefetch ((const void *) ((uintptr_t) p + (uintptr_t) ahead * sizeof *p));
}

/* For a later store to the same rows. No hardware prefetcher follows the columns' stride. */
INLINE void
prefetch_column (const float *p, ptrdiff_t stride)
{
  prefetch (p, 8 * stride);
}

/* a * b + c. The build turns contraction off, so that every copy of a loop rounds alike. */
INLINE Vec
mul_add (Vec a, Vec b, Vec c)
{
#if LANES > 4
  return NATIVE (fmadd_ps) (a, b, c);
#elif defined(__aarch64__)
  return vfmaq_f32 (c, a, b);
#else
  return a * b + c;
#endif
}

INLINE Vec
choose (IntVec mask, Vec yes, Vec no)
{
  return (Vec) ((mask & (IntVec) yes) | (~mask & (IntVec) no));
}

INLINE Vec
masked (IntVec mask, Vec v)
{
  return (Vec) (mask & (IntVec) v);
}

INLINE Vec
absolute (Vec v)
{
  return (Vec) ((IntVec) v & INT32_MAX);
}

/* Bit i is set if lane i is. */
INLINE unsigned
lane_bits (IntVec mask)
{
#if LANES == 16
  return _mm512_test_epi32_mask ((__m512i) mask, (__m512i) mask);
#elif defined(NATIVE)
  return (unsigned) NATIVE (movemask_ps) ((Vec) mask);
#else
  return (unsigned) ((mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8));
#endif
}

INLINE Vec
maximum (Vec a, Vec b)
{
#ifdef NATIVE
  return NATIVE (max_ps) (a, b);
#else
  return choose (a > b, a, b);
#endif
}

INLINE Vec
minimum (Vec a, Vec b)
{
#ifdef NATIVE
  return NATIVE (min_ps) (a, b);
#else
  return choose (a < b, a, b);
#endif
}

INLINE Vec
square_root (Vec v)
{
#if defined(NATIVE)
  return NATIVE (sqrt_ps) (v);
#elif defined(__aarch64__)
  return vsqrtq_f32 (v);
#else
  return (Vec){ sqrtf (v[0]), sqrtf (v[1]), sqrtf (v[2]), sqrtf (v[3]) };
#endif
}

INLINE Complex
times (Complex a, Complex b)
{
  return (Complex){ mul_add (a.re, b.re, -(a.im * b.im)), mul_add (a.re, b.im, a.im * b.re) };
}

INLINE Vec
norm_of (Complex z)
{
  return mul_add (z.re, z.re, z.im * z.im);
}

/* Stores each four lanes `stride` floats after the four before. */
INLINE void
store_quads (float *p, ptrdiff_t stride, Vec v)
{
#if LANES == 16
  const Quad quads[] = { QUAD (v, 0), QUAD (v, 1), QUAD (v, 2), QUAD (v, 3) };
#elif LANES == 8
  const Quad quads[] = { QUAD (v, 0), QUAD (v, 1) };
#else
  const Quad quads[] = { v };
#endif

  UNROLLED
  for (int q = 0; q < LANES / 4; q++)
    memcpy (p + q * stride, &quads[q], sizeof (Quad));
}

/* p[i * pitch + 0..3] = a[i], b[i], c[i], d[i] */
INLINE void
store_transposed (float *p, ptrdiff_t pitch, Vec a, Vec b, Vec c, Vec d)
{
  const Vec ab_low = SHUFFLE (a, b, LANE_ZIP_LOW);
  const Vec ab_high = SHUFFLE (a, b, LANE_ZIP_HIGH);
  const Vec cd_low = SHUFFLE (c, d, LANE_ZIP_LOW);
  const Vec cd_high = SHUFFLE (c, d, LANE_ZIP_HIGH);

  store_quads (p, 4 * pitch, SHUFFLE (ab_low, cd_low, LANE_PAIRS_LOW));
  store_quads (p + pitch, 4 * pitch, SHUFFLE (ab_low, cd_low, LANE_PAIRS_HIGH));
  store_quads (p + 2 * pitch, 4 * pitch, SHUFFLE (ab_high, cd_high, LANE_PAIRS_LOW));
  store_quads (p + 3 * pitch, 4 * pitch, SHUFFLE (ab_high, cd_high, LANE_PAIRS_HIGH));
}
