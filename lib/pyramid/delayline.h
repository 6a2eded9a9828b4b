/* The recent samples of one signal, contiguous and addressed by their position in the stream. */
#pragma once

#include "lib/support/arena.h"
#include <assert.h>

typedef struct {
  float *data; /* padded */
  int64_t first;
  int64_t end;
  int64_t keep; /* samples before `end` that an append leaves in place */
  int64_t capacity;
} McwtDelayLine;

void mcwt_delay_line_reserve (
    McwtDelayLine *line, int64_t keep, int64_t longest_append, McwtArena *arena);

/* Empties the line, leaving `silence` zeros (at most `keep`) before `end`. */
void mcwt_delay_line_rewind (McwtDelayLine *line, int64_t end, int64_t silence);

/* Room for the next `count` samples, for the caller to fill. */
float *mcwt_delay_line_append (McwtDelayLine *line, int64_t count);

static inline const float *
mcwt_delay_line_at (const McwtDelayLine *line, int64_t position)
{
  return line->data + (position - line->first);
}

/* The same for samples that must all be in the line. */
static inline const float *
mcwt_delay_line_read (const McwtDelayLine *line, int64_t position, int64_t count)
{
  assert (position >= line->first && position + count <= line->end);
  (void) count;
  return mcwt_delay_line_at (line, position);
}

static inline float *
mcwt_delay_line_rewrite (McwtDelayLine *line, int64_t position)
{
  return line->data + (position - line->first);
}
