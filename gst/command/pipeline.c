#include "pipeline.h"

#include "lib/mcwt.h"
#include <math.h>

#define BASE "gstreamer1.0-plugins-base"
#define GOOD "gstreamer1.0-plugins-good"
#define UGLY "gstreamer1.0-plugins-ugly"
#define LIBAV "gstreamer1.0-libav"

/* Seconds of max-look-ahead in a window. */
#define LIVE_LOOK_AHEAD "0.02"
#define PLAYING_LOOK_AHEAD "0.5"

/* The element finds shorter hops for an overview at little cost, and gains nothing by longer ones.
 */
#define SHORTEST_OVERVIEW_HOP 256
#define LONGEST_OVERVIEW_HOP 2048

#define SOUND_RATE 48000
#define NO_LIMITS "max-size-buffers=0 max-size-bytes=0 max-size-time=0"

/* The sample rate that the element gets, and its hop or 0. */
typedef struct {
  guint rate;
  guint asked_rate; /* before the column rate raised it */
  guint hop;
} Timing;

void
morlet_pipeline_init (
    MorletPipeline *pipeline, const MorletRequest *request, const MorletTask *task, guint threads)
{
  *pipeline = (MorletPipeline){ .request = request, .task = task, .threads = threads };
  morlet_launch_init (&pipeline->launch);
}

void
morlet_pipeline_clear (MorletPipeline *pipeline)
{
  gst_element_set_state (pipeline->launch.pipeline, GST_STATE_NULL);
  morlet_launch_clear (&pipeline->launch);
}

static gboolean
check_launch (MorletPipeline *self, GError **error)
{
  if (!self->launch.error)
    return TRUE;
  g_propagate_error (error, g_error_copy (self->launch.error));
  return FALSE;
}

/* To one channel: the one that is `chosen`, counted from 1, or with 0 their mean. */
static void
add_mixer (MorletLaunch *launch, guint channels, guint chosen)
{
  g_autoptr (GString) row = g_string_new (NULL);
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];

  for (guint i = 1; i <= channels; i++)
    g_string_append_printf (row, "%s(float)%s", i > 1 ? "," : "",
        g_ascii_formatd (digits, sizeof digits, "%g", chosen ? i == chosen : 1.0 / channels));
  morlet_launch_add (launch, "audioconvert", BASE);
  morlet_launch_set (launch, "mix-matrix=<<%s>>", row->str);
  morlet_launch_add_caps (launch, "audio/x-raw,channels=1");
}

static gboolean
open_microphone (MorletPipeline *self, GError **error)
{
  const MorletRequest *request = self->request;
  const guint rate = request->rate ? request->rate : SOUND_RATE;
  const guint channels = request->channel ? MAX (MAX (request->channels, request->channel), 2)
                                          : MAX (request->channels, 1);
  MorletLaunch *launch = &self->launch;

  self->source = morlet_launch_add (launch, "autoaudiosrc", GOOD);
  morlet_launch_add (launch, "audioconvert", BASE);
  morlet_launch_add (launch, "audioresample", BASE);
  morlet_launch_add_caps (
      launch, "audio/x-raw,format=%s,rate=%u,channels=%u", GST_AUDIO_NE (F32), rate, channels);
  if (request->channel)
    add_mixer (launch, channels, request->channel);
  gst_audio_info_set_format (&self->format.info, GST_AUDIO_FORMAT_F32, (gint) rate,
      request->channel ? 1 : (gint) channels, NULL);
  return check_launch (self, error);
}

static gboolean
open_file (MorletPipeline *self, const gint *cancelled, GError **error)
{
  const MorletRequest *request = self->request;
  MorletLaunch *launch = &self->launch;

  self->source = morlet_launch_add (launch, "morletfilesrc", NULL);
  morlet_launch_set_text (launch, "location", self->task->input);
  if (request->start > 0)
    morlet_launch_set (launch, "start=%" G_GUINT64_FORMAT, request->start);
  if (GST_CLOCK_TIME_IS_VALID (request->end))
    morlet_launch_set (launch, "end=%" G_GUINT64_FORMAT, request->end);
  if (request->channel)
    morlet_launch_set (launch, "channel=%u", request->channel);
  if (request->raw)
    morlet_launch_set (launch, "raw-caps=audio/x-raw,format=%s,rate=%u,channels=%u",
        gst_audio_format_to_string (request->raw), request->rate, MAX (request->channels, 1));
  return gst_morlet_file_src_open (
      GST_MORLET_FILE_SRC (self->source), cancelled, &self->format, error);
}

