/* What the command line asks for. */
#pragma once

#include "values.h"
#include <gst/audio/audio.h>

typedef enum {
  MORLET_OUTPUT_WINDOW,
  MORLET_OUTPUT_PNG,
  MORLET_OUTPUT_MP4,
  MORLET_OUTPUT_WEBM,
  MORLET_OUTPUT_NPZ,
  MORLET_OUTPUT_CSV,
} MorletOutputKind;

/* An option that was not given is 0 or NULL, unless it says otherwise. Texts belong to argv. */
typedef struct {
  GPtrArray *inputs;
  gboolean microphone;
  const gchar *output; /* with {name} and {folder} */
  MorletOutputKind kind;

  GstClockTime start;
  GstClockTime end; /* or none */
  guint channel;
  guint resample;
  gdouble gain; /* dB */
  GstAudioFormat raw;
  guint rate;
  guint channels;

  GstStructure *settings; /* the element's properties that were given */
  gdouble hop_seconds;    /* --hop as a time, which waits for the sample rate */
  MorletFraction column_rate;
  guint width;
  guint height;
  MorletFraction fps;
  const gchar *table;

  guint jobs;
  gboolean print_pipeline;
  gboolean help;
  gboolean version;
} MorletRequest;

void morlet_request_init (MorletRequest *request);
void morlet_request_clear (MorletRequest *request);

/* Sets `kind`, and refuses what cannot work whatever the inputs hold. */
gboolean morlet_request_check (MorletRequest *request, GError **error);

/* The nickname of a choice that was given, or "". */
const gchar *morlet_request_choice (const MorletRequest *request, const gchar *property);

static inline gboolean
morlet_request_is_tensors (const MorletRequest *request)
{
  return request->kind == MORLET_OUTPUT_NPZ || request->kind == MORLET_OUTPUT_CSV;
}

static inline gboolean
morlet_request_is_film (const MorletRequest *request)
{
  return request->kind == MORLET_OUTPUT_MP4 || request->kind == MORLET_OUTPUT_WEBM;
}
