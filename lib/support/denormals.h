/* Denormal numbers cost a hundred times more on some processors, and lie far below any signal. */
#pragma once

#include <stdint.h>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

/* Makes this thread flush them to zero. Returns what mcwt_flush_denormals_end() restores. */
static inline uint64_t
mcwt_flush_denormals_begin (void)
{
  uint64_t saved = 0;

#if defined(__x86_64__)
  saved = _mm_getcsr ();
  _mm_setcsr ((unsigned) saved | 0x8040U); /* FTZ and DAZ */
#elif defined(__aarch64__)
  __asm__ volatile("mrs %0, fpcr" : "=r"(saved));
  __asm__ volatile("msr fpcr, %0" : : "r"(saved | 1U << 24)); /* FZ */
#endif
  return saved;
}

static inline void
mcwt_flush_denormals_end (uint64_t saved)
{
#if defined(__x86_64__)
  _mm_setcsr ((unsigned) saved);
#elif defined(__aarch64__)
  __asm__ volatile("msr fpcr, %0" : : "r"(saved));
#else
  (void) saved;
#endif
}
