#include "setup.h"

#include "gst/common/debug.h"
#include "gst/config.h"
#include "gst/output/caps.h"
#include <stdlib.h>
#include <string.h>

#define KEPT "%s. The last settings that worked stay in use."

void
morlet_setup_init (MorletSetup *setup, MorletProperties *properties, MorletErrors *errors)
{
  *setup = (MorletSetup){ .properties = properties, .errors = errors };
  morlet_properties_copy (properties, &setup->settings);
}

void
morlet_setup_clear (MorletSetup *setup)
{
  morlet_settings_clear (&setup->settings);
}

void
morlet_setup_warn_of_preset (MorletSetup *setup)
{
  gchar *text = morlet_properties_take_preset_warning (setup->properties);

  if (text && !setup->flowing) {
    morlet_errors_withdraw (setup->errors, MORLET_WARNING_OVERWRITTEN);
    morlet_errors_warn (setup->errors, MORLET_WARNING_OVERWRITTEN, "%s", text);
  }
  g_free (text);
}

void
morlet_setup_note_audio (MorletSetup *setup)
{
  if (!setup->flowing)
    morlet_setup_warn_of_preset (setup);
  setup->flowing = TRUE;
}

void
morlet_setup_poll (MorletSetup *setup)
{
  const guint changes = morlet_properties_take_changes (setup->properties);
  MorletLiveSettings *live = &setup->settings.live;
  MorletSettings asked = { 0 };
  McwtError error;

  if (!changes)
    return;
  GST_DEBUG_OBJECT (setup->errors->element, "properties have changed, and act %s",
      changes & MORLET_CHANGED_SETUP ? "at the end of a buffer" : "at once");
  setup->pending |= changes & MORLET_CHANGED_SETUP || !setup->flowing;
  morlet_properties_copy (setup->properties, &asked);
  if (!setup->flowing || morlet_check_colors (&asked.live.colors, &error)) {
    morlet_errors_withdraw (setup->errors, MORLET_WARNING_COLORS_KEPT);
  } else {
    morlet_errors_warn (setup->errors, MORLET_WARNING_COLORS_KEPT, KEPT, error.message);
    asked.live.colors = live->colors;
  }
  *live = asked.live;
  morlet_settings_clear (&asked);
}

void
morlet_setup_warn_of_no_audio (MorletSetup *setup, const MorletWriter *writer)
{
  const MorletStyle *style = &setup->settings.style;

  if (writer ? writer->class == &morlet_overview_writer : style->mode == MORLET_MODE_OVERVIEW)
    morlet_errors_warn (setup->errors, MORLET_WARNING_NO_AUDIO,
        "The stream ended without any audio, so mode=overview has no picture");
}

static gboolean
same_config (const McwtConfig *a, const McwtConfig *b)
{
  return a->rate == b->rate && a->channels == b->channels && a->bands == b->bands &&
      a->omega0 == b->omega0 && a->sigma_limit == b->sigma_limit && a->reassign == b->reassign &&
      a->support == b->support && a->shifts_per_period == b->shifts_per_period &&
      a->hop == b->hop && a->pooling == b->pooling && a->quantity == b->quantity &&
      a->edges == b->edges && a->channel_mode == b->channel_mode && a->threads == b->threads &&
      a->patience == b->patience && a->exact_peaks == b->exact_peaks &&
      a->coherence_window == b->coherence_window &&
      memcmp (a->frequencies, b->frequencies, (gsize) a->bands * sizeof (gdouble)) == 0;
}

static gboolean
make_engine (
    MorletParts *parts, const MorletProposal *proposal, const MorletWriter *writer, GError **error)
{
  McwtError cause;

  if (writer && !proposal->needs_replay && same_config (&proposal->config, writer->config))
    return TRUE;
  parts->engine = mcwt_engine_new (&proposal->config, &cause);
  return parts->engine || morlet_error_from_engine (error, &cause);
}

