/* Large arrays lie on huge pages where the system gives those, since faulting in small ones can
 * take longer than a song's transform. */

/* For MAP_ANONYMOUS and madvise(). */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier) */

#include "lib/mcwt.h"

#include "apart.h"
#include <stdlib.h>
#include <sys/mman.h>

#define HUGE_PAGE ((size_t) 2 << 20)
/* A huge page is cleared in the time of this many bytes' small faults. */
#define WORTH_A_HUGE_PAGE (HUGE_PAGE / 4)

/* It lies just before the memory that is handed out. */
typedef struct {
  void *base;
  size_t mapped; /* 0 if from calloc() */
} Origin;

static char *
align_up (char *p, size_t alignment)
{
  return p + -(uintptr_t) p % alignment;
}

/* AddressSanitizer guards only the heap. */
#if defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)
static char *
map_huge_pages (size_t size, Origin *origin)
{
  const size_t huge = (size + HUGE_PAGE - WORTH_A_HUGE_PAGE) / HUGE_PAGE * HUGE_PAGE;
  const size_t mapped = MCWT_MAX (size, huge) + HUGE_PAGE;
  char *base = huge
      ? mmap (NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
      : MAP_FAILED;

  if (base == MAP_FAILED)
    return NULL;
  *origin = (Origin){ base, mapped };
  /* If this is refused, small pages serve. */
  madvise (align_up (base, HUGE_PAGE), huge, MADV_HUGEPAGE);
  return align_up (base, HUGE_PAGE) + MCWT_CACHE_LINE;
}
#else
#define map_huge_pages(size, origin) NULL
#endif

void *
mcwt_memory_new (uint64_t size)
{
  Origin origin = { 0 };
  char *memory;

  if (size > SIZE_MAX / 2)
    return NULL;
  memory = map_huge_pages ((size_t) size + MCWT_CACHE_LINE, &origin);
  if (!memory) {
    origin.base = calloc (1, (size_t) size + sizeof origin + MCWT_CACHE_LINE - 1);
    if (!origin.base)
      return NULL;
    memory = align_up ((char *) origin.base + sizeof origin, MCWT_CACHE_LINE);
  }
  ((Origin *) (void *) memory)[-1] = origin;
  return memory;
}

void
mcwt_memory_free (void *memory)
{
  const Origin origin = memory ? ((Origin *) memory)[-1] : (Origin){ 0 };

  if (origin.mapped)
    munmap (origin.base, origin.mapped);
  else
    free (origin.base);
}
