/* What someone meant by a word that is not quite right. */
#pragma once

#include <glib.h>

/* The word of a NULL-terminated list that takes the fewest edits, or NULL if none is near. */
const gchar *morlet_nearest_word (const gchar *typed, const gchar *const *words);

/* The words that begin with `typed`, or only the one that is `typed`. Case does not count, and
 * an underscore is a hyphen. The list borrows them, and ends with NULL. */
GPtrArray *morlet_words_beginning (const gchar *typed, const gchar *const *words);

/* "a, b or c", each after a prefix. */
gchar *morlet_list_words (const gchar *prefix, const gchar *const *words);
