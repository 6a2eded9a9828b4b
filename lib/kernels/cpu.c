/* The choice of kernels for this processor. */
#include "kernels.h"

#include <stdlib.h>
#include <string.h>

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