gboolean
morlet_pipeline_open (MorletPipeline *pipeline, const gint *cancelled, GError **error)
{
  const GstAudioInfo *info = &pipeline->format.info;

  if (!(pipeline->task->input ? open_file (pipeline, cancelled, error)
                              : open_microphone (pipeline, error)))
    return FALSE;
  return info->channels <= MCWT_MAX_CHANNELS ||
      morlet_refuse (error, "It has %d channels, and the most is %d; choose one with --channel",
          info->channels, MCWT_MAX_CHANNELS);
}

static gboolean
choose_timing (const MorletPipeline *self, Timing *timing, GError **error)
{
  const MorletRequest *request = self->request;
  const guint64 asked = request->resample ? request->resample : (guint) self->format.info.rate;
  const guint64 columns = (guint64) request->column_rate.numerator;
  guint64 rate = asked;
  gdouble hop = 0;

  if (columns > 0) {
    const guint64 multiple = (asked + columns - 1) / columns;

    rate = multiple * columns;
    hop = (gdouble) multiple * request->column_rate.denominator;
  } else if (request->hop_seconds > 0) {
    hop = MAX (round (request->hop_seconds * (gdouble) rate), 1);
  }
  *timing = (Timing){ (guint) rate, (guint) asked, (guint) MIN (hop, G_MAXINT) };
  if (rate > MCWT_MAX_RATE)
    return morlet_refuse (error, "%s a sample rate of %" G_GUINT64_FORMAT " Hz, and the most is %d",
        rate > asked ? "That --column-rate needs" : "It has", rate, MCWT_MAX_RATE);
  return hop <= G_MAXINT ||
      morlet_refuse (error, "A column cannot be longer than %d samples", G_MAXINT);
}

/* In floats, so that nothing clips or is rounded. */
static void
add_gain_and_resampling (MorletPipeline *self, guint rate)
{
  const gboolean resamples = self->request->resample || rate != (guint) self->format.info.rate;
  gchar factor[G_ASCII_DTOSTR_BUF_SIZE];
  MorletLaunch *launch = &self->launch;

  if (!resamples && self->request->gain == 0)
    return;
  morlet_launch_add (launch, "audioconvert", BASE);
  if (self->request->gain != 0) {
    morlet_launch_add (launch, "audioamplify", GOOD);
    morlet_launch_set (launch, "amplification=%s clipping-method=none",
        g_ascii_formatd (factor, sizeof factor, "%.9g", pow (10, self->request->gain / 20)));
  }
  if (!resamples) {
    morlet_launch_add_caps (launch, "audio/x-raw,format=%s", GST_AUDIO_NE (F32));
    return;
  }
  /* Only the best filter is flat up to the highest default row. */
  morlet_launch_add (launch, "audioresample", BASE);
  morlet_launch_set (launch, "quality=10");
  morlet_launch_add_caps (launch, "audio/x-raw,format=%s,rate=%u", GST_AUDIO_NE (F32), rate);
}

static gboolean
is_given (const MorletPipeline *self, const gchar *property)
{
  return gst_structure_has_field (self->request->settings, property);
}

static void
set_default (MorletPipeline *self, const gchar *property, const gchar *value)
{
  if (!is_given (self, property))
    morlet_launch_set (&self->launch, "%s=%s", property, value);
}

static gboolean
is_live (const MorletPipeline *self)
{
  return self->request->microphone || self->format.is_pipe;
}

static void
set_output_defaults (MorletPipeline *self)
{
  const MorletRequest *request = self->request;
  const gchar *input = self->task->input;

  /* A buffer per column would cost as much as the transform, but live lines should not wait. */
  if (!morlet_request_is_tensors (request))
    set_default (self, "axes", "hz");
  else if (!is_live (self) || !g_str_equal (request->output, "-"))
    set_default (self, "columns-per-buffer", "64");
  if (request->kind == MORLET_OUTPUT_WINDOW)
    set_default (self, "max-look-ahead", is_live (self) ? LIVE_LOOK_AHEAD : PLAYING_LOOK_AHEAD);
  if (request->kind != MORLET_OUTPUT_PNG)
    return;
  set_default (self, "mode", "overview");
  if (input && !g_str_equal (input, "-") && !is_given (self, "title")) {
    g_autofree gchar *name = g_filename_display_basename (input);

    morlet_launch_set_text (&self->launch, "title", name);
  }
}

/* Resampling for the column rate adds no frequencies, so it should not move the default rows. */
static void
keep_highest_row (MorletPipeline *self, guint asked_rate)
{
  g_auto (GValue) highest = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (self->transform), "max-frequency", &highest);
  if (g_value_get_double (&highest) > 0)
    return;
  g_value_set_double (&highest, MIN (20000, 0.45 * asked_rate));
  morlet_launch_set_value (&self->launch, "max-frequency", &highest);
}

