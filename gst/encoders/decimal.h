/* Numbers as text that reads back to the same bits, with a decimal point in any locale. */
#pragma once

#include <glib.h>

/* Always with nine digits, which is several times faster than finding the fewest. */
void morlet_append_float (GString *text, gfloat number);

void morlet_append_short_float (GString *text, gfloat number);
void morlet_append_short_double (GString *text, gdouble number);
