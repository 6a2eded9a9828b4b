/* Builds a pipeline and its gst-launch-1.0 line from the same calls, so that they cannot differ.
 * No text is ever parsed as a launch line, so a file's name can hold anything. */
#pragma once

#include <gst/gst.h>

typedef struct {
  GstElement *pipeline;
  GString *line;    /* quoted for the shell */
  GstElement *last; /* where the next element is linked on; NULL at the start of a chain */
  GError *error;    /* the first; after it, calls do nothing */
} MorletLaunch;

void morlet_launch_init (MorletLaunch *launch);
/* The pipeline must be stopped. */
void morlet_launch_clear (MorletLaunch *launch);

/* `package` is Debian's for an element that may be missing; NULL for ours and GStreamer's core. The
 * pipeline owns the element. */
GstElement *morlet_launch_add (MorletLaunch *launch, const gchar *factory, const gchar *package);
void morlet_launch_add_caps (MorletLaunch *launch, const gchar *format, ...) G_GNUC_PRINTF (2, 3);

/* These set the last element's properties. The first takes words such as "quality=10 a=b". */
void morlet_launch_set (MorletLaunch *launch, const gchar *format, ...) G_GNUC_PRINTF (2, 3);
void morlet_launch_set_value (MorletLaunch *launch, const gchar *name, const GValue *value);
void morlet_launch_set_text (MorletLaunch *launch, const gchar *name, const gchar *text);

/* Starts a further chain at a tee, or ends one in a muxer. */
void morlet_launch_branch (MorletLaunch *launch, GstElement *tee);
void morlet_launch_join (MorletLaunch *launch, GstElement *muxer);

/* Appends a space and a word, quoted if the shell would change it. */
void morlet_append_shell_word (GString *line, const gchar *word);
