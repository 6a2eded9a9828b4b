#include "geometry.h"

int
mcwt_level_reach (const McwtConfig *config, double frequency, int level)
{
  return (int) ceil (ldexp (config->support * mcwt_sigma (config, frequency), -level));
}

/* A row's far skirt must end below the guard's fade (and so below Nyquist), and its near skirt
 * within the pass band of the half-band filter. */
bool
mcwt_level_carries (const McwtConfig *config, double frequency, int level)
{
  const double relative = ldexp (frequency / config->rate, level);
  const double omega = mcwt_omega (config, frequency);

  return relative * (1 + 4.7 / omega) <= MCWT_FLAT_SHARE &&
      (level == 0 || relative * (1 + 3 / omega) <= 0.375);
}

int64_t
mcwt_group_reach (const McwtGroupPlan *group)
{
  return group->segment
      ? (int64_t) (group->segment - group->overlap) * group->step
      : mcwt_level_reach (group->needs->config, group->frequencies[0], group->level);
}

int64_t
mcwt_group_look_ahead (const McwtGroupPlan *group, int guard_size)
{
  const McwtAccess access = group->needs->access;
  const int64_t reach = mcwt_group_reach (group);
  int64_t last = mcwt_needs_reach (group->needs, group->frequencies[0]);

  if (mcwt_group_is_interpolated (group))
    last += (MCWT_NODES - MCWT_NODES_BEFORE - 1) * group->spacing * group->upsampling;
  if (access == MCWT_ACCESS_RANGES)
    last += group->spacing;
  /* An instant can lie up to half a sample after a column's last. */
  if (access == MCWT_ACCESS_INSTANTS)
    last += 1;

  if (group->level == MCWT_GUARD_LEVEL)
    return last + (reach + 1) / 2 + guard_size - MCWT_GUARD_REACH;
  return last + ((reach + MCWT_HALFBAND_REACH) << group->level) - MCWT_HALFBAND_REACH;
}

McwtRange
mcwt_group_bins (const McwtGroupPlan *group, int row)
{
  const McwtConfig *config = group->needs->config;
  /* The Gaussian is cut further out in frequency than the support cuts it in time. */
  const double skirt = fmax (config->support, 4.5) + 0.5;
  const double lowest = group->frequencies[row];
  const double highest = group->frequencies[MCWT_MIN (row + MCWT_LANES, group->convolved) - 1];
  const double bottom = mcwt_group_bin (group, lowest * (1 - skirt / mcwt_omega (config, lowest)));
  const double top =
      fmin (mcwt_group_bin (group, highest * (1 + skirt / mcwt_omega (config, highest))),
          group->segment * group->step / 2.0 - 1);

  return (McwtRange){ (int64_t) fmax (ceil (bottom), 0), (int64_t) top + 1 };
}

McwtPassband
mcwt_group_passband (const McwtGroupPlan *group, int row)
{
  const McwtRange bins = mcwt_group_bins (group, row);
  const int64_t count = MCWT_MAX (bins.end - bins.first, group->segment);

  return (
      McwtPassband){ (int) bins.first, .count = (int) mcwt_round_up (count, group->segment / 2) };
}
