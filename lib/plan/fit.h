/* The weights that make a row's power from that of the coarse rows around it.
 *
 * They are fitted by least squares to the rows' responses to single tones, each error counted
 * against what the accuracy bounds allow at that level. This follows a tone's skirts down to -80 dB
 * with two thirds of the coarse rows that a polynomial needs. */
#pragma once

#include "lib/mcwt.h"

#define MCWT_FIT_ROWS 10
#define MCWT_FIT_TONES 48

/* Frequencies in here are relative to the centre of the rows that it serves. */
typedef struct {
  const McwtConfig *config;
  bool lenient;  /* for the widest bound, that of maxima at the default shifts-per-period */
  double centre; /* Hz */
  double coarse[MCWT_FIT_ROWS];
  double omegas[MCWT_FIT_ROWS];
  double lowest_tone;
  double tone_step;
  double importance[MCWT_FIT_TONES];
  double responses[MCWT_FIT_ROWS][MCWT_FIT_TONES]; /* times the importance */
  double cholesky[MCWT_FIT_ROWS][MCWT_FIT_ROWS];
} McwtFit;

/* For rows near `centre`. Start with only `config` and `lenient` set; coarse rows like the last
 * cost nothing. */
void mcwt_fit_prepare (McwtFit *fit, const double *coarse, double centre);

void mcwt_fit_solve (const McwtFit *fit, double frequency, double weights[MCWT_FIT_ROWS]);

/* How far apart coarse rows may lie, in units of 1 / (omega + 2) of ln f. */
double mcwt_fit_spacing (bool lenient);
