#include "config.h"
#include "gstmorletcwt.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return GST_ELEMENT_REGISTER (morletcwt, plugin);
}

/* Our source is LGPL, but FFTW makes the binary GPL. */
GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, morletcwt,
    "Continuous Morlet wavelet transform", plugin_init, VERSION, "GPL", PACKAGE,
    "Unknown package origin")
