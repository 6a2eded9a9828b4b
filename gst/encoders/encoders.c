#include "encoders.h"

gboolean
morlet_encoders_register (GstPlugin *plugin G_GNUC_UNUSED)
{
  return TRUE;
}
