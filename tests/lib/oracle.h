/* The paper's other two algorithms in double precision, written from the definition alone. */
#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stdint.h>

#define TAU 6.28318530717958647692

/* A signal, zero outside its samples, and the wavelet to take it through. */
typedef struct {
  const float *samples;
  int64_t length;
  double rate;
  double omega0;
  double sigma_limit;
} OracleInput;

double oracle_omega (const OracleInput *input, double frequency);

/* The direct sum: a row's coefficients at samples 0 to count - 1, from the whole signal. It has no
 * Nyquist guard, so it holds for rows up to a quarter of the rate. */
void oracle_direct (const OracleInput *input, double frequency, double complex *out, int64_t count);

/* The whole-signal FFT, for rows from `lowest` Hz up and up to `count` coefficients. */
typedef struct OracleFft OracleFft;

OracleFft *oracle_fft_new (const OracleInput *input, double lowest, int64_t count);
/* The result is good until the next call. */
const double complex *oracle_fft_row (OracleFft *fft, double frequency);
void oracle_fft_free (OracleFft *fft);

/* Reassigned power as [ceil (length / hop)][bands], to free(). It looks at every sample, on at
 * least ten frequencies per bandwidth. */
double *oracle_reassign (
    const OracleInput *input, const double *rows, int bands, int64_t hop, bool in_time);

typedef struct {
  double complex cross;
  double power;       /* of the later channel */
  double first_power; /* those three are smoothed, */
  double own_power;   /* and this is the later channel's as it is */
} OracleParts;

/* The comparison of `later` with the first channel, as [ceil (length / hop)][bands], to free(). */
OracleParts *oracle_compare (const OracleInput *first, const float *later, const double *rows,
    int bands, int64_t hop, double window);
