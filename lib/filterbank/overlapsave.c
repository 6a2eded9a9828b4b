#include "overlapsave.h"

#include <string.h>

typedef struct {
  float *spectrum; /* complex, and then zeros: a band may end beyond Nyquist */
  float *work;     /* for the forward FFT, and then for the inverse ones */
} Buffers;

static int
fft_size (const McwtGroupPlan *plan)
{
  return plan->segment * plan->step;
}

static int64_t
zeros_size (const McwtGroupPlan *plan)
{
  return INT64_C (2) * plan->segment + MCWT_LANES;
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
          (plan->segment + MCWT_FFT_RADIX) * INT64_C (2) * MCWT_LANES);
}

bool
mcwt_overlap_save_reserve (McwtOverlapSave *self, const McwtGroupPlan *plan, McwtArena *arena)
{
  const McwtConfig *config = plan->needs->config;
  const int64_t size = plan->segment;

  *self = (McwtOverlapSave){ config, .plan = plan };
  self->bands =
      mcwt_arena_take (arena, mcwt_ceil_div (plan->convolved, MCWT_LANES), sizeof (McwtPassband));
  for (int row = 0; self->bands && row < plan->convolved; row += MCWT_LANES) {
    McwtPassband *band = &self->bands[row / MCWT_LANES];

    *band = mcwt_group_passband (plan, row);
    mcwt_arena_reserve (arena, &band->gains, (int64_t) band->count * MCWT_LANES);
    mcwt_arena_reserve (arena, &band->twiddles, 2 * size);
  }
  mcwt_real_fft_reserve (&self->forward, fft_size (plan), 1, config->kernels, arena);
  mcwt_arena_reserve (arena, &self->twiddles, 2 * size);
  return !arena->failed;
}

/* A Gaussian at even steps is a running product, which spares most of the set-up's time. */
static void
design_row (const McwtGroupPlan *plan, int row, const McwtPassband *band)
{
  const double centre = mcwt_group_bin (plan, plan->frequencies[row]);
  const double per_bin = mcwt_omega (plan->needs->config, plan->frequencies[row]) / centre;
  const int first = (int) fmax (ceil (centre - 7 / per_bin), band->first);
  const int last = (int) fmin (centre + 7 / per_bin, band->first + band->count - 1);
  const double z = (first - centre) * per_bin;
  const double curvature = exp (-per_bin * per_bin);
  double gain = mcwt_group_gain (plan) * exp (-0.5 * z * z);
  double ratio = exp (-per_bin * (z + per_bin / 2));

  for (int bin = first; bin <= last; bin++) {
    band->gains[(bin - band->first) * MCWT_LANES + row % MCWT_LANES] = (float) gain;
    gain *= ratio;
    ratio *= curvature;
  }
}

void
mcwt_design_gains (const McwtGroupPlan *plan, int first_row, const McwtPassband *band)
{
  for (int row = first_row; row < MCWT_MIN (first_row + MCWT_LANES, plan->convolved); row++)
    design_row (plan, row, band);
}

/* e^(2πj k / size) */
static void
design_twiddles (float *twiddles, int size)
{
  for (int k = 0; k < size; k++) {
    *twiddles++ = (float) cos (2 * MCWT_PI * k / size);
    *twiddles++ = (float) sin (2 * MCWT_PI * k / size);
  }
}

static void
gather_twiddles (const McwtPassband *band, const float *twiddles, ptrdiff_t size)
{
  for (ptrdiff_t k = 0; k < size / MCWT_FFT_RADIX; k++)
    for (ptrdiff_t t = 0; t < MCWT_FFT_RADIX; t++)
      memcpy (band->twiddles + 2 * (k * MCWT_FFT_RADIX + t),
          twiddles + 2 * ((band->first + k) * t & (size - 1)), 2 * sizeof (float));
}

bool
mcwt_overlap_save_init (McwtOverlapSave *self, float *scratch)
{
  const int size = self->plan->segment;

  design_twiddles (self->twiddles, size);
  for (int row = 0; row < self->plan->convolved; row += MCWT_LANES) {
    mcwt_design_gains (self->plan, row, &self->bands[row / MCWT_LANES]);
    gather_twiddles (&self->bands[row / MCWT_LANES], self->twiddles, size);
  }
  return mcwt_real_fft_init (
      &self->forward, NULL, 1.0 / fft_size (self->plan), buffers_in (self->plan, scratch).work);
}

void
mcwt_overlap_save_clear (McwtOverlapSave *self)
{
  mcwt_real_fft_clear (&self->forward);
}

void
mcwt_overlap_save_run (const McwtOverlapSave *self, const McwtDelayLine *level, int64_t first,
    float *scratch, float *out, ptrdiff_t pitch)
{
  const McwtKernels *kernels = self->config->kernels;
  const McwtGroupPlan *plan = self->plan;
  const Buffers buffers = buffers_in (plan, scratch);
  const int64_t start = first * plan->step + plan->origin;
  const int before = plan->overlap * plan->step, after = fft_size (plan) - before;
  McwtSynthesis job = { buffers.spectrum, .size = plan->segment, .twiddles = self->twiddles,
    .work = buffers.work, .count = mcwt_group_outputs (plan), .form = mcwt_group_form (plan) };

  /* What precedes the outputs wraps around to the end, so that they come first. */
  memcpy (
      buffers.work, mcwt_delay_line_read (level, start, after), (size_t) after * sizeof (float));
  memcpy (buffers.work + after, mcwt_delay_line_read (level, start - before, before),
      (size_t) before * sizeof (float));
  mcwt_real_fft_run (&self->forward, buffers.work, buffers.spectrum);
  memset (buffers.spectrum + fft_size (plan), 0, (size_t) zeros_size (plan) * sizeof (float));

  for (int row = 0; row < plan->convolved; row += MCWT_LANES) {
    job.band = self->bands[row / MCWT_LANES];
    job.rows = MCWT_MIN (plan->convolved - row, MCWT_LANES);
    kernels->synthesise (&job, out + mcwt_row_offset (job.form, row), pitch);
  }
}
