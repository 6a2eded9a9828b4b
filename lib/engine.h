/* The streaming Morlet transform: push samples, read finished columns, drain at the end.
 *
 * Nothing is allocated or planned after mcwt_engine_new(). The values depend neither on how the
 * input is cut nor on the threads. One thread at a time may call an engine. */
#pragma once

#include "error.h"
#include "span.h"
#include <stddef.h>

typedef struct McwtEngine McwtEngine;

/* NULL, with the reason in `error`, if the configuration cannot work. */
McwtEngine *mcwt_engine_new (const McwtConfig *config, McwtError *error);
void mcwt_engine_free (McwtEngine *engine);

const McwtConfig *mcwt_engine_config (const McwtEngine *engine);
const McwtRows *mcwt_engine_rows (const McwtEngine *engine);

/* A column is ready at the latest when this many samples have been pushed after its last. */
int64_t mcwt_engine_delay (const McwtEngine *engine);

/* The most columns in a span. A reader may wait for that many before it reads any. */
int mcwt_engine_longest_span (const McwtEngine *engine);

/* The most spans in one read, which is enough to keep every thread busy. */
int mcwt_engine_spans_per_read (const McwtEngine *engine);

/* Sample i of channel c is planes[c][i * stride]; NULL `planes` are silence. Returns how many
 * samples it took: read what is ready, then push the rest. Adds MCWT_INPUT_* to `flags`. */
int64_t mcwt_engine_push (McwtEngine *engine, const float *const *planes, ptrdiff_t stride,
    int64_t count, unsigned *flags);

/* Ends the stream. Reading then goes on until ceil (length / hop) columns have been read. */
void mcwt_engine_drain (McwtEngine *engine);

/* Columns that can be read now. */
int64_t mcwt_engine_ready (const McwtEngine *engine);

typedef void (*McwtSpanFunc) (const McwtSpan *span, void *data);

/* Fills consecutive spans, which together hold at most the columns that are ready. `deliver`,
 * unless NULL, gets each in turn on the calling thread, while other threads go on with the later
 * ones. */
void mcwt_engine_read (
    McwtEngine *engine, McwtSpan *spans, int count, McwtSpanFunc deliver, void *data);

/* Forgets everything. The first `lead_in` samples pushed, at most the delay, precede column 0. */
void mcwt_engine_reset (McwtEngine *engine, int64_t lead_in);

/* Samples pushed since the start of column 0. */
int64_t mcwt_engine_length (const McwtEngine *engine);

/* The input around the first unread column, for another engine to carry on from. */
typedef struct {
  const float *planes[MCWT_MAX_CHANNELS]; /* at that column's start; good until the next push */
  int64_t before;
  int64_t after;
} McwtBacklog;

/* False if that input is gone. It never is right after reading a span that just became ready. */
bool mcwt_engine_backlog (const McwtEngine *engine, McwtBacklog *backlog);
