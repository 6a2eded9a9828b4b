/**
 * SECTION:element-morletnpzenc
 * @title: morletnpzenc
 *
 * Writes the tensors of morletcwt as a NumPy archive, with their frequencies, times and settings.
 * An array's header holds its length and precedes it, so the values wait in a temporary file and
 * the archive is sent at EOS. docs/files.md describes it.
 *
 * |[
 * gst-launch-1.0 filesrc location=song.flac ! decodebin ! morletcwt quantity=decibels \
 *     ! morletnpzenc ! filesink location=song.npz
 * ]|
 */
#include "encoder.h"
#include "provenance.h"
#include "spool.h"
#include "zip.h"

#define FORMAT_VERSION 1
#define BYTE_ORDER_MARK (G_BYTE_ORDER == G_LITTLE_ENDIAN ? '<' : '>')

/* The arrays that grow with the stream. */
enum {
  VALUES,
  TIMES,
  PEAK_FREQUENCIES,
  PEAK_POWER,
  SPOOL_COUNT,
};

enum {
  PROP_TEMP_DIRECTORY = 1,
};

#define GST_TYPE_MORLET_NPZ_ENC (gst_morlet_npz_enc_get_type ())
G_DECLARE_FINAL_TYPE (GstMorletNpzEnc, gst_morlet_npz_enc, GST, MORLET_NPZ_ENC, GstMorletEncoder)

struct _GstMorletNpzEnc {
  GstMorletEncoder parent;
  gchar *temp_directory; /* under the object's lock */

  gchar *folder; /* the one in use */
  MorletSpool *spools[SPOOL_COUNT];
  guint64 columns;
  guint rate;
  guint hop;
  gboolean told_of_hop;
  gchar *settings;
};

G_DEFINE_TYPE (GstMorletNpzEnc, gst_morlet_npz_enc, GST_TYPE_MORLET_ENCODER)
GST_ELEMENT_REGISTER_DEFINE (morletnpzenc, "morletnpzenc", GST_RANK_NONE, GST_TYPE_MORLET_NPZ_ENC);

/* After the first failure, nothing more is written. */
typedef struct {
  GstMorletEncoder *encoder;
  MorletZip *zip;
  GstFlowReturn flow;
} Archive;

static GstFlowReturn
report (GstMorletEncoder *encoder, const GError *error)
{
  if (error->domain == GST_LIBRARY_ERROR)
    GST_ELEMENT_ERROR (encoder, LIBRARY, ENCODE, ("%s", error->message), (NULL));
  else if (error->code == G_FILE_ERROR_NOSPC)
    GST_ELEMENT_ERROR (encoder, RESOURCE, NO_SPACE_LEFT, ("%s", error->message), (NULL));
  else
    GST_ELEMENT_ERROR (encoder, RESOURCE, WRITE, ("%s", error->message), (NULL));
  return GST_FLOW_ERROR;
}

static void
send_bytes (gconstpointer bytes, gsize size, gpointer data)
{
  Archive *archive = data;

  if (archive->flow == GST_FLOW_OK)
    archive->flow = gst_morlet_encoder_write (archive->encoder, bytes, size);
}

static gboolean
put_bytes (gconstpointer bytes, gsize size, gpointer data)
{
  Archive *archive = data;

  if (archive->flow == GST_FLOW_OK)
    morlet_zip_write (archive->zip, bytes, size);
  return archive->flow == GST_FLOW_OK;
}

/* Version 1.0 of NumPy's format: a magic string, a length, and a dictionary that is padded so that
 * the data start at a multiple of 64 bytes. `axes` is the inside of a tuple. */
static GString *
npy_header (const gchar *type, const gchar *axes)
{
  const gsize prefix = 10;
  GString *header = g_string_new_len ("\x93NUMPY\1\0\0\0", (gssize) prefix);

  g_string_append_printf (header, "{'descr': '%c%s', 'fortran_order': False, 'shape': (%s)}",
      BYTE_ORDER_MARK, type, axes);
  while (header->len % 64 != 63)
    g_string_append_c (header, ' ');
  g_string_append_c (header, '\n');
  GST_WRITE_UINT16_LE (header->str + prefix - 2, (guint16) (header->len - prefix));
  return header;
}

