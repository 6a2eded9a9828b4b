/* A file that takes its name only once it is complete, so that a failure leaves an older one as
 * it was. */
#pragma once

#include <glib.h>

typedef struct {
  gchar *target;    /* behind any symbolic link */
  gchar *temporary; /* NULL where the target is written directly: "-", a pipe or a device */
} MorletOutput;

/* Makes the missing folders. Errors give only the cause. */
gboolean morlet_output_open (MorletOutput *output, const gchar *name, GError **error);

static inline const gchar *
morlet_output_path (const MorletOutput *output)
{
  return output->temporary ? output->temporary : output->target;
}

gboolean morlet_output_keep (MorletOutput *output, GError **error);

/* Deletes the file unless it has been kept. `output` may be zeroed. */
void morlet_output_close (MorletOutput *output);
