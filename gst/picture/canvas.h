/* Drawing on the margins with cairo. It exists only if MORLET_HAVE_CAIRO is 1. */
#pragma once

#include "layout.h"
#include "palette.h"
#include "text.h"

typedef struct {
  cairo_t *cr;
  const MorletLayout *layout;
  const MorletThemeColors *theme;
  gboolean transparent;
  gdouble font;
  gdouble key_end; /* the lowest line is taken up to here */
} MorletCanvas;

void morlet_canvas_fill (const MorletCanvas *canvas, MorletRect rect, guint32 color);

/* A border around `rect`, whose inside is to be drawn over. */
void morlet_canvas_frame (const MorletCanvas *canvas, MorletRect rect);

/* A number, which shrinks to fit. */
void morlet_canvas_write (
    const MorletCanvas *canvas, const gchar *text, gdouble size, MorletAnchor at);

/* `full` if it fits, and else `brief`, shortened if need be. */
void morlet_canvas_write_caption (const MorletCanvas *canvas, const gchar *full, const gchar *brief,
    gdouble size, MorletAnchor at);
