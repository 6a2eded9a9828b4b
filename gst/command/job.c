#include "job.h"

#include "output.h"
#include "pipeline.h"
#include "report.h"
#include <gst/video/navigation.h>
#include <stdio.h>
#include <string.h>

/* How often it looks for an interruption, and tells its progress. */
#define TICK (50 * GST_MSECOND)

typedef enum {
  RUNNING,
  SUCCEEDED,
  FAILED,
} Outcome;

typedef struct {
  const MorletTask *task;
  MorletPipeline pipeline;
  MorletOutput output;
  const gint *interruptions;
  gboolean ending;  /* it has been interrupted, and has sent EOS */
  gdouble progress; /* that it has told */
} Job;

static GstPadProbeReturn
note_axes (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info, gpointer data)
{
  MorletAxes *axes = data;
  GstCustomMeta *meta = gst_buffer_get_custom_meta (info->data, "GstMorletCwtMeta");

  if (meta)
    gst_structure_get (gst_custom_meta_get_structure (meta), "frequencies", G_TYPE_BYTES,
        &axes->frequencies, "rate", G_TYPE_UINT, &axes->rate, "hop", G_TYPE_UINT, &axes->hop, NULL);
  return meta ? GST_PAD_PROBE_REMOVE : GST_PAD_PROBE_OK;
}

static gboolean
comes_from (GstMessage *message, GstElement *element)
{
  return element && gst_object_has_as_ancestor (GST_MESSAGE_SRC (message), GST_OBJECT (element));
}

static gboolean
has_window (const Job *job)
{
  return job->task->output == NULL;
}

static void
report_unwritable (const Job *job, const gchar *cause)
{
  morlet_report (job->task->label, "Cannot write %s: %s",
      g_str_equal (job->task->output, "-") ? "to standard output" : job->task->output, cause);
}

/* A sink's own message names the temporary file; the system's cause ends its debug text. */
static const gchar *
system_cause (const GError *error, const gchar *debug)
{
  const gchar *cause = debug ? g_strrstr (debug, ": ") : NULL;
  const gchar *line = debug ? strrchr (debug, '\n') : NULL;

  if (!line)
    return error->message;
  return cause && cause > line ? cause + 2 : line + 1;
}

static Outcome
take_error (const Job *job, GstMessage *message)
{
  const gboolean of_sink = comes_from (message, job->pipeline.sink);
  const gboolean of_transform = comes_from (message, job->pipeline.transform);
  g_autoptr (GError) error = NULL;
  g_autofree gchar *debug = NULL;

  gst_message_parse_error (message, &error, &debug);
  /* That is how the sinks tell of a window that has been closed. */
  if (has_window (job) && of_sink &&
      g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND))
    return SUCCEEDED;
  if (!has_window (job) && !of_transform &&
      g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT))
    report_unwritable (job, "The disk is full (no space left on the device)");
  else if (!has_window (job) && of_sink)
    report_unwritable (job, system_cause (error, debug));
  else
    morlet_report (job->task->label, "%s", error->message);
  return FAILED;
}

/* The automatic elements only warn that they have no device, and go on with a dummy. */
static Outcome
take_warning (const Job *job, GstMessage *message)
{
  const MorletPipeline *pipeline = &job->pipeline;
  const GstElement *sender = GST_ELEMENT_CAST (GST_MESSAGE_SRC (message));
  const gchar *label = job->task->label;
  g_autoptr (GError) warning = NULL;

  gst_message_parse_warning (message, &warning, NULL);
  if (!job->task->input && sender == pipeline->source) {
    morlet_report (NULL, "No microphone can be opened: %s", warning->message);
    return FAILED;
  }
  if (has_window (job) && sender == pipeline->sink) {
    morlet_report (label, "No window can be opened, so write a file with -o: %s", warning->message);
    return FAILED;
  }
  if (sender == pipeline->speaker)
    morlet_report (label, "warning: There is no sound, because no speaker can be opened");
  else
    morlet_report (label, "warning: %s", warning->message);
  return RUNNING;
}

static gboolean
is_key_to_quit (GstMessage *message)
{
  g_autoptr (GstEvent) event = NULL;
  const gchar *key;

  return gst_navigation_message_get_type (message) == GST_NAVIGATION_MESSAGE_EVENT &&
      gst_navigation_message_parse_event (message, &event) &&
      gst_navigation_event_get_type (event) == GST_NAVIGATION_EVENT_KEY_PRESS &&
      gst_navigation_event_parse_key_event (event, &key) &&
      (g_str_equal (key, "q") || g_str_equal (key, "Escape"));
}

static Outcome
take_message (const Job *job, GstMessage *message)
{
  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_ERROR:
      return take_error (job, message);
    case GST_MESSAGE_WARNING:
      return take_warning (job, message);
    case GST_MESSAGE_LATENCY:
      gst_bin_recalculate_latency (GST_BIN (job->pipeline.launch.pipeline));
      return RUNNING;
    case GST_MESSAGE_ELEMENT:
      return is_key_to_quit (message) ? SUCCEEDED : RUNNING;
    default:
      return SUCCEEDED;
  }
}

