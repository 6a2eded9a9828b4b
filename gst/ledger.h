/* The columns that are new in the next output buffer, and the GstMorletCwtMeta that tells of them.
 */
#pragma once

#include "lib/totals.h"
#include <gst/gst.h>

typedef struct {
  McwtTotals totals;
  GArray *column_power;
  McwtExtent extent;
  guint64 first_column;
  guint rate;
  McwtQuantity quantity;
  McwtEdges edges;

  /* Shared by the buffers. */
  GBytes *frequencies;
  GBytes *all_valid;
} MorletLedger;

void morlet_ledger_register_meta (void);

void morlet_ledger_init (MorletLedger *ledger);
void morlet_ledger_clear (MorletLedger *ledger);

/* FALSE when out of memory. */
gboolean morlet_ledger_configure (
    MorletLedger *ledger, const McwtConfig *config, const McwtRows *rows, McwtQuantity quantity);

/* Empties it. */
void morlet_ledger_open (MorletLedger *ledger, guint64 first_column);
void morlet_ledger_add (MorletLedger *ledger, const McwtSpan *span);

/* Puts the meta on `buffer`, and opens the ledger for the columns that follow. */
void morlet_ledger_attach (MorletLedger *ledger, GstBuffer *buffer);
