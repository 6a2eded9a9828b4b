#include "overlapsave.h"

#include <string.h>

#define BAND_FLOATS (INT64_C (2) * MCWT_BAND_ROWS)

typedef struct {
  float *samples;  /* [size] */
  float *spectrum; /* [size / 2 + 1] complex */
  float *folded;   /* [fft_points][MCWT_BAND_ROWS] complex */
  float *points;   /* the same */
} Buffers;

static int
fft_size (const McwtGroupPlan *plan)
{
  return plan->fft_points * plan->step;
}

static Buffers
buffers_in (const McwtGroupPlan *plan, float *scratch)
{
  float *folded = scratch + 2 * (ptrdiff_t) fft_size (plan) + MCWT_LANES;

  return (Buffers){ scratch, scratch + fft_size (plan), folded,
    folded + plan->fft_points * BAND_FLOATS };
}

int64_t
mcwt_overlap_save_scratch_size (const McwtGroupPlan *plan)
{
  return 2 * (fft_size (plan) + plan->fft_points * BAND_FLOATS) + MCWT_LANES;
}

/* In bins. */
static double
centre_of (const McwtOverlapSave *blocks, int row)
{
  return ldexp (blocks->plan->frequencies[row] / blocks->config->rate, blocks->plan->level) *
      fft_size (blocks->plan);
}

static double
bandwidth_of (const McwtOverlapSave *blocks, int row)
{
  return centre_of (blocks, row) / mcwt_omega (blocks->config, blocks->plan->frequencies[row]);
}

bool
mcwt_overlap_save_reserve (
    McwtOverlapSave *blocks, const McwtConfig *config, const McwtGroupPlan *plan, McwtArena *arena)
{
  /* The Gaussian is cut further out in frequency than the support cuts it in time. */
  const double skirt = fmax (config->support, 4.5) + 0.5;

  *blocks = (McwtOverlapSave){ config, .plan = plan };
  blocks->bands =
      mcwt_arena_take (arena, mcwt_ceil_div (plan->convolved, MCWT_BAND_ROWS), sizeof (McwtBand));
  for (int row = 0; blocks->bands && row < plan->convolved; row += MCWT_BAND_ROWS) {
    McwtBand *band = &blocks->bands[row / MCWT_BAND_ROWS];
    const int last = MCWT_MIN (row + MCWT_BAND_ROWS, plan->convolved) - 1;
    const double top = centre_of (blocks, last) + skirt * bandwidth_of (blocks, last);

    band->first =
        (int) fmax (ceil (centre_of (blocks, row) - skirt * bandwidth_of (blocks, row)), 0);
    band->count = (int) fmin (top, fft_size (plan) / 2.0) + 1 - band->first;
    mcwt_arena_reserve (arena, &band->gains, band->count * BAND_FLOATS);
  }
  return !arena->failed;
}

bool
mcwt_overlap_save_init (McwtOverlapSave *blocks, float *scratch)
{
  const McwtGroupPlan *plan = blocks->plan;
  const Buffers buffers = buffers_in (plan, scratch);
  const double gain = (plan->keeps_phase ? 2 : sqrt (2)) / fft_size (plan);

  for (int row = 0; row < plan->convolved; row++) {
    const McwtBand *band = &blocks->bands[row / MCWT_BAND_ROWS];
    const double centre = centre_of (blocks, row);
    const double bandwidth = bandwidth_of (blocks, row);
    float *gains = band->gains + 2 * (ptrdiff_t) (row % MCWT_BAND_ROWS);

    for (int bin = band->first; bin < band->first + band->count; bin++, gains += BAND_FLOATS) {
      const double z = (bin - centre) / bandwidth;

      gains[0] = gains[1] = fabs (z) < 9 ? (float) (gain * exp (-0.5 * z * z)) : 0;
    }
  }
  blocks->forward = mcwt_fft_plan_forward (fft_size (plan), buffers.samples, buffers.spectrum);
  blocks->inverse =
      mcwt_fft_plan_inverses (plan->fft_points, MCWT_BAND_ROWS, buffers.folded, buffers.points);
  return blocks->forward && blocks->inverse;
}

void
mcwt_overlap_save_clear (McwtOverlapSave *blocks)
{
  mcwt_fft_destroy (blocks->forward);
  mcwt_fft_destroy (blocks->inverse);
}

void
mcwt_overlap_save_run (const McwtOverlapSave *blocks, const McwtDelayLine *level, int64_t first,
    float *scratch, float *out, ptrdiff_t pitch)
{
  const McwtKernels *kernels = blocks->config->kernels;
  const McwtGroupPlan *plan = blocks->plan;
  const Buffers buffers = buffers_in (plan, scratch);
  const bool complex = plan->keeps_phase;

  memcpy (buffers.samples, mcwt_delay_line_at (level, (first - plan->overlap) * plan->step),
      (size_t) fft_size (plan) * sizeof (float));
  fftwf_execute_dft_r2c (blocks->forward, buffers.samples, (fftwf_complex *) buffers.spectrum);

  for (ptrdiff_t row = 0; row < plan->convolved; row += MCWT_BAND_ROWS) {
    kernels->fold (
        buffers.folded, plan->fft_points, buffers.spectrum, &blocks->bands[row / MCWT_BAND_ROWS]);
    fftwf_execute_dft (
        blocks->inverse, (fftwf_complex *) buffers.folded, (fftwf_complex *) buffers.points);
    kernels->keep (out + (complex ? 2 * row : row), pitch,
        buffers.points + plan->overlap * BAND_FLOATS, mcwt_plan_block (plan), complex);
  }
}
