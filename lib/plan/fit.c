#include "fit.h"

#include "lib/wavelet/wavelet.h"

/* Keeps the weights small where coarse rows are so close that they are nearly alike. */
#define RIDGE 1e-11

/* 0.35 is 16 coarse rows per octave at the default omega0. The fit then errs by less than a
 * coefficient error of 2e-5 and a level error of 0.05 % would. 0.5 takes a quarter of a maximum's
 * bound. */
double
mcwt_fit_spacing (bool lenient)
{
  return lenient ? 0.5 : 0.35;
}

/* A row's power for each tone. The tones are evenly spaced, so the Gaussian is a running product,
 * outwards from its peak. */
static void
respond (const McwtFit *fit, double row, double out[MCWT_FIT_TONES])
{
  const double omega = mcwt_omega (fit->config, row * fit->centre);
  const double step = omega * fit->tone_step / row;
  const int peak =
      (int) MCWT_CLAMP ((row - fit->lowest_tone) / fit->tone_step, 0, MCWT_FIT_TONES - 1);
  const double detuning = omega * (fit->lowest_tone / row - 1) + peak * step;
  const double curvature = exp (-2 * step * step);

  out[peak] = exp (-detuning * detuning);
  for (int way = -1; way <= 1; way += 2) {
    double ratio = exp (-step * (2 * way * detuning + step));

    for (int tone = peak + way; tone >= 0 && tone < MCWT_FIT_TONES; tone += way) {
      out[tone] = out[tone - way] * ratio;
      ratio *= curvature;
    }
  }
}

static void
weigh (const McwtFit *fit, double responses[MCWT_FIT_TONES])
{
  for (int tone = 0; tone < MCWT_FIT_TONES; tone++)
    responses[tone] *= fit->importance[tone];
}

static double
dot (const double *a, const double *b, int count)
{
  double sums[4] = { 0 }; /* one alone would wait for each addition */
  int i = 0;

  for (; i + 4 <= count; i += 4)
    for (int k = 0; k < 4; k++)
      sums[k] += a[i + k] * b[i + k];
  for (; i < count; i++)
    sums[0] += a[i] * b[i];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static void
factorise (McwtFit *fit)
{
  for (int i = 0; i < MCWT_FIT_ROWS; i++) {
    for (int j = 0; j <= i; j++) {
      const double normal = dot (fit->responses[i], fit->responses[j], MCWT_FIT_TONES);
      const double rest = normal - dot (fit->cholesky[i], fit->cholesky[j], j);

      fit->cholesky[i][j] = j < i ? rest / fit->cholesky[j][j] : sqrt (rest + RIDGE * normal);
    }
  }
}

void
mcwt_fit_prepare (McwtFit *fit, const double *coarse, double centre)
{
  const double lowest =
      coarse[0] / centre * fmax (1 - 4.5 / mcwt_omega (fit->config, coarse[0]), 0);
  const double highest = coarse[MCWT_FIT_ROWS - 1] / centre *
      (1 + 4.5 / mcwt_omega (fit->config, coarse[MCWT_FIT_ROWS - 1]));
  double power[MCWT_FIT_TONES];
  bool same = true;

  for (int k = 0; k < MCWT_FIT_ROWS; k++)
    same &= fabs (coarse[k] / centre - fit->coarse[k]) < 1e-12 &&
        mcwt_omega (fit->config, coarse[k]) == fit->omegas[k];
  fit->centre = centre;
  if (same)
    return;

  for (int k = 0; k < MCWT_FIT_ROWS; k++) {
    fit->coarse[k] = coarse[k] / centre;
    fit->omegas[k] = mcwt_omega (fit->config, coarse[k]);
  }
  fit->lowest_tone = lowest;
  fit->tone_step = (highest - lowest) / (MCWT_FIT_TONES - 1);
  respond (fit, 1, power);
  for (int tone = 0; tone < MCWT_FIT_TONES; tone++)
    fit->importance[tone] =
        1 / ((fit->lenient ? 1e-2 : 1e-3) * power[tone] + 1e-4 * sqrt (power[tone]) + 2.5e-9);
  for (int k = 0; k < MCWT_FIT_ROWS; k++) {
    respond (fit, fit->coarse[k], fit->responses[k]);
    weigh (fit, fit->responses[k]);
  }
  factorise (fit);
}

void
mcwt_fit_solve (const McwtFit *fit, double frequency, double weights[MCWT_FIT_ROWS])
{
  double wanted[MCWT_FIT_TONES];

  respond (fit, frequency / fit->centre, wanted);
  weigh (fit, wanted);

  for (int i = 0; i < MCWT_FIT_ROWS; i++)
    weights[i] =
        (dot (fit->responses[i], wanted, MCWT_FIT_TONES) - dot (fit->cholesky[i], weights, i)) /
        fit->cholesky[i][i];
  for (int i = MCWT_FIT_ROWS - 1; i >= 0; i--) {
    for (int j = i + 1; j < MCWT_FIT_ROWS; j++)
      weights[i] -= fit->cholesky[j][i] * weights[j];
    weights[i] /= fit->cholesky[i][i];
  }
}