static void
tell_progress (Job *job)
{
  GstElement *source = job->pipeline.source;
  const gdouble share =
      job->task->input ? gst_morlet_file_src_get_progress (GST_MORLET_FILE_SRC (source)) : -1;
  gint64 position;

  if (share >= 0) {
    morlet_progress_add (share - job->progress);
    job->progress = share;
  } else if (gst_element_query_position (source, GST_FORMAT_TIME, &position)) {
    morlet_progress_show_time (
        job->task->input ? "Read" : "Recorded", (gdouble) position / GST_SECOND);
  }
}

static Outcome
heed_interruptions (Job *job)
{
  const gint count = g_atomic_int_get (job->interruptions);

  if (count > 0 && has_window (job))
    return SUCCEEDED;
  if (count > 0 && !job->ending)
    gst_element_send_event (job->pipeline.launch.pipeline, gst_event_new_eos ());
  job->ending = count > 0;
  return count > 1 ? FAILED : RUNNING;
}

static gboolean
play (Job *job)
{
  const GstMessageType heeded = GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING |
      GST_MESSAGE_LATENCY | (has_window (job) ? GST_MESSAGE_ELEMENT : 0);
  GstElement *pipeline = job->pipeline.launch.pipeline;
  GstBus *bus = GST_ELEMENT_BUS (pipeline);
  Outcome outcome = RUNNING;
  gboolean started;

  /* The bus keeps its messages, because a file can still fail as it is closed. */
  gst_pipeline_set_auto_flush_bus (GST_PIPELINE (pipeline), FALSE);
  started = gst_element_set_state (pipeline, GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE;
  while (outcome == RUNNING) {
    g_autoptr (GstMessage) message = gst_bus_timed_pop_filtered (bus, TICK, heeded);

    if (!message && !started) {
      morlet_report (job->task->label, "The pipeline failed to start, and gave no cause");
      outcome = FAILED;
    } else {
      outcome = message ? take_message (job, message) : heed_interruptions (job);
    }
    if (!message && !has_window (job))
      tell_progress (job);
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
  if (outcome == SUCCEEDED && !has_window (job)) {
    g_autoptr (GstMessage) late = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);

    outcome = late ? take_error (job, late) : outcome;
  }
  gst_bus_set_flushing (bus, TRUE);
  return outcome == SUCCEEDED;
}

static gboolean
prepare (Job *job)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *scratch = NULL;

  if (!morlet_pipeline_open (&job->pipeline, job->interruptions, &error)) {
    if (!g_atomic_int_get (job->interruptions))
      morlet_report (job->task->label, "%s", error->message);
    return FALSE;
  }
  if (!has_window (job) && !morlet_output_open (&job->output, job->task->output, &error)) {
    report_unwritable (job, error->message);
    return FALSE;
  }
  /* The disk that is to hold the output has room for its values, where /tmp may not. */
  scratch = job->output.temporary ? g_path_get_dirname (job->output.temporary) : NULL;
  if (!morlet_pipeline_complete (
          &job->pipeline, morlet_output_path (&job->output), scratch, &error))
    morlet_report (job->task->label, "%s", error->message);
  return !error;
}

gboolean
morlet_job_run (const MorletRequest *request, const MorletTask *task, guint threads,
    const gint *interruptions, MorletAxes *axes)
{
  Job job = { .task = task, .interruptions = interruptions };
  g_autoptr (GError) error = NULL;
  gboolean succeeded;

  *axes = (MorletAxes){ 0 };
  morlet_pipeline_init (&job.pipeline, request, task, threads);
  succeeded = prepare (&job);
  if (succeeded) {
    g_autoptr (GstPad) pad = gst_element_get_static_pad (job.pipeline.transform, "src");

    gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, note_axes, axes, NULL);
    succeeded = play (&job);
  }
  /* An interruption can come before any audio has. */
  succeeded = succeeded && (has_window (&job) || axes->frequencies);
  if (succeeded && !morlet_output_keep (&job.output, &error))
    report_unwritable (&job, error->message);
  morlet_pipeline_clear (&job.pipeline);
  morlet_output_close (&job.output);
  if (!has_window (&job))
    morlet_progress_add (1 - job.progress);
  return succeeded && !error;
}

gboolean
morlet_job_print (
    const MorletRequest *request, const MorletTask *task, guint threads, const gchar *program)
{
  /* Without it, gst-launch-1.0 would write its own words among the lines of CSV. */
  const gchar *quiet = g_strcmp0 (task->output, "-") == 0 ? " -q" : "";
  const gint never = FALSE;
  g_autoptr (GError) error = NULL;
  MorletPipeline pipeline;

  morlet_pipeline_init (&pipeline, request, task, threads);
  if (morlet_pipeline_open (&pipeline, &never, &error) &&
      morlet_pipeline_complete (&pipeline, task->output, NULL, &error) &&
      (g_utf8_validate (pipeline.launch.line->str, -1, NULL) ||
          morlet_refuse (&error, "gst-launch-1.0 takes only names that are valid UTF-8")))
    printf ("%s%s%s\n", program, quiet, pipeline.launch.line->str);
  else
    morlet_report (task->label, "%s", error->message);
  morlet_pipeline_clear (&pipeline);
  return !error;
}
