#include "directsum.h"

/* Outputs per pass over the tiles: their samples stay in the first-level cache. */
#define PASS 192

static int
tile_count (const McwtDirectSum *sum)
{
  return (sum->plan->convolved + MCWT_TILE - 1) / MCWT_TILE;
}

bool
mcwt_direct_sum_reserve (McwtDirectSum *sum, const McwtGroupPlan *plan, McwtArena *arena)
{
  const McwtConfig *config = plan->needs->config;
  const int64_t reach = mcwt_group_reach (plan);

  *sum = (McwtDirectSum){ config, plan,
    .branch_pitch = mcwt_round_up (PASS + 2 * reach / plan->step + 1, MCWT_LANES) };
  sum->tiles = mcwt_arena_take (arena, tile_count (sum), sizeof *sum->tiles);
  sum->offsets = mcwt_arena_take (arena, 2 * (reach + 1), sizeof *sum->offsets);
  for (int row = 0; !arena->failed && row < plan->convolved; row += MCWT_TILE) {
    McwtTile *tile = &sum->tiles[row / MCWT_TILE];

    tile->reach = mcwt_level_reach (config, plan->frequencies[row], plan->level);
    mcwt_arena_reserve (arena, &tile->taps, (int64_t) (tile->reach + 1) * 2 * MCWT_TILE);
  }
  return !arena->failed;
}

int64_t
mcwt_direct_sum_scratch_size (const McwtDirectSum *sum)
{
  return sum->plan->step * sum->branch_pitch;
}

/* The Morlet wavelet, scaled so that its gain at the row's frequency is exact whatever the support.
 */
static void
design_taps (const McwtDirectSum *sum, int row)
{
  const McwtTile *tile = &sum->tiles[row / MCWT_TILE];
  const double sigma =
      ldexp (mcwt_sigma (sum->config, sum->plan->frequencies[row]), -sum->plan->level);
  const double omega = mcwt_omega (sum->config, sum->plan->frequencies[row]);
  float *taps = tile->taps + row % MCWT_TILE;
  double gain = mcwt_group_gain (sum->plan);
  double area = 1;

  for (int k = 1; k <= tile->reach; k++)
    area += 2 * exp (-0.5 * (k / sigma) * (k / sigma));
  gain /= area;

  for (ptrdiff_t k = 0; k <= tile->reach; k++) {
    const double t = (double) k / sigma;
    /* The centre sample is its own mirror image, so it enters twice. */
    const double envelope = gain * (k ? exp (-0.5 * t * t) : 0.5);

    taps[2 * k * MCWT_TILE] = (float) (envelope * cos (omega * t));
    taps[(2 * k + 1) * MCWT_TILE] = (float) (envelope * sin (omega * t));
  }
}

void
mcwt_direct_sum_init (McwtDirectSum *sum)
{
  const int reach = sum->tiles[0].reach;
  const int step = sum->plan->step;

  for (int i = 0; i < 2 * (reach + 1); i++) {
    const int sample = i % 2 ? reach + i / 2 : reach - i / 2;

    sum->offsets[i] = (int) (sample % step * sum->branch_pitch) + sample / step;
  }
  for (int row = 0; row < sum->plan->convolved; row++)
    design_taps (sum, row);
}

void
mcwt_direct_sum_run (const McwtDirectSum *sum, const McwtDelayLine *level, McwtRange outputs,
    float *scratch, float *out, ptrdiff_t pitch)
{
  const McwtKernels *kernels = sum->config->kernels;
  const int reach = sum->tiles[0].reach;
  const int step = sum->plan->step;
  McwtConvolution job = { .offsets = sum->offsets, .form = mcwt_group_form (sum->plan) };

  for (int64_t first = outputs.first; first < outputs.end; first += PASS, out += PASS * pitch) {
    const int count = (int) MCWT_MIN (outputs.end - first, PASS);
    const int length = (count - 1) * step + 2 * reach + 1;

    job.signal = mcwt_delay_line_read (level, first * step + sum->plan->origin - reach, length);
    if (step > 1) {
      kernels->polyphase_split (scratch, sum->branch_pitch, job.signal, length, step);
      job.signal = scratch;
    }
    for (ptrdiff_t i = 0; i < tile_count (sum); i++) {
      job.taps = sum->tiles[i].taps;
      job.reach = sum->tiles[i].reach;
      kernels->convolve (&job, count, out + mcwt_row_offset (job.form, i * MCWT_TILE), pitch);
    }
  }
}
