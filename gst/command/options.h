/* The command line: the command's own options, and one for each property of the element. */
#pragma once

#include "request.h"

typedef struct {
  const gchar *name;
  gchar letter;          /* or 0 */
  const gchar *argument; /* as the help calls it; NULL if it takes none */
  const gchar *help;
  gboolean (*parse) (MorletRequest *request, const gchar *text, GError **error);
} MorletOption;

/* It ends with a NULL name. */
extern const MorletOption morlet_own_options[];

/* The element's properties, in a list that borrows them and ends with NULL. */
GParamSpec **morlet_element_properties (void);

gboolean morlet_options_parse (MorletRequest *request, gint argc, gchar **argv, GError **error);