/* `size` bytes of data must follow. */
static gboolean
open_array (Archive *archive, const gchar *name, const gchar *type, const gchar *axes, guint64 size)
{
  g_autoptr (GString) header = npy_header (type, axes);
  g_autofree gchar *file = g_strconcat (name, ".npy", NULL);

  morlet_zip_begin_file (archive->zip, file, header->len + size);
  return put_bytes (header->str, header->len, archive);
}

static void
put_array (Archive *archive, const gchar *name, const gchar *type, const gchar *axes,
    gconstpointer bytes, gsize size)
{
  if (open_array (archive, name, type, axes, size))
    put_bytes (bytes, size, archive);
}

static void
put_integer (Archive *archive, const gchar *name, gint64 number)
{
  put_array (archive, name, "i8", "", &number, sizeof number);
}

static void
put_text (Archive *archive, const gchar *name, const gchar *text)
{
  glong length;
  g_autofree gunichar *characters = g_utf8_to_ucs4_fast (text, -1, &length);
  g_autofree gchar *type = g_strdup_printf ("U%ld", length);

  put_array (archive, name, type, "", characters, (gsize) length * sizeof *characters);
}

/* Its axes are the columns, the channels if there are several, and `inner` unless that is 0. */
static void
put_spool (Archive *archive, const gchar *name, const gchar *type, MorletSpool *spool,
    guint channels, guint inner)
{
  g_autoptr (GString) axes = g_string_new (NULL);
  g_autoptr (GError) error = NULL;

  g_string_printf (axes, "%" G_GUINT64_FORMAT ",", GST_MORLET_NPZ_ENC (archive->encoder)->columns);
  if (channels > 1)
    g_string_append_printf (axes, " %u,", channels);
  if (inner > 0)
    g_string_append_printf (axes, " %u", inner);
  if (open_array (archive, name, type, axes->str, morlet_spool_size (spool)))
    morlet_spool_drain (spool, put_bytes, archive, &error);
  if (error)
    archive->flow = report (archive->encoder, error);
}

static GstFlowReturn
finish (GstMorletEncoder *encoder, const MorletShape *shape)
{
  GstMorletNpzEnc *self = GST_MORLET_NPZ_ENC (encoder);
  Archive archive = { encoder, NULL, GST_FLOW_OK };
  g_autoptr (GError) error = NULL;
  g_autofree gchar *bands = g_strdup_printf ("%u,", shape->bands);
  MorletSpool **spools = self->spools;

  archive.zip = morlet_zip_new (send_bytes, &archive);
  put_spool (&archive, "values", shape->components == 2 ? "c8" : "f4", spools[VALUES],
      shape->channels, shape->bands);
  put_array (&archive, "frequencies", "f4", bands, morlet_shape_frequencies (shape),
      shape->bands * sizeof (gfloat));
  put_spool (&archive, "times", "f8", spools[TIMES], 1, 0);
  put_integer (&archive, "rate", self->rate);
  put_integer (&archive, "hop", self->hop);
  put_text (&archive, "quantity", shape->quantity);
  put_text (&archive, "settings", self->settings);
  put_integer (&archive, "format_version", FORMAT_VERSION);
  if (shape->peaks > 0) {
    put_spool (&archive, "peak_frequencies", "f4", spools[PEAK_FREQUENCIES], shape->channels,
        shape->peaks);
    put_spool (&archive, "peak_power", "f4", spools[PEAK_POWER], shape->channels, shape->peaks);
  }

  if (!morlet_zip_finish (archive.zip, &error) && archive.flow == GST_FLOW_OK)
    return report (encoder, error);
  return archive.flow;
}

static GstFlowReturn
begin (GstMorletEncoder *encoder, const MorletColumns *first, const GstStructure *settings)
{
  GstMorletNpzEnc *self = GST_MORLET_NPZ_ENC (encoder);
  g_autoptr (GError) error = NULL;

  if (!morlet_zip_load (&error))
    return report (encoder, error);
  g_object_get (self, "temp-directory", &self->folder, NULL);
  if (!self->folder)
    self->folder = g_strdup (morlet_spool_default_folder ());
  for (gint i = 0; i < SPOOL_COUNT; i++)
    self->spools[i] = morlet_spool_new (self->folder);
  self->columns = 0;
  self->rate = first->rate;
  self->hop = first->hop;
  self->told_of_hop = FALSE;
  self->settings = morlet_provenance_to_json (settings);
  return GST_FLOW_OK;
}

