#include "stream.h"

#include "config.h"
#include "debug.h"
#include "setup.h"

enum {
  WARNED_LOWERED = 1 << 8,
  WARNED_NO_CAIRO = 1 << 9,
};

static GstFlowReturn push_samples (MorletStream *stream, MorletSamples *samples);

void
morlet_stream_init (MorletStream *stream, MorletOutput *output, MorletProperties *properties)
{
  *stream = (MorletStream){ 0 };
  morlet_pump_init (&stream->pump, output, properties);
}

static void
free_writer (MorletPump *pump)
{
  if (!pump->writer)
    return;
  pump->writer->class->clear (pump->writer);
  morlet_ledger_clear (&pump->writer->ledger);
  g_clear_pointer (&pump->writer, g_free);
}

static void
drop_setup (MorletPump *pump)
{
  free_writer (pump);
  g_clear_pointer (&pump->progress.engine, mcwt_engine_free);
  pump->progress.timeline.running = FALSE;
}

void
morlet_stream_clear (MorletStream *stream)
{
  drop_setup (&stream->pump);
  morlet_pump_clear (&stream->pump);
}

/* Whether `warning` applies and has not been given yet. */
static gboolean
first_time (MorletStream *stream, guint warning, gboolean applies)
{
  if (!applies || stream->warned & warning)
    return FALSE;
  stream->warned |= warning;
  return TRUE;
}

static void
warn_of_setup (MorletStream *stream, const MorletSetup *setup)
{
  GstElement *element = stream->pump.output->element;
  const MorletSettings *settings = &stream->pump.progress.settings;
  const gboolean wants_axes =
      setup->class != &morlet_tensor_writer && settings->look.axes != MORLET_AXES_NONE;

  if (!setup->lowered)
    stream->warned &= ~(guint) WARNED_LOWERED;
  if (first_time (stream, WARNED_LOWERED, setup->lowered))
    GST_ELEMENT_WARNING (element, LIBRARY, SETTINGS,
        ("max-frequency=%g is above half the sample rate, and was lowered to %g Hz",
            settings->max_frequency, stream->audio.rate / 2.0),
        (NULL));
  if (first_time (stream, WARNED_NO_CAIRO, wants_axes && !MORLET_HAVE_CAIRO))
    GST_ELEMENT_WARNING (element, LIBRARY, SETTINGS,
        ("The picture has no axes, because morletcwt was built without cairo"), (NULL));
}

static void
warn_of_input (MorletStream *stream, guint flags)
{
  GstElement *element = stream->pump.output->element;

  if (first_time (stream, MCWT_INPUT_NOT_FINITE, (flags & MCWT_INPUT_NOT_FINITE) != 0))
    GST_ELEMENT_WARNING (element, STREAM, DECODE,
        ("The audio has NaN or infinite samples; they count as silence"), (NULL));
  if (first_time (stream, MCWT_INPUT_CLIPPED, (flags & MCWT_INPUT_CLIPPED) != 0))
    GST_ELEMENT_WARNING (element, STREAM, DECODE,
        ("The audio has samples beyond %g, where full scale is 1; they are clipped there",
            (gdouble) MCWT_MAX_SAMPLE),
        (NULL));
}

static void
update_latency (MorletStream *stream)
{
  const MorletPump *pump = &stream->pump;
  const GstClockTime delay = morlet_timeline_to_time (
      &pump->progress.timeline, (guint64) mcwt_engine_delay (pump->progress.engine));
  const GstClockTime buffer = pump->writer->class->latency (pump->writer);

  /* The longest legal buffer lasts centuries, and the sum must still be a time. */
  morlet_output_set_latency (pump->output, delay + MIN (buffer, (GstClockTime) G_MAXINT64 / 2));
}

/* With the wanted settings, or once audio flows with the running ones if those fail. */
static GstFlowReturn
make_setup (MorletStream *stream, MorletSetup *setup)
{
  MorletPump *pump = &stream->pump;
  GstElement *element = pump->output->element;
  GError *error = NULL;
  GstFlowReturn flow = GST_FLOW_OK;

  gst_pad_check_reconfigure (pump->output->pad);
  pump->setup_pending = FALSE;
  if (morlet_setup_make (
          setup, &pump->wanted, &stream->audio, pump->output->pad, pump->writer, &error)) {
    morlet_settings_copy (&pump->progress.settings, &pump->wanted);
  } else if (pump->flowing &&
      morlet_setup_make (
          setup, &pump->progress.settings, &stream->audio, pump->output->pad, pump->writer, NULL)) {
    morlet_warn_setting_kept (element, error);
  } else {
    flow = error->domain == GST_CORE_ERROR ? GST_FLOW_NOT_NEGOTIATED : GST_FLOW_ERROR;
    morlet_output_fail (pump->output, error->domain, error->code, error->message);
  }
  g_clear_error (&error);
  return flow;
}

