/* The errors and warnings that the element posts. */
#pragma once

#include "lib/mcwt.h"
#include <gst/gst.h>

/* Each is given once per start, unless it is withdrawn. */
typedef enum {
  /* Of the input. */
  MORLET_WARNING_NOT_FINITE,
  MORLET_WARNING_CLIPPED,
  MORLET_WARNING_BREAKS,
  MORLET_WARNING_REPAIRS,
  MORLET_WARNING_NO_AUDIO,
  /* Of the settings. */
  MORLET_WARNING_LOWERED,
  MORLET_WARNING_READS_LOW,
  MORLET_WARNING_OVERRIDDEN,
  MORLET_WARNING_OVERWRITTEN,
  MORLET_WARNING_PIXELS,
  MORLET_WARNING_NO_PREVIEW,
  MORLET_WARNING_STALLED,
  MORLET_WARNING_NO_CAIRO,
  MORLET_WARNING_COLORS_KEPT,
  MORLET_WARNING_SETTINGS_KEPT,
} MorletWarning;

typedef struct {
  GstElement *element;
  gint64 started; /* monotonic time */
  gchar *last_error;
  guint warned;
} MorletErrors;

void morlet_errors_init (MorletErrors *errors, GstElement *element);

/* Fails a change of state, which needs no waiting. */
void morlet_errors_refuse_start (MorletErrors *errors, const McwtError *cause);

/* The last error may be posted again. */
void morlet_errors_flush (MorletErrors *errors);

/* Both return GST_FLOW_ERROR. An error that repeats the last is not posted. */
GstFlowReturn morlet_errors_post (
    MorletErrors *errors, GQuark domain, gint code, const gchar *message);
GstFlowReturn morlet_errors_out_of_memory (MorletErrors *errors, const gchar *what);
#define MORLET_PICTURE_MEMORY "the picture; use a smaller one, or fewer bands"

void morlet_errors_warn (MorletErrors *errors, MorletWarning warning, const gchar *format, ...)
    G_GNUC_PRINTF (3, 4);
void morlet_errors_withdraw (MorletErrors *errors, MorletWarning warning);

/* Sets `error`, and returns FALSE. */
gboolean morlet_error_from_engine (GError **error, const McwtError *cause);
