#include "overlapsave.h"

#include <string.h>

typedef struct {
  float *spectrum; /* complex, and then zeros: a band may end beyond Nyquist */
  float *work;     /* for the forward FFT, and then for the inverse ones */
} Buffers;

static int
fft_size (const McwtGroupPlan *plan)
{
  return plan->fft_points * plan->step;
}

static int64_t
zeros_size (const McwtGroupPlan *plan)
{
  return INT64_C (2) * mcwt_plan_synthesis_size (plan) + MCWT_LANES;
}

static int64_t
spectrum_size (const McwtGroupPlan *plan)
{
  return fft_size (plan) + zeros_size (plan);
}

static Buffers
buffers_in (const McwtGroupPlan *plan, float *scratch)
{
  return (Buffers){ scratch, scratch + spectrum_size (plan) };
}

int64_t
mcwt_overlap_save_scratch_size (const McwtGroupPlan *plan)
{
  return spectrum_size (plan) +
      MCWT_MAX (mcwt_real_fft_scratch_size (fft_size (plan)),
          (mcwt_plan_synthesis_size (plan) + MCWT_BLOCK_RADIX) * INT64_C (2) * MCWT_LANES);
}

bool
mcwt_overlap_save_reserve (
    McwtOverlapSave *blocks, const McwtConfig *config, const McwtGroupPlan *plan, McwtArena *arena)
{
  const int64_t size = mcwt_plan_synthesis_size (plan);

  *blocks = (McwtOverlapSave){ config, .plan = plan,
    .bins.first = mcwt_plan_band (plan, config, 0).first };
  blocks->bands =
      mcwt_arena_take (arena, mcwt_ceil_div (plan->convolved, MCWT_LANES), sizeof (McwtBand));
  for (int row = 0; blocks->bands && row < plan->convolved; row += MCWT_LANES) {
    McwtBand *band = &blocks->bands[row / MCWT_LANES];

    *band = mcwt_plan_band (plan, config, row);
    mcwt_arena_reserve (arena, &band->gains, (int64_t) band->count * MCWT_LANES);
    mcwt_arena_reserve (arena, &band->twiddles, 2 * size / 8 * MCWT_BLOCK_RADIX);
    blocks->bins.end = MCWT_MAX (blocks->bins.end, band->first + band->count);
  }
  mcwt_real_fft_reserve (&blocks->forward, fft_size (plan), 1, config->kernels, arena);
  mcwt_arena_reserve (arena, &blocks->twiddles, 2 * size);
  blocks->bins.end =
      blocks->bins.first + mcwt_round_up (blocks->bins.end - blocks->bins.first, MCWT_LANES / 2);
  if (mcwt_plan_phases (plan) > 1)
    mcwt_arena_reserve (arena, &blocks->advance, 2 * (blocks->bins.end - blocks->bins.first));
  return !arena->failed;
}

/* A Gaussian at even steps is a running product, which spares most of the set-up's time. */
static void
design_gains (const McwtOverlapSave *blocks, int row)
{
  const McwtGroupPlan *plan = blocks->plan;
  const McwtBand *band = &blocks->bands[row / MCWT_LANES];
  const double centre = mcwt_plan_bin (plan, blocks->config, plan->frequencies[row]);
  const double per_bin = mcwt_omega (blocks->config, plan->frequencies[row]) / centre;
  const int first = (int) fmax (ceil (centre - 7 / per_bin), band->first);
  const int last = (int) fmin (centre + 7 / per_bin, band->first + band->count - 1);
  const double z = (first - centre) * per_bin;
  const double curvature = exp (-per_bin * per_bin);
  double gain = mcwt_plan_gain (plan) * exp (-0.5 * z * z);
  double ratio = exp (-per_bin * (z + per_bin / 2));

  for (int bin = first; bin <= last; bin++) {
    band->gains[(bin - band->first) * MCWT_LANES + row % MCWT_LANES] = (float) gain;
    gain *= ratio;
    ratio *= curvature;
  }
}