/* Each warning is given again if its cause goes and comes back. */
static gboolean
applies (MorletErrors *errors, MorletWarning warning, gboolean condition)
{
  if (!condition)
    morlet_errors_withdraw (errors, warning);
  return condition;
}

static void
warn_of_proposal (MorletErrors *errors, const MorletProposal *proposal)
{
  const MorletSettings *settings = proposal->settings;
  const McwtGrid *grid = proposal->grid;
  const gdouble flat = MCWT_FLAT_SHARE * proposal->config.rate;
  const gboolean listed = g_bytes_get_size (settings->frequencies) > 0;

  if (applies (errors, MORLET_WARNING_LOWERED, grid->lowered))
    morlet_errors_warn (errors, MORLET_WARNING_LOWERED,
        "max-frequency=%.10g is above half the sample rate, and was lowered to %.10g Hz; rows "
        "above %.10g Hz read low",
        settings->max_frequency, proposal->config.rate / 2.0, flat);
  if (applies (errors, MORLET_WARNING_READS_LOW,
          !grid->lowered && grid->frequencies[grid->bands - 1] > flat * (1 + 1e-9)))
    morlet_errors_warn (errors, MORLET_WARNING_READS_LOW,
        "Rows above 0.46 times the sample rate read low; keep %s to %.10g Hz",
        listed ? "frequencies" : "max-frequency", flat);
  if (applies (errors, MORLET_WARNING_OVERRIDDEN,
          settings->bands && (listed || settings->bands_per_octave)))
    morlet_errors_warn (errors, MORLET_WARNING_OVERRIDDEN,
        "bands=%u has no effect, because %s overrides it and gives %d rows", settings->bands,
        listed ? "frequencies" : "bands-per-octave", grid->bands);
  if (applies (errors, MORLET_WARNING_NO_PREVIEW,
          settings->max_look_ahead >= 0 && !morlet_caps_are_video (proposal->caps)))
    morlet_errors_warn (errors, MORLET_WARNING_NO_PREVIEW,
        "max-look-ahead has no effect on tensors, whose values are always final; for less delay "
        "use sigma-limit, a higher min-frequency or a lower omega0");
  if (!MORLET_HAVE_CAIRO && morlet_caps_are_video (proposal->caps) &&
      settings->style.axes != MORLET_AXES_NONE)
    morlet_errors_warn (errors, MORLET_WARNING_NO_CAIRO,
        "The picture has no axes, because morletcwt was built without cairo");
}

/* A launch line that ends in filesink gets video, which its author may not expect. */
static void
warn_of_pixels (MorletErrors *errors, const MorletProposal *proposal, GstPad *pad)
{
  const MorletSettings *settings = proposal->settings;
  const gchar *for_tensors = settings->columns_per_buffer != 1 ? "columns-per-buffer"
      : settings->quantity == MCWT_QUANTITY_AMPLITUDE          ? "quantity=amplitude"
      : settings->quantity == MCWT_QUANTITY_DECIBELS           ? "quantity=decibels"
                                                               : NULL;

  if (applies (errors, MORLET_WARNING_PIXELS,
          for_tensors && morlet_caps_are_video (proposal->caps) &&
              morlet_caps_could_be_tensors (pad)))
    morlet_errors_warn (errors, MORLET_WARNING_PIXELS,
        "Downstream takes any caps and so gets video, on which %s has no effect; for numbers put "
        "\"! other/tensors\" after morletcwt, and for pixels \"! video/x-raw\"",
        for_tensors);
}

