/* Every vector kernel that this processor runs against its plain twin, on the same random input.
 * Outputs start alike and are compared whole, so a stray write fails too. */
#include "lib/kernels/kernels.h"
#include "drive.h"
#include "tap.h"
#include <math.h>
#include <string.h>

#define SIZE 24576
#define ROUNDS 60

static float in[SIZE], other[SIZE];

/* Calls one kernel with arguments drawn from `random`. */
typedef void (*Call) (const McwtKernels *kernels, Random *random, float *out);

static void
compare (Call call, double low, double high, double tolerance)
{
  static float want[SIZE], got[SIZE];

  for (int round = 0; round < ROUNDS; round++) {
    Random random = { (uint64_t) round };

    for (int i = 0; i < SIZE; i++) {
      in[i] = (float) random_between (&random, low, high);
      other[i] = (float) random_between (&random, -1, 1);
    }
    for (int set = 0; mcwt_kernels_at (set); set++) {
      Random arguments = random;

      memcpy (set ? got : want, other, sizeof other);
      call (mcwt_kernels_at (set), &arguments, set ? got : want);
      for (int i = 0; set && i < SIZE; i++)
        if (!(fabsf (got[i] - want[i]) <= tolerance))
          EXPECT (false, "%s, round %d: [%d] is %.9g, not %.9g", mcwt_kernels_at (set)->name, round,
              i, got[i], want[i]);
    }
  }
}

