/* The limits of an engine, and what to tell the user who passes them. */
#pragma once

#include "lib/mcwt.h"

/* Fills `error` and returns false. Messages name the setting, its value and what would work. */
bool mcwt_fail (McwtError *error, McwtStatus status, const char *format, ...)
    __attribute__ ((format (printf, 3, 4)));

bool mcwt_validate (const McwtConfig *config, McwtError *error);

/* For `bytes` that are past the limit or that the system refused. Returns false. */
bool mcwt_refuse_memory (const McwtConfig *config, uint64_t bytes, McwtError *error);
