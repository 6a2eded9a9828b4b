/* Fills the spans of a read, and delivers them. Dense columns are computed straight into the spans,
 * by all threads; any others come from the queue. */
#pragma once

#include "postprocess.h"
#include "queue.h"
#include <stdatomic.h>

typedef struct {
  atomic_bool done;
  char apart[127];
} McwtSpanState;

typedef struct {
  const McwtPostprocessor *post;
  McwtBank *bank;
  const McwtQueue *queue; /* NULL if the columns are dense */
  float *blocks;          /* dense raw columns: [threads][block_size] */
  int64_t block_size;
  McwtSpanState *states; /* only if threads fill the spans */
  const McwtSpan *spans; /* of the read under way */
} McwtReader;

typedef struct {
  const McwtSpan *spans;
  int count;
  McwtSpanFunc deliver; /* may be NULL */
  void *data;
  int64_t processed; /* samples that have been through the pyramid */
} McwtRead;

/* For reads of up to `spans` spans of `longest_span` columns. */
void mcwt_reader_reserve (McwtReader *reader, const McwtPostprocessor *post, McwtBank *bank,
    const McwtQueue *queue, int spans, int longest_span, McwtArena *arena);

void mcwt_reader_read (McwtReader *reader, const McwtRead *read, McwtWorkers *workers);
