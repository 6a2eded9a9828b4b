#include "analyser.h"

#include "gst/common/debug.h"

void
morlet_analyser_init (MorletAnalyser *analyser, MorletProperties *properties,
    const GstAudioInfo *audio, const MorletTimeline *timeline, MorletSrcPad *src, MorletQos *qos)
{
  MorletSetup *setup = &analyser->setup;

  *analyser = (MorletAnalyser){ audio, timeline, src, .qos = qos };
  morlet_setup_init (setup, properties, src->errors);
  morlet_messages_init (
      &analyser->messages, src->element, timeline, &analyser->transform.clock, &setup->settings);
}

static void
tear_down (MorletAnalyser *analyser)
{
  g_clear_pointer (&analyser->writer, morlet_writer_free);
  morlet_transform_clear (&analyser->transform);
}

void
morlet_analyser_clear (MorletAnalyser *analyser)
{
  tear_down (analyser);
  morlet_messages_clear (&analyser->messages);
  morlet_setup_clear (&analyser->setup);
}

/* From columns to buffers. */

/* Pushes the buffers that are complete, and if `pressed` those that have met their deadline. */
static GstFlowReturn
emit (MorletAnalyser *analyser, gboolean pressed)
{
  MorletWriter *writer = analyser->writer;
  GstObject *element = GST_OBJECT (analyser->src->element);
  GstClockTime pts = GST_CLOCK_TIME_NONE;
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK && writer->class->due (writer, pressed, &pts)) {
    /* A resized sink takes no more frames of the old size, and a new frame rate moves them. */
    flow = morlet_writer_follow_downstream (writer);
    if (flow != GST_FLOW_OK || !writer->class->due (writer, pressed, &pts))
      break;
    if (GST_CLOCK_TIME_IS_VALID (pts) && gst_object_has_active_control_bindings (element)) {
      pts = gst_segment_to_stream_time (&analyser->timeline->segment, GST_FORMAT_TIME, pts);
      if (GST_CLOCK_TIME_IS_VALID (pts))
        gst_object_sync_values (element, pts);
    }
    morlet_setup_poll (&analyser->setup);
    flow = writer->class->emit (writer);
  }
  return flow;
}

static GstFlowReturn
deliver (MorletAnalyser *analyser, const McwtSpan *span)
{
  MorletWriter *writer = analyser->writer;

  morlet_clock_write (&analyser->transform.clock, span->first_column, span->columns);
  writer->class->commit (writer, span);
  morlet_messages_add (&analyser->messages, span);
  return emit (analyser, FALSE);
}

/* Spans end with buffers and messages and never where the input happens to, so that their sums
 * round alike for any input buffer sizes. Returns how many are ready. */
static gint
cut_spans (MorletAnalyser *analyser)
{
  const MorletTransform *transform = &analyser->transform;
  MorletWriter *writer = analyser->writer;
  const gint64 ready = mcwt_engine_ready (transform->engine);
  /* A pending change is due at the first buffer's end. */
  const gint most = analyser->setup.pending ? 1 : mcwt_engine_spans_per_read (transform->engine);
  gint count = 0;

  for (gint64 taken = 0; count < most; taken += transform->read.spans[count++].columns) {
    McwtSpan *span = &transform->read.spans[count];
    const gint64 column = transform->clock.written + taken;
    const gint64 longest = morlet_transform_longest_span (transform, column);
    const gint64 to_message = morlet_messages_room (&analyser->messages, column);

    span->first_column = column;
    span->columns = (gint) MIN (longest, to_message);
    writer->class->fit (writer, span, ready - taken);
    if (span->columns == 0)
      break;
  }
  return count;
}

/* Reads the engine once. */
static GstFlowReturn
read_spans (MorletAnalyser *analyser, gint *count)
{
  McwtSpan *spans = analyser->transform.read.spans;
  MorletWriter *writer = analyser->writer;
  GstFlowReturn flow = emit (analyser, FALSE);

  *count = flow == GST_FLOW_OK ? cut_spans (analyser) : 0;
  for (gint i = 0; i < *count && flow == GST_FLOW_OK; i++)
    flow = writer->class->place (writer, &spans[i]);
  if (flow == GST_FLOW_OK && *count > 0)
    mcwt_engine_read (analyser->transform.engine, spans, *count);
  for (gint i = 0; i < *count && flow == GST_FLOW_OK; i++)
    flow = deliver (analyser, &spans[i]);
  return flow;
}

