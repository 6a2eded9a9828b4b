#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for fallocate() */
#include "spool.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define IN_MEMORY (256 << 10)

struct MorletSpool {
  const gchar *folder;
  gint fd;          /* -1 until the memory has been full */
  guint64 in_file;  /* the earlier bytes */
  GByteArray *rest; /* the later ones */
};

MorletSpool *
morlet_spool_new (const gchar *folder)
{
  const MorletSpool spool = { .folder = folder, .fd = -1, .rest = g_byte_array_new () };

  return g_memdup2 (&spool, sizeof spool);
}

void
morlet_spool_free (MorletSpool *spool)
{
  if (spool->fd >= 0)
    close (spool->fd);
  g_byte_array_unref (spool->rest);
  g_free (spool);
}

guint64
morlet_spool_size (const MorletSpool *spool)
{
  return spool->in_file + spool->rest->len;
}

static gboolean
fail (const MorletSpool *spool, gint number, GError **error)
{
  g_autofree gchar *folder = g_filename_display_name (spool->folder);

  g_set_error (error, G_FILE_ERROR, (gint) g_file_error_from_errno (number),
      "Cannot keep the values in a temporary file in %s: %s", folder, g_strerror (number));
  return FALSE;
}

static gboolean
write_out (MorletSpool *spool, const guint8 *bytes, gsize size, GError **error)
{
  if (spool->fd < 0) {
    g_autofree gchar *path = g_build_filename (spool->folder, ".morletcwt-XXXXXX", NULL);

    spool->fd = g_mkstemp_full (path, O_RDWR | O_CLOEXEC, 0600);
    if (spool->fd < 0)
      return fail (spool, errno, error);
    g_unlink (path);
  }
  for (gsize done = 0; done < size;) {
    const gssize written = write (spool->fd, bytes + done, size - done);

    if (written < 0 && errno != EINTR)
      return fail (spool, errno, error);
    done += (gsize) MAX (written, 0);
  }
  spool->in_file += size;
  return TRUE;
}

gboolean
morlet_spool_append (MorletSpool *spool, gconstpointer bytes, gsize size, GError **error)
{
  if (spool->rest->len + size > IN_MEMORY) {
    if (!write_out (spool, spool->rest->data, spool->rest->len, error))
      return FALSE;
    g_byte_array_set_size (spool->rest, 0);
  }
  if (size > IN_MEMORY)
    return write_out (spool, bytes, size, error);
  g_byte_array_append (spool->rest, bytes, (guint) size);
  return TRUE;
}

/* Where the system can, so that the disk need not hold the values twice. */
static void
release (const MorletSpool *spool G_GNUC_UNUSED, guint64 offset G_GNUC_UNUSED)
{
#ifdef FALLOC_FL_PUNCH_HOLE
  const guint64 step = 64 * (guint64) IN_MEMORY;

  if (offset > 0 && offset % step == 0)
    fallocate (spool->fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (off_t) (offset - step),
        (off_t) step);
#endif
}

gboolean
morlet_spool_drain (MorletSpool *spool, MorletSpoolFunc take, gpointer data, GError **error)
{
  g_autofree guint8 *piece = spool->in_file ? g_malloc (IN_MEMORY) : NULL;

  for (guint64 offset = 0; offset < spool->in_file;) {
    const gssize size = pread (spool->fd, piece, IN_MEMORY, (off_t) offset);

    if (size < 0 && errno == EINTR)
      continue;
    if (size <= 0)
      return fail (spool, size < 0 ? errno : EIO, error);
    offset += (guint64) size;
    release (spool, offset);
    if (!take (piece, (gsize) size, data))
      return FALSE;
  }
  return spool->rest->len == 0 || take (spool->rest->data, spool->rest->len, data);
}
