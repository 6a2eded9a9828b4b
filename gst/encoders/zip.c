/* libarchive is loaded when it is first needed. It brings libxml2, ICU and the C++ runtime along,
 * which would add a sixth to the start of every short pipeline that has morletcwt in it. */
#include "zip.h"

#include "gst/encoders/config.h"
#include <archive.h>
#include <archive_entry.h>
#include <gmodule.h>
#include <gst/gst.h>

#define FUNCTIONS(F) \
  F (entry_free) \
  F (entry_new) \
  F (entry_set_filetype) \
  F (entry_set_pathname) \
  F (entry_set_perm) \
  F (entry_set_size) \
  F (error_string) \
  F (write_close) \
  F (write_data) \
  F (write_free) \
  F (write_header) \
  F (write_new) \
  F (write_open) \
  F (write_set_bytes_in_last_block) \
  F (write_set_bytes_per_block) \
  F (write_set_format_zip) \
  F (write_zip_set_compression_store)

#define DECLARE(name) __typeof__ (archive_##name) *(name);
#define LOOK_UP(name) &&g_module_symbol (module, "archive_" #name, (gpointer *) &library.name)

static struct {
  FUNCTIONS (DECLARE)
} library;

struct MorletZip {
  struct archive *archive;
  MorletZipSink sink;
  gpointer data;
  GError *error;
};

/* Returns the cause of a failure, or NULL. */
static gpointer
load (gpointer unused G_GNUC_UNUSED)
{
  const GModuleFlags flags = G_MODULE_BIND_LAZY | G_MODULE_BIND_LOCAL;
  GModule *module = g_module_open (MORLET_ARCHIVE_FOLDER "/" MORLET_ARCHIVE_NAME, flags);

  if (!module)
    module = g_module_open (MORLET_ARCHIVE_NAME, flags);
  return module FUNCTIONS (LOOK_UP) ? NULL : g_strdup (g_module_error ());
}

gboolean
morlet_zip_load (GError **error)
{
  static GOnce once = G_ONCE_INIT;
  const gchar *cause = g_once (&once, load, NULL);

  if (cause)
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_INIT,
        "NPZ files need libarchive (Debian's libarchive13), which cannot be loaded: %s", cause);
  return !cause;
}

static la_ssize_t
send_bytes (struct archive *archive G_GNUC_UNUSED, void *data, const void *bytes, size_t size)
{
  const MorletZip *zip = data;

  /* Told of a failure, libarchive would not free its buffers. */
  zip->sink (bytes, size, zip->data);
  return (la_ssize_t) size;
}

static void
check (MorletZip *zip, gboolean succeeded)
{
  if (!succeeded && !zip->error)
    zip->error = g_error_new (GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_ENCODE,
        "Cannot write the zip archive: %s", library.error_string (zip->archive));
}

MorletZip *
morlet_zip_new (MorletZipSink sink, gpointer data)
{
  MorletZip *zip = g_new (MorletZip, 1);
  struct archive *archive = library.write_new ();

  *zip = (MorletZip){ archive, sink, data, NULL };
  /* Floats hardly shrink, and deflating them would take many times as long as the transform. */
  check (zip,
      library.write_set_format_zip (archive) == ARCHIVE_OK &&
          library.write_zip_set_compression_store (archive) == ARCHIVE_OK &&
          library.write_set_bytes_per_block (archive, 64 << 10) == ARCHIVE_OK &&
          library.write_set_bytes_in_last_block (archive, 1) == ARCHIVE_OK &&
          library.write_open (archive, zip, NULL, send_bytes, NULL) == ARCHIVE_OK);
  return zip;
}

void
morlet_zip_begin_file (MorletZip *zip, const gchar *name, guint64 size)
{
  struct archive_entry *entry = library.entry_new ();

  library.entry_set_pathname (entry, name);
  library.entry_set_filetype (entry, AE_IFREG);
  library.entry_set_perm (entry, 0644);
  library.entry_set_size (entry, (la_int64_t) size);
  if (!zip->error)
    check (zip, library.write_header (zip->archive, entry) == ARCHIVE_OK);
  library.entry_free (entry);
}

void
morlet_zip_write (MorletZip *zip, gconstpointer bytes, gsize size)
{
  if (!zip->error)
    check (zip, library.write_data (zip->archive, bytes, size) == (la_ssize_t) size);
}

gboolean
morlet_zip_finish (MorletZip *zip, GError **error)
{
  gboolean whole;

  check (zip, library.write_close (zip->archive) == ARCHIVE_OK);
  library.write_free (zip->archive);
  whole = !zip->error;
  if (!whole)
    g_propagate_error (error, zip->error);
  g_free (zip);
  return whole;
}