/* The engine's column 0 is to be at sample `offset` of the run. */
static void
restart_engine (MorletProgress *progress, guint64 offset, gint64 lead_in)
{
  mcwt_engine_reset (progress->engine, lead_in);
  progress->offset = offset;
  progress->written = 0;
  progress->phase = MORLET_PHASE_RUNNING;
}

static void
restart_writer (MorletWriter *writer, gboolean flushed)
{
  writer->class->start (writer, flushed);
  if (flushed || !writer->class->spans_runs)
    morlet_ledger_open (&writer->ledger, 0);
}

static gboolean
configure_writer (MorletPump *pump, const MorletSetup *setup, guint64 first_column)
{
  const McwtEngine *engine = pump->progress.engine;
  const gboolean fresh = !pump->writer || pump->writer->class != setup->class;
  MorletWriter *writer = pump->writer;

  if (fresh) {
    free_writer (pump);
    pump->writer = writer = g_malloc0 (setup->class->size);
    *writer = (MorletWriter){
      .class = setup->class, .progress = &pump->progress, .output = pump->output
    };
    morlet_ledger_init (&writer->ledger);
  }
  writer->wants_setup = FALSE;
  writer->ledger.first_column = first_column;
  if (!morlet_ledger_configure (&writer->ledger, mcwt_engine_config (engine),
          mcwt_engine_rows (engine), pump->progress.settings.quantity) ||
      !writer->class->configure (writer, setup->caps))
    return FALSE;
  if (fresh)
    writer->class->start (writer, FALSE);
  return TRUE;
}

/* A new engine takes over at the first unread column, with the samples around it, so that neither
 * an edge nor a hole shows. `backlog` is NULL when no run is under way. */
static GstFlowReturn
set_up (MorletStream *stream, const McwtBacklog *backlog)
{
  MorletPump *pump = &stream->pump;
  MorletProgress *progress = &pump->progress;
  McwtEngine *old = NULL;
  guint64 first_column = backlog ? pump->writer->ledger.first_column : 0;
  MorletSamples replay = { .stride = 1 };
  MorletSetup setup;
  GstFlowReturn flow = make_setup (stream, &setup);

  if (flow != GST_FLOW_OK)
    return flow;

  if (setup.engine) {
    const gint64 lead_in = backlog ? MIN (backlog->before, mcwt_engine_delay (setup.engine)) : 0;
    const guint64 offset = backlog ? morlet_progress_sample (progress, progress->written) : 0;

    old = progress->engine;
    if (backlog && mcwt_engine_config (old)->hop != mcwt_engine_config (setup.engine)->hop)
      first_column = 0;
    for (gint channel = 0; backlog && channel < stream->audio.channels; channel++)
      replay.planes[channel] = backlog->planes[channel] - lead_in;
    replay.frames = backlog ? lead_in + backlog->after : 0;
    progress->engine = setup.engine;
    restart_engine (progress, offset, lead_in);
  }

  pump->output->refused = FALSE;
  if (configure_writer (pump, &setup, first_column) && morlet_pump_configure (pump)) {
    warn_of_setup (stream, &setup);
    update_latency (stream);
    stream->replaying++;
    flow = push_samples (stream, &replay);
    stream->replaying--;
  } else {
    flow = morlet_output_out_of_memory (pump->output, MORLET_PICTURE_MEMORY);
  }
  gst_caps_unref (setup.caps);
  mcwt_engine_free (old);
  return flow;
}

/* Changes the setup if that is wanted and possible now. */
static GstFlowReturn
consider_setup (MorletStream *stream)
{
  MorletPump *pump = &stream->pump;
  MorletWriter *writer = pump->writer;
  /* During a replay an application could keep us nesting for ever; a writer cannot. */
  const gboolean asked = !stream->replaying && (pump->setup_pending || pump->output->refused);
  McwtBacklog backlog;

  if (writer && !asked && !writer->wants_setup)
    return GST_FLOW_OK;
  if (!writer || !pump->progress.timeline.running)
    return set_up (stream, NULL);
  if (writer->class->between_buffers (writer) &&
      mcwt_engine_backlog (pump->progress.engine, &backlog))
    return set_up (stream, &backlog);
  if (!asked || !pump->output->refused)
    return GST_FLOW_OK;

  /* The buffer under way cannot be delivered, so there is no use in waiting for its end. */
  restart_engine (&pump->progress, morlet_progress_heard (&pump->progress), 0);
  restart_writer (writer, FALSE);
  mcwt_engine_backlog (pump->progress.engine, &backlog);
  return set_up (stream, &backlog);
}

static GstFlowReturn
pump_all (MorletStream *stream)
{
  GstFlowReturn flow = GST_FLOW_OK;

  for (gboolean moved = TRUE; moved && flow == GST_FLOW_OK;) {
    flow = morlet_pump_step (&stream->pump, &moved);
    if (flow == GST_FLOW_OK && stream->pump.progress.phase == MORLET_PHASE_RUNNING)
      flow = consider_setup (stream);
  }
  return flow;
}

