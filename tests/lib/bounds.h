/* The accuracy bounds of docs/transform.md, as checks of a run against the oracles. */
#pragma once

#include "drive.h"

typedef struct {
  double peak;  /* of the oracle's values, as amplitude for coefficients and else as power */
  double error; /* the largest */
  double total;
  double total_error;
} RowErrors;

typedef struct {
  RowErrors *rows;
  double peak;
  double share_beyond_twentieth_db; /* of the values within 60 dB of their row's peak */
} Errors;

/* Both for one channel, and any pooling or `complex`. Release the rows with free(). */
Errors measure_errors (
    const McwtConfig *config, const float *samples, int64_t length, int longest_push);
void expect_within_bounds (
    const McwtConfig *config, const float *samples, int64_t length, int longest_push);

/* Whether the manual promises the bounds of reassignment for these settings. */
bool reassigned_bounds_apply (const McwtConfig *config);

/* `name` numbers the case in a failure's message. */
void expect_reassigned_within_bounds (
    const McwtConfig *config, const float *samples, int64_t length, int name);
void expect_compared_within_bounds (
    McwtConfig config, const float *samples, int64_t length, int name);
