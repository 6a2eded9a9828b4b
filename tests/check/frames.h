/* Reading the pixels of the rig's frames. */
#pragma once

#include "rig.h"

/* The greys of -80 to 0 dB. */
#define GREY_OF(db) (255 * ((db) + 80) / 80.0)

typedef struct {
  GstVideoFrame frame;
  gint width;
  gint height;
} Shot;

/* Of a buffer in the rig's current caps. */
Shot shot_open (Rig *rig, gint index);
void shot_close (Shot *shot);

/* R, G, B or Y, U, V at a pixel; y counts from the top. */
gint shot_at (const Shot *shot, gint component, gint x, gint y);

/* The same in the last frame. */
gint last_pixel (Rig *rig, gint component, gint x, gint y);

/* R, G or B at a pixel, decoded from I420 as its caps say. */
gdouble shot_primary (const Shot *shot, gint primary, gint x, gint y);

/* The line, from `top` to `bottom`, that is brightest in column x; the middle one of equals. */
gdouble shot_brightest_line (const Shot *shot, gint x, gint top, gint bottom);

/* Makes downstream offer a pool whose lines are padded. */
void rig_offer_padded_pool (Rig *rig);
void rig_offer_pool (Rig *rig, GType type);
