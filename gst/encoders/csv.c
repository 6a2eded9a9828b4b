/**
 * SECTION:element-morletcsvenc
 * @title: morletcsvenc
 *
 * Writes the tensors of morletcwt as a table with one header line: the values, the spectrum of the
 * whole stream, or the peaks. docs/files.md describes them.
 *
 * |[
 * gst-launch-1.0 filesrc location=song.flac ! decodebin ! morletcwt bands=32 \
 *     ! morletcsvenc ! filesink location=song.csv
 * ]|
 */
#include "decimal.h"
#include "encoder.h"
#include "meanspectrum.h"
#include <math.h>

/* Text is sent at the end of each input buffer, and when this much has gathered. */
#define LONGEST_TEXT (64 << 10)

typedef enum {
  TABLE_VALUES,
  TABLE_SPECTRUM,
  TABLE_PEAKS,
} Table;

enum {
  PROP_TABLE = 1,
};

#define GST_TYPE_MORLET_CSV_ENC (gst_morlet_csv_enc_get_type ())
G_DECLARE_FINAL_TYPE (GstMorletCsvEnc, gst_morlet_csv_enc, GST, MORLET_CSV_ENC, GstMorletEncoder)

struct _GstMorletCsvEnc {
  GstMorletEncoder parent;
  gint next_table; /* atomic: the property */

  Table table;
  GString *text;
  MorletMeanSpectrum *spectrum;
};

G_DEFINE_TYPE (GstMorletCsvEnc, gst_morlet_csv_enc, GST_TYPE_MORLET_ENCODER)
GST_ELEMENT_REGISTER_DEFINE (morletcsvenc, "morletcsvenc", GST_RANK_NONE, GST_TYPE_MORLET_CSV_ENC);

static GstFlowReturn
send_text (GstMorletCsvEnc *self, gsize least)
{
  GstFlowReturn flow = GST_FLOW_OK;

  if (self->text->len >= least) {
    flow = gst_morlet_encoder_write (GST_MORLET_ENCODER (self), self->text->str, self->text->len);
    g_string_truncate (self->text, 0);
  }
  return flow;
}

static void
append_channel (GString *text, const MorletShape *shape, guint channel)
{
  if (shape->channels > 1)
    g_string_append_printf (text, ",%u", channel + 1);
}

static void
append_cells (GString *text, const gfloat *numbers, gsize count)
{
  for (gsize i = 0; i < count; i++)
    morlet_append_float (g_string_append_c (text, ','), numbers[i]);
  g_string_append_c (text, '\n');
}

static void
append_header (GString *text, Table table, const MorletShape *shape)
{
  g_string_append (text, table == TABLE_SPECTRUM ? "frequency" : "time");
  if (shape->channels > 1)
    g_string_append (text, ",channel");
  if (table == TABLE_SPECTRUM)
    g_string_append (text, ",power,band-power,energy-density");
  if (table == TABLE_PEAKS)
    g_string_append (text, ",frequency,decibels");
  for (guint row = 0; table == TABLE_VALUES && row < shape->bands; row++)
    morlet_append_short_float (
        g_string_append_c (text, ','), morlet_shape_frequencies (shape)[row]);
  g_string_append_c (text, '\n');
}

static GstFlowReturn
begin (GstMorletEncoder *encoder, const MorletColumns *first, const GstStructure *settings)
{
  GstMorletCsvEnc *self = GST_MORLET_CSV_ENC (encoder);

  self->table = (Table) g_atomic_int_get (&self->next_table);
  if (self->table == TABLE_VALUES && first->shape.components == 2) {
    GST_ELEMENT_ERROR (self, STREAM, FORMAT,
        ("quantity=%s gives complex values, which CSV cannot hold; write an NPZ file, with "
         "morletnpzenc",
            first->shape.quantity),
        (NULL));
    return GST_FLOW_ERROR;
  }
  if (self->table == TABLE_PEAKS && first->shape.peaks == 0) {
    GST_ELEMENT_ERROR (self, STREAM, FORMAT,
        ("table=peaks has no peaks to list; set peaks=1 or more on morletcwt"), (NULL));
    return GST_FLOW_ERROR;
  }
  if (self->table == TABLE_SPECTRUM)
    self->spectrum = morlet_mean_spectrum_new (first, settings);
  if (self->table == TABLE_SPECTRUM && !self->spectrum) {
    GST_ELEMENT_ERROR (
        self, RESOURCE, NO_SPACE_LEFT, ("The system refused the memory for the spectrum"), (NULL));
    return GST_FLOW_ERROR;
  }
  self->text = g_string_new (NULL);
  append_header (self->text, self->table, &first->shape);
  return GST_FLOW_OK;
}

static void
append_instant (GString *text, const MorletColumns *columns, guint column, guint channel)
{
  morlet_append_short_double (text, morlet_columns_time (columns, column));
  append_channel (text, &columns->shape, channel);
}