/* Not knowing a stream's length, an overview begins with short columns, which cost more. For a file
 * we can name their final length: a minute's picture then takes a quarter less time. */
static void
choose_overview_hop (MorletPipeline *self, guint rate)
{
  const MorletRequest *request = self->request;
  const guint64 pixels = request->width ? MAX (request->width, request->height) : 1280;
  guint64 hop = LONGEST_OVERVIEW_HOP;
  guint given;

  g_object_get (self->transform, "hop", &given, NULL);
  if (given || is_given (self, "mode") || is_live (self) ||
      !GST_CLOCK_TIME_IS_VALID (self->format.length))
    return;
  /* Two columns for each pixel, as the element would keep. */
  while (2 * pixels * hop > gst_util_uint64_scale (self->format.length, rate, GST_SECOND))
    hop /= 2;
  if (hop >= SHORTEST_OVERVIEW_HOP)
    morlet_launch_set (&self->launch, "hop=%u", (guint) hop);
}

static void
add_transform (MorletPipeline *self, const Timing *timing)
{
  const GstStructure *settings = self->request->settings;
  MorletLaunch *launch = &self->launch;

  self->transform = morlet_launch_add (launch, "morletcwt", NULL);
  for (guint i = 0; i < (guint) gst_structure_n_fields (settings); i++) {
    const gchar *name = gst_structure_nth_field_name (settings, i);

    morlet_launch_set_value (launch, name, gst_structure_get_value (settings, name));
  }
  set_output_defaults (self);
  if (timing->hop)
    morlet_launch_set (launch, "hop=%u", timing->hop);
  if (self->request->kind == MORLET_OUTPUT_PNG && self->transform)
    choose_overview_hop (self, timing->rate);
  if (timing->rate != timing->asked_rate && self->transform)
    keep_highest_row (self, timing->asked_rate);
  if (self->threads > 1 && !is_given (self, "n-threads"))
    morlet_launch_set (launch, "n-threads=%u", self->threads);
}

/* `fields` are further ones, each after a comma. */
static void
add_picture_caps (MorletPipeline *self, const gchar *fields)
{
  const MorletRequest *request = self->request;
  g_autoptr (GString) caps = g_string_new (fields);

  if (request->width)
    g_string_append_printf (caps, ",width=%u,height=%u", request->width, request->height);
  if (request->fps.numerator)
    g_string_append_printf (
        caps, ",framerate=%d/%d", request->fps.numerator, request->fps.denominator);
  else if (request->kind == MORLET_OUTPUT_WINDOW && request->microphone)
    g_string_append (caps, ",framerate=60/1");
  if (caps->len > 0)
    morlet_launch_add_caps (&self->launch, "video/x-raw%s", caps->str);
}

static void
add_file_sink (MorletPipeline *self, const gchar *path)
{
  const gboolean is_stdout = g_str_equal (path, "-");

  self->sink = morlet_launch_add (&self->launch, is_stdout ? "fdsink" : "filesink", NULL);
  if (!is_stdout)
    morlet_launch_set_text (&self->launch, "location", path);
}

static void
add_png (MorletPipeline *self)
{
  gboolean transparent = FALSE;

  gst_structure_get_boolean (self->request->settings, "transparent", &transparent);
  if (!transparent)
    morlet_launch_add (&self->launch, "videoconvert", BASE);
  add_picture_caps (self, transparent ? ",format=RGBA" : ",format=RGB");
  morlet_launch_add (&self->launch, "pngenc", GOOD);
  morlet_launch_set (&self->launch, "compression-level=1");
}

/* The queue has no limits, because it must hold the look-ahead and all that a video encoder holds.
 * The picture's branch sets the pace. */
static void
add_sound_branch (MorletPipeline *self, GstElement *tee)
{
  const GstAudioInfo *info = &self->format.info;

  morlet_launch_branch (&self->launch, tee);
  morlet_launch_add (&self->launch, "queue", NULL);
  morlet_launch_set (&self->launch, NO_LIMITS);
  if (GST_AUDIO_INFO_IS_UNPOSITIONED (info) && info->channels > 2)
    add_mixer (&self->launch, (guint) info->channels, 0);
  morlet_launch_add (&self->launch, "audioconvert", BASE);
  morlet_launch_add (&self->launch, "audioresample", BASE);
}

/* A fifth of a bit for each pixel keeps thin lines clean. */
static guint
kilobits_per_second (const MorletRequest *request)
{
  const gdouble pixels = request->width ? (gdouble) request->width * request->height : 1280 * 720;
  const gdouble fps =
      request->fps.numerator ? (gdouble) request->fps.numerator / request->fps.denominator : 30;

  return (guint) CLAMP (pixels * fps / 5000, 500, 200000);
}

