#include "spelling.h"

#include <string.h>

static gchar *
fold (const gchar *typed)
{
  return g_strdelimit (g_ascii_strdown (typed, -1), "_ ", '-');
}

/* Levenshtein's. */
static gsize
edit_distance (const gchar *a, const gchar *b)
{
  const gsize length = strlen (b);
  gsize *row = g_new (gsize, length + 1), distance;

  for (gsize j = 0; j <= length; j++)
    row[j] = j;
  for (; *a; a++) {
    gsize diagonal = row[0]++;

    for (gsize j = 1; j <= length; j++) {
      const gsize replaced = diagonal + (*a != b[j - 1]);

      diagonal = row[j];
      row[j] = MIN (replaced, MIN (row[j], row[j - 1]) + 1);
    }
  }
  distance = row[length];
  g_free (row);
  return distance;
}

const gchar *
morlet_nearest_word (const gchar *typed, const gchar *const *words)
{
  g_autofree gchar *folded = fold (typed);
  const gchar *nearest = NULL, *containing = NULL;
  gsize least = strlen (folded) / 3 + 2;

  for (; *words; words++) {
    const gsize distance = edit_distance (folded, *words);

    if (distance < least) {
      least = distance;
      nearest = *words;
    }
    if (!containing && strlen (folded) > 2 && strstr (*words, folded))
      containing = *words;
  }
  return nearest ? nearest : containing;
}

GPtrArray *
morlet_words_beginning (const gchar *typed, const gchar *const *words)
{
  g_autofree gchar *folded = fold (typed);
  const gboolean is_whole = g_strv_contains (words, folded);
  GPtrArray *found = g_ptr_array_new ();

  for (; *words && *folded; words++)
    if (is_whole ? g_str_equal (*words, folded) : g_str_has_prefix (*words, folded))
      g_ptr_array_add (found, (gpointer) *words);
  g_ptr_array_add (found, NULL);
  return found;
}

gchar *
morlet_list_words (const gchar *prefix, const gchar *const *words)
{
  GString *list = g_string_new (NULL);

  for (gsize i = 0; words[i]; i++)
    g_string_append_printf (
        list, "%s%s%s", i == 0 ? "" : (words[i + 1] ? ", " : " or "), prefix, words[i]);
  return g_string_free (list, FALSE);
}
