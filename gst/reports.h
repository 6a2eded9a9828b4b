/* The bus messages: one per interval, and the summary. Samples count from the start of the run. */
#pragma once

#include "lib/totals.h"
#include "timeline.h"

typedef struct {
  GstElement *element;
  const MorletTimeline *timeline;
  const McwtConfig *config;
  gboolean enabled;
  GstClockTime interval;

  McwtTotals recent;
  guint64 recent_start;
  guint64 recent_end;

  McwtTotals summary; /* kept even while disabled */
  GstClockTime earlier_runs;
} MorletReports;

void morlet_reports_init (
    MorletReports *reports, GstElement *element, const MorletTimeline *timeline);
void morlet_reports_clear (MorletReports *reports);

/* FALSE when out of memory. `config` must last until the next call. */
gboolean morlet_reports_configure (
    MorletReports *reports, const McwtConfig *config, const McwtRows *rows);
void morlet_reports_forget (MorletReports *reports);

/* How many columns from sample `start` on belong to one message. */
gint64 morlet_reports_room (const MorletReports *reports, guint64 start);
void morlet_reports_add (MorletReports *reports, const McwtSpan *span, guint64 start);

/* Posts the last, shorter interval. */
void morlet_reports_end_run (MorletReports *reports);
void morlet_reports_post_summary (MorletReports *reports);
