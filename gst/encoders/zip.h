/* An uncompressed zip archive, written front to back by libarchive. */
#pragma once

#include <glib.h>

typedef struct MorletZip MorletZip;
typedef void (*MorletZipSink) (gconstpointer bytes, gsize size, gpointer data);

/* Must succeed before morlet_zip_new(). */
gboolean morlet_zip_load (GError **error);

MorletZip *morlet_zip_new (MorletZipSink sink, gpointer data);

/* After the first failure, these write nothing more. */
void morlet_zip_begin_file (MorletZip *zip, const gchar *name, guint64 size);
void morlet_zip_write (MorletZip *zip, gconstpointer bytes, gsize size);

/* Ends and frees the archive, and reports that failure. */
gboolean morlet_zip_finish (MorletZip *zip, GError **error);
