#define _XOPEN_SOURCE 700 /* NOLINT(bugprone-reserved-identifier): for realpath() */
#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static gboolean
fail (GError **error, gint number)
{
  g_set_error_literal (
      error, G_FILE_ERROR, (gint) g_file_error_from_errno (number), g_strerror (number));
  return FALSE;
}

static gboolean
make_temporary (MorletOutput *output, const struct stat *older, GError **error)
{
  g_autofree gchar *folder = g_path_get_dirname (output->target);
  g_autofree gchar *path = g_build_filename (folder, ".morletcwt-XXXXXX.part", NULL);
  const gint fd = g_mkdir_with_parents (folder, 0777) == 0
      ? g_mkstemp_full (path, O_WRONLY | O_CLOEXEC, 0666)
      : -1;

  if (fd < 0)
    return fail (error, errno);
  if (older)
    fchmod (fd, older->st_mode & 0777);
  close (fd);
  output->temporary = g_steal_pointer (&path);
  return TRUE;
}

gboolean
morlet_output_open (MorletOutput *output, const gchar *name, GError **error)
{
  struct stat older;
  gchar *resolved;

  *output = (MorletOutput){ .target = g_strdup (name) };
  if (g_str_equal (name, "-"))
    return TRUE;
  if (stat (name, &older) < 0)
    return errno == ENOENT ? make_temporary (output, NULL, error) : fail (error, errno);
  if (S_ISDIR (older.st_mode))
    return fail (error, EISDIR);
  /* Renaming would replace even a file that its owner has protected. */
  if (access (name, W_OK) < 0)
    return fail (error, errno);
  if (!S_ISREG (older.st_mode))
    return TRUE;

  resolved = realpath (name, NULL);
  if (!resolved)
    return fail (error, errno);
  g_free (output->target);
  output->target = g_strdup (resolved);
  free (resolved);
  return make_temporary (output, &older, error);
}

gboolean
morlet_output_keep (MorletOutput *output, GError **error)
{
  if (output->temporary && g_rename (output->temporary, output->target) < 0)
    return fail (error, errno);
  g_clear_pointer (&output->temporary, g_free);
  return TRUE;
}

void
morlet_output_close (MorletOutput *output)
{
  if (output->temporary)
    g_unlink (output->temporary);
  g_clear_pointer (&output->temporary, g_free);
  g_clear_pointer (&output->target, g_free);
}
