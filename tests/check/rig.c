#define GLIB_DISABLE_DEPRECATION_WARNINGS /* GValueArray */
#include "rig.h"

void
assert_near_at (
    gdouble got, gdouble want, gdouble tolerance, const gchar *what, const gchar *file, gint line)
{
  if (!(fabs (got - want) <= tolerance))
    ck_abort_msg (
        "%s:%d: %s is %.12g, expected %.12g ± %.3g", file, line, what, got, want, tolerance);
}

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
/* GLib and GStreamer lose a few blocks as they start, the first of them before main(). */
__attribute__ ((section (".preinit_array"), used)) static void (*const ignore_leaks) (
    void) = __lsan_disable;
#define WATCH_FOR_LEAKS() __lsan_enable ()
#else
#define WATCH_FOR_LEAKS()
#endif

/* GST_CHECK_MAIN() would print lines that are not TAP. */
int
main (int argc, char **argv)
{
  Suite *suite = suite_create ("morletcwt");
  TCase *tests = tcase_create ("element");
  SRunner *runner;
  gint failed;

  g_setenv ("CK_TAP_LOG_FILE_NAME", "-", TRUE);
  gst_check_init (&argc, &argv);
  WATCH_FOR_LEAKS ();
  tcase_set_timeout (tests, 200);
  add_tests (tests);
  suite_add_tcase (suite, tests);
  runner = srunner_create (suite);
  srunner_run_all (runner, CK_SILENT);
  failed = srunner_ntests_failed (runner);
  srunner_free (runner);
  return failed > 0;
}

Rig *
rig_new (const gchar *properties, const gchar *downstream, gint rate, gint channels)
{
  gchar *description = g_strconcat ("morletcwt ", properties, NULL);
  GError *error = NULL;
  Rig *rig = g_new0 (Rig, 1);

  rig->element = gst_object_ref_sink (gst_parse_launch (description, &error));
  g_assert_no_error (error);
  rig->bus = gst_bus_new ();
  gst_element_set_bus (rig->element, rig->bus);
  rig->harness = gst_harness_new_with_element (rig->element, "sink", "src");
  rig->buffers = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref);
  rig->rate = 1;
  gst_harness_set_sink_caps_str (rig->harness, downstream);
  if (rate > 0) {
    rig_set_audio (rig, rate, channels);
    if (gst_pad_has_current_caps (GST_PAD_PEER (rig->harness->srcpad)))
      rig_segment (rig, 0, GST_CLOCK_TIME_NONE, 1);
  }
  g_free (description);
  return rig;
}

void
rig_free (Rig *rig)
{
  g_ptr_array_unref (rig->buffers);
  gst_harness_teardown (rig->harness);
  gst_bus_set_flushing (rig->bus, TRUE);
  gst_object_unref (rig->bus);
  ASSERT_OBJECT_REFCOUNT (rig->element, "morletcwt", 1);
  gst_object_unref (rig->element);
  g_free (rig);
}

void
rig_set (Rig *rig, const gchar *property, const gchar *value)
{
  gst_util_set_object_arg (G_OBJECT (rig->element), property, value);
}

void
rig_set_all (GstElement *element, const gchar *properties)
{
  gchar **words = g_strsplit_set (properties, " =", -1);

  for (gchar **word = words; word[0] && word[1]; word += 2)
    gst_util_set_object_arg (G_OBJECT (element), word[0], word[1]);
  g_strfreev (words);
}

GstClockTime
rig_now (const Rig *rig)
{
  return GST_CLOCK_TIME_IS_VALID (rig->origin)
      ? rig->origin + gst_util_uint64_scale_int (rig->pushed, GST_SECOND, rig->rate)
      : GST_CLOCK_TIME_NONE;
}

void
rig_jump (Rig *rig, GstClockTime to)
{
  rig->origin = to;
  rig->pushed = 0;
}