#define KERNEL_TEST(name, low, high, tolerance) \
  static void call_##name (const McwtKernels *kernels, Random *random, float *out); \
  static void test_##name (void) \
  { \
    compare (call_##name, low, high, tolerance); \
  } \
  static void call_##name (const McwtKernels *kernels, Random *random, float *out)

KERNEL_TEST (sanitise, -1, 1, 0)
{
  const float odd[] = { 0.5f, NAN, -INFINITY, -1e30f };
  const int stride = random_int (random, 1, 9);
  const int count = random_int (random, 1, 100);
  const int spoilt = random_int (random, 0, count - 1) * stride;

  in[spoilt] = odd[random_int (random, 0, 3)];
  out[SIZE - 1] = (float) kernels->sanitise (out, in, stride, count);
}

KERNEL_TEST (decimate, -1, 1, 5e-6)
{
  kernels->decimate (out, in + MCWT_HALFBAND_REACH, random_int (random, 1, 1200), other);
}

KERNEL_TEST (split, -1, 1, 0)
{
  const int branches = random_int (random, 1, 13);

  kernels->polyphase_split (out, 304, in, random_int (random, 1, 300), branches);
}

KERNEL_TEST (convolve, -0.2, 0.2, 1e-5)
{
  int offsets[2 * 41];
  const int count = random_int (random, 1, 130);
  const int reach = random_int (random, 1, 40);
  const McwtConvolution job = { in, offsets, other, reach, (McwtForm) random_int (random, 0, 1) };
  const ptrdiff_t pitch = 32;

  for (int i = 0; i < COUNT_OF (offsets); i++)
    offsets[i] = random_int (random, 0, 1000);
  kernels->convolve (&job, count, out, pitch);
  memset (out + count * pitch, 0, (MCWT_LANES - 1) * pitch * sizeof *out); /* may hold junk */
}

KERNEL_TEST (real_fft_post_and_collect, -1, 1, 1e-6)
{
  kernels->real_fft_post (out, in, other, MCWT_LANES / 2 * random_int (random, 1, 40));
  kernels->collect (out + 6000, in, random_int (random, 1, 100));
}

KERNEL_TEST (synthesise, -0.02, 0.02, 1e-6)
{
  static _Alignas(64) float work[(MCWT_LONGEST_SEGMENT + MCWT_FFT_RADIX) * 2 * MCWT_LANES];
  static float twiddles[MCWT_LONGEST_SEGMENT][2],
      of_band[MCWT_LONGEST_SEGMENT / 8][MCWT_FFT_RADIX][2];
  const int size = MCWT_SHORTEST_SEGMENT << random_int (random, 0, 3);
  const ptrdiff_t pitch = (ptrdiff_t) 2 * MCWT_LANES;
  McwtSynthesis job = { in, { .gains = other, of_band[0][0] }, .size = size,
    .twiddles = twiddles[0], .work = work };

  job.band.first = random_int (random, 0, 1000);
  job.band.count = size / 2 * random_int (random, 2, 5);
  job.rows = random_int (random, 1, MCWT_LANES);
  job.count = random_int (random, 1, size);
  job.form = (McwtForm) random_int (random, 0, 1);
  for (int k = 0; k < size; k++) {
    twiddles[k][0] = (float) cos (TAU * k / size);
    twiddles[k][1] = (float) sin (TAU * k / size);
  }
  for (int k = 0; k < size / 8; k++)
    for (int t = 0; t < MCWT_FFT_RADIX; t++)
      memcpy (of_band[k][t], twiddles[(job.band.first + k) * t % size], sizeof *twiddles);
  kernels->synthesise (&job, out, pitch);
  for (int t = 0; t < job.count; t++) {
    for (int row = job.rows; row < MCWT_LANES; row++) {
      float *junk = out + t * pitch + mcwt_row_offset (job.form, row);

      junk[0] = junk[MCWT_LANES] = 0;
    }
  }
}

/* Coefficients whose carriers advance by up to `largest` from node to node. */
static McwtSubband
random_coefficients (int rows, int64_t spacing, double largest)
{
  enum {
    ROWS = 32,
    ENTRIES = MCWT_PHASOR_DIGITS + 4 * MCWT_RADIX
  };
  static float phasors[ROWS / MCWT_LANES][ENTRIES][2][MCWT_LANES];

  for (int entry = 0; entry < ENTRIES; entry++) {
    const int digit = entry - MCWT_PHASOR_DIGITS;
    const double intervals = entry < MCWT_PHASOR_MIDDLE ? MCWT_NODES_BEFORE - entry
        : digit < 0
        ? MCWT_NODES_BEFORE + 0.5 - (entry - MCWT_PHASOR_MIDDLE)
        : digit % MCWT_RADIX * ldexp (1, digit / MCWT_RADIX * MCWT_DIGIT_BITS) / (double) spacing;

    for (int i = 0; i < ROWS; i++) {
      phasors[i / MCWT_LANES][entry][0][i % MCWT_LANES] =
          (float) cos (intervals * largest * other[i]);
      phasors[i / MCWT_LANES][entry][1][i % MCWT_LANES] =
          (float) sin (intervals * largest * other[i]);
    }
  }
  return (McwtSubband){ in, (ptrdiff_t) 2 * ROWS, rows, spacing, phasors[0][0][0], ENTRIES };
}

static McwtInstants
random_instants (Random *random)
{
  McwtInstants instants = { .count = random_int (random, 1, 40) };

  for (int i = 0; i < instants.count; i++) {
    instants.nodes[i] = random_int (random, 2, 200);
    instants.fractions[i] = (float) random_between (random, 0, 1);
    instants.columns[i] = random_int (random, -3, 9);
    instants.offsets[i] = (float) random_between (random, 0, 1);
  }
  return instants;
}

/* Nodes near 1 + j keep the quotients well-conditioned. A few sources are dropped. */
KERNEL_TEST (reassign, 0.8, 1.2, 2e-4)
{
  static float constants[MCWT_SOURCE_CONSTANTS * 32];
  const McwtInstants instants = random_instants (random);
  const McwtSubband subband = random_coefficients (32, 1, 0.1);
  const McwtReassignment job = { 32, constants, 7, .spreads = random_int (random, 0, 1) };

  for (int i = 0; i < COUNT_OF (constants); i++)
    constants[i] = (float) random_between (random, 0.1, i / 32 == MCWT_SOURCE_BANDWIDTH ? 0.2 : 2);
  constants[MCWT_SOURCE_SIGMA * 32 + 21] = 1e6f;

  kernels->reassign (&subband, &instants, &job, (McwtMove *) (void *) out);
}

/* Times are exact in binary and do not spread by much, so that no rounding changes a column. */
KERNEL_TEST (deposit, 0, 1, 2e-5)
{
  static McwtMove moves[2 * MCWT_INSTANTS];
  const McwtInstants instants = random_instants (random);
  const McwtReassignment job = { 32, .spreads = random_int (random, 0, 1), .bins = 50,
    .column_move = 4, .first_slot = random_int (random, 0, 31), .ring_mask = 31 };

  for (int i = 0; i < COUNT_OF (moves) * MCWT_LANES; i++) {
    McwtMove *move = &moves[i / MCWT_LANES];
    const int lane = i % MCWT_LANES;

    move->energy[lane] = in[i];
    move->position[lane] = (float) random_between (random, -3, 53);
    move->time[lane] = (float) random_int (random, -2, 2) + 0.5f;
    for (int side = 0; side < 2; side++) {
      move->sides[side][0][lane] = side && i % 5 == 0 ? 3 : 0;
      move->sides[side][1][lane] = (float) random_int (random, -7, 7) * (float) (i % 3);
    }
  }
  kernels->deposit (out, &instants, &job, moves);
}

static McwtColumns
random_columns (Random *random, int64_t spacing, float *out)
{
  McwtColumns columns = { .stride = 50 };

  columns.out = out;
  columns.start = random_int (random, 2 * (int) spacing, 5 * (int) spacing);
  columns.hop = (int64_t) random_log (random, 1, 30.0 * (double) spacing);
  columns.count =
      random_int (random, 1, (int) fmin (150, 300.0 * (double) spacing / (double) columns.hop));
  return columns;
}

KERNEL_TEST (pool, 0, 1, 1e-6)
{
  const int width = random_int (random, 1, 48);
  const McwtSubband subband = { in, 48, width, .spacing = (int64_t) random_log (random, 1, 200) };
  const McwtColumns mean = random_columns (random, subband.spacing, out);
  const McwtColumns max = random_columns (random, subband.spacing, out + SIZE / 2);

  kernels->pool_mean (&subband, &mean);
  kernels->pool_max (&subband, &max);
}

KERNEL_TEST (passband_power, -0.2, 0.2, 1e-6)
{
  const int first = random_int (random, 0, 1000);

  kernels->passband_power (
      in, &(McwtPassband){ first, MCWT_LANES * random_int (random, 1, 20), .gains = other }, out);
}

KERNEL_TEST (add_line, 0, 1, 5e-7)
{
  const int length = random_int (random, 4, 200), rows = random_int (random, 1, 48);
  const McwtColumns columns = { 1, 2, length / 2, out, .stride = 50 };

  kernels->add_line (in, in + 100, length, &columns, rows);
}

KERNEL_TEST (sample, -1, 1, 5e-6)
{
  const int rows = random_int (random, 1, 24);
  const McwtSubband subband =
      random_coefficients (rows, INT64_C (1) << random_int (random, 0, 14), 3);
  McwtColumns columns = random_columns (random, subband.spacing, out);

  /* Every column on a node. */
  if (rows % 3 == 0)
    columns = (McwtColumns){ 3 * subband.spacing, 2 * subband.spacing, 90, out, .stride = 50 };
  columns.as_power = random_int (random, 0, 1);
  kernels->sample (&subband, &columns);
  columns.out += SIZE / 2;
  kernels->copy (&subband, &columns);
}

KERNEL_TEST (sample_every, -1, 1, 5e-6)
{
  const int rows = random_int (random, 1, 24);
  const McwtSubband subband =
      random_coefficients (rows, INT64_C (1) << random_int (random, 0, 9), 3);
  McwtColumns columns = random_columns (random, subband.spacing, out);

  columns.hop = 1;
  columns.count = random_int (random, 1, 320);
  columns.as_power = random_int (random, 0, 1);
  kernels->sample_every (&subband, &columns);
}

/* Buffers and messages cut pieces anywhere. */
KERNEL_TEST (sample_every_in_pieces, -1, 1, 0)
{
  static float pieces[100 * 40];
  const McwtSubband subband = random_coefficients (20, INT64_C (1) << random_int (random, 0, 7), 3);
  McwtColumns columns = { 2 * subband.spacing, 1, 100, out, .stride = 40 };

  kernels->sample_every (&subband, &columns);
  for (ptrdiff_t done = 0; done < 100; done += columns.count, columns.start += columns.count) {
    columns.count = random_int (random, 1, (int) fmin (40, 100 - (double) done));
    columns.out = pieces + 40 * done;
    kernels->sample_every (&subband, &columns);
  }
  for (int i = 0; i < COUNT_OF (pieces); i++) {
    EXPECT (pieces[i] == out[i], "%s differs at %d", kernels->name, i);
    out[i] = 0; /* the twins are compared above */
  }
}

KERNEL_TEST (upsample, -0.7, 0.7, 5e-6)
{
  const int rows = 16 * random_int (random, 1, 2);
  const McwtSubband subband =
      random_coefficients (rows, random_int (random, 2, MCWT_MAX_UPSAMPLING), 3);

  kernels->upsample (&subband, random_int (random, 1, 20), out, 40);
}

static McwtScaleInterpolation
random_scale_interpolation (Random *random, int count)
{
  static McwtScaleWeights tiles[5];
  McwtScaleInterpolation job = { tiles, .in = in, .first = 3, .pitch = 70 };

  for (int i = 0, first = 3, end = 0; i < count; i++) {
    first += random_int (random, 0, 16);
    end = (int) fmax (end, first + random_int (random, 1, 20));
    tiles[i] = (McwtScaleWeights){ first, end - first, other + (ptrdiff_t) 400 * i };
  }
  job.rows = random_int (random, 1, count * MCWT_LANES);
  return job;
}

KERNEL_TEST (average, 0, 1, 2e-7)
{
  const int spectra = random_int (random, 1, 16), signals = random_int (random, 2, 5);

  kernels->average (out, in, spectra, signals, random_int (random, 1, 100));
}

KERNEL_TEST (interpolate_scale, 0, 1, 2e-6)
{
  const McwtScaleInterpolation job = random_scale_interpolation (random, 5);

  kernels->interpolate_scale (&job, random_int (random, 1, 20), out, 90);
}

KERNEL_TEST (compare, -1, 1, 5e-6)
{
  const int width = MCWT_LANES * random_int (random, 1, 2);
  const McwtSubband later = { in, 64, .rows = width }, first = { in + 9000, 80, .rows = width };

  kernels->cross_products (&later, &first, random_int (random, 1, 100), out, width);
  kernels->smooth (out + 20000, in + 10000, 300, other, random_int (random, 0, 30), width);
}

KERNEL_TEST (measure, -1, 1, 5e-6)
{
  McwtMeasurement job = { .values = in, .stride = 101, .weights = other, .column_stride = 3 };

  job.columns = random_int (random, 1, 15);
  job.width = random_int (random, 1, 100);
  job.square = random_int (random, 0, 1);
  job.row_sums = out;
  job.column_sums = out + 200;
  kernels->measure (&job);
}

KERNEL_TEST (arithmetic, 0, 1, 2e-7)
{
  const int count = random_int (random, 1, 100);

  kernels->add_scaled (out + 200, in, 0.3f, count);
  kernels->add_ramp (out, in, 0.003f, count);
  kernels->multiply (out + 400, in, other, count);
  kernels->amplitude (out + 600, in, count);
}

KERNEL_TEST (decibels, -45, 35, 1e-4)
{
  const int count = random_int (random, 1, 300);

  for (int i = 0; i < count; i++)
    out[i] = i % 9 ? powf (10, in[i]) : 0;
  kernels->decibels (out, out, 2, -200, count);
}

static void
test_a_vector_set_is_the_default (void)
{
  EXPECT (mcwt_kernels_best ()->lanes >= 4, "the default is %s", mcwt_kernels_best ()->name);
}

int
main (int argc, char **argv)
{
  const TapTest tests[] = {
    TAP_TEST (test_sanitise),
    TAP_TEST (test_decimate),
    TAP_TEST (test_split),
    TAP_TEST (test_convolve),
    TAP_TEST (test_real_fft_post_and_collect),
    TAP_TEST (test_synthesise),
    TAP_TEST (test_reassign),
    TAP_TEST (test_deposit),
    TAP_TEST (test_pool),
    TAP_TEST (test_passband_power),
    TAP_TEST (test_add_line),
    TAP_TEST (test_sample),
    TAP_TEST (test_sample_every),
    TAP_TEST (test_sample_every_in_pieces),
    TAP_TEST (test_upsample),
    TAP_TEST (test_average),
    TAP_TEST (test_interpolate_scale),
    TAP_TEST (test_compare),
    TAP_TEST (test_measure),
    TAP_TEST (test_arithmetic),
    TAP_TEST (test_decibels),
    TAP_TEST (test_a_vector_set_is_the_default),
  };

  return tap_main (tests, COUNT_OF (tests), argc, argv);
}
