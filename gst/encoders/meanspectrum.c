#include "meanspectrum.h"

#include "lib/mcwt.h"
#include <stdlib.h>

struct MorletMeanSpectrum {
  McwtRows *rows;
  gboolean truncated;  /* the meta's means leave out invalid columns */
  gboolean spread;     /* a last column's mean has spread its energy over a whole hop */
  gdouble *power;      /* [channels][bands], times seconds */
  gdouble *band_power; /* likewise */
  gdouble *heard;      /* [bands]: the seconds that a row has values for */
  gdouble seconds;
};

static gboolean
is_set_to (const GstStructure *settings, const gchar *name, const gchar *choice)
{
  return g_strcmp0 (gst_structure_get_string (settings, name), choice) == 0;
}

/* Only their widths are needed. Those follow from the frequencies, but a lone row's from its
 * wavelet. */
static McwtRows *
make_rows (const MorletColumns *first, const GstStructure *settings)
{
  const guint bands = first->shape.bands;
  g_autofree gdouble *frequencies = g_new (gdouble, bands);
  McwtConfig config = {
    .rate = (gint) first->rate,
    .frequencies = frequencies,
    .bands = (gint) bands,
    .omega0 = 2 * G_PI,
  };

  for (guint row = 0; row < bands; row++)
    frequencies[row] = morlet_shape_frequencies (&first->shape)[row];
  gst_structure_get_double (settings, "omega0", &config.omega0);
  gst_structure_get_double (settings, "sigma-limit", &config.sigma_limit);
  return mcwt_rows_new (&config);
}

MorletMeanSpectrum *
morlet_mean_spectrum_new (const MorletColumns *first, const GstStructure *settings)
{
  const gsize count = (gsize) first->shape.channels * first->shape.bands;
  McwtRows *rows = make_rows (first, settings);
  MorletMeanSpectrum *spectrum;

  if (!rows)
    return NULL;
  spectrum = g_new (MorletMeanSpectrum, 1);
  *spectrum = (MorletMeanSpectrum){
    .rows = rows,
    .truncated = is_set_to (settings, "edges", "truncate"),
    .spread = is_set_to (settings, "pooling", "mean") &&
        !is_set_to (settings, "quantity", "complex") && !is_set_to (settings, "edges", "reflect"),
    .power = g_new0 (gdouble, count),
    .band_power = g_new0 (gdouble, count),
    .heard = g_new0 (gdouble, first->shape.bands),
  };
  return spectrum;
}

void
morlet_mean_spectrum_free (MorletMeanSpectrum *spectrum)
{
  free (spectrum->rows);
  g_free (spectrum->power);
  g_free (spectrum->band_power);
  g_free (spectrum->heard);
  g_free (spectrum);
}

void
morlet_mean_spectrum_add (MorletMeanSpectrum *spectrum, const MorletColumns *columns)
{
  const gsize bands = columns->shape.bands;
  const gdouble per_column = (gdouble) columns->hop / columns->rate;

  for (gsize row = 0; row < bands; row++) {
    gdouble heard = columns->seconds;
    gdouble weight = spectrum->spread ? columns->count * per_column : heard;

    if (spectrum->truncated)
      heard = weight = (columns->valid[2 * row + 1] - columns->valid[2 * row]) * per_column;
    spectrum->heard[row] += heard;
    for (gsize i = row; i < columns->shape.channels * bands; i += bands) {
      spectrum->power[i] += weight * columns->power[i];
      spectrum->band_power[i] += weight * columns->band_power[i];
    }
  }
  spectrum->seconds += columns->seconds;
}

MorletRowMeans
morlet_mean_spectrum_get (const MorletMeanSpectrum *spectrum, guint channel, guint row)
{
  const McwtRows *rows = spectrum->rows;
  const gsize i = channel * (gsize) rows->count + row;
  const gdouble per_second = spectrum->heard[row] > 0 ? 1 / spectrum->heard[row] : 0;
  const gdouble band_power = spectrum->band_power[i] * per_second;
  const gdouble hertz = (gdouble) rows->to_band_power[row] / rows->to_density[row];

  return (MorletRowMeans){
    .power = (gfloat) (spectrum->power[i] * per_second),
    .band_power = (gfloat) band_power,
    .energy_density = (gfloat) (band_power / hertz * spectrum->seconds),
  };
}
