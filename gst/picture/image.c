#include "image.h"

#include <math.h>
#include <string.h>

void
morlet_encoding_init (MorletEncoding *encoding, const GstVideoInfo *info)
{
  encoding->format = GST_VIDEO_INFO_FORMAT (info);
  if (!gst_video_color_matrix_get_Kr_Kb (
          info->colorimetry.matrix, &encoding->red_weight, &encoding->blue_weight))
    gst_video_color_matrix_get_Kr_Kb (
        GST_VIDEO_COLOR_MATRIX_BT601, &encoding->red_weight, &encoding->blue_weight);
  gst_video_color_range_offsets (
      info->colorimetry.range, info->finfo, encoding->offsets, encoding->scales);
}

static guint32
quantise (const MorletEncoding *encoding, gint component, gdouble value)
{
  const glong code =
      lround (encoding->offsets[component] + encoding->scales[component] * value / 255);

  return (guint32) CLAMP (code, 0, 255);
}

guint32
morlet_encode (const MorletEncoding *encoding, guint32 rgb)
{
  const guint32 red = rgb >> 16 & 255;
  const guint32 green = rgb >> 8 & 255;
  const guint32 blue = rgb & 255;
  const gdouble kr = encoding->red_weight;
  const gdouble kb = encoding->blue_weight;
  const gdouble luma = kr * red + (1 - kr - kb) * green + kb * blue;

  switch (encoding->format) {
    case GST_VIDEO_FORMAT_GRAY8:
      return quantise (encoding, 0, luma);
    case GST_VIDEO_FORMAT_I420:
      return quantise (encoding, 0, luma) |
          quantise (encoding, 1, (blue - luma) / (2 * (1 - kb))) << MORLET_U_SHIFT |
          quantise (encoding, 2, (red - luma) / (2 * (1 - kr))) << MORLET_V_SHIFT;
    case GST_VIDEO_FORMAT_RGBx:
    case GST_VIDEO_FORMAT_RGBA:
      return GUINT32_TO_LE (0xff000000U | blue << 16 | green << 8 | red);
    default:
      return GUINT32_TO_LE (0xff000000U | rgb);
  }
}

MorletImage
morlet_image_of_frame (const GstVideoFrame *frame)
{
  MorletImage image = { .format = GST_VIDEO_FRAME_FORMAT (frame) };

  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES (frame); plane++) {
    image.planes[plane] = GST_VIDEO_FRAME_PLANE_DATA (frame, plane);
    image.strides[plane] = GST_VIDEO_FRAME_PLANE_STRIDE (frame, plane);
  }
  return image;
}

gboolean
morlet_image_allocate (MorletImage *image, GstVideoFormat format, gint width, gint height)
{
  const gssize chroma_lines = format == GST_VIDEO_FORMAT_I420 ? (height + 1) / 2 : 0;

  image->format = format;
  /* An odd number of cache lines, so that a column does not crowd into a few cache sets. */
  image->strides[0] = GST_ROUND_UP_64 ((gssize) width * morlet_image_depth (image)) | 64;
  image->strides[1] = image->strides[2] = GST_ROUND_UP_64 ((gssize) (width + 1) / 2) | 64;
  image->planes[0] =
      g_try_malloc0 ((gsize) (image->strides[0] * height + 2 * image->strides[1] * chroma_lines));
  if (!image->planes[0])
    return FALSE;
  image->planes[1] = image->planes[0] + image->strides[0] * height;
  image->planes[2] = image->planes[1] + image->strides[1] * chroma_lines;
  return TRUE;
}

static void
put_chroma (const MorletImage *image, MorletRect rect, const guint32 *pixels, gssize stride)
{
  for (gint y = 0; y < rect.height; y += 2) {
    const guint32 *upper = pixels + y * stride;
    const guint32 *lower = y + 1 < rect.height ? upper + stride : upper;
    guint8 *restrict u = image->planes[1] + (rect.y + y) / 2 * image->strides[1] + rect.x / 2;
    guint8 *restrict v = image->planes[2] + (rect.y + y) / 2 * image->strides[2] + rect.x / 2;
    gssize x = 0;

    for (; x < rect.width / 2; x++)
      morlet_mix_chroma (
          u + x, v + x, upper[2 * x], upper[2 * x + 1], lower[2 * x], lower[2 * x + 1]);
    if (rect.width % 2)
      morlet_mix_chroma (u + x, v + x, upper[2 * x], upper[2 * x], lower[2 * x], lower[2 * x]);
  }
}

void
morlet_image_put (const MorletImage *image, MorletRect rect, const guint32 *pixels, gssize stride)
{
  const gssize depth = morlet_image_depth (image);

  for (gint y = 0; y < rect.height; y++) {
    guint8 *restrict out = image->planes[0] + (rect.y + y) * image->strides[0] + rect.x * depth;
    const guint32 *line = pixels + y * stride;

    if (depth > 1)
      memcpy (out, line, (gsize) (rect.width * depth));
    else
      for (gint x = 0; x < rect.width; x++)
        out[x] = (guint8) line[x];
  }
  if (image->format == GST_VIDEO_FORMAT_I420)
    put_chroma (image, rect, pixels, stride);
}

void
morlet_image_copy_lines (
    const MorletImage *image, const MorletImage *from, gint width, gint top, gint bottom)
{
  for (gint plane = 0; plane < (image->format == GST_VIDEO_FORMAT_I420 ? 3 : 1); plane++) {
    const gint halved = plane > 0;
    const gint size = ((width + halved) >> halved) * morlet_image_depth (image);

    for (gint y = top >> halved; y < (bottom + halved) >> halved; y++)
      memcpy (image->planes[plane] + y * image->strides[plane],
          from->planes[plane] + y * from->strides[plane], (gsize) size);
  }
}