void
rig_set_audio (Rig *rig, gint rate, gint channels)
{
  GstCaps *caps = gst_caps_new_simple ("audio/x-raw", "format", G_TYPE_STRING,
      G_BYTE_ORDER == G_LITTLE_ENDIAN ? "F32LE" : "F32BE", "layout", G_TYPE_STRING, "interleaved",
      "rate", G_TYPE_INT, rate, "channels", G_TYPE_INT, channels, NULL);

  rig_jump (rig, rig_now (rig));
  rig->rate = rate;
  rig->channels = channels;
  gst_harness_push_event (rig->harness, gst_event_new_caps (caps));
  gst_caps_unref (caps);
}

void
rig_segment (Rig *rig, GstClockTime start, GstClockTime stop, gdouble rate)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.start = segment.time = segment.position = start;
  segment.stop = stop;
  segment.rate = rate;
  fail_unless (gst_harness_push_event (rig->harness, gst_event_new_segment (&segment)));
  rig_jump (rig, start);
}

void
rig_flush (Rig *rig, GstClockTime start)
{
  gst_harness_push_event (rig->harness, gst_event_new_flush_start ());
  gst_harness_push_event (rig->harness, gst_event_new_flush_stop (TRUE));
  rig_segment (rig, start, GST_CLOCK_TIME_NONE, 1);
  g_ptr_array_set_size (rig->buffers, 0);
  for (GstBuffer *buffer; (buffer = gst_harness_try_pull (rig->harness));)
    gst_buffer_unref (buffer);
}

GstFlowReturn
rig_push (Rig *rig, const gfloat *samples, gsize frames)
{
  const gsize size = frames * (gsize) rig->channels * sizeof *samples;
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, size, NULL);

  if (samples)
    gst_buffer_fill (buffer, 0, samples, size);
  else
    gst_buffer_memset (buffer, 0, 0, size);
  GST_BUFFER_PTS (buffer) = rig_now (rig);
  GST_BUFFER_FLAG_SET (buffer, rig->next_flags);
  rig->next_flags = 0;
  rig->pushed += frames;
  return gst_harness_push (rig->harness, buffer);
}

void
rig_tone (Rig *rig, gdouble hz, gdouble amplitude, gdouble seconds)
{
  gfloat *samples = g_new (gfloat, 1000 * (gsize) rig->channels);

  for (gint64 rest = llround (seconds * rig->rate); rest > 0; rest -= 1000) {
    const gdouble origin =
        GST_CLOCK_TIME_IS_VALID (rig->origin) ? (gdouble) rig->origin / GST_SECOND : 0;

    for (gint i = 0; i < MIN (rest, 1000) * rig->channels; i++) {
      const guint64 frame = rig->pushed + (guint64) (i / rig->channels);

      samples[i] =
          (gfloat) ldexp (amplitude * cos (2 * G_PI * hz * (origin + (gdouble) frame / rig->rate)),
              -(i % rig->channels));
    }
    assert_equals_int (rig_push (rig, samples, (gsize) MIN (rest, 1000)), GST_FLOW_OK);
  }
  g_free (samples);
}

guint
rig_collect (Rig *rig)
{
  for (GstBuffer *buffer; (buffer = gst_harness_try_pull (rig->harness));)
    g_ptr_array_add (rig->buffers, buffer);
  return rig->buffers->len;
}

guint
rig_finish (Rig *rig)
{
  fail_unless (gst_harness_push_event (rig->harness, gst_event_new_eos ()));
  return rig_collect (rig);
}

GstBuffer *
rig_buffer (Rig *rig, gint index)
{
  const gint count = (gint) rig_collect (rig);

  fail_unless (index >= -count && index < count, "no buffer %d among %d", index, count);
  return g_ptr_array_index (rig->buffers, index < 0 ? count + index : index);
}

guint64
rig_columns (Rig *rig)
{
  guint64 columns = 0;

  for (guint i = 0; i < rig_collect (rig); i++)
    columns += meta_uint (g_ptr_array_index (rig->buffers, i), "columns");
  return columns;
}

void
rig_assert_caps (Rig *rig, const gchar *subset_of)
{
  GstCaps *got = gst_pad_get_current_caps (rig->harness->sinkpad);
  GstCaps *want = gst_caps_from_string (subset_of);

  fail_unless (got, "there are no caps");
  fail_unless (gst_caps_is_fixed (got) && gst_caps_is_subset (got, want), "%s is not %s",
      gst_caps_to_string (got), subset_of);
  gst_caps_unref (got);
  gst_caps_unref (want);
}

