/* morletfilesrc, as the command calls it. */
#pragma once

#include <gst/audio/audio.h>
#include <gst/base/gstpushsrc.h>

#define GST_TYPE_MORLET_FILE_SRC (gst_morlet_file_src_get_type ())
G_DECLARE_FINAL_TYPE (GstMorletFileSrc, gst_morlet_file_src, GST, MORLET_FILE_SRC, GstPushSrc)

typedef struct {
  GstAudioInfo info;   /* of the first buffer */
  gboolean is_pipe;    /* whose audio may come no faster than it is heard */
  GstClockTime length; /* of the part that is read, if that is known exactly */
} MorletSourceFormat;

/* Opens the file ahead of the change to PAUSED, so that the rest of a pipeline can be fitted to
 * it. It gives up once `cancelled`, an atomic flag, is set. */
gboolean gst_morlet_file_src_open (
    GstMorletFileSrc *self, const gint *cancelled, MorletSourceFormat *format, GError **error);

/* The share of the part that has been read, or -1 if its length is unknown. Any thread may ask. */
gdouble gst_morlet_file_src_get_progress (GstMorletFileSrc *self);
