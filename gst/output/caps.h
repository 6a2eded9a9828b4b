/* What the source pad offers, and what it makes of downstream's answer. */
#pragma once

#include "gst/picture/style.h"
#include "lib/mcwt.h"
#include <gst/video/video.h>

#define MORLET_MAX_PIXELS 8192

#define MORLET_VIDEO_CAPS \
  "video/x-raw, format = (string) { BGRx, RGBx, BGRA, RGBA, I420, GRAY8 }, " \
  "width = (int) [ 1, " G_STRINGIFY (MORLET_MAX_PIXELS) " ], height = (int) [ 1, " G_STRINGIFY ( \
      MORLET_MAX_PIXELS) " ], " \
                         "framerate = " GST_VIDEO_FPS_RANGE

#define MORLET_TENSOR_CAPS \
  "other/tensors, format = (string) static, num_tensors = (int) 1, types = (string) float32, " \
  "framerate = " GST_VIDEO_FPS_RANGE

/* Fixed video caps if downstream takes video, and otherwise the tensor caps that it takes. */
GstCaps *morlet_caps_choose (GstPad *pad, const MorletStyle *style, GError **error);

gboolean morlet_caps_are_video (const GstCaps *caps);

/* Whether a downstream that gets video would take tensors as well. */
gboolean morlet_caps_could_be_tensors (GstPad *pad);

/* Keeps `hop` if tensors at that rate of columns are `accepted`, and else moves it to the nearest
 * rate that is. FALSE if that is no whole number of samples. */
gboolean morlet_caps_choose_hop (const GstCaps *accepted, gint rate, gint64 *hop, GError **error);

/* The caps of these tensors, if they are among `accepted`. */
GstCaps *morlet_caps_for_tensors (
    const GstCaps *accepted, const McwtConfig *config, guint columns_per_buffer, GError **error);
