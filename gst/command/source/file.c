#include "file.h"

#include "gst/encoders/spool.h"
#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define LONGEST_HEAD (16 << 20)
#define PIECE (64 << 10)
#define CHECK_INTERVAL_MS 50

static gboolean
fail (GError **error, gint number)
{
  g_set_error_literal (error, GST_RESOURCE_ERROR,
      number == ENOENT ? GST_RESOURCE_ERROR_NOT_FOUND : GST_RESOURCE_ERROR_READ,
      g_strerror (number));
  return FALSE;
}

static void
name_by_descriptor (MorletFile *file)
{
  g_free (file->path);
  file->path = g_strdup_printf ("/dev/fd/%d", file->fd);
}

gboolean
morlet_file_open (MorletFile *file, const gchar *location, const gint *cancelled, GError **error)
{
  const gboolean is_stdin = g_str_equal (location, "-");
  struct stat status;

  /* O_NONBLOCK, so that a named pipe waits for its writer where it can be cancelled. */
  *file = (MorletFile){
    .path = g_strdup (location),
    .head = g_byte_array_new (),
    .cancelled = cancelled,
  };
  file->fd = is_stdin ? dup (STDIN_FILENO) : open (location, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file->fd < 0 || fstat (file->fd, &status) < 0)
    return fail (error, errno);
  if (S_ISDIR (status.st_mode))
    return fail (error, EISDIR);
  file->size = S_ISREG (status.st_mode) ? status.st_size : -1;
  if (is_stdin)
    name_by_descriptor (file);
  return TRUE;
}

void
morlet_file_close (MorletFile *file)
{
  if (file->head && file->fd >= 0)
    close (file->fd);
  g_clear_pointer (&file->head, g_byte_array_unref);
  g_clear_pointer (&file->path, g_free);
}

static gssize
read_pipe (const MorletFile *file, gpointer bytes, gsize size, GError **error)
{
  while (!g_atomic_int_get (file->cancelled)) {
    struct pollfd wanted = { .fd = file->fd, .events = POLLIN };
    gssize count;

    if (poll (&wanted, 1, CHECK_INTERVAL_MS) <= 0)
      continue;
    count = read (file->fd, bytes, size);
    if (count >= 0)
      return count;
    if (errno != EINTR && errno != EAGAIN) {
      fail (error, errno);
      break;
    }
  }
  return -1;
}

gssize
morlet_file_read (MorletFile *file, guint64 offset, gpointer bytes, gsize size, GError **error)
{
  gssize count;

  if (file->size < 0 && offset >= file->head->len)
    return read_pipe (file, bytes, size, error);
  if (file->size < 0) {
    size = MIN (size, file->head->len - (gsize) offset);
    memcpy (bytes, file->head->data + offset, size);
    return (gssize) size;
  }
  do
    count = pread (file->fd, bytes, size, (off_t) offset);
  while (count < 0 && errno == EINTR);
  if (count < 0)
    fail (error, errno);
  return count;
}

gboolean
morlet_file_peek (MorletFile *file, guint64 offset, gpointer bytes, gsize size)
{
  if (offset > (guint64) (file->size < 0 ? LONGEST_HEAD : file->size))
    return FALSE;
  while (file->size < 0 && file->head->len < offset + size) {
    guint8 piece[4096];
    const gssize count = read_pipe (file, piece, sizeof piece, NULL);

    if (count <= 0)
      return FALSE;
    g_byte_array_append (file->head, piece, (guint) count);
  }
  return morlet_file_read (file, offset, bytes, size, NULL) == (gssize) size;
}

gboolean
morlet_file_has_at (MorletFile *file, guint64 offset, const gchar *text)
{
  const gsize size = strlen (text);
  gchar found[16];

  g_assert (size <= sizeof found);
  return morlet_file_peek (file, offset, found, size) && memcmp (found, text, size) == 0;
}

static gboolean
cannot_copy (const gchar *folder, GError **error)
{
  const gchar *cause = g_strerror (errno);
  g_autofree gchar *name = g_filename_display_name (folder);

  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE,
      "Cannot copy the pipe to a temporary file in %s: %s", name, cause);
  return FALSE;
}

/* Returns the size, or -1. */
static gint64
copy_pipe (MorletFile *file, gint fd, const gchar *folder, GError **error)
{
  guint8 piece[PIECE];
  gint64 size = 0;
  gssize count;

  while ((count = morlet_file_read (file, (guint64) size, piece, PIECE, error)) > 0) {
    for (gssize done = 0, written; done < count; done += MAX (written, 0)) {
      written = write (fd, piece + done, (gsize) (count - done));
      if (written < 0 && errno != EINTR) {
        cannot_copy (folder, error);
        return -1;
      }
    }
    size += count;
  }
  return count < 0 ? -1 : size;
}

gboolean
morlet_file_make_seekable (MorletFile *file, GError **error)
{
  const gchar *folder = morlet_spool_default_folder ();
  g_autofree gchar *path = NULL;
  gint64 size;
  gint fd;

  if (file->size >= 0)
    return TRUE;
  path = g_build_filename (folder, ".morletcwt-XXXXXX", NULL);
  fd = g_mkstemp_full (path, O_RDWR | O_CLOEXEC, 0600);
  if (fd < 0)
    return cannot_copy (folder, error);
  g_unlink (path);
  size = copy_pipe (file, fd, folder, error);
  close (file->fd);
  file->fd = fd;
  file->size = size;
  name_by_descriptor (file);
  return size >= 0;
}
