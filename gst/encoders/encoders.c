#include "encoders.h"

#include "encoder.h"
#include "gst/encoders/config.h"

gboolean
morlet_encoders_register (GstPlugin *plugin)
{
#if MORLET_HAVE_NPZ
  if (!GST_ELEMENT_REGISTER (morletnpzenc, plugin))
    return FALSE;
#endif
  return GST_ELEMENT_REGISTER (morletcsvenc, plugin);
}
