/* The memory of output buffers: where it comes from, and what happens when it is kept or refused.
 */
#include "frames.h"

#define DENSE "min-frequency=200 bands=100 hop=1 quantity=complex"

static Rig *
run_tone (guint columns, guint threads, gdouble seconds)
{
  Rig *rig = rig_new (DENSE, TENSORS, 8000, 1);

  g_object_set (rig->element, "columns-per-buffer", columns, "n-threads", threads, NULL);
  rig_tone (rig, 441, 1, seconds);
  rig_finish (rig);
  return rig;
}

/* The buffers share pages, outnumber those, or have their own; the reference's are on the heap. */
GST_START_TEST (test_kept_buffers_outlast_the_element)
{
  static const struct {
    guint columns, threads;
    gdouble seconds;
  } cases[] = { { 250, 2, 1 }, { 1000, 1, 11 }, { 4000, 2, 1 } };
  const guint parts = cases[__i__].columns / 50;
  Rig *rig = run_tone (cases[__i__].columns, cases[__i__].threads, cases[__i__].seconds);
  GPtrArray *kept = g_ptr_array_ref (rig->buffers);

  rig_free (rig);
  rig = run_tone (50, 1, cases[__i__].seconds);
  assert_equals_int (rig->buffers->len, kept->len * parts);
  for (guint i = 0; i < rig->buffers->len; i++) {
    GstMapInfo map;

    gst_buffer_map (rig_buffer (rig, (gint) i), &map, GST_MAP_READ);
    fail_if (gst_buffer_memcmp (kept->pdata[i / parts], i % parts * map.size, map.data, map.size),
        "part %u differs", i);
    gst_buffer_unmap (rig_buffer (rig, (gint) i), &map);
  }
  g_ptr_array_unref (kept);
  rig_free (rig);
}
GST_END_TEST

static void
probe_buffers (Rig *rig, GstPadProbeCallback callback, guint *counter)
{
  gst_pad_add_probe (
      GST_PAD_PEER (rig->harness->sinkpad), GST_PAD_PROBE_TYPE_BUFFER, callback, counter, NULL);
}

static GstPadProbeReturn
count_new_memory (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info, gpointer count)
{
  GstMemory *memory = gst_buffer_peek_memory (GST_PAD_PROBE_INFO_BUFFER (info), 0);
  const GQuark seen = g_quark_from_static_string ("seen");

  *(guint *) count += !gst_mini_object_get_qdata (GST_MINI_OBJECT (memory), seen);
  gst_mini_object_set_qdata (GST_MINI_OBJECT (memory), seen, count, NULL);
  return GST_PAD_PROBE_DROP;
}

/* A read of n threads has at most 32 n spans, and the caller's own take turns in one buffer. */
GST_START_TEST (test_threads_reuse_their_buffers)
{
  Rig *rig = rig_new (DENSE " columns-per-buffer=128", TENSORS, 8000, 1);
  guint memories = 0;

  g_object_set (rig->element, "n-threads", __i__, NULL);
  probe_buffers (rig, count_new_memory, &memories);
  for (gint i = 0; i < 10; i++)
    assert_equals_int (rig_push (rig, NULL, 8000), GST_FLOW_OK);
  fail_unless (memories >= (guint) __i__ && memories <= (__i__ == 1 ? 1 : 64), "%u", memories);
  rig_free (rig);
}
GST_END_TEST

static GstPadProbeReturn
refuse_one (GstPad *pad, GstPadProbeInfo *info, gpointer countdown)
{
  if (--*(guint *) countdown > 0)
    return GST_PAD_PROBE_DROP;
  gst_buffer_unref (GST_PAD_PROBE_INFO_BUFFER (info));
  GST_PAD_PROBE_INFO_FLOW_RETURN (info) = GST_FLOW_FLUSHING;
  gst_pad_remove_probe (pad, info->id);
  return GST_PAD_PROBE_HANDLED;
}

/* In the caller's stretch of a read, and in those of the others. */
GST_START_TEST (test_a_flush_while_threads_fill_buffers)
{
  Rig *rig = rig_new (DENSE " columns-per-buffer=250 n-threads=3", TENSORS, 8000, 1);
  Rig *fresh = run_tone (250, 1, 1);
  guint countdown = 1 + 11 * (guint) __i__;

  probe_buffers (rig, refuse_one, &countdown);
  assert_equals_int (rig_push (rig, NULL, 8000), GST_FLOW_FLUSHING);
  rig_flush (rig, 0);
  rig_tone (rig, 441, 1, 1);
  rig_finish (rig);
  rig_assert_same_buffers (rig, fresh);
  rig_free (fresh);
  rig_free (rig);
}
GST_END_TEST

typedef GstVideoBufferPool EmptyPool;
typedef GstVideoBufferPoolClass EmptyPoolClass;
GType empty_pool_get_type (void);
G_DEFINE_TYPE (EmptyPool, empty_pool, GST_TYPE_VIDEO_BUFFER_POOL)

static GstFlowReturn
give_nothing (GstBufferPool *pool G_GNUC_UNUSED, GstBuffer **buffer G_GNUC_UNUSED,
    GstBufferPoolAcquireParams *params G_GNUC_UNUSED)
{
  return GST_FLOW_ERROR;
}

static void
empty_pool_class_init (EmptyPoolClass *klass)
{
  GST_BUFFER_POOL_CLASS (klass)->acquire_buffer = give_nothing;
}

static void
empty_pool_init (EmptyPool *pool G_GNUC_UNUSED)
{
}

GST_START_TEST (test_a_failing_pool_is_named)
{
  Rig *rig = rig_new ("", SMALL_VIDEO, 8000, 1);

  rig_offer_pool (rig, empty_pool_get_type ());
  assert_equals_int (rig_push (rig, NULL, 8000), GST_FLOW_ERROR);
  rig_assert_complaints (rig, GST_MESSAGE_ERROR, 1, "Downstream's buffer pool");
  rig_free (rig);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_kept_buffers_outlast_the_element, 0, 3);
  tcase_add_loop_test (tests, test_threads_reuse_their_buffers, 1, 3);
  tcase_add_loop_test (tests, test_a_flush_while_threads_fill_buffers, 0, 3);
  tcase_add_test (tests, test_a_failing_pool_is_named);
}
