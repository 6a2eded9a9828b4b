/* What depends on the processor at run time. */
#include "kernels.h"

#include <stdlib.h>
#include <string.h>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

const McwtKernels *
mcwt_kernels_at (int index)
{
  const McwtKernels *usable[4] = { &mcwt_kernels_plain, &mcwt_kernels_baseline };
  int count = 2;

#ifdef __x86_64__
  if (__builtin_cpu_supports ("avx2") && __builtin_cpu_supports ("fma")) {
    usable[count++] = &mcwt_kernels_avx2;
    if (__builtin_cpu_supports ("avx512f"))
      usable[count++] = &mcwt_kernels_avx512;
  }
#endif
  return index < count ? usable[index] : NULL;
}

const McwtKernels *
mcwt_kernels_best (void)
{
  const char *wanted = getenv ("MORLETCWT_KERNELS");
  int index = 0;

  while (mcwt_kernels_at (index + 1) &&
      !(wanted && strcmp (wanted, mcwt_kernels_at (index)->name) == 0))
    index++;
  return mcwt_kernels_at (index);
}

uint64_t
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

void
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
