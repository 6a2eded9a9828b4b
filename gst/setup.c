#include "setup.h"

#include "caps.h"
#include <string.h>

static gboolean
pass_on (const McwtError *cause, GError **error)
{
  if (cause->status == MCWT_ERROR_MEMORY)
    g_set_error_literal (
        error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT, cause->message);
  else
    g_set_error_literal (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS, cause->message);
  return FALSE;
}

static gboolean
lay_rows (McwtGrid *grid, MorletProposal *proposal, GError **error)
{
  const MorletSettings *settings = proposal->settings;
  const McwtGridRequest request = {
    .min_frequency = settings->min_frequency,
    .max_frequency = settings->max_frequency,
    .bands = (gint) settings->bands,
    .default_bands = proposal->default_bands,
    .scale = settings->frequency_scale,
    .bands_per_octave = (gint) settings->bands_per_octave,
    .list = g_bytes_get_data (settings->frequencies, NULL),
    .list_length = (gint) (g_bytes_get_size (settings->frequencies) / sizeof (gdouble)),
  };
  McwtError cause;

  if (!mcwt_grid_build (grid, &request, proposal->config.rate, &cause))
    return pass_on (&cause, error);
  proposal->config.frequencies = grid->frequencies;
  proposal->config.bands = grid->bands;
  return TRUE;
}

static gboolean
same_config (const McwtConfig *a, const McwtConfig *b)
{
  return a->rate == b->rate && a->channels == b->channels && a->bands == b->bands &&
      a->omega0 == b->omega0 && a->support == b->support &&
      a->shifts_per_period == b->shifts_per_period && a->hop == b->hop &&
      a->pooling == b->pooling && a->quantity == b->quantity && a->edges == b->edges &&
      a->channel_mode == b->channel_mode && a->threads == b->threads &&
      memcmp (a->frequencies, b->frequencies, (gsize) a->bands * sizeof (gdouble)) == 0;
}

static gboolean
make_engine (
    MorletSetup *setup, const McwtConfig *config, const MorletWriter *writer, GError **error)
{
  McwtError cause;

  if (writer && same_config (config, mcwt_engine_config (writer->progress->engine)))
    return TRUE;
  setup->engine = mcwt_engine_new (config, &cause);
  return setup->engine || pass_on (&cause, error);
}

gboolean
morlet_setup_make (MorletSetup *setup, const MorletSettings *settings, const GstAudioInfo *audio,
    GstPad *pad, const MorletWriter *writer, GError **error)
{
  MorletProposal proposal = {
    .settings = settings,
    .caps = morlet_caps_choose (pad, error),
    .config = {
      .rate = audio->rate,
      .channels = audio->channels,
      .omega0 = settings->omega0,
      .support = settings->support,
      .shifts_per_period = (gint) settings->shifts_per_period,
      .pooling = settings->pooling,
      .edges = settings->edges,
      .channel_mode = settings->channel_mode,
      .threads = (gint) MIN (settings->n_threads ? settings->n_threads : g_get_num_processors (), MCWT_MAX_THREADS),
    },
  };
  McwtGrid *grid;
  gboolean works;

  if (!proposal.caps)
    return FALSE;
  *setup = (MorletSetup){ .class = &morlet_tensor_writer };
  if (morlet_caps_are_video (proposal.caps))
    setup->class = settings->look.mode == MORLET_MODE_OVERVIEW ? &morlet_overview_writer
                                                               : &morlet_video_writer;
  setup->class->propose (writer && writer->class == setup->class ? writer : NULL, &proposal);

  grid = g_new (McwtGrid, 1);
  works = morlet_settings_check_colors (settings, error) && lay_rows (grid, &proposal, error) &&
      setup->class->check (&proposal, error) &&
      make_engine (setup, &proposal.config, writer, error);
  if (works) {
    setup->caps = proposal.caps;
    setup->lowered = grid->lowered;
  } else {
    gst_caps_unref (proposal.caps);
  }
  g_free (grid);
  return works;
}
