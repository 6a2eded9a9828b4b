/* The recent samples of one signal, contiguous and addressed by their position in the stream. */
#pragma once

#include "lib/support/arena.h"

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

/* Whether appending leaves the samples where they are. */
static inline bool
mcwt_delay_line_has_room (const McwtDelayLine *line, int64_t count)
{
  return line->end - line->first + count <= line->capacity;
}

static inline const float *
mcwt_delay_line_at (const McwtDelayLine *line, int64_t position)
{
  return line->data + (position - line->first);
}

static inline float *
mcwt_delay_line_rewrite (McwtDelayLine *line, int64_t position)
{
  return line->data + (position - line->first);
}