static void
append_lines (GString *text, Table table, const MorletColumns *columns, guint column, guint channel)
{
  const MorletShape *shape = &columns->shape;
  const gsize spectrum = (gsize) column * shape->channels + channel;

  if (table == TABLE_VALUES) {
    append_instant (text, columns, column, channel);
    append_cells (text, columns->values + spectrum * shape->bands, shape->bands);
    return;
  }
  for (gsize i = spectrum * shape->peaks; i < (spectrum + 1) * shape->peaks; i++)
    if (columns->peak_power[i] > 0) {
      const gfloat cells[] = { columns->peak_frequency[i],
        (gfloat) (10 * log10 (2.0 * columns->peak_power[i])) };

      append_instant (text, columns, column, channel);
      append_cells (text, cells, G_N_ELEMENTS (cells));
    }
}

static GstFlowReturn
add (GstMorletEncoder *encoder, const MorletColumns *columns)
{
  GstMorletCsvEnc *self = GST_MORLET_CSV_ENC (encoder);
  GstFlowReturn flow = GST_FLOW_OK;

  if (self->table == TABLE_SPECTRUM) {
    morlet_mean_spectrum_add (self->spectrum, columns);
    return GST_FLOW_OK;
  }
  for (guint column = 0; column < columns->count && flow == GST_FLOW_OK; column++) {
    for (guint channel = 0; channel < columns->shape.channels; channel++)
      append_lines (self->text, self->table, columns, column, channel);
    flow = send_text (self, column + 1 < columns->count ? LONGEST_TEXT : 1);
  }
  return flow;
}

static GstFlowReturn
finish (GstMorletEncoder *encoder, const MorletShape *shape)
{
  GstMorletCsvEnc *self = GST_MORLET_CSV_ENC (encoder);

  for (guint row = 0; self->spectrum && row < shape->bands; row++)
    for (guint channel = 0; channel < shape->channels; channel++) {
      const MorletRowMeans means = morlet_mean_spectrum_get (self->spectrum, channel, row);
      const gfloat cells[] = { means.power, means.band_power, means.energy_density };

      morlet_append_short_float (self->text, morlet_shape_frequencies (shape)[row]);
      append_channel (self->text, shape, channel);
      append_cells (self->text, cells, G_N_ELEMENTS (cells));
    }
  return send_text (self, 1);
}

static void
clear (GstMorletEncoder *encoder)
{
  GstMorletCsvEnc *self = GST_MORLET_CSV_ENC (encoder);

  if (self->text)
    g_string_free (g_steal_pointer (&self->text), TRUE);
  g_clear_pointer (&self->spectrum, morlet_mean_spectrum_free);
}

static void
set_property (
    GObject *object, guint id G_GNUC_UNUSED, const GValue *value, GParamSpec *spec G_GNUC_UNUSED)
{
  g_atomic_int_set (&GST_MORLET_CSV_ENC (object)->next_table, g_value_get_enum (value));
}

static void
get_property (
    GObject *object, guint id G_GNUC_UNUSED, GValue *value, GParamSpec *spec G_GNUC_UNUSED)
{
  g_value_set_enum (value, g_atomic_int_get (&GST_MORLET_CSV_ENC (object)->next_table));
}

static void
gst_morlet_csv_enc_class_init (GstMorletCsvEncClass *klass)
{
  static const GEnumValue tables[] = {
    { TABLE_VALUES, "A line for each column and channel", "values" },
    { TABLE_SPECTRUM, "A line for each row and channel, over the whole stream", "spectrum" },
    { TABLE_PEAKS, "A line for each peak", "peaks" },
    { 0 },
  };
  const GType table_type = g_enum_register_static ("GstMorletCsvEncTable", tables);
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstMorletEncoderClass *encoder_class = GST_MORLET_ENCODER_CLASS (klass);

  object_class->set_property = set_property;
  object_class->get_property = get_property;
  g_object_class_install_property (object_class, PROP_TABLE,
      g_param_spec_enum ("table", "Table", "What a CSV file lists", table_type, TABLE_VALUES,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY));
  gst_type_mark_as_plugin_api (table_type, 0);

  encoder_class->begin = begin;
  encoder_class->add = add;
  encoder_class->finish = finish;
  encoder_class->clear = clear;
  gst_morlet_encoder_class_set_media_type (encoder_class, "text/csv");
  gst_element_class_set_static_metadata (GST_ELEMENT_CLASS (klass), "CSV encoder",
      "Codec/Encoder/Tensor",
      "Writes the values, the spectrum or the peaks of morletcwt as a table",
      "The morletcwt developers");
}

static void
gst_morlet_csv_enc_init (GstMorletCsvEnc *self G_GNUC_UNUSED)
{
}
