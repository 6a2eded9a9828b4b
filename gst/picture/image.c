#include "image.h"

#include "lib/mcwt.h"
#include <string.h>

void
morlet_encoding_init (MorletEncoding *encoding, const GstVideoInfo *info, gboolean transparent)
{
  encoding->transparent = transparent && GST_VIDEO_INFO_HAS_ALPHA (info);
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
  const gint code =
      (gint) (encoding->offsets[component] + encoding->scales[component] * value / 255 + 0.5);

  return (guint32) CLAMP (code, 0, 255);
}

guint32
morlet_encode (const MorletEncoding *encoding, guint32 color)
{
  const guint32 alpha = encoding->transparent ? color & 0xff000000U : 0xff000000U;
  const guint32 red = color >> 16 & 255;
  const guint32 green = color >> 8 & 255;
  const guint32 blue = color & 255;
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
      return GUINT32_TO_LE (alpha | blue << 16 | green << 8 | red);
    default:
      return GUINT32_TO_LE (alpha | (color & 0xffffff));
  }
}

void
morlet_encode_all (const MorletEncoding *encoding, guint32 *restrict colors, gint count)
{
  const GstVideoFormat format = encoding->format;
  const guint32 opaque = encoding->transparent ? 0 : 0xff000000U;
  const gfloat kr = (gfloat) encoding->red_weight, kb = (gfloat) encoding->blue_weight;
  const gfloat y_gain = (gfloat) encoding->scales[0] / 255,
               y_zero = (gfloat) encoding->offsets[0] + 0.5f;
  const gfloat u_gain = (gfloat) encoding->scales[1] / 510 / (1 - kb),
               v_gain = (gfloat) encoding->scales[2] / 510 / (1 - kr);

  if (format == GST_VIDEO_FORMAT_BGRx || format == GST_VIDEO_FORMAT_BGRA) {
    for (gint i = 0; i < count; i++)
      colors[i] = GUINT32_TO_LE (colors[i] | opaque);
  } else if (format == GST_VIDEO_FORMAT_RGBx || format == GST_VIDEO_FORMAT_RGBA) {
    for (gint i = 0; i < count; i++)
      colors[i] = GUINT32_TO_LE (
          (colors[i] & 0xff00ff00U) | (colors[i] >> 16 & 255) | (colors[i] & 255) << 16 | opaque);
  } else {
    for (gint i = 0; i < count; i++) {
      const gfloat red = (gfloat) (gint) (colors[i] >> 16 & 255),
                   blue = (gfloat) (gint) (colors[i] & 255);
      const gfloat luma =
          kr * red + (1 - kr - kb) * (gfloat) (gint) (colors[i] >> 8 & 255) + kb * blue;

      /* Just under a half, so that full-range chroma stays within its byte. */
      colors[i] = (guint32) ((gint) (luma * y_gain + y_zero) |
          (gint) ((blue - luma) * u_gain + 128.49f) << MORLET_U_SHIFT |
          (gint) ((red - luma) * v_gain + 128.49f) << MORLET_V_SHIFT);
    }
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
morlet_image_allocate (
    MorletImage *images, gint count, GstVideoFormat format, gint width, gint height)
{
  MorletImage image = { .format = format };
  gssize luma, chroma;

  /* An odd number of cache lines, so that a column does not crowd into a few cache sets. */
  image.strides[0] = GST_ROUND_UP_64 ((gssize) width * morlet_image_depth (&image)) | 64;
  image.strides[1] = image.strides[2] = GST_ROUND_UP_64 ((gssize) (width + 1) / 2) | 64;
  luma = image.strides[0] * height;
  chroma = format == GST_VIDEO_FORMAT_I420 ? image.strides[1] * ((height + 1) / 2) : 0;
  /* With one more line, a view that starts within the first may count its last as whole. */
  image.planes[0] = mcwt_memory_new ((guint64) (luma + 2 * chroma * count + image.strides[0]));
  images[0] = image;
  for (gssize i = 0; image.planes[0] && i < count; i++) {
    image.planes[1] = image.planes[0] + luma + 2 * i * chroma;
    image.planes[2] = image.planes[1] + chroma;
    images[i] = image;
  }
  return image.planes[0] != NULL;
}

void
morlet_image_put_chroma (
    const MorletImage *image, MorletRect rect, const guint32 *pixels, gssize stride)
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
morlet_image_put_luma (
    const MorletImage *image, MorletRect rect, const guint32 *pixels, gssize stride)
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
}

void
morlet_image_put (const MorletImage *image, MorletRect rect, const guint32 *pixels, gssize stride)
{
  morlet_image_put_luma (image, rect, pixels, stride);
  if (image->format == GST_VIDEO_FORMAT_I420)
    morlet_image_put_chroma (image, rect, pixels, stride);
}

void
morlet_image_fill (const MorletImage *image, MorletRect rect, guint32 pixel)
{
  guint32 line[64];

  for (gsize i = 0; i < G_N_ELEMENTS (line); i++)
    line[i] = pixel;
  for (gint x = 0; x < rect.width; x += (gint) G_N_ELEMENTS (line))
    morlet_image_put (image,
        (MorletRect){
            rect.x + x, rect.y, MIN (rect.width - x, (gint) G_N_ELEMENTS (line)), rect.height },
        line, 0);
}

void
morlet_image_fill_grey (const MorletImage *image, MorletRect rect, guint32 pixel)
{
  for (gint y = rect.y; y < rect.y + rect.height; y++)
    for (gint x = rect.x; x < rect.x + rect.width; x++)
      morlet_image_set_grey (image, x, y, pixel);
}
