#include "pyramid.h"

#include <math.h>
#include <string.h>

/* Covers what the half-band filter reaches behind its output, and its ringing before the start. */
#define MARGIN (4 * MCWT_HALFBAND_REACH + 8)

static int
level_count (const McwtPyramid *pyramid)
{
  return pyramid->plan->top_level + 1 - MCWT_GUARD_LEVEL;
}

McwtDelayLine *
mcwt_pyramid_level (const McwtPyramid *pyramid, int signal, int level)
{
  return &pyramid->lines[signal * level_count (pyramid) + level - MCWT_GUARD_LEVEL];
}

McwtDelayLine *
mcwt_pyramid_input (const McwtPyramid *pyramid, int channel)
{
  return pyramid->inputs ? &pyramid->inputs[channel] : mcwt_pyramid_level (pyramid, channel, 0);
}

static int64_t
in_level_samples (int64_t samples, int level)
{
  return level == MCWT_GUARD_LEVEL ? 2 * samples : mcwt_floor_div (samples, INT64_C (1) << level);
}

static int
first_level (const McwtPyramid *pyramid)
{
  return pyramid->plan->timing.guard_size ? MCWT_GUARD_LEVEL : 0;
}

/* Zeros that stand for the time before the stream. */
static int64_t
silence_before (const McwtPyramid *pyramid, int level)
{
  return pyramid->behind[level - MCWT_GUARD_LEVEL] + MARGIN +
      (level == 0 ? INT64_C (2) * MCWT_GUARD_REACH + pyramid->mirrored : 0);
}

bool
mcwt_pyramid_reserve (McwtPyramid *pyramid, const McwtConfig *config, const McwtPlan *plan,
    int64_t window, int64_t history, McwtArena *arena)
{
  const int signals = mcwt_config_signals (config);
  int64_t mirror_image = 0, guard_look_ahead = 0;

  pyramid->config = config;
  pyramid->plan = plan;
  if (config->edges == MCWT_EDGES_REFLECT) {
    pyramid->mirrored = plan->timing.look_ahead;
    /* What follows the end comes from as far before it. */
    mirror_image = 2 * (config->hop + plan->timing.look_ahead + 2 * plan->timing.block);
  }
  pyramid->lines =
      mcwt_arena_take (arena, (int64_t) signals * level_count (pyramid), sizeof (McwtDelayLine));
  pyramid->behind = mcwt_arena_take (arena, level_count (pyramid), sizeof (int64_t));
  if (signals < config->channels)
    pyramid->inputs = mcwt_arena_take (arena, config->channels, sizeof (McwtDelayLine));
  if (arena->failed)
    return false;

  for (int i = 0; i < plan->group_count; i++) {
    const McwtGroupPlan *group = &plan->groups[i];
    const double lowest = group->frequencies[0];
    const int64_t reach = mcwt_group_reach (group) +
        (int64_t) (MCWT_NODES_BEFORE + 2) * group->step +
        in_level_samples (mcwt_needs_reach (plan->needs, lowest), group->level);
    int64_t *behind = &pyramid->behind[group->level - MCWT_GUARD_LEVEL];

    *behind = MCWT_MAX (*behind, reach);
    if (group->level == MCWT_GUARD_LEVEL)
      guard_look_ahead =
          MCWT_MAX (guard_look_ahead, mcwt_group_look_ahead (group, plan->timing.guard_size));
  }

  pyramid->guard_lag = plan->timing.look_ahead - guard_look_ahead;

  for (int level = first_level (pyramid); level <= plan->top_level; level++) {
    const int64_t append = in_level_samples (MCWT_CHUNK + plan->timing.block, level) + MARGIN;
    int64_t keep = silence_before (pyramid, level);

    if (level == 0)
      keep += config->patience + MCWT_MAX (window + (pyramid->inputs ? 0 : history), mirror_image);
    else if (pyramid->behind[level - MCWT_GUARD_LEVEL] > 0)
      keep += in_level_samples (window - (level < 0 ? pyramid->guard_lag : 0), level);
    for (int signal = 0; signal < signals; signal++)
      mcwt_delay_line_reserve (mcwt_pyramid_level (pyramid, signal, level), keep, append, arena);
  }
  for (int channel = 0; pyramid->inputs && channel < config->channels; channel++)
    mcwt_delay_line_reserve (
        &pyramid->inputs[channel], config->patience + window + history, MCWT_CHUNK, arena);

  if (plan->timing.guard_size)
    mcwt_guard_reserve (&pyramid->guard, plan->timing.guard_size, config, arena);
  return true;
}

static double
bessel_i0 (double x)
{
  double sum = 1;
  double term = 1;

  for (int k = 1; k < 40; k++) {
    term *= x * x / (4 * k * k);
    sum += term;
  }
  return sum;
}