static GstFlowReturn
add (GstMorletEncoder *encoder, const MorletColumns *columns)
{
  GstMorletNpzEnc *self = GST_MORLET_NPZ_ENC (encoder);
  const MorletShape *shape = &columns->shape;
  const gsize per_row = (gsize) columns->count * shape->channels * sizeof (gfloat);
  gdouble *times = g_new (gdouble, columns->count);
  g_autoptr (GError) error = NULL;
  gboolean written = TRUE;
  const struct {
    gconstpointer bytes;
    gsize size;
  } pieces[SPOOL_COUNT] = {
    [VALUES] = { columns->values, per_row * shape->bands * shape->components },
    [TIMES] = { times, columns->count * sizeof *times },
    [PEAK_FREQUENCIES] = { columns->peak_frequency, per_row * shape->peaks },
    [PEAK_POWER] = { columns->peak_power, per_row * shape->peaks },
  };

  if ((columns->rate != self->rate || columns->hop != self->hop) && !self->told_of_hop) {
    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        ("The sample rate or the hop has changed. The file's times follow that, but its rate and "
         "hop are those of the first column"),
        (NULL));
    self->told_of_hop = TRUE;
  }
  for (guint column = 0; column < columns->count; column++)
    times[column] = morlet_columns_time (columns, column);
  for (gint i = 0; written && i < SPOOL_COUNT; i++)
    written = pieces[i].size == 0 ||
        morlet_spool_append (self->spools[i], pieces[i].bytes, pieces[i].size, &error);
  g_free (times);
  if (!written)
    return report (encoder, error);
  self->columns += columns->count;
  return GST_FLOW_OK;
}

static void
clear (GstMorletEncoder *encoder)
{
  GstMorletNpzEnc *self = GST_MORLET_NPZ_ENC (encoder);

  for (gint i = 0; i < SPOOL_COUNT; i++)
    g_clear_pointer (&self->spools[i], morlet_spool_free);
  g_clear_pointer (&self->folder, g_free);
  g_clear_pointer (&self->settings, g_free);
}

static void
set_property (
    GObject *object, guint id G_GNUC_UNUSED, const GValue *value, GParamSpec *spec G_GNUC_UNUSED)
{
  GstMorletNpzEnc *self = GST_MORLET_NPZ_ENC (object);

  GST_OBJECT_LOCK (self);
  g_free (self->temp_directory);
  self->temp_directory = g_value_dup_string (value);
  GST_OBJECT_UNLOCK (self);
}

static void
get_property (
    GObject *object, guint id G_GNUC_UNUSED, GValue *value, GParamSpec *spec G_GNUC_UNUSED)
{
  GST_OBJECT_LOCK (object);
  g_value_set_string (value, GST_MORLET_NPZ_ENC (object)->temp_directory);
  GST_OBJECT_UNLOCK (object);
}

static void
finalize (GObject *object)
{
  g_free (GST_MORLET_NPZ_ENC (object)->temp_directory);
  G_OBJECT_CLASS (gst_morlet_npz_enc_parent_class)->finalize (object);
}

static void
gst_morlet_npz_enc_class_init (GstMorletNpzEncClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstMorletEncoderClass *encoder_class = GST_MORLET_ENCODER_CLASS (klass);

  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  g_object_class_install_property (object_class, PROP_TEMP_DIRECTORY,
      g_param_spec_string ("temp-directory", "Temporary directory",
          "Where the values wait until the stream ends (NULL = TMPDIR, or else /var/tmp)", NULL,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY));

  encoder_class->begin = begin;
  encoder_class->add = add;
  encoder_class->finish = finish;
  encoder_class->clear = clear;
  gst_morlet_encoder_class_set_media_type (encoder_class, "application/x-npz");
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "NumPy archive encoder",
      "Codec/Encoder/Tensor", "Writes the tensors of morletcwt, with their axes, for numpy.load",
      "The morletcwt developers");
}

static void
gst_morlet_npz_enc_init (GstMorletNpzEnc *self G_GNUC_UNUSED)
{
}
