/* The kernels in plain C: their definition, and the twin that the vector versions are tested on. */
#include "kernels.h"

#include "doubles.h"
#include "lib/support/arith.h"
#include <complex.h>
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
store_point (float *point, McwtPointForm form, ptrdiff_t row, float re, float im)
{
  point += mcwt_point_index (form, row);
  if (form == MCWT_POINT_POWER) {
    point[0] = re * re + im * im;
  } else {
    point[0] = re;
    point[mcwt_point_im_offset (form)] = im;
  }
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
      store_point (out, job->form, row, re, im);
    }
  }
}

static void
untangle (float *out, const float *in, const float *weights, int count)
{
  for (ptrdiff_t k = 0; k < count; k++) {
    const float *z = in + 2 * k, *mirror = in + 2 * (count - k);
    const float *a = weights + 2 * k, *b = weights + 2 * (count + k);

    out[2 * k] = a[0] * z[0] - a[1] * z[1] + b[0] * mirror[0] + b[1] * mirror[1];
    out[2 * k + 1] = a[0] * z[1] + a[1] * z[0] - b[0] * mirror[1] + b[1] * mirror[0];
  }
}

static void
synthesise (const McwtSynthesis *job, float *out, ptrdiff_t pitch)
{
  for (int t = 0; t < job->count; t++, out += pitch) {
    double re[MCWT_LANES] = { 0 }, im[MCWT_LANES] = { 0 };

    for (ptrdiff_t i = 0; i < job->band.count; i++) {
      const ptrdiff_t bin = job->band.first + i;
      const float *z = job->spectrum + 2 * bin;
      const float *w = job->twiddles + 2 * ((bin * t & (job->size - 1)) * MCWT_BLOCK_RADIX + 1);

      for (int row = 0; row < MCWT_LANES; row++) {
        re[row] += job->band.gains[i * MCWT_LANES + row] * (z[0] * w[0] - z[1] * w[1]);
        im[row] += job->band.gains[i * MCWT_LANES + row] * (z[0] * w[1] + z[1] * w[0]);
      }
    }
    for (ptrdiff_t row = 0; row < job->rows; row++)
      store_point (out, job->form, row, (float) re[row], (float) im[row]);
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

/* An entry of a row's turns. */
static float complex
turn_of (const McwtPoints *points, McwtPointForm form, ptrdiff_t row, int64_t entry)
{
  const float *cosine = mcwt_turns_at (points, form == MCWT_POINT_PAIRS ? 2 * row + 1 : row) +
      entry * MCWT_TURN_FLOATS;

  return cosine[0] + I * cosine[MCWT_LANES];
}

/* A row at node `k` of the stencil around a point, at baseband. */
static float complex
node_of (const McwtPoints *points, McwtPointForm form, ptrdiff_t row, int64_t point, int k)
{
  const float *re = points->values + (point - MCWT_STENCIL_BEFORE + k) * points->pitch +
      mcwt_point_index (form, row);

  return (re[0] + I * re[mcwt_point_im_offset (form)]) * turn_of (points, form, row, k);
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

/* A row at baseband, `offset` samples after a point. */
static float complex
interpolate (const McwtPoints *points, McwtPointForm form, int row, int64_t point, float offset)
{
  const float position = MCWT_STENCIL_BEFORE + offset / (float) points->spacing;
  float complex sum = 0;

  for (int k = 0; k < MCWT_STENCIL; k++)
    sum += lagrange_weight (k, position) * node_of (points, form, row, point, k);
  return sum;
}

/* The same from the parabola through three instants of the sample's run. */
static float complex
interpolate_in_run (const McwtPoints *points, int row, int64_t point, int64_t offset)
{
  const float from_middle = (float) (offset % MCWT_RADIX) - (MCWT_RADIX - 1) / 2.0f;
  const float middle = (float) offset - from_middle;
  const float x = from_middle / MCWT_PARABOLA_NODE;

  return x * (x - 1) / 2 *
      interpolate (points, MCWT_POINT_PAIRS, row, point, middle - MCWT_PARABOLA_NODE) +
      (1 - x * x) * interpolate (points, MCWT_POINT_PAIRS, row, point, middle) +
      x * (x + 1) / 2 *
      interpolate (points, MCWT_POINT_PAIRS, row, point, middle + MCWT_PARABOLA_NODE);
}

static void
sample_columns (const McwtPoints *points, const McwtColumns *columns, bool parabolas)
{
  for (int j = 0; j < columns->count; j++) {
    const int64_t position = columns->start + j * columns->hop;
    const int64_t point = position / points->spacing, offset = position % points->spacing;

    for (int row = 0; 2 * row < points->width; row++) {
      float complex z = parabolas
          ? interpolate_in_run (points, row, point, offset)
          : interpolate (points, MCWT_POINT_PAIRS, row, point, (float) offset);

      for (int64_t rest = offset, table = MCWT_STENCIL; rest;
           rest /= MCWT_RADIX, table += MCWT_RADIX)
        z *= turn_of (points, MCWT_POINT_PAIRS, row, table + rest % MCWT_RADIX);
      store_point (
          columns->out + j * columns->stride, MCWT_POINT_PAIRS, row, crealf (z), cimagf (z));
    }
  }
}

static void
sample (const McwtPoints *points, const McwtColumns *columns)
{
  sample_columns (points, columns, false);
}

static void
sample_all (const McwtPoints *points, const McwtColumns *columns)
{
  sample_columns (points, columns, points->spacing > MCWT_RADIX);
}

static void
upsample (const McwtPoints *points, int count, float *out, ptrdiff_t pitch)
{
  for (int64_t t = 0; t < count * points->spacing; t++, out += pitch) {
    for (int row = 0; 2 * row < points->width; row++) {
      const float complex z = interpolate (points, MCWT_POINT_PLANES, row,
          MCWT_STENCIL_BEFORE + t / points->spacing, (float) (t % points->spacing));

      store_point (out, MCWT_POINT_POWER, row, crealf (z), cimagf (z));
    }
  }
}

/* Lagrange's weight of a node, and its first and second derivative. */
static void
lagrange_derivatives (int node, float position, float out[3])
{
  out[0] = 1;
  out[1] = out[2] = 0;
  for (int other = 0; other < MCWT_STENCIL; other++) {
    const float slope = other != node ? 1 / (float) (node - other) : 0;
    const float factor = other != node ? (position - (float) other) * slope : 1;

    out[2] = out[2] * factor + 2 * out[1] * slope;
    out[1] = out[1] * factor + out[0] * slope;
    out[0] *= factor;
  }
}

/* `c` is a source's coefficient at baseband, and its two derivatives by points. */
static void
move_source (
    const McwtReassignment *job, int source, const float complex c[3], float phase, McwtMove *move)
{
  const int lane = source % MCWT_LANES;
  const float power = crealf (c[0] * conjf (c[0]));
  float k[MCWT_SOURCE_CONSTANTS];
  float complex slope, variance;
  float rise, run;
  bool kept;

  for (int i = 0; i < MCWT_SOURCE_CONSTANTS; i++)
    k[i] = job->constants[i * job->sources + source];
  /* By σ, the slope of ln C is j R. For a Gaussian wavelet, how the destination changes with the
   * source's time and frequency follows from 1 + (ln C)'' alone. */
  slope = c[1] * conjf (c[0]) * (k[MCWT_SOURCE_SIGMA] / power);
  variance = 1 + c[2] * conjf (c[0]) * (k[MCWT_SOURCE_SIGMA] / power) * k[MCWT_SOURCE_SIGMA] -
      slope * slope;
  kept = cabsf (slope) <= MCWT_MAX_MOVE;
  if (!kept)
    slope = variance = 0;

  move->energy[lane] = kept ? power * k[MCWT_SOURCE_ENERGY] : 0;
  move->position[lane] =
      k[MCWT_SOURCE_POSITION] + job->per_log * log1pf (cimagf (slope) * k[MCWT_SOURCE_BANDWIDTH]);
  move->time[lane] = phase + crealf (slope) * k[MCWT_SOURCE_COLUMNS];
  if (!job->spreads)
    return;

  rise = k[MCWT_SOURCE_BANDWIDTH] * job->per_log;
  /* No part may move further than the whole could. */
  run = k[MCWT_SOURCE_COLUMNS] *
      fminf (2 * (MCWT_MAX_MOVE - fabsf (crealf (slope))) /
              (fabsf (crealf (variance)) * k[MCWT_SOURCE_LENGTH] +
                  fabsf (cimagf (variance)) * k[MCWT_SOURCE_HEIGHT] + 1e-20f),
          1);
  move->sides[0][0][lane] = crealf (variance) * k[MCWT_SOURCE_LENGTH] * run;
  move->sides[0][1][lane] = cimagf (variance) * k[MCWT_SOURCE_LENGTH] * rise;
  move->sides[1][0][lane] = cimagf (variance) * k[MCWT_SOURCE_HEIGHT] * run;
  move->sides[1][1][lane] = (1 - crealf (variance)) * k[MCWT_SOURCE_HEIGHT] * rise;
}

static void
reassign (const McwtPoints *points, const McwtInstants *instants, const McwtReassignment *job,
    McwtMove *moves)
{
  for (int i = 0; i < instants->count; i++, moves += job->sources / MCWT_LANES) {
    float weights[MCWT_STENCIL][3];

    for (int k = 0; k < MCWT_STENCIL; k++)
      lagrange_derivatives (k, MCWT_STENCIL_BEFORE + instants->fractions[i], weights[k]);
    for (ptrdiff_t source = 0; source < job->sources; source++) {
      float complex c[3] = { 0 };

      for (int k = 0; k < MCWT_STENCIL; k++)
        for (int order = 0; order < 3; order++)
          c[order] += weights[k][order] *
              node_of (points, MCWT_POINT_PLANES, source, instants->points[i], k);
      move_source (job, (int) source, c, instants->phases[i], moves + source / MCWT_LANES);
    }
  }
}

static int
part_count (const McwtMove *move, int lane)
{
  float parts = 1;

  for (int side = 0; side < 2; side++)
    parts *= fmaxf (fmaxf (fabsf (move->sides[side][0][lane]) * MCWT_PARTS_PER_COLUMN,
                        fabsf (move->sides[side][1][lane]) * MCWT_PARTS_PER_BIN),
        1);
  return (int) fminf (parts, MCWT_MAX_PARTS);
}

static void
deposit_source (
    float *bins, const McwtReassignment *job, int origin, const McwtMove *move, int lane)
{
  const int parts = job->spreads ? part_count (move, lane) : 1;

  for (int part = 0; part < parts; part++) {
    const float number = (float) part + 0.5f;
    const float offsets[2] = { number / (float) parts - 0.5f,
      fmodf (number * MCWT_GOLDEN, 1) - 0.5f };
    float time = move->time[lane], position = move->position[lane], energy, upper;
    int column;
    float *bin;

    for (int side = 0; parts > 1 && side < 2; side++) {
      time += offsets[side] * move->sides[side][0][lane];
      position += offsets[side] * move->sides[side][1][lane];
    }
    column = origin + (int) floorf (time);
    position = fminf (fmaxf (position, 0), (float) (job->bins - 1));
    energy = column >= 0 ? move->energy[lane] / (float) parts : 0;
    upper = energy * (position - floorf (position));
    bin = bins +
        2 *
            ((ptrdiff_t) ((column + job->first_slot) & job->ring_mask) * job->bins +
                (int) position);
    bin[0] += energy - upper;
    bin[1] += upper;
  }
}

static void
deposit (
    float *bins, const McwtInstants *instants, const McwtReassignment *job, const McwtMove *moves)
{
  for (int i = 0; i < instants->count * job->sources; i++)
    deposit_source (
        bins, job, instants->columns[i / job->sources], &moves[i / MCWT_LANES], i % MCWT_LANES);
}

static void
collect (float *out, const float *bins, int count)
{
  for (ptrdiff_t i = 0; i < count; i++)
    out[i] += bins[2 * i + 1] + bins[2 * i + 2];
}

static void
blend (const McwtBlending *job, int spectra, float *out, ptrdiff_t pitch)
{
  for (ptrdiff_t i = 0; i < spectra; i++) {
    for (int row = 0; row < job->rows; row++) {
      const McwtBlend *block = &job->blends[row / MCWT_LANES];
      float sum = 0;

      for (int k = 0; k < block->count; k++)
        sum += block->weights[k * MCWT_LANES + row % MCWT_LANES] *
            job->in[i * job->pitch + block->first - job->first + k];
      out[i * pitch + row] = fmaxf (sum, 0);
    }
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
    out[i] = factor * in[i] >= FLT_MIN ? fmaxf (10 * log10f (factor * in[i]), lowest) : lowest;
}

const McwtKernels mcwt_kernels_plain = {
  .name = "plain",
  .lanes = 1,
  .batch = 1,
  .admit = admit,
  .halve = halve,
  .split = split,
  .convolve = convolve,
  .untangle = untangle,
  .synthesise = synthesise,
  .upsample = upsample,
  .pool_mean = pool_mean,
  .pool_max = pool_max,
  .sample = sample,
  .sample_all = sample_all,
  .reassign = reassign,
  .deposit = deposit,
  .collect = collect,
  .blend = blend,
  .measure = measure,
  .sum_up = sum_up,
  .narrow = narrow,
  .power = power,
  .add_scaled = add_scaled,
  .weigh = weigh,
  .amplitude = amplitude,
  .decibels = decibels,
};
