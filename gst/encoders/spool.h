/* Bytes that are kept until their number is known: the first in memory, the rest in a temporary
 * file that has no name. */
#pragma once

#include <glib.h>

typedef struct MorletSpool MorletSpool;

/* Returns whether to go on. */
typedef gboolean (*MorletSpoolFunc) (gconstpointer bytes, gsize size, gpointer data);

/* /tmp is often in memory, so it comes last. */
static inline const gchar *
morlet_spool_default_folder (void)
{
  return g_getenv ("TMPDIR") || !g_file_test ("/var/tmp", G_FILE_TEST_IS_DIR) ? g_get_tmp_dir ()
                                                                              : "/var/tmp";
}

/* `folder` is for the file, and must outlive the spool. */
MorletSpool *morlet_spool_new (const gchar *folder);
void morlet_spool_free (MorletSpool *spool);

guint64 morlet_spool_size (const MorletSpool *spool);

gboolean morlet_spool_append (MorletSpool *spool, gconstpointer bytes, gsize size, GError **error);

/* Hands out all the bytes, once. If `take` stops that, it returns FALSE with no error. */
gboolean morlet_spool_drain (
    MorletSpool *spool, MorletSpoolFunc take, gpointer data, GError **error);
