#include "batch.h"

#include "job.h"
#include "report.h"

typedef struct {
  const MorletRequest *request;
  const GArray *tasks;
  const gint *interruptions;
  guint threads; /* for each task */

  GMutex lock; /* for the rest */
  guint next;
  gboolean failed;
  const MorletTask *model; /* the first that succeeded */
  MorletAxes model_axes;
  gboolean told_of_axes;
} Batch;

static guint
cores_of (const MorletRequest *request)
{
  return request->jobs ? request->jobs : g_get_num_processors ();
}

/* A file on each core is faster than all cores on each file. A window needs little, and threads
 * that wait for each other would only make it late. */
static guint
threads_per_task (const MorletRequest *request, const GArray *tasks)
{
  if (request->kind == MORLET_OUTPUT_WINDOW && !request->jobs)
    return 1;
  return MAX (cores_of (request) / tasks->len, 1);
}

static const gchar *
difference_of (const MorletRequest *request, const MorletAxes *a, const MorletAxes *b)
{
  if (!g_bytes_equal (a->frequencies, b->frequencies))
    return "frequencies";
  /* A picture's columns follow from its width. */
  return morlet_request_is_tensors (request) &&
          (guint64) a->rate * b->hop != (guint64) b->rate * a->hop
      ? "columns per second"
      : NULL;
}

static void
compare_axes (Batch *batch, const MorletTask *task, const MorletAxes *axes)
{
  const gchar *difference;

  if (!batch->model) {
    batch->model = task;
    batch->model_axes = *axes;
    g_bytes_ref (axes->frequencies);
  }
  difference = difference_of (batch->request, &batch->model_axes, axes);
  if (difference && !batch->told_of_axes) {
    morlet_report (task->label,
        "warning: At %u Hz, its %s differ from those of %s, at %u Hz; --resample gives all files "
        "the same",
        axes->rate, difference, batch->model->label, batch->model_axes.rate);
    batch->told_of_axes = TRUE;
  }
}

static gpointer
work (gpointer data)
{
  Batch *batch = data;

  g_mutex_lock (&batch->lock);
  while (batch->next < batch->tasks->len && !g_atomic_int_get (batch->interruptions)) {
    const MorletTask *task = &g_array_index (batch->tasks, MorletTask, batch->next++);
    gboolean succeeded;
    MorletAxes axes;

    g_mutex_unlock (&batch->lock);
    succeeded = morlet_job_run (batch->request, task, batch->threads, batch->interruptions, &axes);
    g_mutex_lock (&batch->lock);
    batch->failed |= !succeeded;
    /* With one sample rate, rows can differ only as the channels share a picture. */
    if (succeeded && axes.frequencies && (!batch->model || axes.rate != batch->model_axes.rate))
      compare_axes (batch, task, &axes);
    g_bytes_unref (axes.frequencies);
  }
  g_mutex_unlock (&batch->lock);
  return NULL;
}

gboolean
morlet_batch_run (const MorletRequest *request, const GArray *tasks, const gint *interruptions)
{
  Batch batch = { .request = request, .tasks = tasks, .interruptions = interruptions };
  g_autoptr (GPtrArray) helpers = g_ptr_array_new ();

  batch.threads = threads_per_task (request, tasks);
  g_mutex_init (&batch.lock);
  morlet_progress_begin (tasks->len);
  for (guint i = 1; i < MIN (cores_of (request), tasks->len); i++)
    g_ptr_array_add (helpers, g_thread_new ("batch", work, &batch));
  work (&batch);
  for (guint i = 0; i < helpers->len; i++)
    g_thread_join (helpers->pdata[i]);
  morlet_progress_end ();
  g_bytes_unref (batch.model_axes.frequencies);
  g_mutex_clear (&batch.lock);
  return !batch.failed;
}

gboolean
morlet_batch_print (const MorletRequest *request, const GArray *tasks, const gchar *program)
{
  gboolean succeeded = TRUE;

  for (guint i = 0; i < tasks->len; i++)
    succeeded &= morlet_job_print (
        request, &g_array_index (tasks, MorletTask, i), threads_per_task (request, tasks), program);
  return succeeded;
}
