/* The recent samples of one signal, contiguous and addressed by their position in the stream. */
#pragma once

#include "arena.h"

typedef struct {
  float *data; /* padded */
  int64_t first;
  int64_t end;
  int64_t keep; /* samples before `end` that an append leaves in place */
  int64_t capacity;
} McwtTape;

void mcwt_tape_reserve (McwtTape *tape, int64_t keep, int64_t longest_append, McwtArena *arena);

/* Empties the tape, leaving `silence` zeros (at most `keep`) before `end`. */
void mcwt_tape_rewind (McwtTape *tape, int64_t end, int64_t silence);

/* Room for the next `count` samples, for the caller to fill. */
float *mcwt_tape_append (McwtTape *tape, int64_t count);

/* Whether appending leaves the samples where they are. */
static inline bool
mcwt_tape_has_room (const McwtTape *tape, int64_t count)
{
  return tape->end - tape->first + count <= tape->capacity;
}

static inline const float *
mcwt_tape_at (const McwtTape *tape, int64_t position)
{
  return tape->data + (position - tape->first);
}
