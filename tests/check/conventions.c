/* What passes through the element and what does not; allocation; QoS. */
#include "rig.h"
#include <gst/audio/audio.h>

static GstEvent *
find_event (GstHarness *harness, GstEvent *(*pull) (GstHarness *), GstEventType type)
{
  GstEvent *found = NULL;

  for (GstEvent *event; (event = pull (harness)); gst_event_unref (event))
    if (GST_EVENT_TYPE (event) == type)
      gst_event_replace (&found, event);
  return found;
}

static gboolean
reaches_upstream (Rig *rig, GstEvent *event)
{
  const GstEventType type = GST_EVENT_TYPE (event);

  for (GstEvent *old; (old = gst_harness_try_pull_upstream_event (rig->harness));)
    gst_event_unref (old);
  gst_harness_push_upstream_event (rig->harness, event);
  event = find_event (rig->harness, gst_harness_try_pull_upstream_event, type);
  if (event)
    gst_event_unref (event);
  return event != NULL;
}

GST_START_TEST (test_upstream_events)
{
  Rig *rig = rig_new ("", SMALL_VIDEO, 8000, 1);

  rig_tone (rig, 440, 1, 1);
  fail_if (reaches_upstream (rig, gst_event_new_reconfigure ()));
  fail_if (reaches_upstream (rig, gst_event_new_qos (GST_QOS_TYPE_OVERFLOW, 1, 0, 0)));
  fail_if (reaches_upstream (rig, gst_video_event_new_upstream_force_key_unit (0, TRUE, 1)));
  fail_if (reaches_upstream (rig, gst_navigation_event_new_mouse_move (3, 4, 0)));
  fail_if (reaches_upstream (rig, gst_event_new_step (GST_FORMAT_BUFFERS, 1, 1, TRUE, FALSE)));
  fail_unless (reaches_upstream (rig, gst_navigation_event_new_key_press ("q", 0)));
  fail_unless (reaches_upstream (rig, gst_event_new_latency (GST_SECOND)));
  fail_unless (reaches_upstream (rig, gst_event_new_toc_select ("two")));
  rig_free (rig);
}
GST_END_TEST

/* A queue that has been told of no peer pushes again only after this event. */
GST_START_TEST (test_a_new_link_is_told_upstream)
{
  Rig *rig = rig_new ("", TENSORS, 8000, 1);
  GstPad *pad = rig->element->srcpads->data;

  gst_pad_unlink (pad, rig->harness->sinkpad);
  assert_equals_int (rig_push (rig, NULL, 8000), GST_FLOW_NOT_LINKED);
  gst_pad_link_full (pad, rig->harness->sinkpad, GST_PAD_LINK_CHECK_NO_RECONFIGURE);
  fail_unless (reaches_upstream (rig, gst_event_new_reconfigure ()));
  fail_if (reaches_upstream (rig, gst_event_new_reconfigure ()));
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_codec_tags_stay_with_the_audio)
{
  static const gchar *const gains[] = { GST_TAG_TRACK_GAIN, "r128-track-gain", "r128-album-gain" };
  Rig *rig = rig_new ("", SMALL_VIDEO, 8000, 1);
  GstTagList *tags = gst_tag_list_new (
      GST_TAG_TITLE, "Song", GST_TAG_AUDIO_CODEC, "FLAC", GST_TAG_BITRATE, 700000, NULL);
  GstEvent *event;

  for (gsize i = 0; i < G_N_ELEMENTS (gains); i++)
    if (gst_tag_exists (gains[i]))
      gst_tag_list_add (tags, GST_TAG_MERGE_APPEND, gains[i], -3.0, NULL);
  gst_tag_list_set_scope (tags, (GstTagScope) __i__);
  fail_unless (gst_harness_push_event (rig->harness, gst_event_new_tag (tags)));
  event = find_event (rig->harness, gst_harness_try_pull_event, GST_EVENT_TAG);
  gst_event_parse_tag (event, &tags);
  fail_unless (
      gst_tag_list_n_tags (tags) == 1 && gst_tag_list_get_tag_size (tags, GST_TAG_TITLE) == 1);
  assert_equals_int (gst_tag_list_get_scope (tags), __i__);
  gst_event_unref (event);
  rig_free (rig);
}
GST_END_TEST

