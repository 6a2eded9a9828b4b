/* The bus messages: one per interval, and the summary. Samples count from the start of the run. */
#pragma once

#include "gst/common/columnclock.h"
#include "gst/common/timeline.h"
#include "gst/settings/settings.h"

typedef struct {
  GstElement *element;
  const MorletTimeline *timeline;
  const MorletColumnClock *clock;
  const MorletSettings *settings;
  const McwtConfig *config;

  McwtTotals recent;
  guint64 recent_start;
  guint64 recent_end;

  McwtTotals summary; /* kept even while disabled */
  GstClockTime earlier_runs;
} MorletMessages;

void morlet_messages_init (MorletMessages *messages, GstElement *element,
    const MorletTimeline *timeline, const MorletColumnClock *clock, const MorletSettings *settings);
void morlet_messages_clear (MorletMessages *messages);

/* FALSE when out of memory. `config` must last until the next call. */
gboolean morlet_messages_configure (
    MorletMessages *messages, const McwtConfig *config, const McwtRows *rows);
void morlet_messages_forget (MorletMessages *messages);

/* How many columns from `column` on belong to one message. */
gint64 morlet_messages_room (const MorletMessages *messages, gint64 column);
void morlet_messages_add (MorletMessages *messages, const McwtSpan *span);

/* Posts the last, shorter interval. */
void morlet_messages_end_run (MorletMessages *messages);
void morlet_messages_post_summary (MorletMessages *messages);
