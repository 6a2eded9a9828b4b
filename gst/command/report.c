#include "report.h"

#include <stdio.h>
#include <unistd.h>

/* Shorter work is over before anyone wonders. */
#define FIRST_SHOWN (500 * G_TIME_SPAN_MILLISECOND)
#define REDRAWN (100 * G_TIME_SPAN_MILLISECOND)
#define BAR_LENGTH 30
#define CLEAR_LINE "\r\033[K"

static struct {
  GMutex lock;
  gboolean enabled;
  gboolean visible;
  guint tasks;
  gdouble done;
  gint64 began;
  gint64 next_drawing;
} bar;

static void
erase_bar (void)
{
  if (bar.visible)
    fputs (CLEAR_LINE, stderr);
  bar.visible = FALSE;
}

void
morlet_report (const gchar *label, const gchar *format, ...)
{
  g_autoptr (GString) line = g_string_new ("morletcwt: ");
  va_list arguments;

  if (label)
    g_string_append_printf (line, "%s: ", label);
  va_start (arguments, format);
  g_string_append_vprintf (line, format, arguments);
  va_end (arguments);
  /* A file's name can hold a line break, or a terminal's commands. */
  for (gchar *c = line->str; *c; c++)
    *c = g_ascii_iscntrl (*c) ? '?' : *c;

  g_mutex_lock (&bar.lock);
  erase_bar ();
  fputs (g_string_append_c (line, '\n')->str, stderr);
  g_mutex_unlock (&bar.lock);
}

void
morlet_progress_begin (guint tasks)
{
  bar.enabled = isatty (STDERR_FILENO) && g_strcmp0 (g_getenv ("TERM"), "dumb") != 0;
  bar.tasks = tasks;
  bar.began = g_get_monotonic_time ();
  bar.next_drawing = bar.began + FIRST_SHOWN;
}

static gboolean
is_due (void)
{
  const gint64 now = g_get_monotonic_time ();

  if (!bar.enabled || now < bar.next_drawing)
    return FALSE;
  bar.next_drawing = now + REDRAWN;
  bar.visible = TRUE;
  return TRUE;
}

static void
draw_bar (gdouble share)
{
  const gdouble spent = (gdouble) (g_get_monotonic_time () - bar.began) / G_TIME_SPAN_SECOND;
  const gint left = (gint) MIN (spent * (1 - share) / share + 0.5, 1e8);
  gchar cells[BAR_LENGTH + 1] = "";

  for (gint i = 0; i < BAR_LENGTH; i++)
    cells[i] = i < share * BAR_LENGTH - 0.5 ? '#' : '.';
  fprintf (stderr, CLEAR_LINE "[%s] %3d%%  %d:%02d left", cells, (gint) (100 * share), left / 60,
      left % 60);
}

void
morlet_progress_add (gdouble share)
{
  g_mutex_lock (&bar.lock);
  bar.done += share;
  if (bar.done > 0 && is_due ())
    draw_bar (MIN (bar.done / bar.tasks, 1));
  g_mutex_unlock (&bar.lock);
}

void
morlet_progress_show_time (const gchar *activity, gdouble seconds)
{
  g_mutex_lock (&bar.lock);
  if (bar.tasks == 1 && is_due ())
    fprintf (stderr, CLEAR_LINE "%s %d:%02d  (Ctrl-C ends it)", activity, (gint) (seconds / 60),
        (gint) ((gint64) seconds % 60));
  g_mutex_unlock (&bar.lock);
}

void
morlet_progress_end (void)
{
  erase_bar ();
}