/* A Kaiser-windowed sinc: flat up to 3/16 of its input rate, and 115 dB down from 5/16. */
static void
design_halfband (float *taps)
{
  const double beta = 12.1;

  for (int k = 0; k < MCWT_HALFBAND_TAPS; k++) {
    const double n = 2 * k + 1;
    const double edge = n / (MCWT_HALFBAND_REACH + 1);
    const double window = bessel_i0 (beta * sqrt (1 - edge * edge)) / bessel_i0 (beta);

    taps[k] = (float) ((k % 2 ? -window : window) / (MCWT_PI * n));
  }
}

bool
mcwt_pyramid_init (McwtPyramid *pyramid)
{
  design_halfband (pyramid->halfband_taps);
  return !pyramid->plan->timing.guard_size || mcwt_guard_init (&pyramid->guard);
}

void
mcwt_pyramid_clear (McwtPyramid *pyramid)
{
  mcwt_guard_clear (&pyramid->guard);
}

void
mcwt_pyramid_rewind (McwtPyramid *pyramid, int64_t start)
{
  for (int level = first_level (pyramid); level <= pyramid->plan->top_level; level++) {
    /* The filters are zero-phase, so their output begins before their input. */
    const int64_t early = level == MCWT_GUARD_LEVEL ? 2 * MCWT_GUARD_REACH
        : level                                     ? MCWT_HALFBAND_REACH + 1
                                                    : 0;

    for (int signal = 0; signal < mcwt_config_signals (pyramid->config); signal++)
      mcwt_delay_line_rewind (mcwt_pyramid_level (pyramid, signal, level),
          in_level_samples (start - (level ? pyramid->mirrored : 0), level) - early,
          silence_before (pyramid, level));
  }
  for (int channel = 0; pyramid->inputs && channel < pyramid->config->channels; channel++)
    mcwt_delay_line_rewind (&pyramid->inputs[channel], start, 0);
}

unsigned
mcwt_pyramid_append (McwtPyramid *pyramid, const float *const *planes, ptrdiff_t stride, int count)
{
  const McwtConfig *config = pyramid->config;
  float *mix =
      pyramid->inputs ? mcwt_delay_line_append (mcwt_pyramid_level (pyramid, 0, 0), count) : NULL;
  unsigned flags = 0;

  if (mix)
    memset (mix, 0, (size_t) count * sizeof *mix);
  for (int channel = 0; channel < config->channels; channel++) {
    float *samples = mcwt_delay_line_append (mcwt_pyramid_input (pyramid, channel), count);

    if (planes)
      flags |= config->kernels->sanitise (samples, planes[channel], stride, count);
    else
      memset (samples, 0, (size_t) count * sizeof *samples);
    if (mix)
      config->kernels->add_scaled (mix, samples, 1 / (float) config->channels, count);
  }
  return flags;
}

void
mcwt_pyramid_reflect (McwtPyramid *pyramid, McwtRange stream, McwtRange target)
{
  const int64_t last = stream.end - 1 - stream.first;
  const int64_t period = MCWT_MAX (2 * last, 1);

  for (int signal = 0; signal < mcwt_config_signals (pyramid->config); signal++) {
    McwtDelayLine *line = mcwt_pyramid_level (pyramid, signal, 0);
    float *out = target.first < stream.first
        ? mcwt_delay_line_rewrite (line, target.first)
        : mcwt_delay_line_append (line, target.end - target.first);

    for (int64_t n = target.first - stream.first; n < target.end - stream.first; n++) {
      const int64_t offset = (n < 0 ? -n : n) % period;

      *out++ = *mcwt_delay_line_read (
          line, stream.first + (offset > last ? period - offset : offset), 1);
    }
  }
}

void
mcwt_pyramid_update (McwtPyramid *pyramid, int signal, int64_t end, int thread)
{
  const McwtDelayLine *in = mcwt_pyramid_level (pyramid, signal, 0);

  if (pyramid->plan->timing.guard_size)
    mcwt_guard_run (&pyramid->guard, in, end - pyramid->guard_lag,
        mcwt_pyramid_level (pyramid, signal, MCWT_GUARD_LEVEL), thread);

  for (int level = 1; level <= pyramid->plan->top_level; level++) {
    McwtDelayLine *out = mcwt_pyramid_level (pyramid, signal, level);
    const int64_t next = out->end;
    const int64_t count = mcwt_ceil_div (end - MCWT_HALFBAND_REACH, 2) - next;

    if (count > 0)
      pyramid->config->kernels->decimate (mcwt_delay_line_append (out, count),
          mcwt_delay_line_at (in, 2 * next), (int) count, pyramid->halfband_taps);
    in = out;
    end = out->end;
  }
}
