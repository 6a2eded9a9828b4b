/* What downstream's caps decide besides the kind of output, and what they may leave unsaid. */
#include "rig.h"

GST_START_TEST (test_video_in_place_of_tensors_warns)
{
  static const gchar *const cases[][3] = {
    { "quantity=decibels", "ANY", "quantity=decibels" },
    { "quantity=amplitude", "ANY", "other/tensors" },
    { "columns-per-buffer=8", "ANY", "columns-per-buffer" },
    { "quantity=decibels columns-per-buffer=8", SMALL_VIDEO, NULL },
    { "quantity=decibels columns-per-buffer=8", TENSORS, NULL },
    { "quantity=density", "ANY", NULL },
    { "", "ANY", NULL },
  };
  Rig *rig = rig_new (cases[__i__][0], cases[__i__][1], 8000, 1);

  rig_tone (rig, 440, 1, 0.3);
  rig_set (rig, "omega0", "9");
  rig_tone (rig, 440, 1, 0.1);
  rig_assert_complaints (rig, GST_MESSAGE_WARNING, cases[__i__][2] != NULL, cases[__i__][2]);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_framerate_sets_the_hop)
{
  static const struct {
    const gchar *properties, *caps;
    gint rate;
    guint hop;
  } cases[] = {
    { "", TENSORS ",framerate=25/1", 44100, 1764 },
    { "columns-per-buffer=10", TENSORS ",framerate=25/1", 44100, 1764 },
    { "", TENSORS ",framerate=30000/1001", 30000, 1001 },
    { "", TENSORS ",framerate=1/2", 8000, 16000 },
    { "", TENSORS ",framerate=8000/1", 8000, 1 },
    { "", TENSORS ",framerate={25/1,100/1}", 8000, 80 },
    { "", TENSORS ",framerate={25/1,50/1}", 8000, 160 },
    { "", TENSORS ",framerate=[1/1,30/1]", 8000, 267 },
    { "", TENSORS ",framerate=[300/1,900/1]", 8000, 26 },
  };
  const guint rate = (guint) cases[__i__].rate, hop = cases[__i__].hop;
  Rig *rig = rig_new (cases[__i__].properties, cases[__i__].caps, (gint) rate, 1);

  rig_set (rig, "bands", "2");
  rig_push (rig, NULL, rate);
  rig_finish (rig);
  rig_assert_caps (rig, cases[__i__].caps);
  assert_equals_int (meta_uint (rig_buffer (rig, 0), "hop"), hop);
  assert_equals_uint64 (rig_columns (rig), (rate + hop - 1) / hop);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_a_framerate_that_cannot_be_met_names_the_cure)
{
  static const struct {
    const gchar *properties, *caps;
    gint rate;
    const gchar *words;
  } cases[] = {
    { "", TENSORS ",framerate=24/1", 44100, "audio/x-raw,rate=48000" },
    { "", TENSORS ",framerate=30000/1001", 48000, "audio/x-raw,rate=60000" },
    { "", TENSORS ",framerate=7/1", 8000, "audio/x-raw,rate=8001" },
    { "", TENSORS ",framerate=1000/1", 250, "audio/x-raw,rate=1000" },
    { "", TENSORS ",framerate=1/1000000", 48000, "more columns per second" },
    { "", TENSORS ",framerate=0/1", 8000, "suit downstream" },
    { "hop=100", TENSORS ",framerate=25/1", 8000, "hop=100" },
  };
  Rig *rig = rig_new (cases[__i__].properties, cases[__i__].caps, cases[__i__].rate, 1);

  rig_assert_complaints (rig, GST_MESSAGE_ERROR, 1, cases[__i__].words);
  rig_free (rig);
}
GST_END_TEST

GST_START_TEST (test_the_hop_follows_a_new_framerate)
{
  Rig *rig = rig_new ("frequencies=<440>", TENSORS ",framerate=25/1", 8000, 1);
  guint count;

  rig_tone (rig, 440, 1, 1);
  gst_harness_set_sink_caps_str (rig->harness, TENSORS ",framerate=40/1");
  rig_tone (rig, 440, 1, 1);
  count = rig_finish (rig);
  assert_equals_int (meta_uint (rig_buffer (rig, 0), "hop"), 320);
  assert_equals_int (meta_uint (rig_buffer (rig, -1), "hop"), 200);
  for (gint i = 2; i < (gint) count - 3; i++)
    assert_near (tensor_value (rig_buffer (rig, i), 0), 0.5, 1e-3);
  rig_free (rig);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, test_video_in_place_of_tensors_warns, 0, 7);
  tcase_add_loop_test (tests, test_a_framerate_sets_the_hop, 0, 9);
  tcase_add_loop_test (tests, test_a_framerate_that_cannot_be_met_names_the_cure, 0, 7);
  tcase_add_test (tests, test_the_hop_follows_a_new_framerate);
}