/* A setting or downstream has changed: build a new engine, replay, carry on. */

static void
update_latency (MorletAnalyser *analyser)
{
  const GstClockTime delay =
      morlet_timeline_to_time (analyser->timeline, (guint64) analyser->writer->delay);

  /* The longest legal buffer lasts centuries, and the sum must still be a time. */
  morlet_srcpad_set_latency (analyser->src,
      delay + MIN (analyser->writer->buffer_duration, (GstClockTime) G_MAXINT64 / 2));
}

static gboolean
connect_writer (MorletAnalyser *analyser, const MorletParts *parts, guint64 first_column)
{
  const MorletTransform *transform = &analyser->transform;
  const gboolean fresh = !analyser->writer || analyser->writer->class != parts->class;

  if (fresh) {
    g_clear_pointer (&analyser->writer, morlet_writer_free);
    analyser->writer = morlet_writer_new (parts->class, &analyser->setup.settings, analyser->audio,
        analyser->timeline, &transform->clock, analyser->src, analyser->qos);
  }
  if (!morlet_writer_configure (analyser->writer, transform->engine, parts->caps, first_column))
    return FALSE;
  if (fresh)
    parts->class->reset (analyser->writer, MORLET_RESET_HERE);
  return morlet_messages_configure (
      &analyser->messages, transform->config, mcwt_engine_rows (transform->engine));
}

/* Such an engine only stores the run's start, until its length shows which one to build. */
static gboolean
is_patient (const MorletAnalyser *analyser)
{
  return analyser->writer && analyser->transform.config->patience > 0 &&
      analyser->transform.clock.length > 0;
}

/* A new engine takes over at the first unread column, with the samples around it, so that neither
 * an edge nor a hole shows. `backlog` is NULL when no run is under way. */
static GstFlowReturn
change_setup (MorletAnalyser *analyser, const McwtBacklog *backlog)
{
  MorletTransform *transform = &analyser->transform;
  MorletTransform old = { 0 };
  guint64 first_column = backlog ? analyser->writer->meta.first_column : 0;
  MorletSamples replay = { .stride = 1 };
  MorletParts parts;
  GstFlowReturn flow;

  g_assert (!backlog || morlet_writer_columns (analyser->writer) == 0);
  morlet_srcpad_check_reconfigure (analyser->src);
  /* What a patient engine has stored came before any pending change. */
  flow = (backlog && is_patient (analyser) ? morlet_setup_rebuild : morlet_setup_build) (
      &analyser->setup, analyser->audio, analyser->src->pad, analyser->writer, &parts);
  if (flow != GST_FLOW_OK)
    return flow;

  if (parts.engine) {
    const gint64 lead_in = backlog ? MIN (backlog->before, mcwt_engine_delay (parts.engine)) : 0;

    old = *transform;
    morlet_transform_init (transform, parts.engine,
        backlog ? morlet_clock_sample (&old.clock, old.clock.written) : 0, lead_in);
    if (backlog && old.clock.hop != transform->clock.hop)
      first_column = 0;
    for (gint channel = 0; backlog && channel < analyser->audio->channels; channel++)
      replay.planes[channel] = backlog->planes[channel] - lead_in;
    replay.frames = backlog ? lead_in + backlog->after : 0;
  }

  GST_DEBUG_OBJECT (analyser->src->element,
      "%s at sample %" G_GUINT64_FORMAT " of the run, and %" G_GINT64_FORMAT
      " samples are replayed",
      parts.engine ? "a new engine starts" : "the engine carries on",
      morlet_clock_sample (&transform->clock, transform->clock.written), replay.frames);
  if (connect_writer (analyser, &parts, first_column) &&
      morlet_transform_reserve (transform, analyser->writer->extras)) {
    update_latency (analyser);
    analyser->replaying++;
    flow = morlet_analyser_feed (analyser, &replay);
    analyser->replaying--;
  } else {
    flow = morlet_errors_out_of_memory (analyser->setup.errors, MORLET_PICTURE_MEMORY);
  }
  gst_caps_unref (parts.caps);
  morlet_transform_clear (&old);
  return flow;
}

