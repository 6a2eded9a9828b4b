#include "tasks.h"

#include <stdint.h>
#include <string.h>
#include <sys/stat.h>

static void
clear_task (gpointer task)
{
  g_free (((MorletTask *) task)->output);
}

static gchar *
name_of (const gchar *input)
{
  gchar *name, *dot;

  if (!input || g_str_equal (input, "-"))
    return g_strdup (input ? "stdin" : "microphone");
  name = g_path_get_basename (input);
  dot = strrchr (name, '.');
  if (dot && dot > name)
    *dot = '\0';
  return name;
}

/* In one pass, so that braces in an input's own name stay as they are. */
static gchar *
expand (const gchar *pattern, const gchar *input)
{
  g_autofree gchar *name = name_of (input);
  g_autofree gchar *folder = g_path_get_dirname (input ? input : ".");
  GString *output = g_string_new (NULL);

  while (*pattern) {
    const gchar *field = g_str_has_prefix (pattern, "{name}") ? name
        : g_str_has_prefix (pattern, "{folder}")              ? folder
                                                              : NULL;

    if (field) {
      g_string_append (output, field);
      pattern = strchr (pattern, '}') + 1;
    } else {
      g_string_append_c (output, *pattern++);
    }
  }
  return g_string_free (output, FALSE);
}

/* The same text for every name of one file, whether or not it exists yet. */
static gchar *
identity_of (const gchar *path)
{
  g_autofree gchar *folder = g_path_get_dirname (path);
  g_autofree gchar *base = g_path_get_basename (path);
  g_autofree gchar *parent = NULL;
  struct stat status;

  if (stat (path, &status) == 0)
    return g_strdup_printf ("/%jx-%jx", (uintmax_t) status.st_dev, (uintmax_t) status.st_ino);
  if (g_str_equal (folder, path))
    return g_strdup ("/");
  parent = identity_of (folder);
  return g_canonicalize_filename (base, parent);
}

static gboolean
check_collisions (const GArray *tasks, const gchar *pattern, GError **error)
{
  g_autoptr (GHashTable) inputs = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GHashTable) outputs = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  const MorletTask *first = &g_array_index (tasks, MorletTask, 0), *end = first + tasks->len;

  for (const MorletTask *task = first; task < end; task++)
    if (task->input)
      g_hash_table_insert (inputs,
          identity_of (g_str_equal (task->input, "-") ? "/dev/stdin" : task->input),
          (gpointer) task->label);
  for (const MorletTask *task = first; task < end; task++) {
    g_autofree gchar *identity = identity_of (task->output);
    const gchar *input = g_hash_table_lookup (inputs, identity);
    const gchar *earlier = g_hash_table_lookup (outputs, identity);

    if (input)
      return morlet_refuse (
          error, "The output %s would overwrite the input %s", task->output, input);
    if (earlier)
      return morlet_refuse (error, "%s and %s would both be written to %s%s", earlier, task->label,
          task->output, strstr (pattern, "{folder}") ? "" : "; {folder} can tell them apart");
    g_hash_table_insert (outputs, g_steal_pointer (&identity), (gpointer) task->label);
  }
  return TRUE;
}

GArray *
morlet_tasks_new (const MorletRequest *request, GError **error)
{
  const guint count = MAX (request->inputs->len, 1);
  g_autoptr (GArray) tasks = g_array_new (FALSE, FALSE, sizeof (MorletTask));

  if (count > 1 && !strstr (request->output, "{name}")) {
    morlet_refuse (error, "Several inputs need {name} in the output, as in -o 'out/{name}.npz'");
    return NULL;
  }
  g_array_set_clear_func (tasks, clear_task);
  for (guint i = 0; i < count; i++) {
    MorletTask task = { .input = request->microphone ? NULL : request->inputs->pdata[i] };

    task.label = !task.input ? "microphone"
                             : (g_str_equal (task.input, "-") ? "standard input" : task.input);
    task.output = request->output ? expand (request->output, task.input) : NULL;
    g_array_append_val (tasks, task);
  }
  if (request->output && !g_str_equal (request->output, "-") &&
      !check_collisions (tasks, request->output, error))
    return NULL;
  return g_steal_pointer (&tasks);
}
