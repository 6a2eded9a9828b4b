/* The bytes of a file, or of a pipe whose beginning is kept so that it can be looked at twice. */
#pragma once

#include <gst/gst.h>

typedef struct {
  gchar *path; /* that another element can open */
  gint fd;
  gint64 size;           /* -1 for a pipe */
  GByteArray *head;      /* what has been looked at of a pipe */
  const gint *cancelled; /* atomic; while it is set, a wait for a pipe fails with no error */
} MorletFile;

/* "-" is standard input. */
gboolean morlet_file_open (
    MorletFile *file, const gchar *location, const gint *cancelled, GError **error);
void morlet_file_close (MorletFile *file);

/* Whether there are `size` bytes at `offset`. It does not use up a pipe. */
gboolean morlet_file_peek (MorletFile *file, guint64 offset, gpointer bytes, gsize size);
gboolean morlet_file_has_at (MorletFile *file, guint64 offset, const gchar *text);

/* Up to `size` bytes: 0 at the end, and -1 on failure. A pipe must be read in order, from an
 * offset that peeking has reached. */
gssize morlet_file_read (
    MorletFile *file, guint64 offset, gpointer bytes, gsize size, GError **error);

/* Copies all of a pipe to a temporary file, which takes its place. */
gboolean morlet_file_make_seekable (MorletFile *file, GError **error);