static GstPadProbeReturn
answer_anything (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info, gpointer data G_GNUC_UNUSED)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (info);

  if (GST_QUERY_TYPE (query) == GST_QUERY_FORMATS)
    gst_query_set_formats (
        query, 4, GST_FORMAT_BYTES, GST_FORMAT_TIME, GST_FORMAT_DEFAULT, GST_FORMAT_PERCENT);
  return GST_PAD_PROBE_HANDLED;
}

static gboolean
is_answered (GstPad *pad, GstQuery *query)
{
  const gboolean answered = gst_pad_query (pad, query);

  gst_query_unref (query);
  return answered;
}

GST_START_TEST (test_queries_cross_only_in_time)
{
  Rig *rig = rig_new ("", SMALL_VIDEO, 8000, 1);
  GstPad *pad = __i__ ? rig->element->sinkpads->data : rig->element->srcpads->data;
  GstQuery *formats = gst_query_new_formats ();
  GstFormat first;
  guint count;

  gst_pad_add_probe (__i__ ? rig->harness->sinkpad : rig->harness->srcpad,
      GST_PAD_PROBE_TYPE_QUERY_BOTH | GST_PAD_PROBE_TYPE_PUSH, answer_anything, NULL, NULL);
  fail_unless (gst_pad_query (pad, formats));
  gst_query_parse_n_formats (formats, &count);
  gst_query_parse_nth_format (formats, 0, &first);
  fail_unless (count == 2 && first == GST_FORMAT_TIME);
  for (GstFormat format = GST_FORMAT_DEFAULT; format <= GST_FORMAT_BUFFERS; format++) {
    assert_equals_int (
        is_answered (pad, gst_query_new_position (format)), format == GST_FORMAT_TIME);
    assert_equals_int (
        is_answered (pad, gst_query_new_segment (format)), format == GST_FORMAT_TIME);
    assert_equals_int (
        is_answered (pad, gst_query_new_buffering (format)), format == GST_FORMAT_TIME);
  }
  fail_if (is_answered (pad, gst_query_new_convert (GST_FORMAT_TIME, 1, GST_FORMAT_BYTES)));
  fail_if (__i__ && is_answered (pad, gst_query_new_bitrate ()));
  gst_query_unref (formats);
  rig_free (rig);
}
GST_END_TEST

/* The system's memory, counted. */
typedef struct {
  GstAllocator parent;
  gint count;
} CountingAllocator;
typedef GstAllocatorClass CountingAllocatorClass;
GType counting_allocator_get_type (void);
G_DEFINE_TYPE (CountingAllocator, counting_allocator, GST_TYPE_ALLOCATOR)

static GstMemory *
count_and_allocate (GstAllocator *allocator, gsize size, GstAllocationParams *params)
{
  ((CountingAllocator *) allocator)->count++;
  return gst_allocator_alloc (NULL, size, params);
}

static void
counting_allocator_class_init (CountingAllocatorClass *klass)
{
  klass->alloc = count_and_allocate;
}

static void
counting_allocator_init (CountingAllocator *allocator G_GNUC_UNUSED)
{
}

