/* Fills the spans of a read, and delivers them. Dense columns are computed straight into the spans,
 * a stretch of time by each thread; any others come from the queue. */
#pragma once

#include "postprocess.h"
#include "queue.h"
#include <stdatomic.h>

typedef struct {
  const McwtSpan *spans;
  int count;
  McwtSpanFunc deliver; /* may be NULL */
  void *data;
} McwtRead;

/* The spans of a read that one of the other threads fills. */
typedef struct {
  _Alignas(MCWT_APART) const McwtSpan *spans;
  int count;
  atomic_int filled;
} McwtStretch;

typedef struct {
  const McwtPostprocessor *post;
  const McwtQueue *queue; /* NULL if the columns are dense */
  McwtScratch blocks;     /* for dense raw columns, unless the spans can hold those */
  int threads;            /* that fill spans */
  double callers_share;   /* of a read; it follows whichever side finishes first */
  McwtStretch *stretches; /* [threads]; the caller's stays empty */
} McwtReader;

/* For spans of up to `longest_span` columns, and a thread for each of the bank's sets of caches. */
void mcwt_reader_reserve (McwtReader *reader, const McwtPostprocessor *post, const McwtQueue *queue,
    int longest_span, McwtArena *arena);

int mcwt_reader_thread_at (const McwtReader *reader, double position);

void mcwt_reader_read (McwtReader *reader, const McwtRead *read, McwtWorkers *workers);
