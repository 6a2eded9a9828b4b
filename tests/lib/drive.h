/* Test signals, and a whole run of the engine over one. */
#pragma once

#include "lib/mcwt.h"
#include "oracle.h"

typedef struct {
  uint64_t state;
} Random;

double random_between (Random *random, double low, double high);
int random_int (Random *random, int low, int high); /* both included */
double random_log (Random *random, double low, double high);

/* How many random settings to try: MORLETCWT_RANDOM_ROUNDS, or 40. */
int random_rounds (void);

/* These return `length` samples to free(). */
float *make_silence (int64_t length);
/* A sweep, noise bursts and clicks. */
float *make_mixture (int64_t length, uint64_t seed);

/* Adds a cosine at `cycles` per sample, faded in and out over `fade` samples. */
void add_tone (float *samples, int64_t length, double cycles, double amplitude, double fade);

/* Mono power at the default wavelet, on log-spaced rows that are good until the next call. */
McwtConfig make_config (int rate, double low, double high, int bands, int64_t hop);

typedef struct {
  int64_t columns;
  float *values;
  float *column_power;
  double *power_sums;
  McwtTotals totals;
  int64_t delay;
  int64_t longest_wait; /* samples pushed past the end of a column that was not ready */
  unsigned flags;
} Result;

/* Ends the program if there is none. */
McwtEngine *new_engine (const McwtConfig *config);

/* `samples` are interleaved, and pushed in pieces of 1 to `longest_push`. */
Result drive (const McwtConfig *config, const float *samples, int64_t length, int longest_push);
Result drive_engine (McwtEngine *engine, const float *samples, int64_t length, int longest_push);
void result_free (Result *result);

bool same_bits (const McwtConfig *config, const Result *a, const Result *b);
