/* A morletcwt in a GstHarness, fed with float audio, and ways to read what comes out. */
#pragma once

#include <gst/check/gstcheck.h>
#include <gst/check/gstharness.h>
#include <gst/video/video.h>
#include <math.h>

#define TENSORS "other/tensors"
#define SMALL_VIDEO "video/x-raw,format=BGRx,width=100,height=31,framerate=25/1"

#define assert_near(got, want, tolerance) \
  assert_near_at (got, want, tolerance, #got, __FILE__, __LINE__)
void assert_near_at (
    gdouble got, gdouble want, gdouble tolerance, const gchar *what, const gchar *file, gint line);

/* Each test program defines this; main() is in rig.c. */
void add_tests (TCase *tests);

typedef struct {
  GstHarness *harness;
  GstElement *element;
  GstBus *bus;
  GPtrArray *buffers; /* collected so far */
  gint rate;
  gint channels;
  GstClockTime origin; /* timestamps count from here; NONE for none */
  guint64 pushed;      /* frames since then */
  GstBufferFlags next_flags;
} Rig;

/* `properties` as in a launch line. With `rate` 0 the caller sends the caps. */
Rig *rig_new (const gchar *properties, const gchar *downstream, gint rate, gint channels);
void rig_free (Rig *rig);

void rig_set (Rig *rig, const gchar *property, const gchar *value);
void rig_set_all (GstElement *element, const gchar *properties);
void rig_set_audio (Rig *rig, gint rate, gint channels);
void rig_jump (Rig *rig, GstClockTime to);
GstClockTime rig_now (const Rig *rig);
void rig_segment (Rig *rig, GstClockTime start, GstClockTime stop, gdouble rate);
void rig_flush (Rig *rig, GstClockTime start);

/* Interleaved; NULL is silence. */
GstFlowReturn rig_push (Rig *rig, const gfloat *samples, gsize frames);

/* A cosine whose phase follows the timestamps, in buffers of 1000 frames. Each channel has half the
 * amplitude of the one before. */
void rig_tone (Rig *rig, gdouble hz, gdouble amplitude, gdouble seconds);

/* These return how many buffers there are. */
guint rig_collect (Rig *rig);
guint rig_finish (Rig *rig);

/* A negative index counts from the end. */
GstBuffer *rig_buffer (Rig *rig, gint index);
guint64 rig_columns (Rig *rig);
void rig_assert_caps (Rig *rig, const gchar *subset_of);
GstClockTime rig_latency (Rig *rig);

/* Takes the messages of one type off the bus, and drops all others. */
GPtrArray *rig_messages (Rig *rig, GstMessageType type);

/* Fails unless there are `count` errors or warnings, and the first has `words` in it. */
void rig_assert_complaints (Rig *rig, GstMessageType type, guint count, const gchar *words);

/* An item of one of a message's arrays. */
gdouble message_number (GstMessage *message, const gchar *field, guint index);

const GstStructure *meta_of (GstBuffer *buffer);
guint meta_uint (GstBuffer *buffer, const gchar *field);
guint64 meta_first_column (GstBuffer *buffer);
gsize meta_length (GstBuffer *buffer, const gchar *field);
gdouble meta_float (GstBuffer *buffer, const gchar *field, gsize index);
/* `end`: one past the last valid column, rather than the first. */
guint meta_valid (GstBuffer *buffer, guint row, gboolean end);

gdouble tensor_value (GstBuffer *buffer, gsize index);
gboolean same_bytes (GstBuffer *a, GstBuffer *b);
/* As many, and with the same bytes. */
void rig_assert_same_buffers (Rig *a, Rig *b);
