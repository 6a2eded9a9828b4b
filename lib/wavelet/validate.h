/* The limits of an engine, and what to tell the user who passes them. */
#pragma once

#include "lib/mcwt.h"

/* For `bytes` that are past the limit or that the system refused. Returns false. */
bool mcwt_refuse_memory (const McwtConfig *config, uint64_t bytes, McwtError *error);