GstClockTime
rig_latency (Rig *rig)
{
  return gst_harness_query_latency (rig->harness);
}

GPtrArray *
rig_messages (Rig *rig, GstMessageType type)
{
  GPtrArray *messages = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);

  for (GstMessage *message; (message = gst_bus_pop_filtered (rig->bus, type));)
    g_ptr_array_add (messages, message);
  return messages;
}

void
rig_assert_complaints (Rig *rig, GstMessageType type, guint count, const gchar *words)
{
  GPtrArray *messages = rig_messages (rig, type);
  GError *error = NULL;

  if (messages->len > 0) {
    gst_structure_get (
        gst_message_get_structure (messages->pdata[0]), "gerror", G_TYPE_ERROR, &error, NULL);
    fail_unless (
        count > 0 && strstr (error->message, words), "\"%s\" lacks \"%s\"", error->message, words);
  }
  assert_equals_int (messages->len, count);
  g_clear_error (&error);
  g_ptr_array_unref (messages);
}

gdouble
message_number (GstMessage *message, const gchar *field, guint index)
{
  const GValue *value = gst_structure_get_value (gst_message_get_structure (message), field);

  fail_unless (value, "the message has no %s", field);
  return g_value_get_double (g_value_array_get_nth (g_value_get_boxed (value), index));
}

const GstStructure *
meta_of (GstBuffer *buffer)
{
  GstCustomMeta *meta = gst_buffer_get_custom_meta (buffer, "GstMorletCwtMeta");

  if (!meta)
    ck_abort_msg ("a buffer has no GstMorletCwtMeta");
  return gst_custom_meta_get_structure (meta);
}

guint
meta_uint (GstBuffer *buffer, const gchar *field)
{
  return g_value_get_uint (gst_structure_get_value (meta_of (buffer), field));
}

guint64
meta_first_column (GstBuffer *buffer)
{
  return g_value_get_uint64 (gst_structure_get_value (meta_of (buffer), "first-column"));
}

static GBytes *
meta_bytes (GstBuffer *buffer, const gchar *field)
{
  return g_value_get_boxed (gst_structure_get_value (meta_of (buffer), field));
}

gsize
meta_length (GstBuffer *buffer, const gchar *field)
{
  return g_bytes_get_size (meta_bytes (buffer, field)) / 4;
}

static gconstpointer
meta_item (GstBuffer *buffer, const gchar *field, gsize index)
{
  gconstpointer item = g_bytes_get_region (meta_bytes (buffer, field), 4, 4 * index, 1);

  g_assert_nonnull (item);
  return item;
}

gdouble
meta_float (GstBuffer *buffer, const gchar *field, gsize index)
{
  return *(const gfloat *) meta_item (buffer, field, index);
}

guint
meta_valid (GstBuffer *buffer, guint row, gboolean end)
{
  return *(const guint32 *) meta_item (buffer, "valid", 2 * (gsize) row + (end ? 1 : 0));
}

gdouble
tensor_value (GstBuffer *buffer, gsize index)
{
  gfloat value = NAN;

  gst_buffer_extract (buffer, index * sizeof value, &value, sizeof value);
  return value;
}

gboolean
same_bytes (GstBuffer *a, GstBuffer *b)
{
  GstMapInfo map;
  gboolean same;

  gst_buffer_map (a, &map, GST_MAP_READ);
  same = gst_buffer_get_size (b) == map.size && gst_buffer_memcmp (b, 0, map.data, map.size) == 0;
  gst_buffer_unmap (a, &map);
  return same;
}

void
rig_assert_same_buffers (Rig *a, Rig *b)
{
  assert_equals_int (rig_collect (a), rig_collect (b));
  for (gint i = 0; i < (gint) a->buffers->len; i++)
    fail_unless (same_bytes (rig_buffer (a, i), rig_buffer (b, i)), "buffer %d differs", i);
}
