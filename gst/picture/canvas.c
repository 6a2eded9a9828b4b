#include "canvas.h"

static void
set_color (const MorletCanvas *canvas, guint32 color, cairo_operator_t how)
{
  cairo_set_source_rgba (canvas->cr, (color >> 16 & 255) / 255.0, (color >> 8 & 255) / 255.0,
      (color & 255) / 255.0, canvas->transparent ? (color >> 24) / 255.0 : 1);
  cairo_set_operator (canvas->cr, how);
}

void
morlet_canvas_fill (const MorletCanvas *canvas, MorletRect rect, guint32 color)
{
  set_color (canvas, color, CAIRO_OPERATOR_SOURCE);
  cairo_rectangle (canvas->cr, rect.x, rect.y, rect.width, rect.height);
  cairo_fill (canvas->cr);
}

void
morlet_canvas_frame (const MorletCanvas *canvas, MorletRect rect)
{
  const gint line = morlet_layout_line (canvas->layout);

  morlet_canvas_fill (canvas,
      (MorletRect){ rect.x - line, rect.y - line, rect.width + 2 * line, rect.height + 2 * line },
      canvas->theme->line);
}

void
morlet_canvas_write (const MorletCanvas *canvas, const gchar *text, gdouble size, MorletAnchor at)
{
  set_color (canvas, canvas->theme->ink, CAIRO_OPERATOR_OVER);
  morlet_text_write (canvas->cr, text, size, at);
}

void
morlet_canvas_write_caption (const MorletCanvas *canvas, const gchar *full, const gchar *brief,
    gdouble size, MorletAnchor at)
{
  set_color (canvas, canvas->theme->ink, CAIRO_OPERATOR_OVER);
  morlet_text_write_shortened (canvas->cr,
      morlet_text_length (canvas->cr, full, size) <= at.to - at.from ? full : brief, size, at);
}
