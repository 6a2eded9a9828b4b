/* The time labels and the marks of breaks, which move in every frame. */
#pragma once

#include "glyphs.h"
#include "history.h"
#include "labels.h"
#include "layout.h"

typedef struct {
  gint pixel;
  gint start;                     /* of the label, along the axis */
  gchar label[MORLET_LABEL_SIZE]; /* empty where it has no room */
} MorletTimeTick;

typedef struct {
  const MorletLayout *layout;
  const MorletGlyphs *glyphs;
  gboolean moves;             /* its choices must then hold from frame to frame */
  const MorletStamp **stamps; /* for each pixel of the axis; NULL where the plot is blank */
  GArray *ticks;
  MorletTimeFormat format;
  guint32 line;
} MorletTimeAxis;

/* `layout` and `glyphs` must outlive it. */
void morlet_time_axis_init (
    MorletTimeAxis *axis, const MorletLayout *layout, const MorletGlyphs *glyphs, gboolean moves);
void morlet_time_axis_clear (MorletTimeAxis *axis);
void morlet_time_axis_recolor (
    MorletTimeAxis *axis, const MorletEncoding *encoding, MorletTheme theme);

/* Takes the pixels' stamps from the columns `first` on, and from pixel `wrap` on from those a whole
 * axis earlier. Then it chooses the ticks and their format. */
void morlet_time_axis_update (MorletTimeAxis *axis, const MorletHistory *history, gint64 first,
    gint wrap, gdouble pixel_seconds);

/* Draws over the fixed axes and the plot. */
void morlet_time_axis_draw (const MorletTimeAxis *axis, const MorletImage *frame);
