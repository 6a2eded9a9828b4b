/* Why decodebin has found no audio, in words for someone who has never heard of it. */
#pragma once

#include <gst/gst.h>

typedef struct {
  gchar *type;          /* of the file */
  gchar *missing;       /* a decoder or demuxer, as people call it */
  const gchar *package; /* Debian's, that has it */
} MorletDiagnosis;

void morlet_diagnosis_clear (MorletDiagnosis *diagnosis);

/* Takes note of an element message if it tells of a missing plugin. */
void morlet_diagnosis_add (MorletDiagnosis *diagnosis, GstMessage *message);

/* `failure` is the error message that ended it, or NULL if the stream just ended. */
void morlet_diagnosis_explain (
    const MorletDiagnosis *diagnosis, GstMessage *failure, GError **error);
