#include "settings.h"

#include <math.h>

#define FEWEST_ROWS_FOR_PEAKS 3

void
morlet_settings_copy (MorletSettings *to, const MorletSettings *from)
{
  MorletSettings old = *to;

  *to = *from;
  g_bytes_ref (to->frequencies);
  to->style = morlet_style_ref (&from->style);
  morlet_settings_clear (&old);
}

void
morlet_settings_clear (MorletSettings *settings)
{
  g_clear_pointer (&settings->frequencies, g_bytes_unref);
  morlet_style_clear (&settings->style);
}

McwtGridRequest
morlet_settings_grid (const MorletSettings *settings)
{
  return (McwtGridRequest){
    .min_frequency = settings->min_frequency,
    .max_frequency = settings->max_frequency,
    .bands = (gint) settings->bands,
    .scale = settings->frequency_scale,
    .bands_per_octave = (gint) settings->bands_per_octave,
    .list = g_bytes_get_data (settings->frequencies, NULL),
    .list_length = (gint) (g_bytes_get_size (settings->frequencies) / sizeof (gdouble)),
  };
}

McwtConfig
morlet_settings_config (const MorletSettings *settings, gint rate, gint channels)
{
  const guint threads = settings->n_threads ? settings->n_threads : g_get_num_processors ();

  return (McwtConfig){
    .rate = rate,
    .channels = channels,
    .omega0 = settings->omega0,
    .sigma_limit = settings->sigma_limit,
    .support = settings->support,
    .shifts_per_period = (gint) settings->shifts_per_period,
    .pooling = settings->pooling,
    .reassign = settings->reassign,
    .coherence_window = settings->coherence_window,
    .exact_peaks = settings->peaks > 0,
    .edges = settings->edges,
    .channel_mode = settings->channel_mode,
    .threads = (gint) MIN (threads, MCWT_MAX_THREADS),
  };
}

gboolean
morlet_check_colors (const MorletColors *colors, McwtError *error)
{
  return colors->min_db < colors->max_db ||
      mcwt_fail (error, MCWT_ERROR_SETTINGS,
          "min-db=%.10g is not below max-db=%.10g; lower min-db or raise max-db", colors->min_db,
          colors->max_db);
}

gboolean
morlet_settings_check_rows (const MorletSettings *settings, gint bands, McwtError *error)
{
  if (settings->max_look_ahead < 0 && settings->max_look_ahead != -1)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "max-look-ahead=%.10g is negative; use 0 or more seconds, or -1 for no limit",
        settings->max_look_ahead);
  if (settings->peaks > 0 && bands < FEWEST_ROWS_FOR_PEAKS)
    return mcwt_fail (error, MCWT_ERROR_SETTINGS,
        "peaks=%u needs at least three rows, because a peak has one on each side, and there %s; "
        "give bands or frequencies more, or use peaks=0",
        settings->peaks, bands == 1 ? "is one" : "are two");
  return TRUE;
}

/* With the audio and the picture that ask least. */
static gboolean
works_at (const MorletSettings *settings, gdouble rate, McwtGrid *grid, McwtError *error)
{
  McwtConfig config =
      morlet_settings_config (settings, (gint) CLAMP (ceil (rate), 1, MCWT_MAX_RATE), 1);
  McwtGridRequest request = morlet_settings_grid (settings);

  request.default_bands = FEWEST_ROWS_FOR_PEAKS;
  if (!mcwt_grid_build (grid, &request, config.rate, error))
    return FALSE;
  config.frequencies = grid->frequencies;
  config.bands = grid->bands;
  config.hop = MAX (settings->hop, 1);
  config.quantity = settings->quantity;
  config.channels = mcwt_config_compares (&config) ? 2 : 1;
  return mcwt_validate (&config, error) &&
      morlet_settings_check_rows (settings, grid->bands, error);
}

gboolean
morlet_settings_check (const MorletSettings *settings, McwtError *error)
{
  const McwtGridRequest request = morlet_settings_grid (settings);
  McwtGrid *grid = g_new (McwtGrid, 1);
  gdouble needed = request.list_length ? 0 : request.min_frequency;
  McwtError ignored;
  gboolean works;

  for (gint i = 0; i < request.list_length; i++)
    needed = fmax (needed, request.list[i]);
  /* The message is that of an ordinary rate. A lower one only shortens the look-ahead and the range
   * of the rows, so the lowest that hold them are enough to try. */
  works = works_at (settings, fmax (48000, 4 * needed), grid, error);
  for (gint i = 0; i < 4; i++)
    works = works || works_at (settings, needed / (i < 2 ? 0.5 : 0.45) + i % 2, grid, &ignored);
  g_free (grid);
  return works && morlet_check_colors (&settings->live.colors, error);
}