/* avenc_aac puts a frame before the sound, and does not tell the muxer. A launch line has no words
 * for this cure, so it is the one thing that a printed line lacks. */
static void
take_off_aac_delay (GstElement *muxer)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (muxer, "audio_0");

  gst_pad_set_offset (pad, -1024 * GST_SECOND / SOUND_RATE);
}

/* The element paints I420 itself, which is what phones play. VP8's players assume BT.601. */
static void
add_film (MorletPipeline *self, GstElement *tee, const gchar *path)
{
  const gboolean is_mp4 = self->request->kind == MORLET_OUTPUT_MP4;
  const guint bitrate = kilobits_per_second (self->request);
  const guint threads = MIN (self->threads, 16);
  MorletLaunch *launch = &self->launch;
  GstElement *muxer;

  add_picture_caps (self, is_mp4 ? ",format=I420" : ",format=I420,colorimetry=bt601");
  morlet_launch_add (launch, "queue", NULL);
  morlet_launch_set (launch, "max-size-buffers=2");
  if (is_mp4) {
    morlet_launch_add (launch, "x264enc", UGLY);
    morlet_launch_set (launch, "speed-preset=veryfast pass=qual quantizer=20 bitrate=%u threads=%u",
        bitrate, threads);
    muxer = morlet_launch_add (launch, "mp4mux", GOOD);
  } else {
    morlet_launch_add (launch, "vp8enc", GOOD);
    morlet_launch_set (
        launch, "deadline=1 cpu-used=8 target-bitrate=%u threads=%u", 1000 * bitrate, threads);
    muxer = morlet_launch_add (launch, "webmmux", GOOD);
  }
  add_file_sink (self, path);

  add_sound_branch (self, tee);
  morlet_launch_add_caps (launch, "audio/x-raw,rate=%d,channels=%d", SOUND_RATE,
      self->format.info.channels > 1 ? 2 : 1);
  morlet_launch_add (launch, is_mp4 ? "avenc_aac" : "opusenc", is_mp4 ? LIBAV : BASE);
  morlet_launch_set (launch, "bitrate=160000");
  morlet_launch_join (launch, muxer);
  if (is_mp4 && !launch->error)
    take_off_aac_delay (muxer);
}

static void
add_window (MorletPipeline *self, GstElement *tee)
{
  MorletLaunch *launch = &self->launch;

  add_picture_caps (self, "");
  morlet_launch_add (launch, "videoconvert", BASE);
  morlet_launch_add (launch, "queue", NULL);
  morlet_launch_set (launch, "max-size-buffers=2");
  self->sink = morlet_launch_add (launch, "autovideosink", GOOD);
  if (!tee)
    return;
  add_sound_branch (self, tee);
  self->speaker = morlet_launch_add (launch, "autoaudiosink", GOOD);
}

static void
add_encoder (MorletPipeline *self, const gchar *scratch)
{
  const MorletRequest *request = self->request;
  const gboolean is_npz = request->kind == MORLET_OUTPUT_NPZ;

  morlet_launch_add (&self->launch, is_npz ? "morletnpzenc" : "morletcsvenc", NULL);
  if (is_npz && scratch)
    morlet_launch_set_text (&self->launch, "temp-directory", scratch);
  if (request->table)
    morlet_launch_set (&self->launch, "table=%s", request->table);
}

gboolean
morlet_pipeline_complete (
    MorletPipeline *pipeline, const gchar *path, const gchar *scratch, GError **error)
{
  const MorletRequest *request = pipeline->request;
  const gboolean has_sound = morlet_request_is_film (request) ||
      (request->kind == MORLET_OUTPUT_WINDOW && !request->microphone);
  GstElement *tee;
  Timing timing;

  if (!choose_timing (pipeline, &timing, error))
    return FALSE;
  /* The sound branches off before the gain, which could make it clip. */
  tee = has_sound ? morlet_launch_add (&pipeline->launch, "tee", NULL) : NULL;
  /* With it, decoding goes on during the transform. */
  if (has_sound || request->microphone || pipeline->threads > 1)
    morlet_launch_add (&pipeline->launch, "queue", NULL);
  add_gain_and_resampling (pipeline, timing.rate);
  add_transform (pipeline, &timing);

  if (request->kind == MORLET_OUTPUT_WINDOW) {
    add_window (pipeline, tee);
  } else if (morlet_request_is_film (request)) {
    add_film (pipeline, tee, path);
  } else {
    if (request->kind == MORLET_OUTPUT_PNG)
      add_png (pipeline);
    else
      add_encoder (pipeline, scratch);
    add_file_sink (pipeline, path);
  }
  return check_launch (pipeline, error);
}
