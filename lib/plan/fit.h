/* The weights that make a row's power from that of its anchors.
 *
 * They are fitted by least squares to the rows' responses to single tones, each error counted
 * against what the accuracy bounds allow at that level. This follows a tone's skirts down to -80 dB
 * with two thirds of the anchors that a polynomial needs. */
#pragma once

#include "lib/mcwt.h"

#define MCWT_FIT_ANCHORS 10
#define MCWT_FIT_TONES 48

/* Frequencies in here are relative to the centre of the rows that it serves. */
typedef struct {
  const McwtConfig *config;
  double centre; /* Hz */
  double anchors[MCWT_FIT_ANCHORS];
  double omegas[MCWT_FIT_ANCHORS];
  double lowest_tone;
  double tone_step;
  double importance[MCWT_FIT_TONES];
  double responses[MCWT_FIT_ANCHORS][MCWT_FIT_TONES]; /* times the importance */
  double cholesky[MCWT_FIT_ANCHORS][MCWT_FIT_ANCHORS];
} McwtFit;

/* For rows near `centre`. Start with only `config` set; anchors like the last cost nothing. */
void mcwt_fit_prepare (McwtFit *fit, const double *anchors, double centre);

void mcwt_fit_solve (const McwtFit *fit, double frequency, double weights[MCWT_FIT_ANCHORS]);

/* How far apart anchors may lie, in units of 1 / (omega + 2) of ln f. */
double mcwt_fit_spacing (const McwtConfig *config);
