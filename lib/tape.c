#include "tape.h"

#include "arith.h"
#include "kernels/kernels.h"
#include <string.h>

void
mcwt_tape_reserve (McwtTape *tape, int64_t keep, int64_t longest_append, McwtArena *arena)
{
  /* The spare room sets how often a sample moves: rarely on a short tape, four times on a long one.
   */
  const int64_t spare = MCWT_MAX (keep / 4, MCWT_MIN (2 * keep, INT64_C (1) << 17));

  tape->keep = keep;
  tape->capacity = keep + spare + longest_append;
  mcwt_arena_reserve (arena, &tape->data, tape->capacity + MCWT_LANES);
}

void
mcwt_tape_rewind (McwtTape *tape, int64_t end, int64_t silence)
{
  tape->first = end - silence;
  tape->end = end;
  memset (tape->data, 0, (size_t) silence * sizeof *tape->data);
}

float *
mcwt_tape_append (McwtTape *tape, int64_t count)
{
  if (!mcwt_tape_has_room (tape, count)) {
    memmove (tape->data, mcwt_tape_at (tape, tape->end - tape->keep),
        (size_t) tape->keep * sizeof *tape->data);
    tape->first = tape->end - tape->keep;
  }
  tape->end += count;
  return tape->data + (tape->end - count - tape->first);
}
