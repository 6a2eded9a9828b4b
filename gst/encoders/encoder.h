/* What the encoders share: tensors come in, and the bytes of one file go out. */
#pragma once

#include "columns.h"

#define GST_TYPE_MORLET_ENCODER (gst_morlet_encoder_get_type ())
G_DECLARE_DERIVABLE_TYPE (GstMorletEncoder, gst_morlet_encoder, GST, MORLET_ENCODER, GstElement)

/* A function that fails has posted its error. */
struct _GstMorletEncoderClass {
  GstElementClass parent;

  /* Gets the first columns before add() does. `settings` is from morlet_provenance_read(). */
  GstFlowReturn (*begin) (
      GstMorletEncoder *encoder, const MorletColumns *first, const GstStructure *settings);
  /* Their shape is that of the first. */
  GstFlowReturn (*add) (GstMorletEncoder *encoder, const MorletColumns *columns);
  GstFlowReturn (*finish) (GstMorletEncoder *encoder, const MorletShape *shape);
  /* Frees what begin() made, whether or not the file was finished. */
  void (*clear) (GstMorletEncoder *encoder);
};

/* Adds the source pad's template. */
void gst_morlet_encoder_class_set_media_type (GstMorletEncoderClass *klass, const gchar *type);

GstFlowReturn gst_morlet_encoder_write (GstMorletEncoder *encoder, gconstpointer bytes, gsize size);

GST_ELEMENT_REGISTER_DECLARE (morletcsvenc);
GST_ELEMENT_REGISTER_DECLARE (morletnpzenc);