static GstFlowReturn
change_if_wanted (MorletAnalyser *analyser)
{
  MorletTransform *transform = &analyser->transform;
  MorletWriter *writer = analyser->writer;
  /* During a replay an application could keep us nesting for ever; a writer cannot. */
  const gboolean asked =
      writer && !analyser->replaying && (analyser->setup.pending || writer->refused);
  McwtBacklog backlog;

  if (writer && !asked && !writer->outdated)
    return GST_FLOW_OK;
  /* Between runs, a frame that waits for the next one's columns puts the change off. */
  if (!writer || !analyser->timeline->running)
    return writer && morlet_writer_columns (writer) > 0 ? GST_FLOW_OK
                                                        : change_setup (analyser, NULL);
  if (morlet_writer_columns (writer) == 0 && mcwt_engine_backlog (transform->engine, &backlog))
    return change_setup (analyser, &backlog);
  if (!asked || !writer->refused)
    return GST_FLOW_OK;

  /* The buffer under way cannot be delivered, so there is no use in waiting for its end. */
  GST_DEBUG_OBJECT (analyser->src->element, "dropping a buffer that downstream no longer takes");
  morlet_transform_restart (transform, morlet_clock_heard (&transform->clock));
  writer->class->reset (writer, MORLET_RESET_HERE);
  mcwt_engine_backlog (transform->engine, &backlog);
  return change_setup (analyser, &backlog);
}

/* Changes the setup if that is wanted and possible now. */
static GstFlowReturn
consider_change (MorletAnalyser *analyser)
{
  const MorletSetup *setup = &analyser->setup;
  MorletWriter *writer = analyser->writer;
  GstFlowReturn flow = GST_FLOW_OK;

  /* Messages must not wait. */
  if (writer && writer->config->patience > 0 && setup->settings.live.post_messages)
    writer->outdated = TRUE;
  /* A patient engine first hands over with the old settings, which leaves a change pending. */
  if (is_patient (analyser))
    flow = change_if_wanted (analyser);
  return flow == GST_FLOW_OK ? change_if_wanted (analyser) : flow;
}

const MorletLiveSettings *
morlet_analyser_poll (MorletAnalyser *analyser)
{
  MorletSetup *setup = &analyser->setup;

  morlet_setup_poll (setup);
  return &setup->settings.live;
}

GstFlowReturn
morlet_analyser_set_up (MorletAnalyser *analyser)
{
  morlet_setup_poll (&analyser->setup);
  return change_setup (analyser, NULL);
}

void
morlet_analyser_relabel (MorletAnalyser *analyser)
{
  analyser->writer->outdated = TRUE;
}

GstFlowReturn
morlet_analyser_prepare (MorletAnalyser *analyser)
{
  GstFlowReturn flow = GST_FLOW_OK;

  morlet_setup_poll (&analyser->setup);
  if (analyser->writer)
    flow = morlet_writer_follow_downstream (analyser->writer);
  if (flow == GST_FLOW_OK)
    flow = consider_change (analyser);
  if (flow == GST_FLOW_OK) {
    update_latency (analyser);
    morlet_setup_note_audio (&analyser->setup);
  }
  return flow;
}

/* The course of a run. */

void
morlet_analyser_start_run (MorletAnalyser *analyser)
{
  MorletWriter *writer = analyser->writer;

  analyser->heard = TRUE;
  writer->class->reset (writer, MORLET_RESET_RUN);
}

static GstFlowReturn
read_all (MorletAnalyser *analyser)
{
  GstFlowReturn flow = GST_FLOW_OK;

  for (gint count = 1; count > 0 && flow == GST_FLOW_OK;) {
    flow = read_spans (analyser, &count);
    if (flow == GST_FLOW_OK && morlet_clock_is_running (&analyser->transform.clock))
      flow = consider_change (analyser);
  }
  return flow;
}

/* Only once all that is ready has been read, so that a frame never depends on the input's buffers.
 */
static GstFlowReturn
meet_deadlines (MorletAnalyser *analyser)
{
  GstFlowReturn flow = GST_FLOW_OK;

  while (flow == GST_FLOW_OK && morlet_writer_samples_to_deadline (analyser->writer) <= 0) {
    flow = emit (analyser, TRUE);
    if (flow == GST_FLOW_OK)
      flow = read_all (analyser);
  }
  return flow;
}

