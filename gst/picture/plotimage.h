/* The plot in the output format, so that a column is coloured once.
 *
 * It is longer than what a frame shows, and scrolls by moving that window. Pixels that have been
 * shown then never change, so a frame can be a view of them. Positions run along time, rightwards
 * or downwards. */
#pragma once

#include "layout.h"

/* Columns that are stored together. */
#define MORLET_PLOT_BATCH 16

typedef struct MorletPixelBlock MorletPixelBlock;

typedef struct {
  GstVideoFormat format;
  gboolean upright; /* time runs along y */
  gint length;      /* of the window */
  gint breadth;
  gint headroom; /* how far the window moves before its pixels must */
  gint start;    /* of the window */
  MorletPixelBlock *block;
  MorletPixelBlock *spare; /* the one before, which frames may still show */
} MorletPlotImage;

/* Those that return a gboolean return FALSE when out of memory. */
gboolean morlet_plot_image_init (
    MorletPlotImage *plot, GstVideoFormat format, const MorletLayout *layout, gboolean scrolls);
void morlet_plot_image_clear (MorletPlotImage *plot);

/* Whether a frame may still show its pixels. */
gboolean morlet_plot_image_is_shared (const MorletPlotImage *plot);

/* Call it before storing all of the window anew. */
gboolean morlet_plot_image_renew (MorletPlotImage *plot);

/* Moves the window by at most the headroom, either way. */
gboolean morlet_plot_image_scroll (MorletPlotImage *plot, gint distance);

/* `columns` is [count][breadth], each from its lowest frequency on. For chroma there is one more,
 * since a column shares it with the next. */
void morlet_plot_image_store (
    const MorletPlotImage *plot, gint position, gint count, const guint32 *columns);
void morlet_plot_image_store_chroma (
    const MorletPlotImage *plot, gint position, gint count, const guint32 *columns);

MorletImage morlet_plot_image_window (const MorletPlotImage *plot);

/* The window as a read-only buffer with a GstVideoMeta. */
GstBuffer *morlet_plot_image_share (const MorletPlotImage *plot);
