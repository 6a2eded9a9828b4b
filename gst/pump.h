/* Moves finished columns from the engine through the writer to the pad, and notices on the way what
 * the application and downstream have changed. */
#pragma once

#include "reports.h"
#include "writer.h"

typedef struct {
  MorletProperties *properties;
  MorletOutput *output;
  MorletProgress progress;
  MorletWriter *writer; /* NULL, like the engine, while there is no setup */
  MorletReports reports;

  MorletSettings wanted;
  gboolean setup_pending; /* `wanted` has not been tried yet */
  gboolean flowing;       /* audio has come: a bad setting is now a warning, not the end */
  gboolean colors_refused;

  /* For one read of the engine. */
  McwtSpan *spans;
  gfloat *span_sums;
} MorletPump;

void morlet_pump_init (MorletPump *pump, MorletOutput *output, MorletProperties *properties);

/* All but the writer and the engine. */
void morlet_pump_clear (MorletPump *pump);

/* For a new engine. FALSE when out of memory. */
gboolean morlet_pump_configure (MorletPump *pump);

/* Takes new properties, and applies those that act at once. */
void morlet_pump_poll_settings (MorletPump *pump);
GstFlowReturn morlet_pump_poll_downstream (MorletPump *pump);

/* Pushes the buffers that are complete. */
GstFlowReturn morlet_pump_emit (MorletPump *pump);

/* Reads the engine once, and pushes what that completes. `moved`: there was something to read. */
GstFlowReturn morlet_pump_step (MorletPump *pump, gboolean *moved);

void morlet_warn_setting_kept (GstElement *element, const GError *error);
