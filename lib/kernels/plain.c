/* The kernels in plain C: their definition, and the twin that the vector versions are tested on. */
#include "kernels.h"

#include "lib/support/arith.h"
#include <float.h>
#include <math.h>

static unsigned
admit (float *out, const float *in, ptrdiff_t stride, int count)
{
  unsigned flags = 0;

  for (int i = 0; i < count; i++) {
    float x = in[i * stride];

    if (!isfinite (x)) {
      x = 0;
      flags |= MCWT_INPUT_NOT_FINITE;
    } else if (fabsf (x) > MCWT_MAX_SAMPLE) {
      x = copysignf (MCWT_MAX_SAMPLE, x);
      flags |= MCWT_INPUT_CLIPPED;
    }
    out[i] = x;
  }
  return flags;
}

static void
halve (float *out, const float *in, int count, const float *taps)
{
  for (int i = 0; i < count; i++, in += 2) {
    float sum = 0;

    for (int k = MCWT_HALVE_TAPS - 1; k >= 0; k--)
      sum += taps[k] * (in[-2 * k - 1] + in[2 * k + 1]);
    out[i] = sum + 0.5f * in[0];
  }
}

static void
split (float *out, ptrdiff_t pitch, const float *in, int count, int phases)
{
  for (int i = 0; i < count; i++)
    out[i % phases * pitch + i / phases] = in[i];
}

static void
convolve (const McwtConvolution *job, int count, float *out, ptrdiff_t pitch)
{
  for (int t = 0; t < count; t++, out += pitch) {
    for (ptrdiff_t row = 0; row < MCWT_TILE; row++) {
      float re = 0;
      float im = 0;

      for (ptrdiff_t k = job->reach; k >= 0; k--) {
        const float before = job->signal[t + job->offsets[2 * k]];
        const float after = job->signal[t + job->offsets[2 * k + 1]];

        re += job->taps[2 * k * MCWT_TILE + row] * (before + after);
        im += job->taps[(2 * k + 1) * MCWT_TILE + row] * (before - after);
      }
      if (job->coefficients) {
        out[2 * row] = re;
        out[2 * row + 1] = im;
      } else {
        out[row] = re * re + im * im;
      }
    }
  }
}

static void
fold (float *out, int size, const float *spectrum, const McwtBand *band)
{
  const int floats = 2 * MCWT_BAND_ROWS;

  for (int i = 0; i < size * floats; i++)
    out[i] = 0;
  for (int i = 0; i < band->count * floats; i++) {
    const int bin = band->first + i / floats;

    out[bin % size * floats + i % floats] += spectrum[2 * bin + i % 2] * band->gains[i];
  }
}

static void
keep (float *out, ptrdiff_t pitch, const float *in, int count, bool coefficients)
{
  for (int t = 0; t < count; t++, out += pitch) {
    for (ptrdiff_t row = 0; row < MCWT_BAND_ROWS; row++, in += 2) {
      if (coefficients) {
        out[2 * row] = in[0];
        out[2 * row + 1] = in[1];
      } else {
        out[row] = in[0] * in[0] + in[1] * in[1];
      }
    }
  }
}

/* A row's value on the straight line from point `point` to the next, at sample `position`. */
static double
on_line (const McwtPoints *points, int row, int64_t point, double position)
{
  const float *left = points->values + point * points->pitch + row;
  const double share = position / (double) points->spacing - (double) point;

  return (1 - share) * left[0] + share * left[points->pitch];
}

static void
pool (const McwtPoints *points, const McwtColumns *columns, bool mean)
{
  for (int j = 0; j < columns->count; j++) {
    const int64_t start = columns->start + j * columns->hop;
    const int64_t end = start + columns->hop;

    for (int row = 0; row < points->width; row++) {
      double sum = 0;
      double peak = 0;

      for (int64_t from = start, to; from < end; from = to) {
        const int64_t point = from / points->spacing;
        double first, last;

        to = MCWT_MIN ((point + 1) * points->spacing, end);
        first = on_line (points, row, point, (double) from);
        last = on_line (points, row, point, (double) (to - 1));
        sum += (first + last) / 2 * (double) (to - from);
        peak = fmax (peak, fmax (first, last));
      }
      columns->out[j * columns->stride + row] = (float) (mean ? sum / (double) columns->hop : peak);
    }
  }
}

