/* The settings of the morletcwt that made a stream of tensors. */
#pragma once

#include "columns.h"

/* The properties that shape the values, of the nearest morletcwt upstream of `pad`. Those that are
 * left to follow the audio are given as `columns` shows them. Without such an element, as behind
 * an appsrc, there is only what the meta says. Choices are given by their nicknames. */
GstStructure *morlet_provenance_read (GstPad *pad, const MorletColumns *columns);

gchar *morlet_provenance_to_json (const GstStructure *settings);
