/* Pixels in any output format.
 *
 * Drawing code handles every pixel as one 32-bit word: for RGB formats the pixel as it lies in
 * memory, otherwise Y, U and V from the low bit up, with room between them to add four pixels. */
#pragma once

#include <gst/video/video.h>
#include <string.h>

#define MORLET_U_SHIFT 10
#define MORLET_V_SHIFT 20

typedef struct {
  gint x;
  gint y;
  gint width;
  gint height;
} MorletRect;

typedef struct {
  GstVideoFormat format;
  gboolean transparent; /* otherwise alpha is full */
  gdouble red_weight;   /* Kr */
  gdouble blue_weight;
  gint offsets[GST_VIDEO_MAX_COMPONENTS];
  gint scales[GST_VIDEO_MAX_COMPONENTS];
} MorletEncoding;

void morlet_encoding_init (
    MorletEncoding *encoding, const GstVideoInfo *info, gboolean transparent);

/* From 0xAARRGGBB. */
guint32 morlet_encode (const MorletEncoding *encoding, guint32 color);
/* The same in place, to within a code. */
void morlet_encode_all (const MorletEncoding *encoding, guint32 *colors, gint count);

typedef struct {
  GstVideoFormat format;
  guint8 *planes[3];
  gssize strides[3];
} MorletImage;

MorletImage morlet_image_of_frame (const GstVideoFrame *frame);

/* `count` images that share their first plane, in one block: release the planes[0] of the first
 * with mcwt_memory_free(). FALSE when out of memory. */
gboolean morlet_image_allocate (
    MorletImage *images, gint count, GstVideoFormat format, gint width, gint height);

/* Bytes per pixel of the first plane. */
static inline gint
morlet_image_depth (const MorletImage *image)
{
  return image->format == GST_VIDEO_FORMAT_I420 || image->format == GST_VIDEO_FORMAT_GRAY8 ? 1 : 4;
}

static inline gint
morlet_image_planes (const MorletImage *image)
{
  return image->format == GST_VIDEO_FORMAT_I420 ? 3 : 1;
}

/* Writes the U and V that four pixels share. */
static inline void
morlet_mix_chroma (guint8 *u, guint8 *v, guint32 a, guint32 b, guint32 c, guint32 d)
{
  const guint32 mean = (a + b + c + d + (2U << MORLET_U_SHIFT | 2U << MORLET_V_SHIFT)) / 4;

  *u = (guint8) (mean >> MORLET_U_SHIFT);
  *v = (guint8) (mean >> MORLET_V_SHIFT);
}

/* Rectangles start on even coordinates, and end on them or at the image's edge. */
void morlet_image_put (
    const MorletImage *image, MorletRect rect, const guint32 *pixels, gssize stride);
void morlet_image_fill (const MorletImage *image, MorletRect rect, guint32 pixel);

/* For a grey on a grey, which leaves the chroma of I420 as it is, at any coordinates. */
static inline void
morlet_image_set_grey (const MorletImage *image, gssize x, gssize y, guint32 pixel)
{
  guint8 *line = image->planes[0] + y * image->strides[0];

  if (morlet_image_depth (image) == 1)
    line[x] = (guint8) pixel;
  else
    memcpy (line + 4 * x, &pixel, 4);
}

void morlet_image_fill_grey (const MorletImage *image, MorletRect rect, guint32 pixel);

/* The two halves of `put`: the first plane, and those of I420 after it. */
void morlet_image_put_luma (
    const MorletImage *image, MorletRect rect, const guint32 *pixels, gssize stride);
void morlet_image_put_chroma (
    const MorletImage *image, MorletRect rect, const guint32 *pixels, gssize stride);