static GstFlowReturn
push_samples (MorletStream *stream, MorletSamples *samples)
{
  GstFlowReturn flow = GST_FLOW_OK;
  guint flags = 0;

  while (samples->frames > 0 && flow == GST_FLOW_OK) {
    const gboolean silent = !samples->planes[0];
    const gint64 taken = mcwt_engine_push (stream->pump.progress.engine,
        silent ? NULL : samples->planes, samples->stride, samples->frames, &flags);

    samples->frames -= taken;
    for (gint channel = 0; !silent && samples->frames > 0 && channel < stream->audio.channels;
         channel++)
      samples->planes[channel] += taken * samples->stride;
    flow = pump_all (stream);
  }
  warn_of_input (stream, flags);
  return flow;
}

static void
end_run (MorletStream *stream, gboolean flushed)
{
  MorletPump *pump = &stream->pump;

  if (pump->progress.timeline.running && !flushed)
    morlet_reports_end_run (&pump->reports);
  pump->progress.timeline.running = FALSE;
  if (pump->writer) {
    restart_engine (&pump->progress, 0, 0);
    restart_writer (pump->writer, flushed);
  }
}

/* Columns that a failed push has left behind are not picked up again. */
static GstFlowReturn
settle (MorletStream *stream, GstFlowReturn flow)
{
  if (flow == GST_FLOW_ERROR || flow == GST_FLOW_NOT_NEGOTIATED)
    drop_setup (&stream->pump);
  else if (flow != GST_FLOW_OK)
    end_run (stream, FALSE);
  return flow;
}

static GstFlowReturn
catch_up (MorletStream *stream)
{
  GstFlowReturn flow = GST_FLOW_OK;

  morlet_pump_poll_settings (&stream->pump);
  if (stream->pump.writer)
    flow = morlet_pump_poll_downstream (&stream->pump);
  if (flow == GST_FLOW_OK)
    flow = consider_setup (stream);
  if (flow == GST_FLOW_OK)
    update_latency (stream);
  return flow;
}

GstFlowReturn
morlet_stream_drain (MorletStream *stream)
{
  MorletProgress *progress = &stream->pump.progress;
  GstFlowReturn flow;

  if (!progress->timeline.running)
    return GST_FLOW_OK;
  flow = catch_up (stream);
  if (flow == GST_FLOW_OK) {
    progress->phase = MORLET_PHASE_DRAINING;
    mcwt_engine_drain (progress->engine);
    flow = pump_all (stream);
  }
  if (flow == GST_FLOW_OK)
    end_run (stream, FALSE);
  return settle (stream, flow);
}

gboolean
morlet_stream_set_audio (MorletStream *stream, const GstAudioInfo *audio)
{
  MorletPump *pump = &stream->pump;

  /* The engine sees only floats, so another sample format or layout is no break. */
  if (pump->writer && audio->rate == stream->audio.rate &&
      audio->channels == stream->audio.channels) {
    stream->audio = *audio;
    return TRUE;
  }
  morlet_stream_drain (stream);
  stream->audio = *audio;
  morlet_timeline_set_rate (&pump->progress.timeline, audio->rate);
  morlet_pump_poll_settings (pump);
  if (set_up (stream, NULL) == GST_FLOW_OK)
    return TRUE;
  drop_setup (pump);
  return FALSE;
}

GstFlowReturn
morlet_stream_begin_piece (MorletStream *stream, const MorletPiece *piece)
{
  MorletPump *pump = &stream->pump;
  const gboolean continues = morlet_timeline_continues (&pump->progress.timeline, piece);
  GstFlowReturn flow = continues ? GST_FLOW_OK : morlet_stream_drain (stream);

  if (flow == GST_FLOW_OK)
    flow = settle (stream, catch_up (stream));
  if (flow != GST_FLOW_OK)
    return flow;

  pump->flowing = TRUE;
  if (!continues) {
    morlet_timeline_start (&pump->progress.timeline, piece);
    pump->output->discont = TRUE;
  }
  return GST_FLOW_OK;
}

GstFlowReturn
morlet_stream_feed (MorletStream *stream, MorletSamples *samples)
{
  stream->pump.progress.timeline.length += (guint64) samples->frames;
  return settle (stream, push_samples (stream, samples));
}

GstFlowReturn
morlet_stream_finish (MorletStream *stream)
{
  MorletPump *pump = &stream->pump;
  GstFlowReturn flow = morlet_stream_drain (stream);

  if (flow == GST_FLOW_OK && pump->writer) {
    pump->progress.phase = MORLET_PHASE_ENDED;
    flow = morlet_pump_emit (pump);
    pump->progress.phase = MORLET_PHASE_RUNNING;
  }
  morlet_pump_poll_settings (pump);
  if (flow != GST_FLOW_FLUSHING)
    morlet_reports_post_summary (&pump->reports);
  return settle (stream, flow);
}

void
morlet_stream_flush (MorletStream *stream)
{
  GstSegment segment;

  end_run (stream, TRUE);
  morlet_reports_forget (&stream->pump.reports);
  gst_segment_init (&segment, GST_FORMAT_TIME);
  morlet_timeline_set_segment (&stream->pump.progress.timeline, &segment);
}
