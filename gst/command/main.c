/* The morletcwt command. It builds pipelines around the element, and holds no signal processing.
 * docs/command.md describes it. */
#include "batch.h"
#include "gst/command/config.h"
#include "gst/config.h"
#include "help.h"
#include "launch.h"
#include "options.h"
#include "report.h"
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#define EXIT_USAGE 2
#define EXIT_SIGNALLED 128

GST_PLUGIN_STATIC_DECLARE (morletcwt);
GST_PLUGIN_STATIC_DECLARE (morletfilesrc);

static gint interruptions; /* atomic */
static gint last_signal;   /* likewise */

/* The first finishes the output and the second abandons it. Should that hang, the third kills. */
static void
interrupt (gint number)
{
  g_atomic_int_set (&last_signal, number);
  if (g_atomic_int_add (&interruptions, 1) >= 2)
    _Exit (EXIT_SIGNALLED + number);
}

static void
catch_signals (void)
{
  static const gint endings[] = { SIGINT, SIGTERM, SIGHUP };
  const struct sigaction caught = { .sa_handler = interrupt, .sa_flags = SA_RESTART };
  const struct sigaction ignored = { .sa_handler = SIG_IGN };
  struct sigaction before;

  for (gsize i = 0; i < G_N_ELEMENTS (endings); i++) {
    sigaction (endings[i], &caught, &before);
    if (endings[i] == SIGHUP && before.sa_handler == SIG_IGN) /* under nohup */
      sigaction (SIGHUP, &ignored, NULL);
  }
  /* A file past its size limit is then an error like a full disk, and is cleaned up. */
  sigaction (SIGXFSZ, &ignored, NULL);
}

static gboolean
is_in_registry (const gchar *name)
{
  g_autoptr (GstPlugin) plugin = gst_registry_find_plugin (gst_registry_get (), name);

  return plugin != NULL;
}

/* How a printed line begins: with the plugins' folder, unless GStreamer finds them by itself. */
static gchar *
launcher (gboolean plugins_found)
{
  g_autofree gchar *program = g_file_read_link ("/proc/self/exe", NULL);
  g_autofree gchar *folder = g_path_get_dirname (program ? program : "/");
  g_autofree gchar *above = g_path_get_dirname (folder);
  g_autofree gchar *built = g_build_filename (above, "libgstmorletcwt.so", NULL);
  g_autofree gchar *option = g_strconcat ("--gst-plugin-path=",
      g_file_test (built, G_FILE_TEST_EXISTS) ? above : MORLET_PLUGIN_DIR, NULL);
  GString *words = g_string_new ("gst-launch-1.0 -e");

  if (!plugins_found)
    morlet_append_shell_word (words, option);
  return g_string_free (words, FALSE);
}

static gboolean
check_display (const MorletRequest *request, GError **error)
{
#ifdef __linux__
  if (request->kind == MORLET_OUTPUT_WINDOW && !request->print_pipeline && !g_getenv ("DISPLAY") &&
      !g_getenv ("WAYLAND_DISPLAY"))
    return morlet_refuse (
        error, "There is no display for a window; name an output, as in -o picture.png");
#endif
  return TRUE;
}

static gint
run (const MorletRequest *request, const GArray *tasks, gboolean plugins_found)
{
  g_autofree gchar *program = request->print_pipeline ? launcher (plugins_found) : NULL;
  gboolean succeeded;

  if (program)
    return morlet_batch_print (request, tasks, program) ? EXIT_SUCCESS : EXIT_FAILURE;
  catch_signals ();
  succeeded = morlet_batch_run (request, tasks, &interruptions);
  /* An interruption is the ordinary end of a recording. */
  if (g_atomic_int_get (&interruptions) && !(request->microphone && succeeded))
    return EXIT_SIGNALLED + g_atomic_int_get (&last_signal);
  return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}

static gint
obey (MorletRequest *request, gint argc, gchar **argv, gboolean plugins_found)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GArray) tasks = NULL;

  if (morlet_options_parse (request, argc, argv, &error) && (request->help || request->version)) {
    if (request->help)
      morlet_print_help ();
    else
      puts ("morletcwt " VERSION);
    return EXIT_SUCCESS;
  }
  if (!error && morlet_request_check (request, &error) && check_display (request, &error))
    tasks = morlet_tasks_new (request, &error);
  if (tasks)
    return run (request, tasks, plugins_found);
  morlet_report (NULL, "%s", error->message);
  return EXIT_USAGE;
}

int
main (int argc, char **argv)
{
  MorletRequest request;
  gboolean plugins_found;
  gint status;

  g_set_prgname ("morletcwt");
  gst_init (NULL, NULL);
  plugins_found = is_in_registry ("morletcwt") && is_in_registry ("morletfilesrc");
  GST_PLUGIN_STATIC_REGISTER (morletcwt);
  GST_PLUGIN_STATIC_REGISTER (morletfilesrc);

  morlet_request_init (&request);
  status = obey (&request, argc, argv, plugins_found);
  morlet_request_clear (&request);
  return status;
}
