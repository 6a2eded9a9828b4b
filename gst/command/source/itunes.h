/* Apple's AAC files record their encoder's delay in a tag, which GStreamer heeds only from 1.24. */
#pragma once

#include "file.h"

/* In samples; 0 for a file without that tag. */
guint morlet_itunes_delay (MorletFile *file);
