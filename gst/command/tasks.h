/* Each input with the name of its output. */
#pragma once

#include "request.h"

typedef struct {
  const gchar *input; /* NULL for the microphone */
  const gchar *label; /* for messages */
  gchar *output;      /* NULL for a window */
} MorletTask;

/* An array of MorletTask, or NULL if outputs would collide or overwrite an input. */
GArray *morlet_tasks_new (const MorletRequest *request, GError **error);
