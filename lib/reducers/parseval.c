#include "parseval.h"

#include "lib/plan/costs.h"

/* It is taken where it costs less than this share of the group's own method. */
#define WORTHWHILE 0.85
/* Both energies err by about 1e-6, so the column then errs by 0.1 %. */
#define LOUDEST_SEAM 1000
/* Subband samples that the column's ends need, beyond its length. */
#define ENDS 3

static int
fft_size (const McwtGroupPlan *plan)
{
  return plan->segment * plan->step;
}

/* The shortest period for a column of `length` samples that FFTW takes quickly. */
static int
shortest_period (const McwtGroupPlan *group, int64_t length)
{
  int period = (int) (length / group->spacing) + 2 * group->overlap + ENDS;

  while (period * group->step % MCWT_LANES || !mcwt_has_factors_up_to (period, 11))
    period++;
  return period;
}

bool
mcwt_parseval_reserve (
    McwtParseval *self, const McwtPlan *plan, int index, int64_t length, McwtArena *arena)
{
  const McwtGroupPlan *group = &plan->groups[index];
  int seam;

  if (!group->segment || group->upsampling > 1)
    return true;
  self->period = self->seam = *group;
  self->period.segment = shortest_period (group, length);
  seam = self->period.segment - (int) (length / group->spacing) + ENDS;
  for (self->seam.segment = MCWT_SHORTEST_SEGMENT; mcwt_group_outputs (&self->seam) < seam;)
    self->seam.segment *= 2;
  /* The level is kept, and known, only as far as the group's own segments reach. */
  if (self->seam.segment > group->segment ||
      mcwt_parseval_cost (&self->period, &self->seam) >
          WORTHWHILE * mcwt_method_cost (group, &plan->timing) * (double) length)
    return true;

  self->length = length;
  self->bands =
      mcwt_arena_take (arena, mcwt_ceil_div (group->rows, MCWT_LANES), sizeof *self->bands);
  for (int row = 0; self->bands && row < group->rows; row += MCWT_LANES) {
    McwtPassband *band = &self->bands[row / MCWT_LANES];
    const McwtRange bins = mcwt_group_bins (&self->period, row);

    band->first = (int) bins.first;
    band->count = (int) mcwt_round_up (bins.end - bins.first, MCWT_LANES);
    mcwt_arena_reserve (arena, &band->gains, (int64_t) band->count * MCWT_LANES);
  }
  mcwt_real_fft_reserve (
      &self->forward, fft_size (&self->period), 1, plan->needs->config->kernels, arena);
  return mcwt_overlap_save_reserve (&self->overlap_save, &self->seam, arena);
}

static int64_t
pitch_of (const McwtParseval *self)
{
  return mcwt_round_up (self->seam.rows, MCWT_LANES);
}

/* The period's spectrum, with two vectors of zeros. It takes the place of the seam's scratch. */
static int64_t
spectrum_size (const McwtParseval *self)
{
  return MCWT_MAX (
      self->forward.size + 2 * MCWT_LANES, mcwt_overlap_save_scratch_size (&self->seam));
}

int64_t
mcwt_parseval_scratch_size (const McwtParseval *self)
{
  return !self->length ? 0
                       : mcwt_real_fft_scratch_size (self->forward.size) + spectrum_size (self) +
          fft_size (&self->seam) + (self->seam.segment + 1) * pitch_of (self);
}

bool
mcwt_parseval_init (McwtParseval *self, float *scratch)
{
  if (!self->length)
    return true;
  for (int row = 0; row < self->period.rows; row += MCWT_LANES) {
    const McwtPassband *band = &self->bands[row / MCWT_LANES];

    mcwt_design_gains (&self->period, row, band);
    for (int i = 0; i < band->count * MCWT_LANES; i++)
      band->gains[i] *= band->gains[i];
  }
  return mcwt_real_fft_init (&self->forward, NULL, 1.0 / self->forward.size, scratch) &&
      mcwt_overlap_save_init (&self->overlap_save, scratch);
}

void
mcwt_parseval_clear (McwtParseval *self)
{
  mcwt_real_fft_clear (&self->forward);
  mcwt_overlap_save_clear (&self->overlap_save);
}

/* The mean power of the seam, which is all of the period but the column. The column begins `margin`
 * samples into the period. */
static void
measure_seam (
    const McwtParseval *self, const float *period, int64_t margin, float *scratch, float *means)
{
  const McwtGroupPlan *plan = &self->seam;
  const int64_t whole = self->period.segment * plan->spacing, end = margin + self->length;
  const int64_t first = (end / plan->spacing - plan->overlap) * plan->step;
  const int size = fft_size (plan), before = self->forward.size - (int) first;
  float *samples = scratch + spectrum_size (self), *subband = samples + size;

  assert (first >= 0 && before <= size && size - before <= self->forward.size);
  memcpy (samples, period + first, (size_t) before * sizeof *samples);
  memcpy (samples + before, period, (size_t) (size - before) * sizeof *samples);
  mcwt_overlap_save_run (&self->overlap_save, &(McwtDelayLine){ samples, .end = size },
      plan->overlap, scratch, subband, pitch_of (self));
  self->forward.kernels->pool_mean (
      &(McwtSubband){ subband, pitch_of (self), plan->rows, .spacing = plan->spacing },
      &(McwtColumns){ end % plan->spacing, whole - self->length, 1, .out = means });
}

bool
mcwt_parseval_run (
    const McwtParseval *self, const McwtDelayLine *level, int64_t start, float *scratch, float *out)
{
  const McwtGroupPlan *plan = &self->period;
  const McwtKernels *kernels = self->forward.kernels;
  const int size = self->forward.size;
  const int64_t first = mcwt_floor_div (start, plan->spacing) - plan->overlap;
  const float *samples = mcwt_delay_line_read (level, first * plan->step, size);
  const float period_share = (float) (plan->segment * plan->spacing) / (float) self->length;
  float *period = scratch, *seam = period + mcwt_real_fft_scratch_size (size);
  float *spectrum = seam + pitch_of (self);
  bool precise = true;

  /* A jump where the margins meet would make the seam loud. No row passes a straight line. */
  kernels->add_ramp (period, samples, (samples[0] - samples[size - 1]) / (float) size, size);
  measure_seam (self, period, start - first * plan->spacing, spectrum, seam);
  mcwt_real_fft_run (&self->forward, period, spectrum);
  memset (spectrum + size, 0, sizeof (float[2 * MCWT_LANES]));

  for (int row = 0; row < plan->rows; row += MCWT_LANES) {
    float means[MCWT_LANES];

    kernels->passband_power (spectrum, &self->bands[row / MCWT_LANES], means);
    for (int i = row; i < MCWT_MIN (row + MCWT_LANES, plan->rows); i++) {
      const float outside = seam[i] * (period_share - 1);

      out[i] = means[i - row] * period_share - outside;
      precise &= outside <= LOUDEST_SEAM * out[i];
    }
  }
  return precise;
}
