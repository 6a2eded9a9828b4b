/* A plugin of its own, so that morletcwt's loads without the libraries that read sound files. */
#include "filesrc.h"
#include "gst/config.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return gst_element_register (plugin, "morletfilesrc", GST_RANK_NONE, GST_TYPE_MORLET_FILE_SRC);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, morletfilesrc,
    "Sound files, as the morletcwt command reads them", plugin_init, VERSION, "LGPL", PACKAGE,
    "Unknown package origin")