static void
log_engine (GstElement *element G_GNUC_UNUSED, const McwtEngine *engine G_GNUC_UNUSED)
{
#ifndef GST_DISABLE_GST_DEBUG
  const McwtConfig *config = mcwt_engine_config (engine);

  GST_INFO_OBJECT (element,
      "new engine: %d rows from %g to %g Hz, hop %" G_GINT64_FORMAT ", delay %" G_GINT64_FORMAT
      " samples, %d threads",
      config->bands, config->frequencies[0], config->frequencies[config->bands - 1], config->hop,
      mcwt_engine_delay (engine), config->threads);
  if (gst_debug_category_get_threshold (GST_CAT_DEFAULT) >= GST_LEVEL_DEBUG) {
    char *plan = mcwt_engine_describe (engine);

    GST_DEBUG_OBJECT (element, "its plan:\n%s", GST_STR_NULL (plan));
    free (plan);
  }
#endif
}

static gboolean
try_settings (MorletSetup *setup, const MorletSettings *settings, const GstAudioInfo *audio,
    GstPad *pad, const MorletWriter *writer, MorletParts *parts, GError **error)
{
  MorletProposal proposal = {
    .settings = settings,
    .caps = morlet_caps_choose (pad, &settings->style, error),
    .config = morlet_settings_config (settings, audio->rate, audio->channels),
  };
  McwtError cause;
  gboolean works;

  if (!proposal.caps)
    return FALSE;
  *parts = (MorletParts){ .class = &morlet_tensor_writer };
  if (morlet_caps_are_video (proposal.caps))
    parts->class = settings->style.mode == MORLET_MODE_OVERVIEW ? &morlet_overview_writer
                                                                : &morlet_video_writer;
  proposal.grid = g_new (McwtGrid, 1);
  works = (morlet_check_colors (&settings->live.colors, &cause) ||
              morlet_error_from_engine (error, &cause)) &&
      parts->class->propose (
          writer && writer->class == parts->class ? writer : NULL, &proposal, error) &&
      make_engine (parts, &proposal, writer, error);
  if (works) {
    warn_of_proposal (setup->errors, &proposal);
    warn_of_pixels (setup->errors, &proposal, pad);
    if (parts->engine)
      log_engine (setup->errors->element, parts->engine);
    parts->caps = gst_caps_ref (proposal.caps);
  }
  gst_caps_unref (proposal.caps);
  g_free (proposal.grid);
  return works;
}

static GstFlowReturn
refuse (MorletSetup *setup, const GError *error)
{
  morlet_errors_post (setup->errors, error->domain, error->code, error->message);
  return error->domain == GST_CORE_ERROR ? GST_FLOW_NOT_NEGOTIATED : GST_FLOW_ERROR;
}

GstFlowReturn
morlet_setup_rebuild (MorletSetup *setup, const GstAudioInfo *audio, GstPad *pad,
    const MorletWriter *writer, MorletParts *parts)
{
  GError *error = NULL;
  const GstFlowReturn flow =
      try_settings (setup, &setup->settings, audio, pad, writer, parts, &error)
      ? GST_FLOW_OK
      : refuse (setup, error);

  g_clear_error (&error);
  return flow;
}

GstFlowReturn
morlet_setup_build (MorletSetup *setup, const GstAudioInfo *audio, GstPad *pad,
    const MorletWriter *writer, MorletParts *parts)
{
  MorletSettings asked = { 0 };
  GstFlowReturn flow = GST_FLOW_OK;
  GError *error = NULL;

  setup->pending = FALSE;
  morlet_properties_copy (setup->properties, &asked);
  asked.live = setup->settings.live;
  if (try_settings (setup, &asked, audio, pad, writer, parts, &error)) {
    morlet_settings_copy (&setup->settings, &asked);
  } else if (setup->flowing &&
      try_settings (setup, &setup->settings, audio, pad, writer, parts, NULL)) {
    morlet_errors_withdraw (setup->errors, MORLET_WARNING_SETTINGS_KEPT);
    morlet_errors_warn (setup->errors, MORLET_WARNING_SETTINGS_KEPT, KEPT, error->message);
  } else {
    flow = refuse (setup, error);
  }
  g_clear_error (&error);
  morlet_settings_clear (&asked);
  return flow;
}