static void
pool_mean (const McwtPoints *points, const McwtColumns *columns)
{
  pool (points, columns, true);
}

static void
pool_max (const McwtPoints *points, const McwtColumns *columns)
{
  pool (points, columns, false);
}

/* Turns z by entry `entry` of the table that `turns` points into. */
static void
turn (float z[2], const float *turns, ptrdiff_t pitch, int64_t entry)
{
  const float *cosine = turns + 2 * entry * pitch;
  const float *sine = cosine + pitch;
  const float re = z[0] * cosine[0] + z[1] * sine[0];

  z[1] = z[1] * cosine[1] + z[0] * sine[1];
  z[0] = re;
}

static float
lagrange_weight (int node, float position)
{
  float weight = 1;

  for (int other = 0; other < MCWT_STENCIL; other++)
    if (other != node)
      weight *= (position - (float) other) / (float) (node - other);
  return weight;
}

static void
sample (const McwtPoints *points, const McwtColumns *columns, const float *turns)
{
  for (int j = 0; j < columns->count; j++) {
    const int64_t position = columns->start + j * columns->hop;
    const int64_t offset = position % points->spacing;
    const float *stencil =
        points->values + (position / points->spacing - MCWT_STENCIL_BEFORE) * points->pitch;
    float weights[MCWT_STENCIL];

    for (int k = 0; k < MCWT_STENCIL; k++)
      weights[k] =
          lagrange_weight (k, MCWT_STENCIL_BEFORE + (float) offset / (float) points->spacing);

    for (int i = 0; i < points->width; i += 2) {
      float sum[2] = { 0, 0 };

      for (int k = 0; k < MCWT_STENCIL; k++) {
        float z[2] = { stencil[k * points->pitch + i], stencil[k * points->pitch + i + 1] };

        turn (z, turns + i, points->pitch, k);
        sum[0] += weights[k] * z[0];
        sum[1] += weights[k] * z[1];
      }
      for (int64_t rest = offset, table = MCWT_STENCIL; rest;
           rest /= MCWT_RADIX, table += MCWT_RADIX)
        turn (sum, turns + i, points->pitch, table + rest % MCWT_RADIX);
      columns->out[j * columns->stride + i] = sum[0];
      columns->out[j * columns->stride + i + 1] = sum[1];
    }
  }
}

static float
lagrange_slope (int node, float position)
{
  float sum = 0;

  for (int left_out = 0; left_out < MCWT_STENCIL; left_out++) {
    float product = left_out != node ? 1 / (float) (node - left_out) : 0;

    for (int other = 0; other < MCWT_STENCIL; other++)
      if (other != node && other != left_out)
        product *= (position - (float) other) / (float) (node - other);
    sum += product;
  }
  return sum;
}

static void
reassign (const McwtPoints *points, const McwtInstants *instants, const McwtReassignment *job,
    const McwtMoves *moves)
{
  const ptrdiff_t sources = job->sources;

  for (ptrdiff_t i = 0, move = 0; i < instants->count; i++) {
    const float *stencil =
        points->values + (instants->points[i] - MCWT_STENCIL_BEFORE) * points->pitch;
    float weights[MCWT_STENCIL], slopes[MCWT_STENCIL];

    for (int k = 0; k < MCWT_STENCIL; k++) {
      weights[k] = lagrange_weight (k, MCWT_STENCIL_BEFORE + instants->fractions[i]);
      slopes[k] = lagrange_slope (k, MCWT_STENCIL_BEFORE + instants->fractions[i]);
    }
    for (ptrdiff_t source = 0; source < sources; source++, move++) {
      const float *constants = job->constants + source;
      float c[2] = { 0, 0 }, d[2] = { 0, 0 };
      float energy, detuning, delay, position;
      int column;

      for (int k = 0; k < MCWT_STENCIL; k++) {
        float z[2] = { stencil[k * points->pitch + 2 * source],
          stencil[k * points->pitch + 2 * source + 1] };

        turn (z, job->turns + 2 * source, points->pitch, k);
        for (int part = 0; part < 2; part++) {
          c[part] += weights[k] * z[part];
          d[part] += slopes[k] * z[part];
        }
      }
      energy = c[0] * c[0] + c[1] * c[1];
      detuning = (d[1] * c[0] - d[0] * c[1]) / energy * constants[MCWT_SOURCE_SIGMA * sources];
      delay = (d[0] * c[0] + d[1] * c[1]) / energy * constants[MCWT_SOURCE_SIGMA * sources];
      if (!(hypotf (detuning, delay) <= MCWT_MAX_MOVE))
        energy = detuning = delay = 0;

      position = constants[MCWT_SOURCE_POSITION * sources] +
          job->per_log * log1pf (detuning * constants[MCWT_SOURCE_BANDWIDTH * sources]);
      column = instants->columns[i] +
          (int) floorf (instants->phases[i] + delay * constants[MCWT_SOURCE_COLUMNS * sources]);
      moves->energies[move] = column >= 0 ? energy * constants[MCWT_SOURCE_ENERGY * sources] : 0;
      moves->positions[move] = MCWT_CLAMP (position, 0, job->top);
      moves->columns[move] = ((column + job->first_slot) & job->ring_mask) * job->bins;
    }
  }
}