/* e^(2πj k / size) for each k of `bins`. */
static void
design_twiddles (float *twiddles, McwtRange bins, int size)
{
  for (int64_t k = bins.first; k < bins.end; k++) {
    *twiddles++ = (float) cos (2 * MCWT_PI * (double) k / size);
    *twiddles++ = (float) sin (2 * MCWT_PI * (double) k / size);
  }
}

static void
gather_twiddles (const McwtBand *band, const float *twiddles, ptrdiff_t size)
{
  for (ptrdiff_t k = 0; k < size / 8; k++)
    for (ptrdiff_t t = 0; t < MCWT_BLOCK_RADIX; t++)
      memcpy (band->twiddles + 2 * (k * MCWT_BLOCK_RADIX + t),
          twiddles + 2 * ((band->first + k) * t & (size - 1)), 2 * sizeof (float));
}

bool
mcwt_overlap_save_init (McwtOverlapSave *blocks, float *scratch)
{
  const int size = mcwt_plan_synthesis_size (blocks->plan);

  for (int row = 0; row < blocks->plan->convolved; row++)
    design_gains (blocks, row);
  design_twiddles (blocks->twiddles, (McwtRange){ 0, size }, size);
  if (blocks->advance)
    design_twiddles (blocks->advance, blocks->bins, blocks->plan->fft_points);
  for (int row = 0; row < blocks->plan->convolved; row += MCWT_LANES)
    gather_twiddles (&blocks->bands[row / MCWT_LANES], blocks->twiddles, size);
  return mcwt_real_fft_init (&blocks->forward, NULL, 1.0 / fft_size (blocks->plan),
      buffers_in (blocks->plan, scratch).work);
}

void
mcwt_overlap_save_clear (McwtOverlapSave *blocks)
{
  mcwt_real_fft_clear (&blocks->forward);
}

void
mcwt_overlap_save_run (const McwtOverlapSave *blocks, const McwtDelayLine *level, int64_t first,
    float *scratch, float *out, ptrdiff_t pitch)
{
  const McwtKernels *kernels = blocks->config->kernels;
  const McwtGroupPlan *plan = blocks->plan;
  const Buffers buffers = buffers_in (plan, scratch);
  const float *samples = mcwt_delay_line_at (level, first * plan->step + plan->origin);
  const int phases = mcwt_plan_phases (plan);
  const size_t before = (size_t) plan->overlap * (size_t) plan->step;
  const size_t after = (size_t) fft_size (plan) - before;
  McwtSynthesis job = { buffers.spectrum, .size = mcwt_plan_synthesis_size (plan),
    .twiddles = blocks->twiddles, .work = buffers.work, .form = plan->form };

  /* What precedes the block wraps around to the end, so that the wanted points come first. */
  memcpy (buffers.work, samples, after * sizeof *samples);
  memcpy (buffers.work + after, samples - before, before * sizeof *samples);
  mcwt_real_fft_run (&blocks->forward, buffers.work, buffers.spectrum);
  memset (buffers.spectrum + fft_size (plan), 0, (size_t) zeros_size (plan) * sizeof (float));

  for (int phase = 0; phase < phases; phase++, out += pitch) {
    if (phase > 0)
      kernels->rotate (buffers.spectrum + 2 * blocks->bins.first, blocks->advance,
          (int) (blocks->bins.end - blocks->bins.first));
    job.count = (int) mcwt_ceil_div (mcwt_plan_block (plan) - phase, phases);
    for (ptrdiff_t row = 0; row < plan->convolved; row += MCWT_LANES) {
      job.band = blocks->bands[row / MCWT_LANES];
      job.rows = (int) MCWT_MIN (plan->convolved - row, MCWT_LANES);
      kernels->synthesise (&job, out + mcwt_point_index (job.form, row), phases * pitch);
    }
  }
}
