/* How the picture is drawn. */
#pragma once

#include <glib.h>

#define MORLET_MAX_PEAKS 16

typedef enum {
  MORLET_MODE_SCROLL,
  MORLET_MODE_SWEEP,
  MORLET_MODE_PAGE,
  MORLET_MODE_OVERVIEW,
} MorletMode;

typedef enum {
  MORLET_DIRECTION_LEFT,
  MORLET_DIRECTION_RIGHT,
  MORLET_DIRECTION_UP,
  MORLET_DIRECTION_DOWN,
} MorletDirection;

typedef enum {
  MORLET_COLORMAP_MAGMA,
  MORLET_COLORMAP_INFERNO,
  MORLET_COLORMAP_VIRIDIS,
  MORLET_COLORMAP_GRAY,
  MORLET_COLORMAP_INVERSE_GRAY,
} MorletColormap;

typedef enum {
  MORLET_LEVELS_DECIBELS,
  MORLET_LEVELS_AMPLITUDE,
  MORLET_LEVELS_POWER,
} MorletLevelScale;

typedef enum {
  MORLET_THEME_DARK,
  MORLET_THEME_LIGHT,
} MorletTheme;

typedef enum {
  MORLET_AXES_NONE,
  MORLET_AXES_HZ,
  MORLET_AXES_NOTES,
} MorletAxes;

typedef enum {
  MORLET_PANES_STACKED,
  MORLET_PANES_BLENDED,
} MorletPanes;

/* What moves the parts of the picture, or changes its format. */
typedef struct {
  MorletMode mode;
  MorletDirection direction;
  MorletAxes axes;
  guint font_size;
  gdouble spectrum_width;
  MorletPanes panes;
  gboolean transparent;
  /* GRefStrings of valid UTF-8. NULL counts as empty. */
  gchar *title;
  gchar *unit;
  gchar *channel_names;
} MorletStyle;

/* A copy that holds its own references to the texts, until it is cleared. */
static inline MorletStyle
morlet_style_ref (const MorletStyle *style)
{
  gchar *const texts[] = { style->title, style->unit, style->channel_names };

  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    if (texts[i])
      g_ref_string_acquire (texts[i]);
  return *style;
}

static inline void
morlet_style_clear (MorletStyle *style)
{
  g_clear_pointer (&style->title, g_ref_string_release);
  g_clear_pointer (&style->unit, g_ref_string_release);
  g_clear_pointer (&style->channel_names, g_ref_string_release);
}

/* What only recolours them. */
typedef struct {
  MorletColormap colormap;
  MorletLevelScale level_scale;
  MorletTheme theme;
  gboolean normalize;
  gdouble min_db;
  gdouble max_db;
  gdouble tilt; /* dB per octave */
} MorletColors;

/* The dark theme's greys, for everything that is not data. */
#define MORLET_GREY_PAPER 18
#define MORLET_GREY_OUTSIDE 70
#define MORLET_GREY_LINE 150
#define MORLET_GREY_INK 225