static void
deposit (float *bins, const McwtMoves *moves, int count)
{
  for (int i = 0; i < count; i++) {
    const float below = floorf (moves->positions[i]);
    const float upper = moves->energies[i] * (moves->positions[i] - below);
    float *bin = bins + 2 * (moves->columns[i] + (ptrdiff_t) below);

    bin[0] += moves->energies[i] - upper;
    bin[1] += upper;
  }
}

static void
collect (float *out, const float *bins, int count)
{
  for (ptrdiff_t i = 0; i < count; i++)
    out[i] += bins[2 * i + 1] + bins[2 * i + 2];
}

static void
blend (float *out, const float *in, const McwtBlend *blends, int count)
{
  for (int row = 0; row < count; row++) {
    const McwtBlend *block = &blends[row / MCWT_LANES];
    float sum = 0;

    for (int k = 0; k < block->count; k++)
      sum += block->weights[k * MCWT_LANES + row % MCWT_LANES] * in[block->first + k];
    out[row] = fmaxf (sum, 0);
  }
}

static void
measure (const McwtMeasurement *job)
{
  for (int j = 0; j < job->columns; j++) {
    double total = 0;

    for (int i = 0; i < job->width; i++) {
      float x = job->values[j * job->stride + i];

      if (job->square)
        x *= x;
      job->row_sums[i] += x;
      total += (double) x * job->weights[i];
    }
    job->column_sums[j * job->column_stride] = (float) fmin (total, FLT_MAX);
  }
}

static void
power (float *out, const float *coefficients, int count)
{
  for (int i = 0; i < count; i++, coefficients += 2)
    out[i] = (coefficients[0] * coefficients[0] + coefficients[1] * coefficients[1]) / 2;
}

static void
add_scaled (float *out, const float *in, float factor, int count)
{
  for (int i = 0; i < count; i++)
    out[i] += factor * in[i];
}

static void
weigh (float *out, const float *in, const float *weights, int count)
{
  for (int i = 0; i < count; i++)
    out[i] = fminf (in[i] * weights[i], FLT_MAX);
}

static void
amplitude (float *out, const float *in, int count)
{
  for (int i = 0; i < count; i++)
    out[i] = sqrtf (2 * in[i]);
}

static void
decibels (float *out, const float *in, float factor, float lowest, int count)
{
  for (int i = 0; i < count; i++)
    out[i] = fmaxf (10 * log10f (fmaxf (factor * in[i], FLT_MIN)), lowest);
}

const McwtKernels mcwt_kernels_plain = {
  .name = "plain",
  .lanes = 1,
  .batch = 1,
  .admit = admit,
  .halve = halve,
  .split = split,
  .convolve = convolve,
  .fold = fold,
  .keep = keep,
  .pool_mean = pool_mean,
  .pool_max = pool_max,
  .sample = sample,
  .reassign = reassign,
  .deposit = deposit,
  .collect = collect,
  .blend = blend,
  .measure = measure,
  .power = power,
  .add_scaled = add_scaled,
  .weigh = weigh,
  .amplitude = amplitude,
  .decibels = decibels,
};
