/* How the picture is drawn. */
#pragma once

#include <glib.h>

typedef enum {
  MORLET_MODE_SCROLL,
  MORLET_MODE_SWEEP,
  MORLET_MODE_PAGE,
  MORLET_MODE_OVERVIEW,
} MorletMode;

typedef enum {
  MORLET_COLORMAP_MAGMA,
  MORLET_COLORMAP_INFERNO,
  MORLET_COLORMAP_VIRIDIS,
  MORLET_COLORMAP_GRAY,
} MorletColormap;

typedef enum {
  MORLET_AXES_NONE,
  MORLET_AXES_HZ,
  MORLET_AXES_NOTES,
} MorletAxes;

/* What moves the parts of the picture. */
typedef struct {
  MorletMode mode;
  MorletAxes axes;
  gdouble spectrum_width;
} MorletStyle;

/* What only recolours them. */
typedef struct {
  MorletColormap colormap;
  gdouble min_db;
  gdouble max_db;
} MorletColors;

/* Greys of everything that is not data. */
#define MORLET_GREY_PAPER 18
#define MORLET_GREY_OUTSIDE 70
#define MORLET_GREY_LINE 150
#define MORLET_GREY_INK 225
