#include "delayline.h"

#include "lib/support/arith.h"
#include <string.h>

void
mcwt_delay_line_reserve (
    McwtDelayLine *line, int64_t keep, int64_t longest_append, McwtArena *arena)
{
  /* The spare room sets how often a sample moves: rarely if few are kept, else four times. */
  const int64_t spare = MCWT_MAX (keep / 4, MCWT_MIN (2 * keep, INT64_C (1) << 17));

  line->keep = keep;
  line->capacity = keep + spare + longest_append;
  mcwt_arena_reserve (arena, &line->data, line->capacity + MCWT_LANES);
}

void
mcwt_delay_line_rewind (McwtDelayLine *line, int64_t end, int64_t silence)
{
  assert (silence <= line->keep);
  line->first = end - silence;
  line->end = end;
  memset (line->data, 0, (size_t) silence * sizeof *line->data);
}

float *
mcwt_delay_line_append (McwtDelayLine *line, int64_t count)
{
  if (line->end - line->first + count > line->capacity) {
    memmove (line->data, mcwt_delay_line_at (line, line->end - line->keep),
        (size_t) line->keep * sizeof *line->data);
    line->first = line->end - line->keep;
  }
  line->end += count;
  assert (line->end - line->first <= line->capacity);
  return line->data + (line->end - count - line->first);
}
