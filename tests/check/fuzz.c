/* Seeded random buffers, events, caps and property changes. MORLETCWT_RANDOM_ROUNDS runs more. */
#include "rig.h"

static const gchar *const changes[][5] = {
  { "min-frequency", "0", "30", "200", "9000" },
  { "max-frequency", "0", "400", "3000", "99999" },
  { "bands", "1", "7", "40", "200" },
  { "frequency-scale", "log", "linear", "mel", "bark" },
  { "bands-per-octave", "0", "0", "0", "3" },
  { "frequencies", "<>", "<>", "<100,101,450>", "<3,2>" },
  { "omega0", "5", "6.28", "9", "30" },
  { "sigma-limit", "0", "0", "0.003", "0.04" },
  { "reassign", "none", "none", "frequency", "time-frequency" },
  { "support", "3", "4.5", "4.5", "8.49" },
  { "shifts-per-period", "2", "2", "3", "9" },
  { "hop", "0", "5", "333", "5000" },
  { "pooling", "mean", "mean", "max", "none" },
  { "quantity", "power", "decibels", "density", "complex" },
  { "edges", "zero", "zero", "reflect", "truncate" },
  { "channel-mode", "average", "mix", "separate", "separate" },
  { "columns-per-buffer", "1", "2", "17", "300" },
  { "n-threads", "1", "1", "2", "3" },
  { "post-messages", "false", "false", "true", "true" },
  { "interval", "1", "7000000", "100000000", "18446744073709551615" },
  { "time-span", "0.001", "0.3", "5", "1000" },
  { "mode", "scroll", "sweep", "page", "overview" },
  { "colormap", "magma", "inferno", "viridis", "inverse-gray" },
  { "direction", "left", "right", "up", "down" },
  { "transparent", "false", "false", "true", "true" },
  { "theme", "dark", "dark", "light", "light" },
  { "font-size", "0", "1", "5", "1000" },
  { "level-scale", "decibels", "decibels", "amplitude", "power" },
  { "normalize", "false", "false", "true", "true" },
  { "panes", "stacked", "stacked", "blended", "blended" },
  { "min-db", "-400", "-80", "-0.001", "3" },
  { "axes", "none", "hz", "hz", "notes" },
  { "spectrum-width", "0", "0.001", "0.2", "0.5" },
  { "max-look-ahead", "-1", "0", "0.01", "0.24" },
  { "max-look-ahead", "0", "0", "0.1", "9" },
  { "peaks", "0", "0", "1", "16" },
  { "quantity", "power", "power", "coherence", "cross-power" },
  { "coherence-window", "1", "4", "4", "9" },
};

typedef struct {
  Rig *rig;
  GRand *random;
  gboolean video;
  GstClockTime heard; /* since the last flush */
  guint runs;
  GstClockTime next; /* where the next buffer must start, unless it starts a run */
  GstClockTime covered;
  guint64 next_column;
  gboolean was_overview;
} Fuzz;

static gint
roll (Fuzz *fuzz, gint sides)
{
  return g_rand_int_range (fuzz->random, 0, sides);
}

static void
push_noise (Fuzz *fuzz)
{
  static const gfloat odd[] = { NAN, INFINITY, 1e30f, 1e-40f };
  const gsize frames = (gsize) roll (fuzz, 1 << roll (fuzz, 13));
  const gsize count = frames * (gsize) fuzz->rig->channels;
  gfloat *samples = g_new (gfloat, count + 1);

  for (gsize i = 0; i < count; i++)
    samples[i] = roll (fuzz, 9000) ? (gfloat) g_rand_double_range (fuzz->random, -1, 1)
                                   : odd[roll (fuzz, 4)];
  assert_equals_int (rig_push (fuzz->rig, samples, frames), GST_FLOW_OK);
  fuzz->heard += gst_util_uint64_scale_int (frames, GST_SECOND, fuzz->rig->rate);
  g_free (samples);
}

static void
change_downstream (Fuzz *fuzz)
{
  static const gchar *const formats[] = { "BGRx", "RGBA", "I420", "GRAY8" };
  const gint width = 1 + roll (fuzz, 1 << (1 + roll (fuzz, 9)));
  const gint height = 1 + roll (fuzz, 1 << (1 + roll (fuzz, 8)));
  const gchar *format = formats[roll (fuzz, 4)];
  gchar *caps = g_strdup_printf ("video/x-raw,format=%s,width=%d,height=%d,framerate=%d/1", format,
      width, height, 10 * roll (fuzz, 4));

  gst_harness_set_sink_caps_str (fuzz->rig->harness, fuzz->video ? caps : TENSORS);
  g_free (caps);
}

static void
check_finite (GstBuffer *buffer, gboolean tensor)
{
  static const gchar *const fields[] = { "power", "band-power", "column-power" };
  GstMapInfo map;
  gdouble sum = 0;

  for (gsize field = 0; field < G_N_ELEMENTS (fields); field++)
    for (gsize i = 0; i < meta_length (buffer, fields[field]); i += 3)
      sum += meta_float (buffer, fields[field], i);
  gst_buffer_map (buffer, &map, GST_MAP_READ);
  for (gsize i = 0; tensor && i < map.size / sizeof (gfloat); i++)
    sum += ((const gfloat *) (gconstpointer) map.data)[i];
  gst_buffer_unmap (buffer, &map);
  assert_near (sum * 0, 0, 0);
}

