/* The strongest tones of a spectrum, between its rows. */
#include "mcwt.h"

#include <assert.h>
#include <float.h>
#include <math.h>

/* A row this many bandwidths from a sine hears it 88 dB down, which is near the floor that the
 * wavelet's finite support leaves. A neighbour further off says nothing about the sine. */
#define FURTHEST_NEIGHBOUR 4.5

typedef struct {
  double frequency;
  double power;
} Tone;

/* Reassignment shares a sine's power between two rows, linearly in ln f. */
static Tone
centroid (const McwtRows *rows, const float *power, int row, int neighbour)
{
  const double *f = rows->frequencies;
  const double sum = (double) power[row] + (double) power[neighbour];

  return (Tone){ f[row] * pow (f[neighbour] / f[row], (double) power[neighbour] / sum), sum };
}

/* A row at f hears the share exp (-z²) of a sine's power, where z = omega (ν / f - 1) is the sine's
 * distance in bandwidths. The neighbour's distance is `offset + slope z`, so the logarithm of the
 * two powers' ratio is a quadratic in z. */
static Tone
fit_sine (const McwtRows *rows, const float *power, int row, int neighbour)
{
  const double *f = rows->frequencies;
  const double omega = rows->omega[row];
  const double ratio = f[row] / f[neighbour];
  const double offset = (double) rows->omega[neighbour] * (ratio - 1);
  const double slope = (double) rows->omega[neighbour] * ratio / omega;
  double excess, discriminant, z, frequency;

  if (power[neighbour] <= 0 || fabs (offset) > FURTHEST_NEIGHBOUR)
    return (Tone){ f[row], power[row] };

  excess = log ((double) power[row] / (double) power[neighbour]) - offset * offset;
  discriminant = slope * offset * slope * offset + (slope * slope - 1) * excess;
  /* The root next to the row, in the form that does not cancel. */
  z = excess / (slope * offset + copysign (sqrt (discriminant > 0 ? discriminant : 0), offset));
  /* No sine lies far out on the weaker side. Such powers come from interference, and would read as
   * a tone of any loudness. */
  if (excess > 0 && fabs (z) > 1)
    z = copysign (1, z);

  frequency = f[row] * (1 + z / omega);
  if (frequency < f[row - 1] || frequency > f[row + 1]) {
    frequency = frequency < f[row] ? f[row - 1] : f[row + 1];
    z = omega * (frequency / f[row] - 1);
  }
  return (Tone){ frequency, (double) power[row] * exp (z * z) };
}

/* A row's power is at least this share of its tone's, which spares most rows the fit. */
static double
least_share (const McwtRows *rows, int row)
{
  const double *f = rows->frequencies;
  const double above = f[row + 1] - f[row], below = f[row] - f[row - 1];
  const double z = (double) rows->omega[row] * (above > below ? above : below) / f[row];

  return rows->reassigned ? 0.5 : 1 - z * z;
}

/* Of equally strong tones the lower comes first. */
static void
insert (Tone tone, int count, float *frequencies, float *powers)
{
  const float power = tone.power < (double) FLT_MAX ? (float) tone.power : FLT_MAX;
  int place = count - 1;

  if (power <= powers[place])
    return;
  for (; place > 0 && powers[place - 1] < power; place--) {
    frequencies[place] = frequencies[place - 1];
    powers[place] = powers[place - 1];
  }
  frequencies[place] = (float) tone.frequency;
  powers[place] = power;
}

void
mcwt_rows_peaks (
    const McwtRows *rows, const float *power, int count, float *frequencies, float *powers)
{
  uint16_t maxima[MCWT_MAX_BANDS / 2 + 1];
  int found = 0;

  assert (count >= 0 && rows->count <= MCWT_MAX_BANDS);
  for (int i = 0; i < count; i++)
    frequencies[i] = powers[i] = 0;
  /* Without a branch, which noise would make unpredictable. */
  for (int row = 1; row < rows->count - 1; row++) {
    maxima[found] = (uint16_t) row;
    found += (power[row] > power[row - 1]) & (power[row] >= power[row + 1]);
  }

  for (int i = 0; i < found && count > 0; i++) {
    const int row = maxima[i]; /* NOLINT(clang-analyzer-core.uninitialized.Assign) */
    const int neighbour = power[row - 1] > power[row + 1] ? row - 1 : row + 1;

    if ((double) power[row] >= (double) powers[count - 1] * least_share (rows, row))
      insert ((rows->reassigned ? centroid : fit_sine) (rows, power, row, neighbour), count,
          frequencies, powers);
  }
}
