/* Fills the spans of a read, and delivers them. Dense columns are computed straight into the spans,
 * a stretch of time by each thread; any others come from the queue. */
#pragma once

#include "postprocess.h"
#include "queue.h"

typedef struct {
  const McwtPostprocessor *post;
  const McwtQueue *queue; /* NULL if the columns are dense */
  McwtScratch blocks;     /* for dense raw columns, unless the spans can hold those */
} McwtReader;

/* For spans of up to `longest_span` columns, and a thread for each of the bank's sets of caches. */
void mcwt_reader_reserve (McwtReader *reader, const McwtPostprocessor *post, const McwtQueue *queue,
    int longest_span, McwtArena *arena);

void mcwt_reader_read (McwtReader *reader, const McwtSpan *spans, int count, McwtWorkers *workers);