/* Takes some off `samples`, but none beyond the writer's deadline. */
static GstFlowReturn
push (MorletAnalyser *analyser, MorletSamples *samples, guint *flags)
{
  MorletWriter *writer = analyser->writer;
  const gint64 frames = samples->frames, room = morlet_writer_samples_to_deadline (writer);
  GstFlowReturn flow = GST_FLOW_OK;
  gint64 taken;

  samples->frames = CLAMP (room, 0, frames);
  samples->frames = taken = morlet_transform_push (&analyser->transform, samples, flags);
  if (writer->class->hear)
    flow = writer->class->hear (writer, samples);
  samples->frames = frames;
  morlet_samples_skip (samples, analyser->audio->channels, taken);
  return flow;
}

GstFlowReturn
morlet_analyser_feed (MorletAnalyser *analyser, MorletSamples *samples)
{
  MorletErrors *errors = analyser->setup.errors;
  GstFlowReturn flow = GST_FLOW_OK;
  guint flags = 0;

  while (samples->frames > 0 && flow == GST_FLOW_OK) {
    flow = push (analyser, samples, &flags);
    if (flow == GST_FLOW_OK)
      flow = read_all (analyser);
    if (flow == GST_FLOW_OK)
      flow = meet_deadlines (analyser);
  }
  if (flags & MCWT_INPUT_NOT_FINITE)
    morlet_errors_warn (errors, MORLET_WARNING_NOT_FINITE,
        "The audio has NaN or infinite samples; they count as silence");
  if (flags & MCWT_INPUT_CLIPPED)
    morlet_errors_warn (errors, MORLET_WARNING_CLIPPED,
        "The audio has samples beyond %g, where full scale is 1; they are clipped there",
        (gdouble) MCWT_MAX_SAMPLE);
  return flow;
}

static void
discard_run (MorletAnalyser *analyser, gboolean flushed)
{
  MorletWriter *writer = analyser->writer;

  if (flushed)
    morlet_messages_forget (&analyser->messages);
  else if (analyser->timeline->running)
    morlet_messages_end_run (&analyser->messages);
  if (writer) {
    morlet_transform_restart (&analyser->transform, 0);
    writer->class->reset (writer, flushed ? MORLET_RESET_FLUSH : MORLET_RESET_HERE);
  }
}

GstFlowReturn
morlet_analyser_drain (MorletAnalyser *analyser)
{
  GstFlowReturn flow;

  if (is_patient (analyser))
    analyser->writer->outdated = TRUE;
  flow = morlet_analyser_prepare (analyser);
  if (flow == GST_FLOW_OK) {
    morlet_transform_drain (&analyser->transform);
    flow = read_all (analyser);
  }
  if (flow == GST_FLOW_OK) {
    morlet_messages_end_run (&analyser->messages);
    morlet_transform_restart (&analyser->transform, 0);
  }
  return flow;
}

GstFlowReturn
morlet_analyser_finish (MorletAnalyser *analyser, GstFlowReturn flow)
{
  if (flow == GST_FLOW_OK && !analyser->heard)
    morlet_setup_warn_of_no_audio (&analyser->setup, analyser->writer);
  analyser->heard = FALSE;
  if (flow == GST_FLOW_OK && analyser->writer) {
    morlet_clock_set_stage (&analyser->transform.clock, MORLET_STAGE_ENDED);
    flow = emit (analyser, FALSE);
    morlet_clock_set_stage (&analyser->transform.clock, MORLET_STAGE_RUNNING);
  }
  morlet_setup_poll (&analyser->setup);
  if (flow != GST_FLOW_FLUSHING)
    morlet_messages_post_summary (&analyser->messages);
  return flow;
}

void
morlet_analyser_abort (MorletAnalyser *analyser, GstFlowReturn flow)
{
  if (flow == GST_FLOW_ERROR || flow == GST_FLOW_NOT_NEGOTIATED)
    tear_down (analyser);
  else
    discard_run (analyser, FALSE);
}

void
morlet_analyser_flush (MorletAnalyser *analyser)
{
  analyser->heard = FALSE;
  discard_run (analyser, TRUE);
}