static void
check_output (Fuzz *fuzz)
{
  for (guint i = 0; i < rig_collect (fuzz->rig); i++) {
    GstBuffer *buffer = g_ptr_array_index (fuzz->rig->buffers, i);
    const guint columns = meta_uint (buffer, "columns");

    check_finite (buffer, !fuzz->video);
    assert_near ((gdouble) meta_length (buffer, "column-power"),
        columns * meta_uint (buffer, "channels"), 0);
    assert_near (meta_valid (buffer, 0, TRUE) <= columns, TRUE, 0);
    if (!fuzz->was_overview && !GST_BUFFER_IS_DISCONT (buffer)) {
      assert_near ((gdouble) GST_BUFFER_PTS (buffer), (gdouble) fuzz->next, 0);
      if (meta_first_column (buffer) > 0)
        assert_near ((gdouble) meta_first_column (buffer), (gdouble) fuzz->next_column, 0);
    }
    fuzz->next = GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer);
    fuzz->next_column = meta_first_column (buffer) + columns;
    fuzz->covered += GST_BUFFER_DURATION (buffer);
    fuzz->runs += GST_BUFFER_IS_DISCONT (buffer) ? 1 : 0;
  }
  g_ptr_array_set_size (fuzz->rig->buffers, 0);
}

static void
change_property (Fuzz *fuzz)
{
  const gchar *const *change = changes[roll (fuzz, G_N_ELEMENTS (changes))];
  const gchar *value = change[1 + roll (fuzz, 4)];

  fuzz->was_overview |= fuzz->video && g_str_equal (value, "overview");
  rig_set (fuzz->rig, change[0], value);
}

static void
change_audio (Fuzz *fuzz)
{
  static const gint rates[] = { 1000, 8000, 22050 };
  const gint rate = rates[roll (fuzz, 3)];

  /* Settings that cannot work on the new audio would rightly end the stream. */
  rig_set (fuzz->rig, "min-frequency", "0");
  rig_set (fuzz->rig, "frequencies", "<>");
  rig_set (fuzz->rig, "reassign", "none");
  rig_set (fuzz->rig, "quantity", "power");
  rig_set (fuzz->rig, "peaks", "0");
  rig_set (fuzz->rig, "time-span", "5");
  rig_set (fuzz->rig, "channel-mode", roll (fuzz, 2) ? "mix" : "separate");
  rig_set_audio (fuzz->rig, rate, 1 + roll (fuzz, 3));
}

static void
act (Fuzz *fuzz)
{
  Rig *rig = fuzz->rig;
  const gint action = roll (fuzz, 40);

  if (action < 10) {
    change_property (fuzz);
    change_property (fuzz);
  } else if (action < 12) {
    change_downstream (fuzz);
  } else if (action == 12) {
    change_audio (fuzz);
  } else if (action == 13) {
    rig->next_flags = roll (fuzz, 2) ? GST_BUFFER_FLAG_DISCONT : GST_BUFFER_FLAG_GAP;
  } else if (action == 14) {
    rig_jump (rig, rig_now (rig) + GST_SECOND);
  } else if (action == 15) {
    const GstClockTime start = rig_now (rig);

    rig->pushed += (guint64) roll (fuzz, 3000);
    gst_harness_push_event (rig->harness, gst_event_new_gap (start, rig_now (rig) - start));
    fuzz->heard += rig_now (rig) - start;
  } else if (action == 16) {
    rig_segment (rig, (guint64) (1 + roll (fuzz, 1000000)) * GST_MSECOND, GST_CLOCK_TIME_NONE,
        0.5 + roll (fuzz, 2));
  } else if (action == 17 && roll (fuzz, 3) == 0) {
    rig_flush (rig, (guint64) roll (fuzz, 100) * GST_SECOND);
    fuzz->heard = fuzz->covered = fuzz->runs = 0;
  } else {
    push_noise (fuzz);
  }
}

GST_START_TEST (test_random_use)
{
  Fuzz fuzz = { rig_new ("bands=9", TENSORS, 8000, 1), g_rand_new_with_seed ((guint32) __i__),
    .video = __i__ % 2 };

  if (__i__ % 4 == 3)
    gst_harness_add_propose_allocation_meta (fuzz.rig->harness, GST_VIDEO_META_API_TYPE, NULL);
  change_downstream (&fuzz);
  rig_tone (fuzz.rig, 440, 1, 0.01);
  fuzz.heard = 10 * GST_MSECOND;
  for (gint step = 0; step < 150; step++) {
    act (&fuzz);
    check_output (&fuzz);
  }
  rig_finish (fuzz.rig);
  check_output (&fuzz);

  /* Every sample is in a buffer. A run's first and last frame may reach past it, each by less than
   * 100 ms. */
  if (!fuzz.was_overview)
    assert_near ((gdouble) fuzz.covered - (gdouble) fuzz.heard, fuzz.video * fuzz.runs * 1e8,
        fuzz.video * fuzz.runs * 1e8 + 1e3);
  rig_assert_complaints (fuzz.rig, GST_MESSAGE_ERROR, 0, "");
  g_rand_free (fuzz.random);
  rig_free (fuzz.rig);
}
GST_END_TEST

void
add_tests (TCase *tests)
{
  const gchar *rounds = g_getenv ("MORLETCWT_RANDOM_ROUNDS");

  tcase_add_loop_test (
      tests, test_random_use, 0, rounds ? (gint) g_ascii_strtoll (rounds, NULL, 10) : 24);
}
