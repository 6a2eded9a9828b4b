/* The plan as text, which docs/architecture.md explains. */
#pragma once

#include "lib/reducers/reducer.h"

/* Release with free(); NULL when out of memory. */
char *mcwt_describe (const McwtReducer *reducer);
