#include "validate.h"

#include "wavelet.h"
#include <float.h>
#include <inttypes.h>
#include <locale.h>
#include <stdio.h>

void
mcwt_format (McwtError *error, const char *format, va_list arguments)
{
  const locale_t plain = newlocale (LC_ALL_MASK, "C", (locale_t) 0);
  const locale_t before = uselocale (plain); /* without one this changes nothing */

  vsnprintf (error->message, sizeof error->message, format, arguments);
  uselocale (before);
  if (plain)
    freelocale (plain);
}

bool
mcwt_fail (McwtError *error, McwtStatus status, const char *format, ...)
{
  va_list arguments;

  error->status = status;
  va_start (arguments, format);
  mcwt_format (error, format, arguments);
  va_end (arguments);
  return false;
}

static bool
within (const char *name, double value, double low, double high, McwtError *error)
{
  if (value >= low && value <= high)
    return true;
  return mcwt_fail (error, MCWT_ERROR_SETTINGS, "%s=%.10g is out of range; use %.10g to %.10g",
      name, value, low, high);
}

static bool
validate_reassignment (const McwtConfig *config, McwtError *error)
{
  const char *name = config->reassign == MCWT_REASSIGN_FREQUENCY ? "frequency" : "time-frequency";

  if (config->quantity == MCWT_QUANTITY_COMPLEX)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "reassign=%s moves power, which has no phase for quantity=complex; use another quantity, "
        "or reassign=none",
        name);
  if (config->pooling != MCWT_POOLING_MEAN)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "reassign=%s adds up all of a column's power, and pooling=%s does not; use pooling=mean, "
        "or reassign=none",
        name, config->pooling == MCWT_POOLING_MAX ? "max" : "none");
  if (config->bands < 2)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "reassign=%s moves power between rows, and there is one; give bands or frequencies more, "
        "or use reassign=none",
        name);
  return true;
}

static bool
validate_comparison (const McwtConfig *config, McwtError *error)
{
  const char *name = config->quantity == MCWT_QUANTITY_COHERENCE ? "coherence" : "cross-power";
  const double reach = (config->support + 3 * config->coherence_window) *
      mcwt_sigma (config, config->frequencies[0]);
  const char *clash = config->channel_mode == MCWT_CHANNELS_MIX
      ? "channel-mode=mix; use channel-mode=separate"
      : config->pooling == MCWT_POOLING_MAX  ? "pooling=max; use pooling=mean"
      : config->pooling == MCWT_POOLING_NONE ? "pooling=none; use pooling=mean"
      : config->reassign                     ? "reassign, which keeps no phase; use reassign=none"
                                             : NULL;

  if (!within ("coherence-window", config->coherence_window, 1, 64, error))
    return false;
  if (config->channels < 2)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "quantity=%s compares each later channel with the first, and the audio has one channel; "
        "give it two or more, or use another quantity",
        name);
  if (clash)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS, "quantity=%s cannot work with %s", name, clash);
  if (reach > (double) MCWT_MAX_REACH)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "quantity=%s with coherence-window=%.10g needs %.3g samples of look-ahead at %.10g Hz, and "
        "the limit is %" PRId64 "; lower coherence-window, or raise min-frequency",
        name, config->coherence_window, reach, config->frequencies[0], MCWT_MAX_REACH);
  return true;
}

/* The lowest row whose wavelet keeps the limit on the look-ahead. */
static double
lowest_row (const McwtConfig *config)
{
  double frequency =
      MCWT_MIN_OMEGA / (2 * MCWT_PI) * config->rate * config->support / (double) MCWT_MAX_REACH;

  while (config->support * mcwt_sigma (config, frequency) > (double) MCWT_MAX_REACH)
    frequency *= 1.005;
  return frequency;
}

bool
mcwt_validate (const McwtConfig *config, McwtError *error)
{
  double reach;

  if (!within ("rate", config->rate, 1, MCWT_MAX_RATE, error) ||
      !within ("channels", config->channels, 1, MCWT_MAX_CHANNELS, error) ||
      !within ("bands", config->bands, 1, MCWT_MAX_BANDS, error) ||
      !within ("omega0", config->omega0, 5, 200, error) ||
      !within ("sigma-limit", config->sigma_limit, 0, DBL_MAX, error) ||
      !within ("support", config->support, 3, 8.49, error) ||
      !within ("shifts-per-period", config->shifts_per_period, 2, 64, error) ||
      !within ("hop", (double) config->hop, 1, UINT32_MAX, error) ||
      !within ("n-threads", config->threads, 1, MCWT_MAX_THREADS, error))
    return false;

  if (config->quantity == MCWT_QUANTITY_COMPLEX &&
      mcwt_config_signals (config) > mcwt_config_outputs (config))
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "quantity=complex has no power to average over %d channels with channel-mode=average; "
        "use channel-mode=mix or channel-mode=separate",
        config->channels);

  if (mcwt_config_compares (config) && !validate_comparison (config, error))
    return false;
  if (config->reassign && !validate_reassignment (config, error))
    return false;

  if (config->edges == MCWT_EDGES_REFLECT && config->hop > MCWT_MAX_REACH)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "edges=reflect keeps a whole column of samples, and hop=%" PRId64
        " is too many; use at most %" PRId64 ", or edges=zero",
        config->hop, MCWT_MAX_REACH);

  reach = config->support * mcwt_sigma (config, config->frequencies[0]);
  if (!(reach <= (double) MCWT_MAX_REACH))
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "the lowest row (min-frequency, or the first of frequencies) is %.10g Hz, which needs %.3g "
        "samples of look-ahead at a rate of %d Hz and the limit is %" PRId64
        "; use at least %.3g Hz, "
        "or lower omega0=%.10g, support=%.10g or the sample rate",
        config->frequencies[0], reach, config->rate, MCWT_MAX_REACH, 1.006 * lowest_row (config),
        config->omega0, config->support);
  return true;
}

bool
mcwt_refuse_memory (const McwtConfig *config, uint64_t bytes, McwtError *error)
{
  return mcwt_fail (error, MCWT_ERROR_MEMORY,
      "%d channels with min-frequency=%.10g, bands=%d, omega0=%.10g and n-threads=%d need %" PRIu64
      " MiB of working memory, %s; raise min-frequency, or lower the others",
      config->channels, config->frequencies[0], config->bands, config->omega0, config->threads,
      (bytes >> 20) + 1,
      bytes > MCWT_MAX_MEMORY ? "and the limit is 2048 MiB" : "which the system refused");
}