GST_START_TEST (test_an_allocator_without_a_pool_is_used)
{
  Rig *rig = rig_new ("", __i__ ? SMALL_VIDEO : TENSORS, 8000, 1);
  CountingAllocator *allocator =
      gst_object_ref_sink (g_object_new (counting_allocator_get_type (), NULL));
  const GstAllocationParams params = { .align = 1023, .prefix = 2048 };
  gsize offset;

  gst_harness_set_propose_allocator (rig->harness, GST_ALLOCATOR (allocator), &params);
  gst_harness_add_propose_allocation_meta (rig->harness, GST_VIDEO_META_API_TYPE, NULL);
  rig_tone (rig, 440, 1, 0.2);
  rig_finish (rig);
  fail_unless ((guint) allocator->count >= rig->buffers->len);
  assert_equals_int (
      gst_buffer_get_sizes (rig_buffer (rig, 0), &offset, NULL), __i__ ? 100 * 31 * 4 : 128 * 4);
  fail_unless (offset == 2048 && gst_buffer_peek_memory (rig_buffer (rig, 0), 0)->align >= 1023);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_large_frames_are_laid_out_as_asked_and_outlive_the_element)
{
  Rig *rig = rig_new (
      "colormap=gray", "video/x-raw,format=BGRx,width=1024,height=600,framerate=10/1", 8000, 1);
  const GstAllocationParams params = { .align = __i__ ? 1023 : 31, .prefix = 2048, .padding = 100 };
  GstBuffer *frame;
  GstMapInfo map;

  gst_harness_set_propose_allocator (rig->harness, NULL, &params);
  rig_tone (rig, 440, 1, 0.2);
  rig_finish (rig);
  frame = gst_buffer_ref (rig_buffer (rig, 1));
  rig_free (rig);

  fail_unless (gst_buffer_map (frame, &map, GST_MAP_READWRITE));
  assert_equals_uint64 (map.size, G_GUINT64_CONSTANT (4) * 1024 * 600);
  fail_unless (map.memory->offset == params.prefix && map.maxsize >= map.size + params.padding);
  fail_unless (map.memory->align >= params.align && ((guintptr) map.data & params.align) == 0);
  fail_unless (map.data[0] == 0 && map.data[map.size - (gsize) 4 * 1024] == 0);
  gst_buffer_unmap (frame, &map);
  gst_buffer_unref (frame);
}
GST_END_TEST

/* As a sink with throttle-time does after each frame. */
static GstPadProbeReturn
throttle (GstPad *pad, GstPadProbeInfo *info, gpointer data G_GNUC_UNUSED)
{
  gst_pad_push_event (pad,
      gst_event_new_qos (GST_QOS_TYPE_THROTTLE, 1, 80 * GST_MSECOND,
          GST_BUFFER_PTS (GST_PAD_PROBE_INFO_BUFFER (info))));
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (test_throttling_is_not_lateness)
{
  Rig *rig = rig_new ("", SMALL_VIDEO, 8000, 1);

  gst_pad_add_probe (rig->harness->sinkpad, GST_PAD_PROBE_TYPE_BUFFER, throttle, NULL, NULL);
  rig_tone (rig, 440, 1, 1);
  assert_equals_int (rig_finish (rig), 13);
  for (gint k = 0; k < 13; k++) {
    assert_equals_uint64 (GST_BUFFER_PTS (rig_buffer (rig, k)), (guint64) k * 80 * GST_MSECOND);
    fail_unless (GST_BUFFER_IS_DISCONT (rig_buffer (rig, k)));
  }
  fail_if (gst_bus_pop_filtered (rig->bus, GST_MESSAGE_QOS));
  rig_free (rig);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_test (tests, test_upstream_events);
  tcase_add_test (tests, test_a_new_link_is_told_upstream);
  tcase_add_loop_test (tests, test_codec_tags_stay_with_the_audio, 0, 2);
  tcase_add_loop_test (tests, test_queries_cross_only_in_time, 0, 2);
  tcase_add_loop_test (tests, test_an_allocator_without_a_pool_is_used, 0, 2);
  tcase_add_loop_test (
      tests, test_large_frames_are_laid_out_as_asked_and_outlive_the_element, 0, 2);
  tcase_add_test (tests, test_throttling_is_not_lateness);
}
