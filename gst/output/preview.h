/* Provisional columns, for max-look-ahead: those that the engine has not finished, as they would be
 * if the run ended now.
 *
 * A second engine like the first goes over the newest samples and is drained, once for each frame.
 * It computes a row only where the samples since the frame before can have changed it. Columns
 * count as on the clock. */
#pragma once

#include "gst/common/columnclock.h"
#include "gst/common/samples.h"
#include "meta.h"

typedef struct MorletPreview MorletPreview;

/* It must hear all that the engine of `config` hears, so that engine has heard nothing yet. NULL
 * when out of memory. */
MorletPreview *morlet_preview_new (const McwtConfig *config, const MorletColumnClock *clock);
void morlet_preview_free (MorletPreview *preview);

/* Makes room for the newest `columns`. `extras` are MORLET_SPANS_*, for the meta. FALSE when out of
 * memory. */
gboolean morlet_preview_configure (MorletPreview *preview, gint64 columns, guint extras);

/* After the clock has started anew. */
void morlet_preview_restart (MorletPreview *preview);

/* The samples that the clock has just counted. FALSE when out of memory. */
gboolean morlet_preview_hear (MorletPreview *preview, const MorletSamples *samples);

/* Brings the columns from the first unwritten one to `end` up to date, and adds those from
 * `first_new` on to `meta`. */
void morlet_preview_update (MorletPreview *preview, gint64 first_new, gint64 end, MorletMeta *meta);

/* One of those, as a span without sums. Its values are NULL if it is older than there is room for.
 */
McwtSpan morlet_preview_column (const MorletPreview *preview, gint64 column);
